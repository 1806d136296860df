"""The steps in the proofs of Theorems 1 and 2, where the margins are known."""

import sympy as sp
from sympy import log, sqrt

from vinecheck.claims import (
    AllOf,
    Bound,
    Check,
    Erratum,
    Fault,
    Identity,
    Implies,
    Refutation,
    Role,
    Tends,
    big_o,
    little_o,
    n,
    same_order,
    to_infinity,
    to_zero,
)

from .growth import STANDING, C_n, D_n, M_n, alpha, d, k_n, p, r_n, r_tilde, rates_in_a4, sigma
from .theorems import THEOREM_1, THEOREM_2

FIRST_TERM = sigma * sqrt(log(p) / n) / (r_n * alpha)
FLUCTUATION = M_n * sqrt(k_n + log(p)) / sqrt(n) + D_n * (k_n + log(p)) / n

theta, share = sp.symbols("theta s", real=True)


@THEOREM_1.claim(
    "radius",
    r"$\Theta_n$, defined with $r_n = \sqrt{\ln d_n / n}$, holds the proof's box of radius "
    r"$C \sqrt{\ln p_n / n}$, whatever the relation between $d_n$ and $p_n$.",
    role=Role.STEP,
    erratum=Erratum(
        Fault.TYPO,
        r"$r_n$ is defined with $\ln d_n$ in Section 3.1, and with $\ln p_n$ in the proofs",
        explanation=r"The two are of one order if $p_n$ lies between multiples of $d_n$ and "
        r"$d_n^2$. But the paper assumes no such relation, and Section 5 applies the theorem with "
        r"bounded $d_n$. There $\Theta_n$ can be smaller than the theorem's own rate. With the "
        "appendix's definition nothing else changes.",
        corrected_by="theorem-1.radius-corrected",
        affects=("Theorem 2", "Theorem 3", "Theorem 4"),
    ),
)
def _() -> Check:
    return Implies([*STANDING, big_o(d, p)], [little_o(r_n, sqrt(log(d) / n) * C_n)], slowly=[C_n])


@THEOREM_1.claim(
    "radius-corrected",
    r"Read $r_n = \sqrt{\ln p_n / n}$. The two are of one order if $d_n = O(p_n)$ and "
    r"$p_n = O(d_n^2)$.",
    role=Role.CORRECTION,
)
def _() -> Check:
    return Implies([*STANDING, big_o(d, p), big_o(p, d**2)], [same_order(r_n, sqrt(log(d) / n))])


@THEOREM_1.claim(
    "first-term",
    r"$(r_n \alpha_{j,n})^{-1} \sigma_n \sqrt{\ln p_n / n} = O(1)$, by (A1) and since "
    r"$\alpha_{j,n}$ is bounded away from 0.",
    role=Role.STEP,
)
def _() -> Check:
    return Implies([*STANDING, big_o(sigma**2, 1)], [big_o(FIRST_TERM, 1)])


@THEOREM_1.claim(
    "curvature",
    r"By (A3), the mean of the second term is at most $-c$ at the radius $r_n C$, where $C$ is a "
    "large constant.",
    role=Role.STEP,
    erratum=Erratum(
        Fault.GAP,
        r"(A3) is assumed at the radius $r_n C_n$, and used at $r_n C$",
        explanation="The one does not imply the other. The counterexample is not a vine, but one "
        "of the general estimating equations to which Section 3.1 extends the theorem. It meets "
        r"(A1) to (A4), and its only root has an error of order $r_n C_n^{2/3}$. Propositions 1, 3 "
        "and 4 verify (A3) at every smaller radius too, so their models are not harmed.",
        corrected_by="theorem-1.curvature-corrected",
        affects=("Theorem 2", "Theorem 3", "Theorem 4"),
    ),
)
def _() -> Check:
    r = sp.Symbol("r", positive=True)
    mean = -(theta**3) / (r * C_n) ** 2

    def margin(factor: sp.Expr) -> sp.Expr:
        return mean.subs(theta, r * factor) / (r * factor)

    slope = mean.diff(theta).subs(theta, share * r * C_n)
    return Refutation(
        {"phi_j": "x_j - theta_j^3 / (r_n C_n)^2", "x_j": "independent signs", "C": "10"},
        given=[
            Identity(margin(C_n), -1),
            Bound(abs(slope), 3, on={share: sp.Interval(-1, 1)}),
            Identity(r + mean.subs(theta, r * C_n ** sp.Rational(2, 3)), 0),
        ],
        implied=Tends(margin(sp.Integer(10)), C_n, to=sp.Interval.open(-sp.oo, 0)),
        method="(A3) holds with c = 1 and (A4) with M_n = D_n = 3; the largest mean of the x_j is "
        "of order r_n, and a mean of r_n puts the root at r_n C_n^(2/3)",
        meaning="at the radius r_n C, no c > 0 serves",
    )


