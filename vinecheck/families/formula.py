"""A family given by two stable formulas, from which every kernel is generated and compiled."""

import threading
from abc import abstractmethod
from dataclasses import dataclass, replace
from functools import cache, cached_property, lru_cache
from hashlib import sha256
from itertools import product
from pathlib import Path
from typing import ClassVar, Self

import numpy as np

from vinecheck.arrays import EDGE_GAP, Floats, Ints
from vinecheck.families.base import Family, Fitted, Gradients
from vinecheck.kernels.functions import Unit, exp, log
from vinecheck.kernels.graph import Node, column, flag, maximum, minimum, parameter, select
from vinecheck.kernels.jet import Jet, Truncation, truncation
from vinecheck.kernels.kernel import Kernel
from vinecheck.kernels.likelihood import Likelihood, Rescue, Search
from vinecheck.kernels.roots import halley_root
from vinecheck.kernels.sums import Sum

Theta = list[Jet]
Start = tuple[float, ...]
Flips = tuple[Node | bool, Node | bool]

# Just beyond the logit of 2^-53, the least value that a vine passes on.
LOGIT_RANGE = 37.0
TINY = 1e-250
# Flags 0 and 1 reflect u and v. This one keeps a probability off 0 and 1.
INSIDE = 2
# For each kernel, what it differentiates, and in which variables: all of them, or theta alone.
KERNELS: dict[str, list[tuple[str, str]]] = {
    "log_density": [("log_density", "")],
    "h": [("h", "")],
    "both_h": [("h", ""), ("reverse", "")],
    "h_inverse": [("h_inverse", "")],
    "h_gradient": [("h", "a")],
    "h_hessian": [("h", "aa")],
    "score": [("log_density", "t")],
    "score_gradient": [("log_density", "ta")],
    "score_hessian": [("log_density", "taa")],
    "gradients": [("h", "a"), ("reverse", "a"), ("log_density", "ta")],
    "likelihood": [("log_density", ""), ("log_density", "t"), ("log_density", "tt")],
}

