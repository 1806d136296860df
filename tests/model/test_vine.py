import numpy as np
import pytest
import pyvinecopulib as pv
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import norm

from vinecheck import InputError, PairCopula, Structure, Vine
from vinecheck.strategies import points, vines

COSTLY = settings(max_examples=settings().max_examples // 2)
SEEDS = st.integers(0, 2**16)
VINE = Vine.homogeneous(Structure.d_vine(3), "gaussian", 0.5)


@COSTLY
@given(st.data(), SEEDS)
def test_densities_and_scores_follow_the_textbook_recursion(
    mixed_vines, textbook, assert_close, data, seed
):
    vine = data.draw(mixed_vines)
    u = vine.sample(4, seed)
    expected = textbook(vine, u.T, vine.parameters)
    assert_close(vine.log_density(u), expected.log_density.real)
    assert_close(vine.loglik(u), expected.log_density.real.sum())
    assert_close(vine.scores(u), expected.scores.real.T)


@given(vines(families=["gaussian", "independence"], truncated=True), SEEDS)
def test_gaussian_vines_agree_with_pyvinecopulib(assert_close, vine, seed):
    # Its own points keep every h-function away from 1e-10, where pyvinecopulib clips.
    u = vine.sample(6, seed)
    theirs = vine.to_pyvinecopulib()
    assert_close(vine.log_density(u), np.log(theirs.pdf(u)), 1e-8)
    if len(vine.parameters):
        assert_close(vine.scores(u), theirs.scores(u), 1e-8)
        assert_close(vine.jacobian(u), theirs.hessian(u).T, 1e-8)


def test_a_vine_with_no_trees_survives_pyvinecopulib():
    vine = Vine(Structure.c_vine(3, 0), [])
    assert Vine.from_pyvinecopulib(vine.to_pyvinecopulib()) == vine


def test_a_model_built_in_pyvinecopulib_keeps_its_order_of_parameters(assert_close):
    rho = iter(np.linspace(-0.6, 0.7, 10))
    theirs = pv.Vinecop.from_structure(
        matrix=np.asfortranarray(Structure.random(5, seed=3).matrix, dtype=np.uint64),
        pair_copulas=[
            [pv.Bicop(pv.families.gaussian, parameters=np.array([[next(rho)]])) for _ in range(m)]
            for m in (4, 3, 2, 1)
        ],
    )
    vine = Vine.from_pyvinecopulib(theirs)
    u = vine.sample(20, 1)
    assert_close(vine.parameters, np.linspace(-0.6, 0.7, 10))
    assert_close(vine.scores(u), theirs.scores(u), 1e-8)


@COSTLY
@given(st.data(), SEEDS)
def test_relabelling_the_variables_changes_nothing(mixed_vines, data, seed):
    vine = data.draw(mixed_vines)
    labels = data.draw(st.permutations(range(1, vine.dim + 1)))
    relabelled = Vine(vine.structure.relabel(labels), vine.pair_copulas)
    u = vine.sample(3, seed)
    moved = u[:, np.argsort(labels)]
    np.testing.assert_array_equal(relabelled.log_density(moved), vine.log_density(u))
    np.testing.assert_array_equal(relabelled.scores(moved), vine.scores(u))
    np.testing.assert_array_equal(relabelled.jacobian(moved), vine.jacobian(u))


@COSTLY
@given(vines(families=["gaussian", "fgm"]), st.integers(0, 4), SEEDS)
def test_truncating_is_making_the_higher_trees_independent(assert_close, vine, trunc, seed):
    kept, dropped = vine.pair_copulas[:trunc], vine.pair_copulas[trunc:]
    truncated = Vine(vine.structure.truncate(trunc), kept)
    independent = [[PairCopula("independence")] * len(tree) for tree in dropped]
    padded = Vine(vine.structure, [*kept, *independent])
    u, p = vine.sample(3, seed), len(truncated.parameters)
    assert_close(truncated.sample(3, seed), padded.sample(3, seed))
    assert_close(truncated.log_density(u), padded.log_density(u))
    assert_close(truncated.scores(u), vine.scores(u)[:, :p])
    assert_close(truncated.jacobian(u), vine.jacobian(u)[:p, :p])


@COSTLY
@given(vines(families=["gaussian", "fgm", "independence"]), st.data())
def test_the_faces_of_the_cube_give_finite_values(vine, data):
    u = data.draw(points(vine.dim, max_rows=3, margin=0))
    before = u.copy()
    assert np.isfinite(vine.log_density(u)).all()
    assert np.isfinite(vine.jacobian(u)).all()
    np.testing.assert_array_equal(u, before)


def test_a_gaussian_vine_loses_nothing_in_the_tails():
    # Given the second variable, the first lies 18 standard deviations out: h rounds to 1.
    x, r = np.array([4.0, -4.0, 0.5]), 0.9
    first, third = (x[[0, 2]] - r * x[1]) / np.sqrt(1 - r**2)
    vine = VINE.with_parameters([r, r, 0])
    assert vine.scores(norm.cdf(x))[0, 2] == pytest.approx(first * third, rel=1e-11)


def test_theta_is_a_function_of_the_tree_counted_from_one():
    vine = Vine.homogeneous(Structure.c_vine(4), "fgm", lambda t: 1 / t)
    assert vine.parameters.tolist() == [1, 1, 1, 1 / 2, 1 / 2, 1 / 3]


@COSTLY
@given(vines(families=["gaussian", "fgm", "independence"], truncated=True))
def test_a_vine_is_a_value(vine):
    twin = eval(repr(vine))
    assert (twin, hash(twin)) == (vine, hash(vine))
    assert (vine.with_parameters(vine.parameters / 2) == vine) == (not vine.parameters.any())


def test_parameters_cannot_change_under_a_vine():
    values = np.array([0.1, 0.2, 0.3])
    vine = VINE.with_parameters(values)
    values[0] = 0.9
    assert vine.parameters[0] == 0.1
    with pytest.raises(ValueError, match="read-only"):
        vine.parameters[0] = 0.9


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Vine(VINE.structure, VINE.pair_copulas[:1]), r"\[2, 1\] edges, but got \[2\]"),
        (lambda: Vine(VINE.structure, VINE.pair_copulas[0]), "list of PairCopula for each tree"),
        (lambda: Vine(VINE.structure, [[0.5, 0.5], [0.5]]), "list of PairCopula for each tree"),
        (lambda: Vine(VINE.structure.matrix, VINE.pair_copulas), "needs a Structure"),
        (lambda: Vine.homogeneous(3, "gaussian", 0.5), "needs a Structure"),
        (lambda: Vine.homogeneous(VINE.structure, "gauss", 0.5), "'gauss'"),
        (lambda: Vine.homogeneous(VINE.structure, "gaussian"), "takes 1 parameter"),
        (lambda: Vine.homogeneous(VINE.structure, "gaussian", lambda t: t / 2), "In tree 2"),
        (lambda: VINE.with_parameters([0.1, 0.2]), "flat array of 3"),
        (lambda: VINE.with_parameters(["a", "b", "c"]), "array of numbers"),
        (lambda: VINE.with_parameters([0, 0, 1]), "Edge 1,3;2: .*rho"),
        (lambda: VINE.with_parameters([0, np.nan, 0]), "Edge 2,3: .*nan"),
        (lambda: VINE.sample(0), "n must be a whole number"),
        (lambda: VINE.sample(5, seed="one"), "seed"),
        (lambda: VINE.loglik([[0.5, 0.5]]), "needs 3 columns"),
        (lambda: VINE.loglik(np.empty((0, 3))), "a row for each observation"),
        (lambda: VINE.loglik([[0.5, 0.5, 1 + 1e-9]]), "column 3 holds 1.000000001, outside"),
        (lambda: VINE.scores([[0.5, np.nan, 0.5]]), "Row 1, column 2 holds nan"),
        (lambda: VINE.scores(np.ma.masked_equal([0.1, 0.2, 0.3], 0.2)), "column 2 holds nan"),
        (lambda: VINE.scores(np.full(3, 0.5 + 1j)), "real numbers"),
        (lambda: VINE.jacobian([[0.5, 0.5, 0.5], [0.5]]), "rectangular"),
        (lambda: Vine.homogeneous(VINE.structure, "fgm", 0.5).expected_scores(), "Gaussian"),
    ],
)
def test_bad_input_is_refused_with_the_cause(call, message):
    with pytest.raises(InputError, match=message):
        call()
