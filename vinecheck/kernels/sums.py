"""The power sum and the exponential sum of two jets, with their slopes, without overflow."""

from dataclasses import dataclass
from functools import cached_property

from vinecheck.kernels.functions import exp, expm1, log, log1p, log1p_to_one, log_exprel, softplus
from vinecheck.kernels.jet import Jet, ordered, where

# Dividing by a rate costs a factor 1 / rate^3 in the accuracy of third derivatives.
SMALL_RATE = 0.03
# Its product with any argument is still a normal number, even in single precision.
LEAST_RATE = 1e-11
# In log(1 + c e^x), what x has beyond this can be added outside, where it cannot overflow.
VAST = 300.0


class PowerSum:
    """s = (x^p + y^p)^(1/p), for p >= 1. At p = 1 every piece is exact, derivatives included."""

    def __init__(self, x: Jet, y: Jet, power: Jet, log_ratio: Jet | None = None) -> None:
        """`log_ratio` is log(x / y), if part of that can be found without the parameters."""
        self.x, self.y, self.power = x, y, power
        lead, weight = power * (log_ratio or log(x / y)), (1 - power) / power
        over_y, over_x = softplus(lead), softplus(-lead)
        self.log_slope_x, self.log_slope_y = weight * over_x, weight * over_y

    @cached_property
    def total(self) -> Jet:
        """s, by Euler's theorem on homogeneous functions."""
        return self.x * exp(self.log_slope_x) + self.y * exp(self.log_slope_y)

    @cached_property
    def rise(self) -> Jet:
        """s - y."""
        return self.x * exp(self.log_slope_x) + self.y * expm1(self.log_slope_y)

    @property
    def bend(self) -> Jet:
        """-s s_xy / (s_x s_y)."""
        return self.power - 1


@dataclass
class ExponentialSum:
    """s = log(e^(rx) + e^(ry) - 1) / r, for r >= 0, with the same pieces as `PowerSum`."""

    x: Jet
    y: Jet
    rate: Jet

    @cached_property
    def surplus(self) -> Jet:
        """s - max(x, y)."""
        rate, (lesser, greater) = self.rate, ordered(self.x, self.y)
        fall = exp(-rate * (greater - lesser))
        if is_clear(rate):
            return log1p_to_one(-expm1(-rate * lesser) * fall) / rate
        return log1p_over(rate, expm1_over(-rate, lesser) * fall)

    @cached_property
    def rise(self) -> Jet:
        lesser, greater = ordered(self.x, self.y)
        return where(self.x.value > self.y.value, greater - lesser, Jet(0)) + self.surplus

    @cached_property
    def total(self) -> Jet:
        return self.y + self.rise

    @property
    def log_slope_x(self) -> Jet:
        return self.rate * (self.x - self.total)

    @property
    def log_slope_y(self) -> Jet:
        return -self.rate * self.rise

    @property
    def bend(self) -> Jet:
        return self.rate * self.total


Sum = PowerSum | ExponentialSum


def is_clear(rate: Jet) -> bool:
    """Whether to divide by it. Only derivatives in the rate lose digits by that."""
    return bool(abs(rate.value) > (SMALL_RATE if rate.terms else LEAST_RATE))


def log1p_over(rate: Jet, x: Jet) -> Jet:
    """log(1 + rate x) / rate, which is x at rate 0."""
    if is_clear(rate):
        return log1p(rate * x) / rate
    return x * exp(-log_exprel(log1p(rate * x)))


def expm1_over(rate: Jet, x: Jet) -> Jet:
    """(exp(rate x) - 1) / rate, the inverse of `log1p_over`."""
    if is_clear(rate):
        return expm1(rate * x) / rate
    return x * exp(log_exprel(rate * x))
