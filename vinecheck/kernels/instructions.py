"""LLVM instructions on vectors of reals, with exp and log as polynomials that need no call."""

import math
import struct
from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

from numpy.polynomial import Chebyshev, Polynomial

# The first has so few digits that its product with any exponent is exact.
LN2_HIGH, LN2_LOW = 0.693359375, -0.00021219444005469057


class Precision(NamedTuple):
    name: str
    bits: int
    fraction_bits: int
    bias: int
    exp_terms: int
    log_terms: int
    log_terms_to_two: int


DOUBLE = Precision("double", 64, 52, 1023, 10, 7, 10)
SINGLE = Precision("float", 32, 23, 127, 4, 2, 4)
# A formula's tiny and huge constants guard against 0 and infinity, and must not become those.
SINGLE_RANGE = 1e-30, 1e30


class Instructions:
    """Appends to `lines`. Values are names, and each is computed once. A width of 1 is scalar."""

    def __init__(
        self, lines: list[str], declared: set[str], names: Iterator[int], width: int = 1,
        precision: Precision = DOUBLE,
    ) -> None:  # fmt: skip
        self.lines, self.declared, self.width, self.precision = lines, declared, width, precision
        self._names, self._known = names, dict[str, str]()
        self.real, self.whole, self.truth = (
            kind if width == 1 else f"<{width} x {kind}>"
            for kind in (precision.name, f"i{precision.bits}", "i1")
        )
        self.suffix = f"f{precision.bits}" if width == 1 else f"v{width}f{precision.bits}"

    def widened(self, width: int, precision: Precision = DOUBLE) -> "Instructions":
        return Instructions(self.lines, self.declared, self._names, width, precision)

    def emit(self, text: str) -> str:
        if text not in self._known:
            self._known[text] = self.fresh()
            self.lines.append(f"{self._known[text]} = {text}")
        return self._known[text]

    def fresh(self) -> str:
        return f"%v{next(self._names)}"

    def number(self, value: float) -> str:
        if self.precision is SINGLE and value and math.isfinite(value):
            size = min(max(abs(value), SINGLE_RANGE[0]), SINGLE_RANGE[1])
            (value,) = struct.unpack("f", struct.pack("f", math.copysign(size, value)))
        text = literal(value)
        return text if self.width == 1 else f"splat ({self.precision.name} {text})"

    def integer(self, value: int) -> str:
        return str(value) if self.width == 1 else f"splat (i{self.precision.bits} {value})"

    def offset(self, base: str, *products: tuple[object, object]) -> str:
        """An address, plus each product of two whole numbers."""
        for left, right in products:
            base = self.emit(f"add i64 {base}, {self.emit(f'mul i64 {left}, {right}')}")
        return base

    def narrowed(self, doubles: str) -> str:
        if self.precision is DOUBLE:
            return doubles
        return self.emit(f"fptrunc <{self.width} x double> {doubles} to {self.real}")

    def spread(self, scalar: str, kind: str = "double") -> str:
        vector = f"<{self.width} x {kind}>"
        first = self.emit(f"insertelement {vector} poison, {kind} {scalar}, i32 0")
        lanes = f"<{self.width} x i32> zeroinitializer"
        return self.emit(f"shufflevector {vector} {first}, {vector} poison, {lanes}")

    def binary(self, op: str, x: str, y: str, flags: str = "contract") -> str:
        return self.emit(f"f{op} {flags} {self.real} {x}, {y}")

    def exactly(self, op: str, x: str, y: str) -> str:
        """Rounded as written, and never fused with its neighbours."""
        return self.binary(op, x, y, "")

    def intrinsic(self, name: str, *args: str) -> str:
        function = f"@llvm.{name}.{self.suffix}"
        self.declared.add(f"declare {self.real} {function}({', '.join([self.real] * len(args))})")
        return self.emit(
            f"call {self.real} {function}({', '.join(f'{self.real} {x}' for x in args)})"
        )

    def fused(self, x: str, y: str, z: str) -> str:
        return self.intrinsic("fmuladd", x, y, z)

    def compare(self, test: str, x: str, y: str) -> str:
        return self.emit(f"fcmp {test} {self.real} {x}, {y}")

    def select(self, condition: str, yes: str, no: str) -> str:
        return self.emit(f"select {self.truth} {condition}, {self.real} {yes}, {self.real} {no}")

    def exp(self, x: str) -> str:
        scale, excess = self._exponential(x)
        return self.exactly("mul", scale, self.exactly("add", excess, self.number(1)))

    def expm1(self, x: str) -> str:
        scale, excess = self._exponential(x)
        return self.fused(scale, excess, self.exactly("sub", scale, self.number(1)))

    def log(self, x: str, lost: str | None = None) -> str:
        """Of x >= 0, plus what rounding it has `lost`. That of 0 is about -709 in doubles."""
        bits, places, bias = (
            self._cast(x, self.whole),
            self.precision.fraction_bits,
            self.precision.bias,
        )
        # The exponent is cut so that the fraction lies between the roots of 1/2 and 2.
        lift = round((2 - 2**0.5) * 2**places)
        shifted = self._bits("add", bits, self.integer(lift))
        digits = self._bits("and", shifted, self.integer((1 << places) - 1))
        fraction = self._bits("add", digits, self.integer((bias << places) - lift))
        excess = self.exactly("sub", self._cast(fraction, self.real), self.number(1))
        if lost is not None:
            exponent = self._bits("and", shifted, self.integer(-1 << places))
            scale = self._bits("sub", self.integer(2 * bias << places), exponent)
            excess = self.fused(lost, self._cast(scale, self.real), excess)
        biased = self._bits("lshr", shifted, self.integer(places))
        power = self._cast(
            self._bits("or", biased, self.integer(bias + places << places)), self.real
        )
        power = self.exactly("sub", power, self.number(2.0**places + bias))
        near_one = self._log_series(excess, _atanh_series(self.precision.log_terms, 0.02944))
        value = self.fused(power, self.number(math.log(2)), near_one)
        if self.precision is SINGLE:
            # Singles underflow in earnest use, and a NaN asks for doubles.
            is_sound = self.compare("ogt", x, self.number(SINGLE_RANGE[0]))
            value = self.select(is_sound, value, self.number(math.nan))
        # Adding 0 x passes on a NaN, and makes one of an infinity.
        return self.fused(x, self.number(0), value)

    def log1p(self, x: str) -> str:
        total = self.exactly("add", x, self.number(1))
        return self.log(total, self.exactly("sub", x, self.exactly("sub", total, self.number(1))))

    def log1p_to_one(self, x: str) -> str:
        """For x in [0, 1], which needs no exponent, and so half the work."""
        return self._log_series(x, _atanh_series(self.precision.log_terms_to_two, 1 / 9))

    def by_lane(self, function: str, x: str) -> str:
        """A call to the C library, for the functions that only users' formulas need."""
        self.declared.add(f"declare double @{function}(double)")
        if self.width == 1:
            return self.emit(f"call double @{function}(double {x})")
        result = "poison"
        for lane in range(self.width):
            value = self.emit(f"extractelement {self.real} {x}, i32 {lane}")
            value = self.emit(f"call double @{function}(double {value})")
            result = self.emit(f"insertelement {self.real} {result}, double {value}, i32 {lane}")
        return result

    def polynomial(self, x: str, coefficients: Sequence[float]) -> str:
        """Even and odd powers apart, which halves the wait from one step to the next."""
        square, halves = self.exactly("mul", x, x), []
        for part in (coefficients[::2], coefficients[1::2]):
            total = self.number(part[-1])
            for coefficient in reversed(part[:-1]):
                total = self.fused(total, square, self.number(coefficient))
            halves.append(total)
        return self.fused(halves[1], x, halves[0])

    def _exponential(self, x: str) -> tuple[str, str]:
        """2^k and e^r - 1, where x = k log 2 + r. The ends are where 2^k is 0 and infinite."""
        places, bias = self.precision.fraction_bits, self.precision.bias
        for test, power in (("olt", -bias), ("ogt", bias + 1)):
            end = self.number(power * math.log(2))
            x = self.select(self.compare(test, x, end), end, x)
        # Adding this leaves a small whole number in the lowest bits.
        rounder = self.number(1.5 * 2**places + bias)
        rounded = self.fused(x, self.number(1 / math.log(2)), rounder)
        k = self.exactly("sub", rounded, rounder)
        r = self.fused(k, self.number(-LN2_LOW), self.fused(k, self.number(-LN2_HIGH), x))
        scale = self._bits("shl", self._cast(rounded, self.whole), self.integer(places))
        series = self.polynomial(r, _exp_series(self.precision.exp_terms))
        return self._cast(scale, self.real), self.fused(self.exactly("mul", r, r), series, r)

    def _log_series(self, x: str, series: Sequence[float]) -> str:
        """log(1 + x) = 2 atanh(s), with s = x / (2 + x)."""
        s = self.exactly("div", x, self.exactly("add", x, self.number(2)))
        return self.exactly("mul", s, self.polynomial(self.exactly("mul", s, s), series))

    def _bits(self, op: str, x: str, y: str) -> str:
        return self.emit(f"{op} {self.whole} {x}, {y}")

    def _cast(self, x: str, kind: str) -> str:
        return self.emit(f"bitcast {self.real if kind == self.whole else self.whole} {x} to {kind}")


def literal(value: float) -> str:
    return f"0x{struct.pack('>d', value).hex()}"


@cache
def _exp_series(terms: int) -> list[float]:
    """(e^r - 1 - r) / r^2 for |r| <= log(2) / 2."""
    return _economised([1 / math.factorial(k + 2) for k in range(18)], (-0.3466, 0.3466), terms)


@cache
def _atanh_series(terms: int, largest: float) -> list[float]:
    """2 atanh(s) / s in s^2, up to the `largest` square."""
    return [2.0, *_economised([2 / (2 * k + 3) for k in range(20)], (0, largest), terms)]


def _economised(taylor: list[float], span: tuple[float, float], count: int) -> list[float]:
    """Nearly the best polynomial of `count` terms: Taylor's, less its highest Chebyshev parts."""
    rest = Polynomial([0.0] * count + taylor[count:]).convert(span, Chebyshev)
    folded = rest.truncate(count).convert(kind=Polynomial).coef
    return [x + float(y) for x, y in zip(taylor, folded.astype(float), strict=False)]
