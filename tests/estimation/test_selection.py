import numpy as np
import pandas as pd
import pytest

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
        ({"trunc": -1}, "whole number"),
    ],
)
def test_bad_input_is_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        select(**{"table": DATA, **arguments})
