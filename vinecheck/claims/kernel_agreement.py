"""Compares a family's numeric kernels with those derived from its definition."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any

import mpmath
import numpy as np
from hypothesis.strategies import SearchStrategy

from vinecheck.calculus.copulas import KERNELS, Definition
from vinecheck.claims.confirmation import UnconfirmedError
from vinecheck.claims.evidence import DIGITS, Budget, Check, Counterexample, Evidence
from vinecheck.claims.search import Attack, Sides
from vinecheck.families.base import Family

Point = tuple[float, ...]

# A kernel rounds a few dozen times, and the normal CDF magnifies an error up to 70-fold.
ROUNDING = 2000 * float(np.finfo(float).eps)
# A smaller root has lost digits to underflow.
UNDERFLOW = 1e-250
NEARBY = 0.1


class _KernelAttack(Attack[Point]):
    """Here the floats are what is on trial, so a NaN fails too. The reference must be stable."""

    def _confirmed(self, case: Point) -> Counterexample:
        with mpmath.workdps(2 * DIGITS):
            finer = list(self.sides(case))
        for first, second in zip(self.sides(case), finer, strict=True):
            if all(math.isfinite(x.right) and not x.holds(0.0) for x in (first, second)):
                how = f"against the derived formula at {DIGITS} digits, and again at {2 * DIGITS}"
                return Counterexample({"case": repr(case)}, second.remark, how)
        raise UnconfirmedError(f"At {2 * DIGITS} digits the derived formula does not bear it out.")


@dataclass(frozen=True)
class KernelAgreement(Check):
    """Each kernel f must be within `tolerance` (|f| + sum of |x_i df/dx_i|) of its exact value.

    That is the error of a stable algorithm: what a relative change of `tolerance` in the inputs
    and the result would cause. On the copula scale, |u| is replaced by the stricter min(u, 1 - u).
    Where terms cancel, as at independence, rounding follows their size and not that of f. So the
    larger |f| at the two parameters `NEARBY` is added: at one of them, f may happen to vanish too.
    """

    family: Family
    definition: Definition
    points: SearchStrategy[Point]
    """Values of (u, v, theta[0], ...)."""
    _: KW_ONLY
    scope: str
    kernels: Sequence[str] = (*KERNELS, "h_inverse")
    tolerance: float = ROUNDING
    copula_scale: bool = True

    def run(self, budget: Budget) -> Evidence:
        method = f"SymPy's derivatives at {DIGITS} digits against the kernels, by Hypothesis"
        attack = _KernelAttack(
            self.points, self.errors, scope=self.scope, tolerance=0.0, method=method
        )
        evidence = attack.run(budget)
        if not evidence.tightness:
            return replace(evidence, tolerance=self.tolerance)
        detail = f"The largest error is {max(evidence.tightness.values()):.1%} of the tolerance."
        return replace(evidence, tolerance=self.tolerance, tightness={}, detail=detail)

    def errors(self, point: Point) -> list[Sides]:
        """Each entry's error at `point`, beside the error that it may have."""
        with mpmath.workdps(max(DIGITS, mpmath.mp.dps)):
            return [
                sides
                for kernel in self.kernels
                for sides in (
                    self._inverse(point) if kernel == "h_inverse" else self._direct(kernel, point)
                )
            ]

    def _direct(self, kernel: str, point: Point) -> Iterator[Sides]:
        exact, allowed = self._exact(kernel, point, self._sizes(point))
        names = self.definition.entries(kernel)
        for name, found, value, room in zip(
            names, self._numeric(kernel, point), exact, allowed, strict=True
        ):
            remark = f"{name} is {float(value):.15g}, but the kernel gives {found:.15g}"
            yield Sides(kernel, float(abs(found - value)), room, remark)

    def _inverse(self, point: Point) -> Iterator[Sides]:
        (root,) = self._numeric("h_inverse", point)
        remark = f"h_inverse gives {root:.15g}, where h is not {point[0]:.15g}"
        if not (0 <= root <= 1 if self.copula_scale else np.isfinite(root)):
            yield Sides("h_inverse", np.nan, 0.0, remark)
        elif not self.copula_scale or UNDERFLOW < root < 1:
            # The root is itself rounded, so here its whole size counts.
            sizes = [abs(root), *self._sizes(point)[1:]]
            (value,), (room,) = self._exact("h", (root, *point[1:]), sizes)
            yield Sides("h_inverse", float(abs(value - point[0])), room, remark)

    def _numeric(self, kernel: str, point: Point) -> list[float]:
        u, v, *theta = (np.array([x]) for x in point)
        values: list[float] = getattr(self.family, kernel)(u, v, np.array(theta)).ravel().tolist()
        return values

    def _sizes(self, point: Point) -> list[float]:
        arguments = [min(x, 1 - x) if self.copula_scale else abs(x) for x in point[:2]]
        return [*arguments, *map(abs, point[2:])]

    def _exact(
        self, kernel: str, point: Point, sizes: list[float]
    ) -> tuple[list[Any], list[float]]:
        function, at = self.definition.precise(kernel), [mpmath.mpf(x) for x in point]
        exact, step = function(*at), mpmath.mpf(10) ** (-DIGITS // 2)
        # A relative error in a density is an absolute one in its logarithm.
        scales = [abs(value) + (kernel == "log_density") for value in exact]
        for index, size in enumerate(sizes):
            moved = function(*at[:index], at[index] - step * size, *at[index + 1 :])
            scales = [s + abs(a - b) / step for s, a, b in zip(scales, exact, moved, strict=True)]
        for index, parameter in enumerate(self.family.parameters, start=2):
            # Toward an end of the range, f may grow without bound.
            inward = math.copysign(NEARBY, sum(parameter.limits) / 2 - point[index])
            has_room = parameter.admits(point[index] - 5 * inward)
            nearby = [
                function(*at[:index], at[index] + shift, *at[index + 1 :])
                for shift in (inward, -inward)[: 1 + has_room]
            ]
            scales = [s + max(map(abs, x)) for s, *x in zip(scales, *nearby, strict=True)]
        # The reference has an error too, which matters where its terms cancel to zero.
        with mpmath.extradps(20):
            finer = function(*at)
        return finer, [
            float(self.tolerance * scale + abs(a - b)) + 10.0**-DIGITS
            for scale, a, b in zip(scales, exact, finer, strict=True)
        ]
