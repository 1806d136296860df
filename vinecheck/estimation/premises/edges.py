"""Each edge's two inputs, ranked anew, which is what the tests of an edge look at.

Under the model, an error in the margins or in the lower trees only distorts each input's own
distribution, to first order. Ranking undoes that. So an edge is tested like a pair of variables
with unknown margins, whatever lies below it (Gijbels, Omelka and Veraverbeke, 2015).
"""

from collections.abc import Container, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import islice

import numpy as np

from vinecheck.arrays import Bools, Floats
from vinecheck.estimation.estimates import Estimates
from vinecheck.estimation.premises.record import Picture
from vinecheck.kernels.concordance import concordance
from vinecheck.model import graph, indexing, sweeps

MOST_DRAWN = 1200


@dataclass(frozen=True, eq=False)
class EdgeSample:
    index: int
    points: Floats = field(repr=False)
    """(2, n) ranks over n + 1, with ties broken at random."""
    concordance: Floats = field(repr=False)
    """Each row's mean sign with the others. Their mean is Kendall's tau."""


def edge_samples(fit: Estimates, wanted: Container[int] | None = None) -> Iterator[EdgeSample]:
    order = np.random.default_rng(0).permuted(np.tile(np.arange(fit.n), (2, 1)), axis=1)
    for group, first, second in sweeps.ascend(fit.vine, fit._points):
        for index, *pair in zip(group.edges.tolist(), first, second, strict=True):
            if wanted is not None and index not in wanted:
                continue
            ranks = np.empty((2, fit.n), dtype=np.int64)
            for rank, values, shuffle in zip(ranks, pair, order, strict=True):
                rank[shuffle[np.argsort(values[shuffle], kind="stable")]] = np.arange(fit.n)
            yield EdgeSample(index, (ranks + 1) / (fit.n + 1), concordance(*ranks))


def samples_of(fit: Estimates, edges: list[int]) -> list[EdgeSample]:
    found = {each.index: each for each in islice(edge_samples(fit, edges), len(edges))}
    return [found[edge] for edge in edges]


def picture(fit: Estimates, index: int, title: str, points: Floats) -> Picture:
    edge = fit.vine.structure.edge(index)
    rest = " | rest" if edge.given else ""
    axes = fit.names[edge.first - 1] + rest, fit.names[edge.second - 1] + rest
    copula = indexing.pair_at(fit.vine, index)
    kept = np.random.default_rng(0).permutation(points.shape[1])[:MOST_DRAWN]
    return Picture(title, axes, copula, points[:, kept])


def shares_of_alarm(fit: Estimates, first_tree: int) -> Floats:
    """How the chance of a false alarm is split among edges: half to the first tree tested."""
    structure = fit.vine.structure
    first, shares = graph.edges_in(structure, first_tree), np.zeros(graph.n_edges(structure))
    shares[first.start : first.stop] = 1 / len(first)
    shares[first.stop :] = 1 / max(len(shares) - first.stop, 1)
    return np.asarray(shares / shares.sum())


def computed_from(fit: Estimates, edges: Iterable[int]) -> Bools:
    """Which edges take an input that has passed through one of `edges`."""
    structure, dim = fit.vine.structure, fit.vine.dim
    spoilt, found = (np.zeros(graph.n_edges(structure), dtype=np.bool_) for _ in range(2))
    spoilt[list(edges)] = True
    for tree in range(1, structure.trunc):
        own = np.array(graph.edges_in(structure, tree))
        found[own] = spoilt[(graph.all_inputs(structure)[own] - dim) // 2].any(axis=1)
        spoilt |= found
    return found
