"""Whether a formula is a copula: a search for a point where it fails, and then a proof."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
import sympy as sp

from vinecheck.arrays import Floats, chunks
from vinecheck.errors import InputError
from vinecheck.families.base import Parameter
from vinecheck.families.defined import spread
from vinecheck.kernels import graph
from vinecheck.kernels.functions import Unit
from vinecheck.kernels.jet import Jet
from vinecheck.kernels.program import Program, checked
from vinecheck.kernels.repair import from_neighbours, in_doubles, precise, repaired
from vinecheck.kernels.translation import UnknownFunctionError, program_of

u, v = sp.symbols("u v", positive=True)

# The plainest first, so that a refusal names a plain point.
LEVELS = (0.5, 0.2, 0.8, 0.01, 0.99, 1e-9, 1 - 1e-9)
RANDOM_POINTS = 2000
# Well above the error of a guarded evaluation.
TOLERANCE = 1e-8
# A proof of higher degree could take minutes.
MOST_DEGREE = 12


@dataclass(frozen=True)
class Candidate:
    """`cdf` is in this module's `u` and `v` and in `symbols`. Points are (2 + k, m) arrays."""

    cdf: sp.Expr
    symbols: tuple[sp.Symbol, ...]
    parameters: tuple[Parameter, ...]

    def program(self, expression: sp.Expr) -> Program:
        try:
            return program_of(expression, (u, v, *self.symbols))
        except UnknownFunctionError as error:
            raise InputError(
                f"The formula uses {error}. A family must be smooth, and written with "
                "arithmetic, powers, exp, log, the trigonometric functions and their inverses, "
                "and the normal CDF `vinecheck.calculus.Phi`."
            ) from None

    def cells(self, program: Program, points: Floats, *, is_probability: bool = False) -> "Cells":
        def formula() -> list[graph.Node]:
            first, second = Unit(Jet(graph.column(0))), Unit(Jet(graph.column(1)))
            theta = [Jet(graph.parameter(place)) for place in range(len(self.parameters))]
            return [checked(program, first, second, theta, is_probability=is_probability).value]

        middle = [(each.lower + each.upper) / 2 for each in self.parameters]
        return Cells(program, graph.record(formula)[0][0].results, points, middle)

    def random_points(self, count: int) -> Floats:
        """Uniform in u and v, and spread over the ranges."""
        shares = np.random.default_rng(0).random((2 + len(self.symbols), count))
        return np.array([*shares[:2], *map(spread, self.parameters, shares[2:])])

    def describe(self, point: Sequence[float]) -> str:
        names = ["u", "v", *(parameter.name for parameter in self.parameters)]
        return ", ".join(f"{name} = {x:.12g}" for name, x in zip(names, point, strict=True))


@dataclass(frozen=True, eq=False)
class Cells:
    """A program's value at some points. NaN where it has no real one."""

    program: Program
    results: Sequence[graph.Node]
    points: Floats
    middle: list[float]

    def values(self) -> Floats:
        rough = self._rough(self.points)
        return np.asarray(repaired(rough, self.points, self._rough, self.results, self.middle)[0])

    def precise(self) -> Floats:
        return np.asarray(precise(self.results, self.points, self.middle)[0])

    def share_needing_digits(self) -> float:
        left = from_neighbours(self._rough(self.points), self.points, self._rough)
        return len(left) / len(self.points.T)

    def _rough(self, points: Floats) -> Floats:
        return in_doubles(self.results, points)


def search(candidate: Candidate) -> int:
    """Refuse the formula if it fails at some point, and else return the number of points tried.

    Frechet's bounds near the edges stand for the margins, so that no limit has to be taken.
    """
    cdf, density = map(candidate.program, (candidate.cdf, candidate.cdf.diff(u, v)))
    points = _points(candidate)
    # A small first part, since points where a formula is not real are slow to settle.
    for part in [slice(0, 8), *chunks(points.shape[1], 128)]:
        for point in _suspects(candidate, cdf, density, points[:, part]):
            _confirm(candidate, cdf, density, point)
    _require_whole_mass(candidate)
    return int(points.shape[1])


