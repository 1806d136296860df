"""The conclusions that the supplement draws from its numerical experiments."""

from collections.abc import Callable, Iterator
from functools import cache
from typing import NamedTuple

import mpmath
import numpy as np
import sympy as sp
from hypothesis import strategies as st
from sympy import Rational, oo, sqrt

from vinecheck.assumptions.box import Box
from vinecheck.assumptions.climbing import Corners
from vinecheck.assumptions.corners import search_corners
from vinecheck.claims import (
    Argument,
    Attack,
    Bound,
    Check,
    Erratum,
    Fault,
    Identity,
    Refutation,
    Role,
    Sides,
    Slip,
    Statement,
)
from vinecheck.model.structure import Structure
from vinecheck.model.vine import Vine

from .decay import STOLZ, limit_of_margin, t, x
from .gaussian_copula import curvature
from .gaussian_jacobian import g
from .precise_corner import expected_last_score

VALIDATION = Statement(
    "Supplement 1",
    "sec:ValAssump",
    "Numerical validation of (A3) and (A4)",
    groups=("text", "gaussian"),
    unchecked="$D_n = O(d^2)$ has a table and no claim: at large $d$, samples of this size do not "
    r"reach its quantile. The claims on $M_n$ take the last equation at $\theta^*$, a lower bound "
    r"on the maximum in (A4). The positive values for $\alpha(t) = \sum_{s \le t} s^{-1.1}$ are "
    "not checked.",
    slips=[Slip(r"the C-vine with $\theta_t^* = 0.5/(t+1)$", r"$0.5/\sqrt{t+1}$")],
)

SLOW = 1 / (2 * sqrt(t + 1))


@VALIDATION.claim(
    "a3-holds",
    r"With $\alpha = 1$ and $\theta_t = 0$, $0.5^t$ or $1/(t+1)$, the first-order margin of (A3) "
    "is at most $-1/10$ in every tree of every R-vine.",
    source="sec:ValAssumpA3",
)
def _() -> Check:
    # By induction, the sum of g over the lower trees is at most share / g(theta_t).
    share = Rational(9, 20)

    def step(this: sp.Expr, following: sp.Expr, later: dict[sp.Symbol, sp.Interval]) -> Check:
        return Bound(share / g(this) + g(this), share / g(following), on=later)

    return Argument(
        [
            Bound(curvature(x) + 2 * share, -Rational(1, 10), on={x: sp.Interval.Ropen(0, 1)}),
            Bound(g(Rational(1, 2)), share / g(Rational(1, 4))),
            step(x, x / 2, {x: sp.Interval.Lopen(0, Rational(1, 4))}),
            Bound(g(Rational(1, 2)), share / g(Rational(1, 3))),
            step(1 / (t + 1), 1 / (t + 2), {t: sp.Interval(2, oo)}),
        ],
        scope="every d, as the box shrinks",
        method="induction over the trees, on certified bounds",
    )


def slow_sum_stays_below(ceiling: Callable[[sp.Expr], sp.Expr], weighted: bool) -> list[Check]:
    """The induction for the sum of alpha_s g(theta_s) over s < t, in y = sqrt(t + 1)."""
    # With x for the sum of two successive roots, both are rational. In the first tree x > 3.
    y, following = (x - 1 / x) / 2, (x + 1 / x) / 2
    term = (y**2 - 1 if weighted else 1) * g(1 / (2 * y))
    return [
        Bound(0, ceiling(sqrt(2))),
        Bound(ceiling(y) + term, ceiling(following), on={x: sp.Interval(3, oo)}),
    ]


def slow_margin(lower_trees: sp.Expr) -> sp.Expr:
    """At y = x, given the sum over the lower trees divided by alpha_t."""
    return curvature(1 / (2 * x)) + 2 * g(1 / (2 * x)) * lower_trees


