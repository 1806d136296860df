"""Whether ties matter: the fitted vine is refitted to the same samples with and without them."""

from dataclasses import dataclass

import numpy as np

from vinecheck.arrays import Floats
from vinecheck.estimation.climbing import estimates_on
from vinecheck.estimation.estimates import Estimates
from vinecheck.estimation.labels import edge_label
from vinecheck.estimation.margins import rank_points
from vinecheck.estimation.premises.record import MOST_BIAS, Premise, per_cent, signed, some_of
from vinecheck.estimation.taus import edge_taus, tau_errors
from vinecheck.model import graph, sweeps
from vinecheck.model.vine import Vine

# Higher trees are left to the calibration, whose samples have the ties too.
TREES = 3
# More are drawn while the answer is open.
FEWEST_SAMPLES, MOST_SAMPLES = 6, 48
# Beyond this many rows a sample is smaller than the data: the ties' bias does not depend on n.
MOST_ROWS = 20_000


@dataclass(frozen=True, eq=False)
class Ties:
    """For each column, the (2, m) ends of the stretches of [0, 1] that its tied values fill."""

    stretches: tuple[Floats, ...]

    @classmethod
    def of(cls, points: Floats) -> "Ties":
        found = []
        for column in points:
            counts = np.unique(column, return_counts=True)[1]
            ends = np.cumsum(counts)
            found.append(np.array([ends - counts, ends])[:, counts > 1] / len(column))
        return cls(tuple(found))

    @property
    def largest(self) -> Floats:
        """Each column's largest share of one repeated value."""
        return np.array([np.max(high - low, initial=0) for low, high in self.stretches])

    def imposed(self, u: Floats) -> Floats:
        """An (n, dim) sample, with every value in a stretch moved to its middle."""
        tied = u.copy()
        for column, (low, high) in zip(tied.T, self.stretches, strict=True):
            if len(low):
                place = np.searchsorted(high, column).clip(max=len(low) - 1)
                inside = (low[place] <= column) & (column <= high[place])
                column[inside] = (low + high)[place[inside]] / 2
        return tied


def continuous_margins(fit: Estimates) -> Premise:
    ties = Ties.of(fit._points)
    if not ties.largest.any():
        return Premise("continuous", "holds", "No column has ties", figure=0.0)
    worst = int(ties.largest.argmax())
    facts = (
        f"Column '{fit.names[worst]}' has {len(np.unique(fit._points[worst])):,} distinct values "
        f"in {fit.n:,} rows, and its commonest fills {per_cent(ties.largest[worst])} of them."
    )
    if ties.largest[worst] <= max(3 / fit.n, 2e-4) or not len(fit.parameters):
        return Premise("continuous", "holds", "The ties are too few to matter", facts, figure=0.0)

    vine = sweeps.truncated(fit.vine, TREES)
    errors = tau_errors(fit)[: graph.n_edges(vine.structure)]
    # An estimate on a bound has no standard error, and gets that of a sample's tau.
    errors = np.where(errors > 0, errors, 2 / 3 / np.sqrt(fit.n))
    shifts: list[Floats] = []
    while True:
        seeds = range(len(shifts), max(2 * len(shifts), FEWEST_SAMPLES))
        shifts += [_shift(vine, min(fit.n, MOST_ROWS), ties, seed) for seed in seeds]
        bias, noise = np.mean(shifts, axis=0), np.std(shifts, axis=0, ddof=1) / np.sqrt(len(shifts))
        sizes, sure = np.abs(bias) / errors, (np.abs(bias) - 2 * noise) / errors
        is_open = sure.max() <= MOST_BIAS < (2 * sizes - sure).max()
        if not is_open or len(shifts) >= MOST_SAMPLES:
            break
    harmed = np.flatnonzero(sure > MOST_BIAS)
    edge = int(sure.argmax())
    figure = float(sizes[edge])
    size = (
        f"In samples from the fitted model, such ties move Kendall's tau of edge "
        f"'{edge_label(fit.vine, fit.names, edge)}' by {signed(bias[edge], 3)}, or {figure:.1f} "
        "standard errors"
    )
    if not len(harmed):
        text = f"{facts} {size}, and no other edge surely by more."
        return Premise("continuous", "holds", "The ties do little harm", text, figure=figure)
    touched = {
        v - 1
        for e in map(fit.vine.structure.edge, harmed.tolist())
        for v in (e.first, e.second, *e.given)
    }
    tied = sorted((c for c in touched if ties.largest[c]), key=lambda c: -ties.largest[c])
    columns = tuple(fit.names[column] for column in tied)
    return Premise(
        "continuous",
        "fails",
        f"Ties in {some_of('column', columns)} bias the estimates",
        f"{facts} {size}. The intervals do not allow for that.",
        "The theory is for continuous variables. Use unrounded values if you have them; otherwise "
        "leave these columns out, or fit a vine for discrete margins, as pyvinecopulib can.",
        figure=figure,
        harm=figure,
        columns=columns,
        edges=tuple(harmed.tolist()),
    )


def _shift(vine: Vine, n: int, ties: Ties, seed: int) -> Floats:
    """What the ties do to each edge's tau in one sample."""
    u, is_gaussian = vine.sample(n, seed), sweeps.is_gaussian(vine)
    ranks = (rank_points(sample, in_normal_scores=is_gaussian) for sample in (u, ties.imposed(u)))
    plain, tied = (edge_taus(estimates_on(vine, points)[0]) for points in ranks)
    return tied - plain