def is_proved(candidate: Candidate) -> bool:
    """For a rational function: exact margins, a density that is not negative, and no pole."""
    variables = (u, v, *candidate.symbols)
    if not candidate.cdf.is_rational_function(*variables) or candidate.cdf.has(
        sp.Function, sp.NumberSymbol
    ):
        return False
    numerator, denominator = sp.fraction(cdf := sp.cancel(candidate.cdf))
    if max(sp.total_degree(x, *variables) for x in (numerator, denominator)) > MOST_DEGREE:
        return False
    ranges = {
        symbol: sp.Interval(sp.Rational(parameter.lower), sp.Rational(parameter.upper))
        for symbol, parameter in zip(candidate.symbols, candidate.parameters, strict=True)
    }
    box = {u: sp.Interval(0, 1), v: sp.Interval(0, 1), **ranges}
    edges = [(u, 0, 0), (v, 0, 0), (u, 1, v), (v, 1, u)]

    def is_positive_off_corners(factor: sp.Expr) -> bool:
        """If it is linear in u and in v, its values in the middle of the edges decide."""
        if max(sp.degree(factor, u), sp.degree(factor, v)) > 1:
            return is_nonnegative(factor, box, strict=True)
        middles = [factor.subs(x, end).subs({u: sp.S.Half, v: sp.S.Half}) for x, end, _ in edges]
        return is_nonnegative(factor, box) and all(
            is_nonnegative(middle, ranges, strict=True) for middle in middles
        )

    return (
        all(
            sp.expand((numerator - value * denominator).subs(x, end)) == 0
            for x, end, value in edges
        )
        and all(
            is_positive_off_corners(factor) or is_positive_off_corners(-factor)
            for factor, _ in sp.factor_list(denominator)[1]
        )
        and is_nonnegative(sp.factor(cdf.diff(u, v)), box)
    )


def is_nonnegative(
    expression: sp.Expr, box: dict[sp.Symbol, sp.Set], *, strict: bool = False
) -> bool:
    """True only if the prover shows it, wherever the expression is defined."""
    from vinecheck.prover.core.formulas import Door
    from vinecheck.prover.decide import Proved, decide
    from vinecheck.prover.search.effort import Effort

    # The symbols were declared positive for the formula's sake, and the box holds their ends.
    real = {x: sp.Symbol(x.name, real=True) for x in box}
    claim = (sp.Lt if strict else sp.Le)(0, expression.xreplace(real), evaluate=False)
    door = Door([claim], {real[x]: span for x, span in box.items()}, [])
    return isinstance(decide(door.formula(door.reader.truth(claim)), Effort(math.inf)), Proved)