_compiling = threading.RLock()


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
    broad_peaks: ClassVar[bool] = False
    """Whether a part of a large sample shows every peak, even where dependence is weak."""

    @abstractmethod
    def _log_density(self, u: Unit, v: Unit, theta: Theta) -> Jet: ...

    @abstractmethod
    def _h(self, u: Unit, v: Unit, theta: Theta) -> Unit: ...

    @cached_property
    def transposed(self) -> Self:
        swapped = not (self.exchangeable or self.swapped)
        return replace(self, flip_u=self.flip_v, flip_v=self.flip_u, swapped=swapped)

    def reflected(self, *, flip_u: bool, flip_v: bool) -> Self:
        return replace(self, flip_u=self.flip_u != flip_u, flip_v=self.flip_v != flip_v)

    def log_density(self, u: Floats, v: Floats, theta: Floats) -> Floats:
        return self._evaluate("log_density", u, v, theta)[0, ...]

    def h(self, u: Floats, v: Floats, theta: Floats) -> Floats:
        return self._evaluate("h", u, v, theta)[0, ...]

    def both_h(self, u: Floats, v: Floats, theta: Floats) -> tuple[Floats, Floats]:
        both = self._evaluate("both_h", u, v, theta)
        return both[0, ...], both[1, ...]

    def h_inverse(self, w: Floats, v: Floats, theta: Floats) -> Floats:
        return self._evaluate("h_inverse", w, v, theta)[0, ...]

    def h_gradient(self, u: Floats, v: Floats, theta: Floats) -> Floats:
        return self._evaluate("h_gradient", u, v, theta)

    def h_hessian(self, u: Floats, v: Floats, theta: Floats) -> Floats:
        return self._shaped(self._evaluate("h_hessian", u, v, theta), "aa")

    def score(self, u: Floats, v: Floats, theta: Floats) -> Floats:
        return self._evaluate("score", u, v, theta)

    def score_gradient(self, u: Floats, v: Floats, theta: Floats) -> Floats:
        return self._shaped(self._evaluate("score_gradient", u, v, theta), "ta")

    def score_hessian(self, u: Floats, v: Floats, theta: Floats) -> Floats:
        return self._shaped(self._evaluate("score_hessian", u, v, theta), "taa")

    def gradients(self, u: Floats, v: Floats, theta: Floats) -> Gradients:
        found, size = self._evaluate("gradients", u, v, theta), 2 + len(self.parameters)
        return found[:size], found[size : 2 * size], self._shaped(found[2 * size :], "ta")

    def kendall_tau(self, theta: Floats) -> Floats:
        return self._tau(theta) * (1 if self.flip_u == self.flip_v else -1)

    def corners(self, theta: Floats) -> Floats:
        found = self._corners(theta).T if self.swapped else self._corners(theta)
        return found[:: -1 if self.flip_u else 1, :: -1 if self.flip_v else 1]

    def fit(self, u: Floats, v: Floats) -> Floats:
        return self.fit_with_height(u, v)[0]

    def fit_with_height(self, u: Floats, v: Floats, *, thorough: bool = True) -> Fitted:
        if u.shape != v.shape:
            raise IndexError("The samples of u and of v differ in shape.")
        rows = np.arange(len(u))
        family, samples = self.searched(np.column_stack([rows, rows]))
        return family.fit_samples(*((v, u) if self.swapped else (u, v)), samples, thorough=thorough)

    def searched(self, rows: Ints) -> tuple[Self, Ints]:
        """The plain family and its `samples`, for the (m, 2) rows of u and v in one table."""
        turned = self.transposed if self.swapped else self
        rows = rows[:, ::-1] if self.swapped else rows
        samples = np.empty((len(rows), 3), np.int64)
        samples[:, :2], samples[:, 2] = rows, turned._flags
        return turned._plain, samples

    def fit_samples(self, u: Floats, v: Floats, samples: Ints, *, thorough: bool = True) -> Fitted:
        """Each sample is a row of u, a row of v, and the flags that reflect them."""
        likelihood, search = self._fitter
        estimates, heights = likelihood.maximise(u, v, samples, search, self._rescue)
        if thorough and type(self)._second_starts is not FormulaFamily._second_starts:
            for row, (first, second, flags) in enumerate(samples.tolist()):
                family, one = self._flagged(flags), slice(row, row + 1)
                starts = family._second_starts(u[first], v[second], estimates[row], heights[row])
                if starts:
                    again = search._replace(points=np.array(starts), climbs=0)
                    other, height = likelihood.maximise(u, v, samples[one], again)
                    if height[0] > heights[row]:
                        estimates[one], heights[one] = other, height
        for values, each in zip(estimates.T, self.parameters, strict=True):
            for kink in each.kinks:
                values[values == np.nextafter(kink, -np.inf)] = kink
        return estimates.T, heights

    def _h_inverse(self, w: Unit, v: Unit, theta: Theta) -> Unit:
        """Halley's method from logit to logit, where h is nearly linear in both tails."""

        def point(logit: Jet) -> Unit:
            return Unit.from_odds(exp(logit), Jet(1))

        def equation(logit: Jet) -> Jet:
            h = self._h(point(logit), v, theta)
            below, above = (x.at(maximum(x.value, TINY)) for x in (h.p, h.complement.p))
            return log(below / above) - target

        target = (w.p.value / w.rest).apply("log")
        return point(Jet(halley_root(equation, target, -LOGIT_RANGE, LOGIT_RANGE)))

    def _tau(self, theta: Floats) -> Floats:
        return Family.kendall_tau(self._plain, theta)

    def _corners(self, theta: Floats) -> Floats:
        """The slope of C(q, q) far out in each corner. A closed form overrides this."""
        found, q = np.empty((2, 2)), np.array(TINY)
        for i, j in np.ndindex(2, 2):
            turned = replace(self, flip_u=bool(i), flip_v=bool(j), swapped=False)
            found[i, j] = turned.h(q, q, theta) + turned.transposed.h(q, q, theta)
        return found

    def _second_starts(self, u: Floats, v: Floats, found: Floats, height: float) -> list[Start]:
        """Where else one sample's maximum may be, given the best so far. Not for use with kinks."""
        return []

    # From the formulas to kernels. One compiled kernel serves every reflection.

    def machine_code(self, kernel: str) -> tuple[int, int] | None:
        return self._kernel(kernel).address, self._flags | 1 << INSIDE

    def _evaluate(self, name: str, u: Floats, v: Floats, theta: Floats) -> Floats:
        return self._kernel(name)(u, v, theta, self._flags)

    def _kernel(self, name: str) -> Kernel:
        if name not in self._kernels:
            with _compiling:
                if name not in self._kernels:
                    self._kernels[name] = Kernel(
                        lambda: self._results(name), len(self.parameters), self._key(name)
                    )
        return self._kernels[name]

    def _key(self, kernel: str) -> str | None:
        """The source decides a built-in family's code, so a later run need not trace it again."""
        kind = type(self)
        if not kind.__module__.startswith(f"{__package__}.") or "name" in vars(self):
            return None
        digest = _source_digest()
        return digest and f"{digest} {EDGE_GAP} {kind.__name__} {self.swapped} {kernel}"

    def _results(self, name: str, flips: Flips | None = None) -> list[Node]:
        flip_u, flip_v = flips or (flag(0), flag(1))
        gap, results = 0 if flips else select(flag(INSIDE), EDGE_GAP, 0), []
        for formula, axes in KERNELS[name]:
            kept = truncation(*self._axes(axes))
            inputs = [column(0), column(1), *map(parameter, range(len(self.parameters)))]
            family, flips = self, (flip_u, flip_v)
            if formula == "reverse":
                family, flips, inputs[:2] = self.transposed, (flip_v, flip_u), inputs[1::-1]
            first, second, *theta = kept.variables(inputs)
            units = Unit(first).flipped(flips[0]), Unit(second).flipped(flips[1])
            if formula == "log_density":
                jet = self._log_density(*units, theta)
            else:
                conditional = family._h_inverse if formula == "h_inverse" else family._h
                jet = conditional(*units, theta).flipped(flips[0]).p
                # Rounding can leave a probability an ulp outside [0, 1].
                jet = jet.at(minimum(maximum(jet.value, gap), 1 - gap))
            results += kept.derivatives(jet)
        return results

    def _likelihood(self) -> Likelihood:
        return Likelihood(self._in_theta, len(self.parameters), key=self._key("fit"))

    def _in_theta(self, kept: Truncation) -> Jet:
        return self._log_density(*self._fit_inputs(kept))

    def _fit_inputs(self, kept: Truncation) -> tuple[Unit, Unit, Theta]:
        u, v = (Unit(Jet(column(place))).flipped(flag(place)) for place in range(2))
        return u, v, kept.variables(map(parameter, range(len(self.parameters))))

    def _search(self) -> Search:
        boxes = np.array([*product(*(each.smooth_pieces for each in self.parameters))])
        grids = [
            [
                [x for x in axis if low <= x <= high]
                for axis, (low, high) in zip(self.grid, box, strict=True)
            ]
            for box in boxes
        ]
        return Search(
            boxes=np.ascontiguousarray(boxes.mT),
            points=np.array([point for grid in grids for point in product(*grid)]),
            shapes=np.array([[*map(len, grid)] for grid in grids]),
            logarithmic=np.isin(range(len(self.parameters)), self.logarithmic),
            climbs=self.climbs,
            broad_peaks=self.broad_peaks,
        )

    @property
    def _rescue(self) -> Rescue | None:
        return None

    @cached_property
    def _fitter(self) -> tuple[Likelihood, Search]:
        with _compiling:
            return _fitter_of(self._plain)

    @cached_property
    def _kernels(self) -> dict[str, Kernel]:
        return _kernels_of(self._plain)

    @property
    def _flags(self) -> int:
        return self.flip_u + 2 * self.flip_v

    def _flagged(self, flags: int) -> Self:
        if flags == self._flags:
            return self
        return replace(self, flip_u=bool(flags & 1), flip_v=bool(flags & 2))

    @property
    def _plain(self) -> Self:
        return self._flagged(0)

    def _axes(self, letters: str) -> list[range]:
        return [range(2 * (letter == "t"), 2 + len(self.parameters)) for letter in letters]

    def _shaped(self, results: Floats, letters: str) -> Floats:
        return results.reshape(*map(len, self._axes(letters)), *results.shape[1:])

    def __getstate__(self) -> dict[str, object]:
        """Machine code stays in its process."""
        return {
            k: x for k, x in vars(self).items() if k not in ("_kernels", "_fitter", "transposed")
        }


@cache
def _source_digest() -> str | None:
    here = Path(__file__).parent
    files = sorted([*here.glob("*.py"), *here.with_name("kernels").glob("*.py")])
    try:
        return sha256(b"".join(file.read_bytes() for file in files)).hexdigest() if files else None
    except OSError:
        return None


@lru_cache(maxsize=256)
def _kernels_of(family: FormulaFamily) -> dict[str, Kernel]:
    return {}


@lru_cache(maxsize=256)
def _fitter_of(family: FormulaFamily) -> tuple[Likelihood, Search]:
    return family._likelihood(), family._search()


def log_common_factor(s: Sum) -> Jet:
    """The density of the copula exp(-s(-log u, -log v)) is this factor times s + `bend`."""
    return s.x + s.y - s.total + s.log_slope_x + s.log_slope_y - log(s.total)
