from collections import Counter
from itertools import combinations, permutations, product

import numpy as np
import pytest
import pyvinecopulib as pv
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import chisquare

from vinecheck import Edge, InputError, Structure
from vinecheck.strategies import structures


def edge_set(structure):
    return frozenset((frozenset([e.first, e.second]), e.given) for e in structure.edges)


def pyvinecopulib_accepts(matrix):
    try:
        pv.RVineStructure.from_matrix(np.asfortranarray(matrix, dtype=np.uint64))
    except RuntimeError:
        return False
    return True


def we_accept(matrix):
    try:
        Structure.from_matrix(matrix)
    except InputError:
        return False
    return True


def test_the_d_vine_and_the_c_vine_are_the_papers():
    d_vine, c_vine = Structure.d_vine(4), Structure.c_vine(4)
    assert " ".join(map(str, d_vine.edges)) == "1,2 2,3 3,4 1,3;2 2,4;3 1,4;2,3"
    assert " ".join(map(str, c_vine.edges)) == "4,1 3,1 2,1 4,2;1 3,2;1 4,3;1,2"


def test_long_runs_of_conditioning_variables_are_shortened():
    assert str(Edge(1, 20, (2, 3, 4, 5, 7, 9, 10, 11))) == "1,20;2..5,7,9,10,11"


@given(structures(truncated=True))
def test_each_level_is_a_tree_that_joins_neighbours_of_the_level_below(structure):
    nodes = {frozenset([i]) for i in range(1, structure.dim + 1)}
    for tree in range(1, structure.trunc + 1):
        edges = [edge for edge in structure.edges if edge.tree == tree]
        component = {node: node for node in nodes}
        for edge in edges:
            left, right = (
                component[frozenset([x, *edge.given])] for x in (edge.first, edge.second)
            )
            assert left != right
            component = {node: left if c == right else c for node, c in component.items()}
        assert len(set(component.values())) == 1
        nodes = {frozenset([edge.first, edge.second, *edge.given]) for edge in edges}


@given(structures(truncated=True))
def test_the_matrix_and_the_repr_give_the_structure_back(structure):
    assert Structure.from_matrix(structure.matrix).edges == structure.edges
    assert eval(repr(structure)).edges == structure.edges
    assert structure.edge(-1) == structure.edges[-1]


def test_structures_are_equal_exactly_if_their_edges_are():
    drawn = [Structure.random(4, trunc, seed=seed) for seed in range(40) for trunc in (1, 2, 3)]
    pairs = list(combinations([(each, edge_set(each)) for each in drawn], 2))
    assert all((a == b) == (a_edges == b_edges) for (a, a_edges), (b, b_edges) in pairs)
    assert len(set(drawn)) == len({edge_set(each) for each in drawn})
    assert any(a == b and a.edges != b.edges for (a, _), (b, _) in pairs)


def test_random_structures_are_equally_likely():
    rng = np.random.default_rng(1)
    counts = Counter(Structure.random(4, seed=rng) for _ in range(1200))
    assert len(counts) == 24
    assert chisquare(list(counts.values())).pvalue > 1e-3


@given(structures(), st.integers(0, 9))
def test_truncation_keeps_the_lower_trees(structure, trunc):
    truncated = structure.truncate(trunc)
    assert truncated.edges == tuple(edge for edge in structure.edges if edge.tree <= trunc)
    assert truncated.trunc == min(trunc, structure.dim - 1)
    assert Structure.from_matrix(truncated.matrix) == truncated


@pytest.mark.parametrize("build", [Structure.c_vine, Structure.d_vine, Structure.random])
def test_a_truncated_vine_holds_only_its_trees(build):
    structure = build(2000, 2)
    assert len(structure.edges) == 1999 + 1998


@pytest.mark.parametrize("trunc", [2, 3, 4])
def test_pyvinecopulib_accepts_the_same_arrangements_of_each_column(trunc):
    order, accepted, total = [3, 1, 5, 2, 4], 0, 0
    for columns in product(*(permutations(order[e + 1 :], min(trunc, 4 - e)) for e in range(4))):
        matrix = np.diag(order)[::-1]
        for e, column in enumerate(columns):
            matrix[: len(column), e] = column
        assert we_accept(matrix) == pyvinecopulib_accepts(matrix), matrix
        accepted, total = accepted + we_accept(matrix), total + 1
    assert 0 < accepted < total
    assert trunc == 2 or accepted == 2**6


@given(structures(3, 8, truncated=True), st.data())
def test_pyvinecopulib_accepts_the_same_damaged_matrices(structure, data):
    matrix = structure.matrix
    column = data.draw(st.integers(0, structure.dim - 2))
    rows = st.sampled_from(np.flatnonzero(matrix[:, column]).tolist())
    a, b = data.draw(rows), data.draw(rows)
    if data.draw(st.booleans()):
        matrix[[a, b], column] = matrix[[b, a], column]
    else:
        matrix[a, column] = data.draw(st.integers(1, structure.dim))
    assert we_accept(matrix) == pyvinecopulib_accepts(matrix)


@pytest.mark.parametrize(
    ("matrix", "message"),
    [
        (
            [[2, 3, 4, 4], [4, 4, 3, 0], [3, 2, 0, 0], [1, 0, 0, 0]],
            r"Edge 1,4;2 \(row 2, column 1\) breaks the proximity condition",
        ),
        ([[2, 3, 3], [2, 2, 0], [1, 0, 0]], r"Edge 1,2;2 \(row 2, column 1\).*twice"),
        ([[2, 1, 3], [3, 2, 0], [1, 0, 0]], r"Edge 2,1 \(row 1, column 2\).*later column"),
        ([[2, 7, 3], [3, 2, 0], [1, 0, 0]], r"Edge 2,7 \(row 1, column 2\).*from 1 to 3"),
        ([[2, 0, 3], [3, 2, 0], [1, 0, 0]], r"Edge 2,0 \(row 1, column 2\).*whole rows"),
        ([[2, 3, 3], [3, 1, 0], [1, 0, 0]], "antidiagonal must hold each of 1 to 3 once"),
        ([[1, 0, 0], [3, 2, 0], [2, 3, 3]], "VineCopula.*upside down"),
        ([[2, 2.5], [1, 0]], "whole numbers"),
        ([[2, np.nan], [1, 0]], "whole numbers"),
        ([[2, 2], [1]], "square array"),
        (np.array([[2, 2], [1, 1j]]), "square array"),
        ([[1]], "at least 2 x 2"),
        ("matrix", "square array"),
    ],
)
def test_an_invalid_matrix_is_refused_with_the_cause(matrix, message):
    with pytest.raises(InputError, match=message):
        Structure.from_matrix(matrix)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Structure.d_vine(1), "dimension must be a whole number of at least 2"),
        (lambda: Structure.c_vine(3.5), "dimension"),
        (lambda: Structure.random(4, -1), "truncation"),
        (lambda: Structure.random(4, seed=-1), "seed"),
        (lambda: Structure.d_vine(3).relabel([0, 1, 2]), "labels must be 1 to 3"),
        (lambda: Structure.d_vine(3).relabel([1, 2, "c"]), "labels must be 1 to 3"),
        (lambda: Structure.d_vine(3).relabel(3), "labels must be 1 to 3"),
    ],
)
def test_bad_arguments_are_refused(call, message):
    with pytest.raises(InputError, match=message):
        call()