def _points(candidate: Candidate) -> Floats:
    ranges = [(_middle(x), x.lower, x.upper) for x in candidate.parameters]
    lattice = [(a, b, *theta) for theta in product(*ranges) for a, b in product(LEVELS, LEVELS)]
    drawn = candidate.random_points(RANDOM_POINTS)
    drawn[:2] = drawn[:2].round(3).clip(0.001, 0.999)
    # Many formulas first fail at an end of a range, or on an edge of the square.
    turn = np.arange(RANDOM_POINTS)
    for row, parameter in zip(drawn[2:], candidate.parameters, strict=True):
        row[:] = row.round(4).clip(parameter.lower, parameter.upper)
    for index, parameter in enumerate(candidate.parameters):
        drawn[2 + index, turn // 4**index % 4 == 0] = parameter.upper
        drawn[2 + index, turn // 4**index % 8 == 1] = parameter.lower
    for index, (row, level) in enumerate(product(range(2), LEVELS[-2:])):
        drawn[row, turn % 41 == index] = level
    return np.column_stack([np.transpose(lattice), drawn])


def _middle(parameter: Parameter) -> float:
    value = float(f"{spread(parameter, np.array(0.6)):.2g}")
    return min(max(value, parameter.lower), parameter.upper)


def _suspects(
    candidate: Candidate, cdf: Program, density: Program, points: Floats
) -> Iterator[Floats]:
    values, densities = (candidate.cells(x, points).values() for x in (cdf, density))
    lower, upper = _frechet_bounds(points)
    holds = (lower - TOLERANCE <= values) & (values <= upper + TOLERANCE)
    yield from points.T[~(holds & (densities >= -TOLERANCE))]


def _confirm(candidate: Candidate, cdf: Program, density: Program, point: Floats) -> None:
    value, mass = (candidate.cells(x, point[:, None]).precise().item() for x in (cdf, density))
    lower, upper = _frechet_bounds(point)
    remedy = "Correct the formula, or narrow the ranges."
    if np.isnan(value + mass):
        raise InputError(
            f"The formula has no real value and density at {candidate.describe(point.tolist())}, "
            f"even in high precision. {remedy}"
        )
    if not lower - TOLERANCE <= value <= upper + TOLERANCE:
        fault = f"C is {value:.10g}, but uniform margins need it in [{lower:.10g}, {upper:.10g}]"
    elif mass < -TOLERANCE:
        fault = f"its density is {mass:.6g}"
    else:
        return
    raise InputError(
        f"The formula is no copula: at {candidate.describe(point.tolist())}, {fault} "
        f"(confirmed with at least 50 digits). {remedy}"
    )


def _frechet_bounds(points: Floats) -> tuple[Floats, Floats]:
    return np.maximum(points[0] + points[1] - 1, 0), np.minimum(points[0], points[1])


def _require_whole_mass(candidate: Candidate) -> None:
    """A root can hide a kink, along which lies mass that the density misses. So can a limit."""
    h, middle = candidate.program(candidate.cdf.diff(v)), [*map(_middle, candidate.parameters)]
    if where := _jump(candidate, h, middle):
        raise InputError(
            f"P(U <= u | V = v) jumps near {where}, so the formula has no density there. "
            "Maximum likelihood needs one: use a smooth formula."
        )
    for index, each in enumerate(candidate.parameters):
        for end in (each.lower, each.upper):
            if where := _jump(candidate, h, [*middle[:index], end, *middle[index + 1 :]]):
                raise InputError(
                    f"At {each.name} = {end:g} the copula is singular: P(U <= u | V = v) jumps "
                    f"near {where}, so there is no density. Keep the range away from {end:g}."
                )


def _jump(candidate: Candidate, h: Program, theta: list[float]) -> str | None:
    """Zoom in on the steepest rise of h. That of a smooth function vanishes."""
    ends = [0.001, 0.999]
    for _ in range(6):
        places = np.linspace(ends[0], ends[1], 41)
        rises = np.diff(
            candidate.cells(h, np.array(np.broadcast_arrays(places, 0.4137, *theta))).values()
        )
        if not rises.max() > 0.005:
            return None
        ends = places[rises.argmax() :][:2].tolist()
    return candidate.describe([round(ends[0], 6), 0.4137, *theta])


def require_strict(candidate: Candidate, generator: sp.Expr, variable: sp.Symbol) -> None:
    """Refuse a generator that is finite at 0. Far out, it then no longer grows."""
    far_out = candidate.program(generator.xreplace({variable: sp.exp(-1 / u)}))
    ranges = [(_middle(each), each.lower, each.upper) for each in candidate.parameters]
    # The first pair shows a slow approach, and the second one that cancels within 3000 digits.
    for theta, depths in product(product(*ranges), [(1e7, 1e14), (1500, 3000)]):
        points = np.array([[1 / depth, 0.5, *theta] for depth in depths]).T
        near, far = candidate.cells(far_out, points).precise().tolist()
        if 1e-30 < abs(far) < np.inf and abs(far - near) <= 1e-9 * abs(far):
            where = candidate.describe([0, 0, *theta]).split(", ", 2)[2]
            raise InputError(
                f"The generator is finite at 0: it is {far:.6g} for {where}. A copula from it is 0 "
                "on a region that moves with the parameters, where the theory of maximum "
                "likelihood does not apply. Keep to a range in which the generator is infinite "
                "at 0."
            )
