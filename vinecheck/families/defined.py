"""A family compiled from a user's formula. It is plain data, so it pickles to any worker."""

from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import ClassVar, Literal, NamedTuple, Self

import numpy as np
from scipy.special import expit, logit

from vinecheck.arrays import EDGE_GAP, Floats
from vinecheck.families.base import Parameter
from vinecheck.families.formula import LOGIT_RANGE, TINY, FormulaFamily, Theta
from vinecheck.kernels.functions import Unit
from vinecheck.kernels.graph import Node, record, select
from vinecheck.kernels.jet import Jet, Truncation
from vinecheck.kernels.likelihood import Likelihood, Rescue
from vinecheck.kernels.program import Program, checked, run
from vinecheck.kernels.quadrature import over_unit_square
from vinecheck.kernels.repair import repaired
from vinecheck.kernels.roots import rising_root

# How many values of each parameter the fit scans, by the number of parameters.
GRID_SIZES = {1: 12, 2: 7, 3: 5}
# Holding h constant this near an edge moves tau by about the square.
TAU_MARGIN = 1e-5
STEEPEST = 1e4


class Programs(NamedTuple):
    log_density: Program
    h: Program
    one_minus_h: Program


@dataclass(unsafe_hash=True, repr=False, kw_only=True)
class DefinedFamily(FormulaFamily):
    """Made by `define_family`. It serves wherever a family's name does."""

    name: str
    parameters: tuple[Parameter, ...]
    definition: str
    """The CDF and the ranges, as text for people. It is never evaluated."""
    verdict: Literal["proved", "tested"]
    """Whether the formula is a copula by an exact argument, or passed a search."""
    evidence: str = field(compare=False)
    _programs: Programs = field(hash=False)
    _transposed_programs: Programs = field(hash=False)

    exchangeable: ClassVar[bool] = False

    @cached_property
    def transposed(self) -> Self:
        return replace(
            self,
            flip_u=self.flip_v,
            flip_v=self.flip_u,
            _programs=self._transposed_programs,
            _transposed_programs=self._programs,
        )

    @property
    def grid(self) -> tuple[tuple[float, ...], ...]:  # type: ignore[override]
        size = GRID_SIZES[len(self.parameters)]
        # Off centre, since the middle of a range is often a singularity of the formula.
        shares = (np.arange(size) + 0.4) / size
        return tuple(tuple(spread(parameter, shares).tolist()) for parameter in self.parameters)

    def __str__(self) -> str:
        return f"{self.name} is a copula ({self.verdict}): {self.evidence}"

    def _log_density(self, u: Unit, v: Unit, theta: Theta) -> Jet:
        return checked(self._programs.log_density, u, v, theta)

    def _h(self, u: Unit, v: Unit, theta: Theta) -> Unit:
        programs = self._programs.h, self._programs.one_minus_h
        return _Tails(*(checked(x, u, v, theta, is_probability=True) for x in programs))

    def machine_code(self, kernel: str) -> None:
        """Its results may need repairs."""

    def _evaluate(self, name: str, u: Floats, v: Floats, theta: Floats) -> Floats:
        def evaluate(points: Floats) -> Floats:
            return FormulaFamily._evaluate(self, name, points[0], points[1], points[2:])

        results = FormulaFamily._evaluate(self, name, u, v, theta)
        if (spoiled := ~np.isfinite(results).all(axis=0)).any():
            points = np.array([x[spoiled] for x in np.broadcast_arrays(u, v, *theta)])
            if name == "h_inverse":
                results[0, spoiled] = self._inverse_with_repairs(points)
            else:
                middle = [(each.lower + each.upper) / 2 for each in self.parameters]
                graph = _graph(self, name)
                results[:, spoiled] = repaired(results[:, spoiled], points, evaluate, graph, middle)
        return results

    def _inverse_with_repairs(self, points: Floats) -> Floats:
        """Newton's method from logit to logit, outside the compiled loop."""
        (w, v), theta = points[:2], points[2:]
        mirror = self.reflected(flip_u=True, flip_v=False)

        def equation(x: Floats) -> tuple[Floats, Floats]:
            u, rest = expit(x).clip(max=1 - EDGE_GAP), expit(-x).clip(max=1 - EDGE_GAP)
            below, above = self.h(u, v, theta).clip(TINY), mirror.h(rest, v, theta).clip(TINY)
            slope = np.exp(self.log_density(u, v, theta)) * u * rest / (below * above)
            # Where h has rounded to 0 or 1 the slope means nothing, and a zero asks for bisection.
            return np.log(below / above) - logit(w), slope * (slope < STEEPEST)

        return np.asarray(expit(rising_root(equation, logit(w), -LOGIT_RANGE, LOGIT_RANGE, 1e-9)))

    def _tau(self, theta: Floats) -> Floats:
        """The integral needs no relative accuracy in the tails, where repairs are slow."""

        def integrand(u: Floats, v: Floats, theta: Floats) -> Floats:
            first, second = (x.clip(TAU_MARGIN, 1 - TAU_MARGIN) for x in (u, v))
            direct, reverse = self._plain.both_h(first, second, theta)
            return 4 * (u * v - direct * reverse)

        return over_unit_square(integrand, theta)

    def _likelihood(self) -> Likelihood:
        def scanned(kept: Truncation) -> Jet:
            """The scan only chooses where to climb from, so it does without repairs."""
            u, v, theta = self._fit_inputs(kept)
            value = run(self._programs.log_density, [u.p, v.p, *theta]).value
            return Jet(select(abs(value) < 1e300, value, 0))

        return Likelihood(self._in_theta, len(self.parameters), scanned)

    @property
    def _rescue(self) -> Rescue:
        def sums(u: Floats, v: Floats, theta: Floats, flags: int) -> Floats:
            return np.asarray(self._flagged(flags)._evaluate("likelihood", u, v, theta).sum(axis=1))

        return sums


class _Tails(Unit):
    """A probability and its complement, each from a formula of its own."""

    def __init__(self, p: Jet, rest: Jet) -> None:
        super().__init__(p, rest.value)
        self.complement = Unit(rest, p.value)

    def flipped(self, condition: Node | bool) -> Unit:
        return self.complement if condition else self


@lru_cache(maxsize=256)
def _graph(family: DefinedFamily, name: str) -> list[Node]:
    ((path,),) = record(lambda: family._results(name, (family.flip_u, family.flip_v)))
    return list(path.results)


def spread(parameter: Parameter, shares: Floats) -> Floats:
    """Values across the range: evenly up to about 1, and by factors beyond."""
    lower, upper = parameter.lower, parameter.upper
    # A range such as [0.001, 1000] is one of ratios throughout.
    unit = lower if 1e-4 <= lower < 1 else 1.0
    start, end = np.arcsinh([lower / unit, upper / unit])
    values: Floats = unit * np.sinh(start + shares * (end - start))
    return values.clip(lower, upper)
