"""Elementary functions of jets, up to the third derivative, and probabilities with both tails."""

import math
from functools import cached_property

from numpy.polynomial.polynomial import polyder

from vinecheck.kernels.graph import Node, maximum, polynomial, select
from vinecheck.kernels.jet import Jet, where
from vinecheck.kernels.normal import normal_score

# log(sinh(x/2) / (x/2)) = sum of B_2k x^2k / (2k (2k)!), and its derivatives, as series in x^2.
_EVEN_PART = [0, 0, 1 / 24, 0, -1 / 2880, 0, 1 / 181440, 0, -1 / 9676800, 0, 1 / 479001600]
_SERIES = [polyder(_EVEN_PART, order)[order % 2 :: 2].tolist() for order in range(4)]
# Here the series and the closed form both give the third derivative to about 1e-12.
_SERIES_RADIUS = 0.15
_ROOT_TWO_PI = math.sqrt(2 * math.pi)


def exp(x: Jet) -> Jet:
    value = x.value.apply("exp")
    return x.chain(value, value, value, value)


def expm1(x: Jet) -> Jet:
    return exp(x).at(x.value.apply("expm1"))


def log(x: Jet) -> Jet:
    return _logarithm(x, x.value.apply("log"), x.value)


def log1p(x: Jet) -> Jet:
    return _logarithm(x, x.value.apply("log1p"), 1 + x.value)


def log1p_to_one(x: Jet) -> Jet:
    """Only for x in [0, 1]."""
    return _logarithm(x, x.value.apply("log1p_to_one"), 1 + x.value)


def _logarithm(x: Jet, value: Node, argument: Node) -> Jet:
    # Steps relative to the argument cannot overflow, as powers of its reciprocal would.
    return x.chain(value, 1, -1, 2, scale=argument)


def sqrt(x: Jet) -> Jet:
    value = x.value.apply("sqrt")
    return x.chain(value, value / 2, -value / 4, value * 0.375, scale=x.value)


def softplus(x: Jet, *, is_negative: bool = False) -> Jet:
    """log(1 + e^x). That of -x shares its exponential and logarithm."""
    small, is_positive = (x.value if is_negative else -abs(x.value)).apply("exp"), x.value > 0
    over = 1 / (1 + small)
    bend, tilt = small * over * over, (1 - small) * over
    if is_negative:
        return x.chain(small.apply("log1p_to_one"), small * over, bend, bend * tilt)
    value = select(is_positive, x.value, 0) + small.apply("log1p_to_one")
    slope = select(is_positive, over, small * over)
    return x.chain(value, slope, bend, bend * select(is_positive, -tilt, tilt))


def log_exprel(x: Jet) -> Jet:
    """log((e^x - 1) / x), which takes the removable singularity out of an independence limit."""
    size, square = maximum(abs(x.value), 1e-300), x.value * x.value
    rest = -(-size).apply("expm1")

    def even_part(order: int, closed_form: Node) -> Node:
        series = polynomial(square, _SERIES[order])
        if order % 2:
            series, closed_form = series * x.value, select(x.value < 0, -closed_form, closed_form)
        return select(size < _SERIES_RADIUS, series, closed_form)

    inverse, odds = 1 / size, 1 / rest - 1
    return x.chain(
        maximum(x.value, 0) + (rest / size).apply("log"),
        0.5 + even_part(1, odds + 0.5 - inverse),
        even_part(2, inverse * inverse - odds * (1 + odds)),
        even_part(3, odds * (1 + odds) * (1 + 2 * odds) - 2 * inverse * inverse * inverse),
    )


def sinh(x: Jet) -> Jet:
    excess = abs(x.value).apply("expm1")
    fall = 1 / (1 + excess)
    size = (excess + excess * fall) / 2
    value, cosh = select(x.value < 0, -size, size), size + fall
    return x.chain(value, cosh, value, cosh)


def off_zero(x: Jet) -> Jet:
    """x, moved just off zero, where a power of it has no logarithm and may have no derivatives."""
    return x.at(maximum(x.value, 1e-60))


class Unit:
    """A probability p with the value of 1 - p beside it, so that both tails keep their digits."""

    def __init__(self, p: Jet, rest: Node | None = None) -> None:
        self.p, self.rest = p, 1 - p.value if rest is None else rest

    @classmethod
    def from_log(cls, log_p: Jet) -> "Unit":
        unit = cls(exp(log_p), -log_p.value.apply("expm1"))
        unit.log = log_p
        return unit

    @classmethod
    def from_odds(cls, yes: Jet, no: Jet) -> "Unit":
        over = 1 / (yes + no)
        return cls(yes * over, no.value * over.value)

    @classmethod
    def from_normal_score(cls, z: Jet) -> "Unit":
        x = z.value
        tail, density = (-abs(x)).apply("ndtr"), (x * x * -0.5).apply("exp") / _ROOT_TWO_PI
        p = z.chain(select(x > 0, 1 - tail, tail), density, -x * density, (x * x - 1) * density)
        return cls(p, select(x > 0, tail, 1 - tail))

    @cached_property
    def complement(self) -> "Unit":
        return Unit((-self.p).at(self.rest), self.p.value)

    def flipped(self, condition: Node | bool) -> "Unit":
        """The complement where `condition` holds."""
        if isinstance(condition, bool):
            return self.complement if condition else self
        p = where(condition, self.complement.p, self.p)
        return Unit(p, select(condition, self.p.value, self.rest))

    def times(self, other: "Unit") -> "Unit":
        return Unit(self.p * other.p, self.rest + self.p.value * other.rest)

    @cached_property
    def log(self) -> Jet:
        p = self.p.value
        # The second term is what rounding p lost, which matters when p is near 1.
        return _logarithm(self.p, p.apply("log") + ((1 - p) - self.rest), p)

    @cached_property
    def normal_score(self) -> Jet:
        z = normal_score(self.p.value, self.rest)
        density = (z * z * -0.5).apply("exp") / _ROOT_TWO_PI
        return self.p.chain(z, 1, z, 1 + 2 * z * z, scale=density)
