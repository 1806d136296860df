"""A family given by two stable formulas, from which every other kernel follows."""

from abc import abstractmethod
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import ClassVar

import numpy as np

from vinecheck.arrays import Floats, Ints, chunks
from vinecheck.families.base import Family
from vinecheck.kernels.functions import Unit, log
from vinecheck.kernels.jet import Jet, truncation
from vinecheck.kernels.roots import rising_root
from vinecheck.kernels.search import Objective, climb, peaks
from vinecheck.kernels.sums import Sum

Theta = list[Jet]
Start = tuple[float, ...]

# Arrays of this many cells stay in the cache, yet hide Python's overhead.
BLOCK_CELLS = 20_000
# Just beyond the logit of 2^-53, the least value that a vine passes on.
LOGIT_RANGE = 37.0
TINY = 1e-250
STEEPEST = 1e4


@dataclass(unsafe_hash=True, repr=False)
class FormulaFamily(Family):
    """Subclasses write `_log_density` and `_h` on jets, for the family without reflections.

    Reflections are fields and not a wrapper, because forming 1 - u would round a tail away.
    """

    flip_u: bool = False
    flip_v: bool = False
    swapped: bool = False
    """Whether the formulas are to be those of (V, U). Never set if `exchangeable`."""

    exchangeable: ClassVar[bool] = True
    grid: ClassVar[tuple[tuple[float, ...], ...]] = ()
    """Values of each parameter. The fit climbs from the `climbs` highest peaks of their product."""
    climbs: ClassVar[int] = 2
    logarithmic: ClassVar[tuple[int, ...]] = ()
    """The parameters that the fit moves on a logarithmic scale."""
    blocks_per_fit: ClassVar[int] = 4
    """How much data climbs together. More shares the search's overhead, and takes more memory."""

    @abstractmethod
    def _log_density(self, u: Unit, v: Unit, theta: Theta) -> Jet: ...

    @abstractmethod
    def _h(self, u: Unit, v: Unit, theta: Theta) -> Unit: ...

    @property
    def transposed(self) -> "FormulaFamily":
        swapped = not (self.exchangeable or self.swapped)
        return replace(self, flip_u=self.flip_v, flip_v=self.flip_u, swapped=swapped)

    def reflected(self, *, flip_u: bool, flip_v: bool) -> "FormulaFamily":
        return replace(self, flip_u=self.flip_u != flip_u, flip_v=self.flip_v != flip_v)

    def log_density(self, u: Floats, v: Floats, theta: Floats) -> Floats:
        return self._evaluate(self._log_density, u, v, theta)

    def h(self, u: Floats, v: Floats, theta: Floats) -> Floats:
        return _probability(self._evaluate(self._reflect(self._h), u, v, theta))

    def both_h(self, u: Floats, v: Floats, theta: Floats) -> tuple[Floats, Floats]:
        def formulas(u: Unit, v: Unit, theta: Theta) -> tuple[Jet, Jet]:
            direct, reverse = self._both_h(u, v, theta)
            return direct.flipped(self.flip_u).p, reverse.flipped(self.flip_v).p

        direct, reverse = _probability(self._evaluate_each(formulas, 2, u, v, theta))
        return direct, reverse

    def h_inverse(self, w: Floats, v: Floats, theta: Floats) -> Floats:
        return _probability(self._evaluate(self._reflect(self._h_inverse), w, v, theta))

    def h_gradient(self, u: Floats, v: Floats, theta: Floats) -> Floats:
        return self._evaluate(self._reflect(self._h), u, v, theta, self._all)

    def h_hessian(self, u: Floats, v: Floats, theta: Floats) -> Floats:
        return self._evaluate(self._reflect(self._h), u, v, theta, self._all, self._all)

    def score(self, u: Floats, v: Floats, theta: Floats) -> Floats:
        return self._evaluate(self._log_density, u, v, theta, self._own)

    def score_gradient(self, u: Floats, v: Floats, theta: Floats) -> Floats:
        return self._evaluate(self._log_density, u, v, theta, self._own, self._all)

    def score_hessian(self, u: Floats, v: Floats, theta: Floats) -> Floats:
        return self._evaluate(self._log_density, u, v, theta, self._own, self._all, self._all)

    def kendall_tau(self, theta: Floats) -> Floats:
        return self._tau(theta) * (1 if self.flip_u == self.flip_v else -1)

    def corners(self, theta: Floats) -> Floats:
        found = self._corners(theta).T if self.swapped else self._corners(theta)
        return found[:: -1 if self.flip_u else 1, :: -1 if self.flip_v else 1]

    def fit(self, u: Floats, v: Floats) -> Floats:
        estimates = np.empty((len(self.parameters), len(u)))
        for rows in chunks(len(u), self.blocks_per_fit * BLOCK_CELLS // u.shape[1]):
            estimates[:, rows] = self._fit(*self._units(Jet(u[rows]), Jet(v[rows]))).T
        return estimates

    def _tau(self, theta: Floats) -> Floats:
        return Family.kendall_tau(replace(self, flip_u=False, flip_v=False), theta)

    def _corners(self, theta: Floats) -> Floats:
        """The slope of C(q, q) far out in each corner. A closed form overrides this."""
        found, q = np.empty((2, 2)), np.array(TINY)
        for i, j in np.ndindex(2, 2):
            turned = replace(self, flip_u=bool(i), flip_v=bool(j), swapped=False)
            found[i, j] = turned.h(q, q, theta) + turned.transposed.h(q, q, theta)
        return found

    def _both_h(self, u: Unit, v: Unit, theta: Theta) -> tuple[Unit, Unit]:
        return self._h(u, v, theta), self.transposed._h(v, u, theta)

    def _h_inverse(self, w: Unit, v: Unit, theta: Theta) -> Unit:
        """Newton's method from logit to logit, where h is nearly linear in both tails."""

        def point(logit: Floats) -> Unit:
            return Unit.from_odds(Jet(np.exp(logit)), Jet(1.0))

        def equation(logit: Floats) -> tuple[Floats, Floats]:
            u = point(logit)
            h = self._h(u, v, theta)
            below, above = np.maximum(h.p.value, TINY), np.maximum(h.rest, TINY)
            slope = np.exp(self._log_density(u, v, theta).value) * u.p.value * u.rest
            slope = slope / (below * above)
            # Where h has rounded to 0 or 1 the slope means nothing, and a zero asks for bisection.
            return np.log(below / above) - target, slope * (slope < STEEPEST)

        target = np.log(w.p.value / w.rest)
        start = np.broadcast_arrays(target, v.rest, *(x.value for x in theta))[0]
        return point(rising_root(equation, start, -LOGIT_RANGE, LOGIT_RANGE, tolerance=1e-9))

    def _fit(self, u: Unit, v: Unit) -> Floats:
        """The (m, k) estimates."""
        return self._maximise(u, v)[0]

    def _maximise(self, u: Unit, v: Unit) -> tuple[Floats, Floats]:
        """Each sample's best climb in all the boxes that the kinks mark off, and its height."""
        problems = []
        for box in product(*(parameter.smooth_pieces for parameter in self.parameters)):
            lower, upper = np.array(box).T
            samples, starts = self._starts(u, v, lower, upper)
            problems.append((samples, *np.broadcast_arrays(starts, lower, upper)))
        estimates, heights = self._climb(u, v, *map(np.concatenate, zip(*problems, strict=True)))
        for row, found in enumerate(estimates):
            if more := self._second_starts(u[row], v[row], found, heights[row]):
                lower, upper = np.array([parameter.limits for parameter in self.parameters]).T
                one, samples = slice(row, row + 1), np.zeros(len(more) + 1, dtype=np.int64)
                best = self._climb(u[one], v[one], samples, np.array([found, *more]), lower, upper)
                estimates[one], heights[one] = best
        return estimates, heights

    def _climb(
        self, u: Unit, v: Unit, samples: Ints, starts: Floats, lower: Floats, upper: Floats
    ) -> tuple[Floats, Floats]:
        likelihood = self._likelihood(u, v)

        def objective(rows: Ints, theta: Floats) -> tuple[Floats, Floats, Floats]:
            blocks = chunks(len(rows), BLOCK_CELLS // u.rest.shape[1])
            parts = [likelihood(samples[rows[block]], theta[block]) for block in blocks]
            value, gradient, hessian = map(np.concatenate, zip(*parts, strict=True))
            return value, gradient, hessian

        logarithmic = np.array([index in self.logarithmic for index in range(starts.shape[1])])
        ends, heights = climb(objective, starts, lower, upper, logarithmic)
        order = np.lexsort((-heights, samples))
        best = order[np.unique(samples[order], return_index=True)[1]]
        estimates = ends[best]
        for column, parameter in zip(estimates.T, self.parameters, strict=True):
            for kink in parameter.kinks:
                column[column == np.nextafter(kink, -np.inf)] = kink
        return estimates, heights[best]

    def _starts(self, u: Unit, v: Unit, lower: Floats, upper: Floats) -> tuple[Ints, Floats]:
        """Where to climb from in a box: the sample of each start, and the (r, k) starts."""
        axes = [
            np.array([x for x in values if low <= x <= high])
            for values, low, high in zip(self.grid, lower, upper, strict=True)
        ]
        heights = np.array([self._heights(u[row], v[row], np.ix_(*axes)) for row in range(len(u))])
        samples, places = peaks(heights, self.climbs)
        return samples, np.column_stack([axis[i] for axis, i in zip(axes, places, strict=True)])

    def _second_starts(self, u: Unit, v: Unit, found: Floats, height: float) -> list[Start]:
        """Where else one sample's maximum may be, given the best so far. Not for use with kinks."""
        return []

    def _heights(self, u: Unit, v: Unit, grid: Sequence[Floats]) -> Floats:
        """One sample's log-likelihood on a grid of parameters that broadcast."""
        theta, heights = (
            [Jet(axis[..., None]) for axis in grid],
            np.zeros(np.broadcast(*grid).shape),
        )
        for part in chunks(len(u), max(2 * BLOCK_CELLS // heights.size, 32)):
            heights += self._log_density(u[part], v[part], theta).value.sum(axis=-1)
        return heights

    def _likelihood(self, u: Unit, v: Unit) -> Objective:
        """The mean log density of the chosen samples, with its two derivatives in theta."""
        return mean_likelihood(lambda rows, theta: self._log_density(u[rows], v[rows], theta))

    @property
    def _all(self) -> range:
        return range(2 + len(self.parameters))

    @property
    def _own(self) -> range:
        return self._all[2:]

    def _units(self, u: Jet, v: Jet) -> tuple[Unit, Unit]:
        return Unit(u).flipped(self.flip_u), Unit(v).flipped(self.flip_v)

    def _reflect(
        self, conditional: Callable[[Unit, Unit, Theta], Unit]
    ) -> Callable[[Unit, Unit, Theta], Jet]:
        return lambda u, v, theta: conditional(u, v, theta).flipped(self.flip_u).p

    def _evaluate(
        self,
        formula: Callable[[Unit, Unit, Theta], Jet],
        u: Floats,
        v: Floats,
        theta: Floats,
        *axes: range,
    ) -> Floats:
        return self._evaluate_each(lambda *at: [formula(*at)], 1, u, v, theta, *axes)[0, ...]

    def _evaluate_each(
        self,
        formulas: Callable[[Unit, Unit, Theta], Sequence[Jet]],
        count: int,
        u: Floats,
        v: Floats,
        theta: Floats,
        *axes: range,
    ) -> Floats:
        """The derivatives of `count` formulas over `axes`, a block of rows at a time."""
        kept = truncation(*axes)
        inputs = [np.asarray(x, dtype=float) for x in (u, v, *theta)]
        whole = np.broadcast(*inputs)
        result = np.empty((count, *map(len, axes), *whole.shape))
        blocks: Iterable[slice | None] = [None]
        if whole.size > BLOCK_CELLS:
            blocks = chunks(whole.shape[0], BLOCK_CELLS * whole.shape[0] // whole.size)
        for block in blocks:
            first, second, *rest = kept.variables(
                x[block] if block and x.ndim == whole.ndim and len(x) > 1 else x for x in inputs
            )
            place = (*[slice(None)] * len(axes), block or ...)
            for index, jet in enumerate(formulas(*self._units(first, second), rest)):
                kept.write(jet, result[index, *place])
        return result


def mean_likelihood(log_density: Callable[[Ints, Theta], Jet]) -> Objective:
    """Average a formula over the observations of the chosen samples, with its derivatives."""

    def likelihood(rows: Ints, theta: Floats) -> tuple[Floats, Floats, Floats]:
        own = range(theta.shape[1])
        kept = truncation(own, own)
        jet = log_density(rows, kept.variables(theta.T[:, :, None]))
        mean = Jet(0.0, {key: _row_means(term) for key, term in jet.terms.items()}, kept)
        gradient, hessian = np.empty(theta.shape), np.empty((*theta.shape, len(own)))
        truncation(own).write(mean, gradient.T)
        kept.write(mean, hessian.T)
        return _row_means(jet.value), gradient, hessian

    return likelihood


def log_common_factor(s: Sum) -> Jet:
    """The density of the copula exp(-s(-log u, -log v)) is this factor times s + `bend`."""
    return s.x + s.y - s.total + s.log_slope_x + s.log_slope_y - log(s.total)


def _row_means(values: Floats | float) -> Floats:
    values = np.atleast_2d(values)
    means: Floats = values.sum(axis=1) / values.shape[1]
    return means


def _probability(values: Floats) -> Floats:
    """Rounding can leave a probability an ulp outside [0, 1]."""
    return values.clip(0, 1, out=values)
