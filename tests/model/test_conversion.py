import json

import numpy as np
import pytest
import pyvinecopulib as pv
from hypothesis import given, settings
from hypothesis import strategies as st

from vinecheck import InputError, PairCopula, Structure, Vine, fit
from vinecheck.families.registry import FAMILIES
from vinecheck.model.conversion import SHARED_FAMILIES, from_document
from vinecheck.strategies import pair_copulas, vines

SHARED = list(SHARED_FAMILIES)
COSTLY = settings(max_examples=settings.default.max_examples // 3)


def sound(copula):
    """Away from theta = 0, toward which pyvinecopulib's Frank and BB1 lose their digits."""
    if copula.family == "bb1" and copula.parameters[0] < 1e-3:
        return PairCopula("bb1", (1e-3, copula.parameters[1]), rotation=copula.rotation)
    is_weak_frank = copula.family == "frank" and abs(copula.parameters[0]) < 0.1
    return PairCopula("frank", 0.1) if is_weak_frank else copula


def sound_vines(min_dim, max_strength):
    return vines(min_dim, 5, families=SHARED, max_strength=max_strength, truncated=True).map(
        lambda vine: Vine(vine.structure, [list(map(sound, tree)) for tree in vine.pair_copulas])
    )


def pair(copula):
    return Vine(Structure.d_vine(2), [[copula]])


@pytest.mark.parametrize("name", sorted(set(SHARED) - {"independence"}))
def test_ranges_and_rotations_are_pyvinecopulibs(name):
    family, theirs = FAMILIES[name], pv.Bicop(family=getattr(pv.families, name))
    assert [p.lower for p in family.parameters] == theirs.parameters_lower_bounds.ravel().tolist()
    assert [p.upper for p in family.parameters] == theirs.parameters_upper_bounds.ravel().tolist()
    assert (family.rotations == (0,)) == (theirs.family in pv.families.rotationless)


def test_every_parametric_family_is_shared():
    ours = {getattr(pv.families, theirs) for _, theirs in SHARED_FAMILIES.values()}
    assert ours == set(pv.families.parametric)


@COSTLY
@given(sound_vines(2, 0.9))
def test_a_vine_survives_the_round_trip(vine):
    assert Vine.from_pyvinecopulib(vine.to_pyvinecopulib()) == vine


# Stronger dependence reaches the tails, where pyvinecopulib clips and loses digits.
@COSTLY
@given(sound_vines(3, 0.5), st.integers(0, 1000))
def test_densities_scores_and_jacobians_agree(vine, seed):
    theirs, u = vine.to_pyvinecopulib(), vine.sample(10, seed=seed)
    np.testing.assert_allclose(vine.log_density(u), np.log(theirs.pdf(u)), rtol=1e-8, atol=1e-8)
    if len(vine.parameters):
        np.testing.assert_allclose(vine.scores(u), theirs.scores(u), rtol=1e-6, atol=1e-6)
        np.testing.assert_allclose(vine.jacobian(u), theirs.hessian(u).T, rtol=1e-6, atol=1e-6)


@given(pair_copulas(families=[*SHARED, "signed-gumbel"]), st.sampled_from([0, 90, 180, 270]))
def test_any_rotation_goes_out_as_the_same_distribution(copula, degrees):
    copula = sound(copula)
    copula = PairCopula(copula.family, copula.parameters, rotation=degrees)
    theirs, u = pair(copula).to_pyvinecopulib(), np.array([[0.2, 0.4], [0.7, 0.35], [0.6, 0.8]])
    np.testing.assert_allclose(pair(copula).log_density(u), np.log(theirs.pdf(u)), atol=1e-8)
    assert copula.tau == pytest.approx(theirs.get_tau(0, 0), abs=1e-6)


@pytest.mark.parametrize("copula", [PairCopula("frank", 0), PairCopula("bb1", (0, 2), rotation=90)])
def test_a_limit_goes_out_as_the_family_that_it_equals(copula):
    u = np.array([[0.2, 0.4], [0.7, 0.35]])
    theirs = pair(copula).to_pyvinecopulib()
    np.testing.assert_allclose(theirs.pdf(u), np.exp(pair(copula).log_density(u)), equal_nan=False)


@pytest.mark.parametrize("copula", [PairCopula("fgm", 0.5), PairCopula("gumbel-mixture", (1, 1))])
def test_a_family_that_pyvinecopulib_lacks_is_refused_with_its_edge(copula):
    vine = Vine(Structure.d_vine(3), [[PairCopula("frank", 2)] * 2, [copula]])
    with pytest.raises(InputError, match=f"pyvinecopulib has no {copula.family} family") as error:
        vine.to_pyvinecopulib()
    assert f"Edge {vine.structure.edge(2)}:" in str(error.value)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"fam": "TLL"}, "nonparametric.*families.parametric"),
        ({"vt": ["c", "d"]}, "discrete.*families.parametric"),
        ({"fam": "Plackett"}, "'Plackett' is not supported"),
        ({"par": {"data": [99.0], "shape": [1, 1]}}, r"theta in \[1, 50\]"),
        ({"rot": 45}, "0, 90, 180 or 270"),
    ],
)
def test_an_edge_that_cannot_be_read_is_named(change, cause):
    vine = Vine.homogeneous(Structure.d_vine(3), "gumbel", 2)
    document = json.loads(vine.to_pyvinecopulib().to_json())
    document["pair copulas"]["tree1"]["pc0"].update(change)
    with pytest.raises(InputError, match=cause) as error:
        from_document(document)
    assert f"Edge {vine.structure.edge(2)}:" in str(error.value)


def test_the_advice_for_a_nonparametric_model_works():
    u = Vine.homogeneous(Structure.d_vine(2), "clayton", 2).sample(100, seed=0)
    model = pv.Vinecop.from_data(u, controls=pv.FitControlsVinecop(family_set=[pv.families.tll]))
    with pytest.raises(InputError, match=r"FitControlsVinecop\(family_set=families.parametric\)"):
        Vine.from_pyvinecopulib(model)
    controls = pv.FitControlsVinecop(family_set=pv.families.parametric)
    model = pv.Vinecop.from_data(u, controls=controls)
    assert Vine.from_pyvinecopulib(model).loglik(u) == pytest.approx(model.loglik(u))


def test_the_mixed_model_of_the_dax_loads_and_refits(shared_data):
    vine = Vine(*from_document(json.loads((shared_data / "dax-mixed.json").read_text())))
    returns = np.loadtxt(shared_data / "dax.csv", delimiter=",", skiprows=1)
    assert vine.loglik(pv.to_pseudo_obs(returns)) == pytest.approx(5024.8149, abs=5e-5)
    refit = fit(returns, vine)
    scores = refit.vine.scores(pv.to_pseudo_obs(returns)).mean(axis=0)
    assert np.abs(scores[~refit.on_bound]).max() < 1e-8
