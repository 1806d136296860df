"""LLVM instructions on vectors of doubles, with exp and log as polynomials that need no call."""

import math
import struct
from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial

# Adding this leaves a small whole number in a double's lowest bits.
ROUNDER = 1.5 * 2**52
LN2_HIGH = float(np.float32(math.log(2)))
LN2_LOW = -1.904654299957768e-09
BIAS, FRACTION_BITS = 1023, 52


class Instructions:
    """Appends to `lines`. Values are names, and each is computed once. A width of 1 is scalar."""

    def __init__(
        self, lines: list[str], declared: set[str], names: Iterator[int], width: int
    ) -> None:
        self.lines, self.declared, self.width = lines, declared, width
        self._names, self._known = names, dict[str, str]()
        self.real, self.whole, self.truth = (
            kind if width == 1 else f"<{width} x {kind}>" for kind in ("double", "i64", "i1")
        )

    def with_width(self, width: int) -> "Instructions":
        return Instructions(self.lines, self.declared, self._names, width)

    def emit(self, text: str) -> str:
        if text not in self._known:
            self._known[text] = self.fresh()
            self.lines.append(f"{self._known[text]} = {text}")
        return self._known[text]

    def fresh(self) -> str:
        return f"%v{next(self._names)}"

    def number(self, value: float) -> str:
        return literal(value) if self.width == 1 else f"splat (double {literal(value)})"

    def integer(self, value: int) -> str:
        return str(value) if self.width == 1 else f"splat (i64 {value})"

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
        function = f"@llvm.{name}." + ("f64" if self.width == 1 else f"v{self.width}f64")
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
        """Of x >= 0, plus what rounding it has `lost`. That of 0 is about -709."""
        bits = self._cast(x, self.whole)
        # The exponent is cut so that the fraction lies between the roots of 1/2 and 2.
        shifted = self._bits(
            "add", bits, self.integer((BIAS << FRACTION_BITS) - _bits_of(0.5**0.5))
        )
        biased = self._bits("lshr", shifted, self.integer(FRACTION_BITS))
        step = self._bits(
            "sub",
            self.integer(BIAS << FRACTION_BITS),
            self._bits("and", shifted, self.integer(-1 << FRACTION_BITS)),
        )
        excess = self.exactly(
            "sub", self._cast(self._bits("add", bits, step), self.real), self.number(1)
        )
        if lost is not None:
            scale = self._cast(
                self._bits("add", step, self.integer(BIAS << FRACTION_BITS)), self.real
            )
            excess = self.fused(lost, scale, excess)
        power = self._cast(self._bits("or", biased, self.integer(_bits_of(2.0**52))), self.real)
        power = self.exactly("sub", power, self.number(2.0**52 + BIAS))
        # log(1 + f) = 2 atanh(s), with s = f / (2 + f).
        s = self.exactly("div", excess, self.exactly("add", excess, self.number(2)))
        series = self.polynomial(self.exactly("mul", s, s), _atanh_series())
        value = self.fused(power, self.number(math.log(2)), self.exactly("mul", s, series))
        # Adding 0 x passes on a NaN, and makes one of an infinity.
        return self.fused(x, self.number(0), value)

    def log1p(self, x: str) -> str:
        total = self.exactly("add", x, self.number(1))
        return self.log(total, self.exactly("sub", x, self.exactly("sub", total, self.number(1))))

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
        for test, end in (("olt", -709.0), ("ogt", 710.0)):
            x = self.select(self.compare(test, x, self.number(end)), self.number(end), x)
        rounded = self.fused(x, self.number(1 / math.log(2)), self.number(ROUNDER + BIAS))
        k = self.exactly("sub", rounded, self.number(ROUNDER + BIAS))
        r = self.fused(k, self.number(-LN2_LOW), self.fused(k, self.number(-LN2_HIGH), x))
        scale = self._bits("shl", self._cast(rounded, self.whole), self.integer(FRACTION_BITS))
        excess = self.fused(self.exactly("mul", r, r), self.polynomial(r, _exp_series()), r)
        return self._cast(scale, self.real), excess

    def _bits(self, op: str, x: str, y: str) -> str:
        return self.emit(f"{op} {self.whole} {x}, {y}")

    def _cast(self, x: str, kind: str) -> str:
        return self.emit(f"bitcast {self.real if kind == self.whole else self.whole} {x} to {kind}")


def literal(value: float) -> str:
    return f"0x{struct.pack('>d', value).hex()}"


def _bits_of(value: float) -> int:
    return int(np.float64(value).view(np.int64))


@cache
def _exp_series() -> list[float]:
    """(e^r - 1 - r) / r^2 for |r| <= log(2) / 2."""
    return _economised([1 / math.factorial(k + 2) for k in range(18)], (-0.3466, 0.3466), 10)


@cache
def _atanh_series() -> list[float]:
    """2 atanh(s) / s in s^2, for |s| <= 3 - sqrt(8)."""
    return [2.0, *_economised([2 / (2 * k + 3) for k in range(16)], (0, 0.02944), 7)]


def _economised(taylor: list[float], span: tuple[float, float], count: int) -> list[float]:
    """Nearly the best polynomial of `count` terms: Taylor's, less its highest Chebyshev parts."""
    rest = Polynomial([0.0] * count + taylor[count:]).convert(span, Chebyshev)
    folded = rest.truncate(count).convert(kind=Polynomial).coef
    return [float(x + y) for x, y in zip(taylor, np.array(folded, dtype=float), strict=False)]