@VALIDATION.claim(
    "a3-slow-c-vine",
    r"For the C-vine with $\theta_t = 0.5/\sqrt{t+1}$, (A3) is satisfied with $\alpha = 1$.",
    source="sec:ValAssumpA3",
    erratum=Erratum(
        Fault.DOUBTFUL,
        r"To first order, (A3) fails with $\alpha = 1$ for the C-vine with $0.5/\sqrt{t+1}$",
        explanation="The paper offers this as what its experiments suggest, here and in Section "
        "3.1. To first order the C-vine has the same margin as the D-vine, for which the paper "
        r"does take $\alpha = t$. That margin is negative at each $d$ but tends to 0, so (A3) has "
        "no $c > 0$ along any sequence in which $n$ grows fast enough. Random corners miss this, "
        "because their signs cancel. The estimator may well be consistent all the same.",
        corrected_by="supplement-1.a3-slow-weighted",
    ),
)
def _() -> Check:
    def ceiling(y: sp.Expr) -> sp.Expr:
        return y - 1 / y

    negative = Bound(slow_margin(ceiling(x)), -1 / x**2, on={x: sp.Interval(1, oo)})
    return Refutation(
        {"alpha": "1"},
        given=[*slow_sum_stays_below(ceiling, weighted=False), negative],
        implied=Bound(limit_of_margin(SLOW, sqrt(t)), 0, strict=True, name="the limit"),
        method=f"induction over the trees for the sign; {STOLZ}",
        meaning="the first-order margin is negative in every tree, but tends to 0",
    )


@VALIDATION.claim(
    "a3-slow-weighted",
    r"With $\alpha = t$ the first-order margin is at most $-1/2$ in every tree and tends to "
    "$-2/3$, for C-, D- and all other vines.",
    role=Role.CORRECTION,
    source="sec:ValAssumpA3",
)
def _() -> Check:
    def over_alpha(y: sp.Expr) -> sp.Expr:
        return 1 / (4 * g(1 / (2 * y)))

    steps = [
        *slow_sum_stays_below(lambda y: (y**2 - 1) * over_alpha(y), weighted=True),
        Bound(slow_margin(over_alpha(x)), -sp.S.Half, on={x: sp.Interval(1, oo)}),
        Identity(limit_of_margin(SLOW, t * sqrt(t), alpha=t), -Rational(2, 3)),
    ]
    method = f"induction over the trees; {STOLZ}"
    return Argument(steps, scope="every d, as the box shrinks", method=method)


class HarmonicDVine(NamedTuple):
    d: int
    eps: float

    @cache  # noqa: B019 - there are few of them
    def search(self) -> Corners:
        vine = Vine.homogeneous(Structure.d_vine(self.d), "gaussian", lambda t: 1 / (t + 1))
        return search_corners(Box(vine, self.eps), corners=10)


def negative_on_the_box(eps: float) -> Check:
    def searched(model: HarmonicDVine) -> Iterator[Sides]:
        yield Sides("the ratio in (A3)", model.search().searched.value, 0.0)

    def precisely(model: HarmonicDVine) -> Iterator[Sides]:
        step = mpmath.mpf(str(eps)) * model.search().search.leaders[0].signs.astype(object)
        truth = [1 / mpmath.mpf(t + 1) for t in range(1, model.d)]
        ratio = (
            expected_last_score(truth, np.repeat(truth, range(model.d - 1, 0, -1)) + step)
            / step[-1]
        )
        yield Sides(
            "the last edge", ratio, 0.0, f"at one corner the last edge has {float(ratio):+.6f}"
        )

    return Attack(
        st.sampled_from([HarmonicDVine(d, eps) for d in (5, 10, 15, 20, 30, 40, 50)]),
        searched,
        confirm=precisely,
        scope="the paper's dimensions, 5 to 50",
        tolerance=0.0,
        method="climbing from corner to corner, with exact expectations",
    )


@VALIDATION.claim(
    "a3-corners",
    r"For the D-vine with $\theta_t = 1/(t+1)$, $\alpha = 1$ and $\varepsilon = 0.005$, the "
    "supremum that 1000 random corners approximate is negative.",
    source="eq:A3Emp",
    erratum=Erratum(
        Fault.DOUBTFUL,
        "Random corners miss the supremum in (A3), and its sign",
        explanation="The published values are right as maxima over random corners, and the paper "
        "advises caution. But a box has $2^p$ corners, and a search finds positive ones where the "
        "sample gives about $-0.53$. This does not refute (A3), whose box shrinks with $n$. It "
        "shows that $n$ must be larger than the figure suggests.",
        corrected_by="supplement-1.a3-smaller-box",
    ),
)
def _() -> Check:
    return negative_on_the_box(0.005)


@VALIDATION.claim(
    "a3-smaller-box",
    r"With $\varepsilon = 0.001$ the search finds only negative corners.",
    role=Role.CORRECTION,
    source="eq:A3Emp",
)
def _() -> Check:
    return negative_on_the_box(0.001)
