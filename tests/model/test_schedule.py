"""Compiled calls on the rows of a table give what the families' own methods give."""

import numpy as np
import pytest

from vinecheck import PairCopula, Structure, Vine, fit
from vinecheck.cores import using_threads
from vinecheck.families.formula import FormulaFamily
from vinecheck.kernels import kernel
from vinecheck.model import sampling, sweeps

PAIRS = [
    PairCopula("clayton", 25, rotation=90),
    PairCopula("gumbel", 40, rotation=180),
    PairCopula("gaussian", 0.4),
    PairCopula("tawn", (0.3, 0.9, 3), rotation=270),
    PairCopula("independence"),
    PairCopula("student", (-0.5, 4)),
]
STRUCTURES = [Structure.random(9, seed=1), Structure.c_vine(6), Structure.d_vine(8, 3)]


def mixed(structure):
    rng = np.random.default_rng(0)
    trees = [rng.choice(PAIRS, structure.dim - 1 - t).tolist() for t in range(structure.trunc)]
    return Vine(structure, trees)


def results(structure):
    vine = mixed(structure)
    # Under such strong dependence, these rows have conditionals that round to 0 and to 1.
    w = np.random.default_rng(1).random((70, vine.dim))
    return vine.inverse_rosenblatt(w), vine.rosenblatt(w), vine.log_density(w)


@pytest.mark.parametrize("structure", STRUCTURES)
def test_one_call_gives_the_bits_of_many(structure, monkeypatch):
    together = results(structure)
    with monkeypatch.context() as patch, using_threads(3):
        patch.setattr(kernel, "THREAD_CELLS", 1)
        patch.setattr(kernel, "CALL_CELLS", 1)
        np.testing.assert_equal(results(structure), together)
    monkeypatch.setattr(FormulaFamily, "machine_code", lambda *_: None)
    np.testing.assert_equal(results(structure), together)


@pytest.mark.parametrize(
    "pair", [("tawn", (0.3, 0.9, 3)), ("signed-gumbel", -0.7), ("bb8", (3, 1))]
)
def test_one_search_for_all_rotations_gives_each_edge_its_own_fit(pair):
    turns = [PairCopula(*pair, rotation=x) for x in (0, 90, 180, 270)]
    vine = Vine(Structure.d_vine(5, 2), [turns, turns[1:]])
    u = vine.sample(150, 0)
    fitted = fit(u, vine, "known").vine
    assert [len(batches) for batches in vine._layout.batches] == [1, 1]
    for group, first, second in sweeps.ascend(fitted, sweeps.to_points(vine, u)):
        own = group.kernels.fit(first, second)
        np.testing.assert_array_equal(fitted.parameters[group.parameters], own)


def test_points_need_not_be_contiguous_or_writeable():
    vine = mixed(STRUCTURES[0])
    points = vine.sample(40, 0).T.copy()
    expected = sweeps.scores(vine, points[:, ::3].copy())
    points.flags.writeable = False
    np.testing.assert_array_equal(sweeps.scores(vine, points[:, ::3]), expected)


def test_too_few_parameters_are_never_read_past_their_end():
    vine = Vine.homogeneous(Structure.d_vine(4), "clayton", 2)
    with pytest.raises(IndexError):
        sampling.inverse_rosenblatt(vine._layout, vine.parameters[:-1], np.full((4, 3), 0.5))


@pytest.mark.parametrize("shape", [Structure.c_vine, Structure.d_vine])
def test_sampling_holds_a_few_rows_for_each_variable(shape):
    vine = Vine.homogeneous(shape(40), "gumbel", 1.2)
    assert sampling._inversion(vine._layout)[1] <= 3 * vine.dim
