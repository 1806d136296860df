import numpy as np
import pandas as pd
import pytest
import pyvinecopulib as pv

from vinecheck import InputError, PairCopula, Structure, Vine
from vinecheck.estimation.selection import select

NORMAL, NONE = PairCopula("gaussian", 0.7), PairCopula("independence")
VINE = Vine(Structure.d_vine(4), [[NORMAL] * 3, [NONE] * 2, [NONE]])
DATA = VINE.sample(500, seed=0)
FAMILIES = ["gaussian", "independence"]


def test_finds_a_markov_chain():
    chosen = select(DATA, families=FAMILIES)
    assert chosen.structure == VINE.structure
    families = [{copula.family for copula in tree} for tree in chosen.pair_copulas]
    assert families == [{"gaussian"}, {"independence"}, {"independence"}]


def test_chooses_among_all_parametric_families_and_never_a_nonparametric_one():
    clayton = Vine(Structure.d_vine(2), [[PairCopula("clayton", 3, rotation=180)]])
    u = clayton.sample(300, seed=0)
    chosen = select(u).pair_copulas[0][0]
    assert (chosen.family, chosen.rotation) in {("clayton", 180), ("joe", 0)}
    # On a parabola, pyvinecopulib's defaults would choose TLL.
    parabola = np.column_stack([u[:, 0], (u[:, 0] - 0.4) ** 2 + 0.01 * DATA[:300, 0]])
    assert select(parabola).pair_copulas[0][0].parameters


def test_is_repeatable_and_sees_only_ranks_even_with_ties():
    tied = DATA.round(1)
    chosen = select(tied, families=FAMILIES)
    assert chosen == select(tied, families=FAMILIES)
    assert chosen == select(pd.DataFrame(np.exp(9 * tied)), families=FAMILIES)


@pytest.mark.parametrize("trunc", [0, 1, 9])
def test_truncates(trunc):
    assert select(DATA, families="gaussian", trunc=trunc).structure.trunc == min(trunc, 3)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"table": DATA[:9]}, "at least 10 observations"),
        ({"table": DATA[:, :1]}, "at least 2 columns"),
        ({"table": DATA[:, 0]}, "at least 2 columns"),
        ({"table": DATA * [1, np.nan, 1, 1]}, "column 2 holds nan"),
        ({"families": ["tll"]}, "must be some of .*gaussian"),
        ({"families": []}, "must be some of"),
        ({"structure": "r"}, "structure must be"),
        ({"structure": Structure.d_vine(3)}, "needs 3 columns"),
        ({"rotations": [45]}, "rotations must"),
        ({"threads": 0}, "threads"),
        ({"trunc": -1}, "whole number"),
    ],
)
def test_bad_input_is_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        select(**{"table": DATA, **arguments})


MIXED = Vine(
    Structure.random(6, 2, seed=3),
    [
        [
            PairCopula("clayton", 2, rotation=90), PairCopula("tawn", (0.4, 0.95, 4)),
            PairCopula("gumbel", 2, rotation=270), PairCopula("frank", 6),
            PairCopula("tawn", (0.9, 0.5, 4), rotation=90),
        ],
        [PairCopula("joe", 1.4, rotation=turn) for turn in (0, 90, 180, 270)],
    ],
)  # fmt: skip
ON_OFFER = ["independence", "clayton", "gumbel", "frank", "joe", "tawn"]


@pytest.mark.parametrize("seed", range(3))
def test_the_trees_and_the_bic_are_as_good_as_pyvinecopulibs(seed):
    order = np.random.default_rng(seed).permutation(6)
    u = np.asfortranarray(pv.to_pseudo_obs(MIXED.sample(300, seed)[:, order]))
    family_set = [getattr(pv.families, name) for name in ("indep", *ON_OFFER[1:])]
    controls = pv.FitControlsVinecop(family_set=family_set, trunc_lvl=2, selection_criterion="bic")
    theirs, ours = pv.Vinecop.from_data(u, controls=controls), select(u, families=ON_OFFER, trunc=2)
    assert ours.structure.truncate(1) == Vine.from_pyvinecopulib(theirs).structure.truncate(1)
    # A better estimate in tree 1 can cost tree 2 a little.
    assert ours.to_pyvinecopulib().bic(u) < theirs.bic(u) + 1


@pytest.mark.parametrize("families", [ON_OFFER, ["tawn1", "signed-gumbel", "fgm"]])
@pytest.mark.parametrize("shape", [None, "c", "d"])
def test_each_pair_copula_sits_the_right_way_round(shape, families):
    u = MIXED.sample(400, 0)
    chosen = select(u, families=families, structure=shape)
    again = select(u, families=families, structure=chosen.structure, threads=1)
    ranks = pv.to_pseudo_obs(u)
    assert chosen.loglik(ranks) == pytest.approx(again.loglik(ranks))
    degrees = np.bincount(
        [x for e in chosen.structure.truncate(1).edges for x in (e.first, e.second)]
    )
    assert degrees.max() == {"c": 5, "d": 2}.get(shape, degrees.max())


def test_a_path_is_found_in_any_order():
    chain = Vine.homogeneous(
        Structure.d_vine(9, 1).relabel([3, 7, 1, 9, 5, 2, 8, 4, 6]), "frank", 6
    )
    assert (
        select(chain.sample(300, 0), families="frank", structure="d", trunc=1).structure
        == chain.structure
    )


@pytest.mark.parametrize("rotations", [[0], [0, 180], [90]])
def test_only_the_rotations_asked_for(rotations):
    chosen = select(MIXED.sample(200, 0), families=["clayton", "joe"], rotations=rotations)
    assert {pair.rotation for tree in chosen.pair_copulas for pair in tree} == set(rotations)