@THEOREM_1.claim(
    "curvature-corrected",
    r"Assume (A3) at $r_n C$ for every large $C$. As it stands, it gives the rate $r_n C_n$: at "
    "that radius the first term tends to 0, like the fluctuation of the second.",
    role=Role.CORRECTION,
)
def _() -> Check:
    given = [*STANDING, big_o(sigma**2, 1), to_infinity(C_n), *rates_in_a4(M_n, D_n, k_n)]
    return Implies(given, [to_zero(FIRST_TERM / C_n), to_zero(FLUCTUATION)])


@THEOREM_1.claim(
    "second-term",
    r"$\frac{M_n \sqrt{k_n + \ln p_n}}{\sqrt{n}} + \frac{D_n (k_n + \ln p_n)}{n} \to 0$ by (A4).",
    role=Role.STEP,
)
def _() -> Check:
    return Implies([*STANDING, *rates_in_a4(M_n, D_n, k_n)], [to_zero(FLUCTUATION)])


@THEOREM_2.claim(
    "mean-value",
    r"$P[\phi(\hat\theta) - \phi(\theta^*)] = J(\tilde\theta) (\hat\theta - \theta^*)$ for some "
    r"$\tilde\theta$ on the segment.",
    role=Role.STEP,
    erratum=Erratum(
        Fault.GAP,
        "The mean value theorem is applied to a vector, with one point for all its entries",
        explanation=r"Each entry has its own $\tilde\theta$. The mean of $J$ along the segment "
        r"serves instead, and (A5) bounds it in the same way, so the theorem is not harmed. "
        "The proof of Proposition 1 takes the same step for (A5).",
        corrected_by="theorem-2.mean-value-corrected",
        affects=("Theorem 4", "Proposition 1"),
    ),
)
def _() -> Check:
    first, second = theta**2, theta**3
    (between,) = sp.solve(first.diff(theta) - first.subs(theta, 1), theta)
    return Refutation(
        {"P phi": "(theta^2, theta^3) from 0 to 1", "theta~": str(between)},
        implied=Identity(second.diff(theta).subs(theta, between), second.subs(theta, 1)),
        method="the first entry fixes the point, and the second is compared there",
        meaning="the point that suits the first entry does not suit the second",
    )


@THEOREM_2.claim(
    "mean-value-corrected",
    r"It holds with $\int_0^1 J(\theta^* + s (\hat\theta - \theta^*)) ds$ in place of "
    r"$J(\tilde\theta)$.",
    role=Role.CORRECTION,
)
def _() -> Check:
    point, start, step = (sp.Matrix(sp.symbols(f"{x}_1:3", real=True)) for x in "xyz")
    f = sp.Matrix(sorted(sp.itermonomials(list(point), 3), key=str))

    def at(matrix: sp.Matrix, s: sp.Expr) -> sp.Matrix:
        return matrix.xreplace(dict(zip(point, start + s * step, strict=True)))

    mean = at(f.jacobian(point), share).expand().integrate((share, 0, 1))
    scope = "polynomials of degree <= 3 in two parameters"
    return Identity(list(at(f, 1) - at(f, 0)), list(mean * step), scope=scope)


@THEOREM_2.claim(
    "jacobian-term",
    r"$\sqrt{n} A_n [J(\tilde\theta) - J(\theta^*)] (\hat\theta - \theta^*) \to 0$, by the third "
    r"condition in (A5) and the rate of Theorem 1.",
    role=Role.STEP,
)
def _() -> Check:
    change, largest_error = sp.symbols("change error", positive=True)
    return Implies(
        [*STANDING, little_o(change, 1 / (sqrt(n) * r_tilde)), big_o(largest_error, alpha * r_n)],
        [to_zero(sqrt(n) * change * sqrt(p) * largest_error)],
    )


def lindeberg() -> Check:
    """Lindeberg's condition, from a fourth moment that is o(n)."""
    eps, excess, moment = sp.symbols("epsilon excess moment", positive=True)
    y = eps + excess
    return AllOf(
        [
            Bound(y**2, y**4 / eps**2, scope="|Y| > epsilon > 0"),
            Implies([little_o(moment, n)], [to_zero(n * moment / sqrt(n) ** 4)]),
        ]
    )


THEOREM_2.claim(
    "lindeberg",
    r"$\sum_i E[\|Y_i\|^2; \|Y_i\| > \epsilon] \le \sum_i E[\|Y_i\|^4] / \epsilon^2 \to 0$ "
    "by (A6).",
    role=Role.STEP,
)(lindeberg)
