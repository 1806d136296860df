import numpy as np
import pytest
from hypothesis import find, given, settings
from hypothesis import strategies as st
from hypothesis.statistics import collector

from vinecheck import InputError, PairCopula, Structure, Vine
from vinecheck.families.registry import FAMILIES as REGISTRY
from vinecheck.strategies import pair_copulas, points, structures, vines

FAMILIES = ["independence", "gaussian", "fgm"]
SEARCH = settings(max_examples=500)


class AllSeenError(BaseException):
    """Ends a search at once: Hypothesis would replay and shrink an ordinary exception."""


# R-vines number d!/2 * 2^((d-2)(d-3)/2). At d = 4, 16 and 24 more stop after trees 1 and 2.
@pytest.mark.parametrize(
    ("dim", "truncated", "count"), [(3, False, 3), (4, False, 24), (4, True, 64), (5, False, 480)]
)
def test_every_structure_is_reached(dim, truncated, count):
    seen = set()

    @settings(max_examples=10_000)
    @given(structures(dim, dim, truncated=truncated))
    def collect(structure):
        seen.add(structure)
        if len(seen) == count:
            raise AllSeenError

    with pytest.raises(AllSeenError):
        collect()


def test_nothing_is_filtered_out():
    @given(vines(2, 5, families=FAMILIES, truncated=True))
    def draw(vine):
        pass

    statistics = []
    with collector.with_value(statistics.append):
        draw()
    cases = statistics[0]["generate-phase"]["test-cases"]
    assert len(cases) >= settings().max_examples
    assert not [case for case in cases if case["status"] == "invalid" or case["events"]]


def test_a_structure_shrinks_to_the_smallest_that_fails():
    assert find(structures(), lambda _: True) == Structure.d_vine(2)
    assert find(structures(), lambda structure: structure.trunc > 2, settings=SEARCH).dim == 4


def test_a_vine_shrinks_to_few_variables_and_round_parameters():
    def has_two_strong_edges(vine):
        return (np.abs(vine.parameters) > 0.25).sum() >= 2

    simplest = find(vines(families=FAMILIES), lambda _: True)
    assert simplest.pair_copulas == ((PairCopula("independence"),),)
    smallest = find(vines(2, 4, families=FAMILIES), has_two_strong_edges, settings=SEARCH)
    assert (smallest.dim, smallest.parameters.tolist()) == (3, [0.3, 0.3])


@pytest.mark.parametrize("name", REGISTRY)
def test_every_family_shrinks_to_weak_dependence_without_rotation(name):
    simplest = find(pair_copulas(families=name), lambda _: True)
    assert abs(simplest.tau) < 0.2
    assert simplest.rotation == 0


@given(pair_copulas(max_strength=1))
def test_dependence_is_never_extreme_unless_it_is_a_correlation(copula):
    assert copula.family in ("gaussian", "student") or abs(copula.tau) < 0.85
    assert copula.rotation in REGISTRY[copula.family].rotations


def test_a_rotated_failure_shrinks_to_round_parameters():
    def fails(copula):
        return copula.rotation == 270 and copula.parameters[0] > 1.25

    found = find(pair_copulas(families="gumbel"), fails, settings=SEARCH)
    assert found == PairCopula("gumbel", 1.3, rotation=270)


def test_points_shrink_to_the_centre_and_reach_both_tails():
    assert find(points(3), lambda _: True).tolist() == [[0.5, 0.5, 0.5]]
    assert find(points(1, margin=0), lambda u: 0 < u.min() < 1e-9, settings=SEARCH).shape == (1, 1)
    assert find(points(1, margin=0), lambda u: 0 < 1 - u.max() < 1e-9, settings=SEARCH).size == 1


@given(vines(3, 5, families="gaussian", max_strength=0.5, homogeneous=True))
def test_vines_keep_to_their_options(vine):
    assert isinstance(vine, Vine)
    assert 3 <= vine.dim <= 5
    assert vine.structure.trunc == vine.dim - 1
    assert np.abs(vine.parameters).max() <= 0.5
    assert all(len(set(tree)) == 1 for tree in vine.pair_copulas)


@given(st.floats(0, 0.5), st.data())
def test_points_keep_to_their_options(margin, data):
    u = data.draw(points(3, min_rows=2, max_rows=4, margin=margin))
    assert u.shape in [(2, 3), (3, 3), (4, 3)]
    assert margin <= u.min() <= u.max() <= 1 - margin


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: structures(min_dim=1), "min_dim must be a whole number of at least 2"),
        (lambda: vines(5, 4), "max_dim must be a whole number of at least 5"),
        (lambda: pair_copulas(families=[]), "families is empty"),
        (lambda: pair_copulas(families="gauss"), "'gauss'"),
        (lambda: pair_copulas(max_strength=2), "max_strength"),
        (lambda: points(0), "dim"),
        (lambda: points(min_rows=3, max_rows=2), "max_rows"),
        (lambda: points(margin=0.6), "margin"),
    ],
)
def test_bad_options_are_refused_before_anything_is_drawn(call, message):
    with pytest.raises(InputError, match=message):
        call()
