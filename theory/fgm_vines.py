"""Lemmas 15 to 18: sums of derivatives in an FGM vine."""

from collections.abc import Callable, Iterator

import numpy as np
import sympy as sp
from sympy import Abs, Product, Rational, Sum

from vinecheck.claims import (
    AllOf,
    Argument,
    Attack,
    Bound,
    Check,
    Erratum,
    Fault,
    Identity,
    Induction,
    Refutation,
    Role,
    Sides,
    Slip,
    Statement,
)
from vinecheck.model.vine import Vine
from vinecheck.strategies import vines
from vinecheck.symbolic.copulas import rho, theta, u, v

from .fgm_cases import Slopes, Strengths, attack, expected_jacobian
from .fgm_copula import SQUARE, WHOLE, a, delta, density, h, inside, s, size

CHAIN_RULE = "The lemma is tested, not proved: the chain-rule sums that join its steps were read."
LEMMA_15 = Statement(
    "Lemma 15",
    "lem:FGM1deriv",
    "First derivatives of the FGM estimating equations",
    groups=("fgm",),
    rests_on=("Lemma 14",),
    unchecked=CHAIN_RULE,
    slips=[Slip("the given term in the sum over $E_l$, in the induction step", "over $E_{l+1}$")],
)
LEMMA_16 = Statement(
    "Lemma 16",
    "lem:FGM_J",
    "The rows of the Jacobian of an FGM vine",
    groups=("fgm",),
    rests_on=("Lemma 14", "Lemma 15"),
    unchecked=CHAIN_RULE + " The proof's factorisation of the density holds on the sub-vine under "
    "the edge, which is all that it needs; higher trees depend on the edge's parameter too.",
)
LEMMA_17 = Statement(
    "Lemma 17",
    "lem:FGM2deriv",
    "Second derivatives of the FGM estimating equations",
    groups=("fgm",),
    rests_on=("Lemma 14", "Lemma 15", "Lemma 18"),
    unchecked=CHAIN_RULE,
    slips=[Slip(r"$= 4 \delta_\rho^{-2} P_{t-1,n}^2 + \ldots$", r"$\le$, by Lemma 18")],
)
LEMMA_18 = Statement(
    "Lemma 18",
    "lem:FGM2deriv2",
    "Second derivatives of the conditional variables in an FGM vine",
    groups=("fgm",),
    rests_on=("Lemma 14", "Lemma 15"),
    unchecked=CHAIN_RULE,
    slips=[Slip("$P_{t,m}$, $a_{m,t}$ and $a_{t.n}$", "$P_{t,n}$, $a_{m,n}$ and $a_{t,n}$")],
)

# The rule with 8 nodes differs from finer ones by up to 3.7e-4 in a row, when every theta is 0.9.
QUADRATURE_ERROR = 5e-4
P, eta = sp.symbols("P eta", nonnegative=True)
LOWER = sp.symbols("theta_12 theta_23", real=True)
RANGES = {eta: sp.Interval.Ropen(0, 1), rho: sp.Interval.Ropen(0, 1)}


@LEMMA_15.claim(
    "bound",
    r"$\sum_{k<j} |\partial\phi_j / \partial\theta_k| \le \delta_\rho^{-2} P_{t-1}$ in tree $t$, "
    r"where $P_t = \sum_{l=1}^t \prod_{m=l+1}^t (1 + \frac{3}{2} \eta_m)$",
)
def _() -> Check:
    def sides(x: Slopes) -> Iterator[Sides]:
        for j, t in enumerate(x.tree):
            yield Sides(f"tree {t}", x.phi[j, :j].sum(), x.delta**-2 * x.P(t - 1))

    return attack(sides)


@LEMMA_15.claim(
    "by-tree",
    r"$\sum_{e \in E_l} |\partial_{\theta_e} u_{a|D}| \le "
    r"\frac{1}{4} \prod_{m=l+1}^{t-1} (1 + \frac{3}{2} \eta_m)$, for the inputs of tree $t$",
    role=Role.STEP,
    source="eq:FGMtreeDeriv",
)
def _() -> Check:
    def sides(x: Slopes) -> Iterator[Sides]:
        for j, top in enumerate(x.tree):
            for level in range(1, top + 1):
                total = x.h[j][:, np.equal(x.tree, level)].sum(axis=1).max()
                yield Sides(f"{top - level} trees down", total, x.product(level + 1, top) / 4)

    return attack(sides)


@LEMMA_15.claim(
    "sum-of-scores",
    r"$\sum_{k<j} |s_{\theta_j}| \le 2 \delta_\rho^{-2} "
    r"(\sum_{k<j} |\partial_{\theta_k} u_{a|D}| + \sum_{k<j} |\partial_{\theta_k} u_{b|D}|)$",
    role=Role.STEP,
    source="eq:FGMtreeDerivSum",
    erratum=Erratum(
        Fault.TYPO,
        "A derivative sign is missing in the proof's first bound",
        explanation=r"The left side must sum $|\partial_{\theta_k} s_{\theta_j}|$. As printed it "
        "fails for the second edge of the first tree, where the right side is 0. The proof uses "
        "the right form.",
        corrected_by="lemma-15.sum-of-slopes",
    ),
)
def _() -> Check:
    theta_1 = sp.Symbol("theta_1", real=True)
    right = 2 * delta**-2 * (Abs(u.diff(theta_1)) + Abs(v.diff(theta_1)))
    return Bound(Abs(s), right, on=WHOLE, scope="j = 2, in tree 1")


@LEMMA_15.claim(
    "sum-of-slopes",
    r"$|\partial_{\theta_k} s_{\theta_j}| \le 2 \delta_\rho^{-2} "
    r"(|\partial_{\theta_k} u_{a|D}| + |\partial_{\theta_k} u_{b|D}|)$ for each $k < j$",
    role=Role.CORRECTION,
    source="eq:FGMtreeDerivSum",
)
def _() -> Check:
    return Argument(
        [inside(size(s.diff(x)), 2 * delta**-2) for x in (u, v)],
        method="the chain rule, with both of its coefficients certified",
    )


@LEMMA_15.claim(
    "recursion",
    r"In a D-vine, $\sum_{e \in E_1} |\partial_{\theta_e} u_{a|D}| \le "
    r"\sum_{e \in E_2} |\partial_{\theta_e} u_{a|D}| \, (1 + \frac{3}{2} \eta_2)$",
    role=Role.STEP,
    source="eq:FGMtreeDeriv",
    erratum=Erratum(
        Fault.TYPO,
        "The proof's recursion is written for sums, and holds for their bounds",
        explanation=r"At a given point the sum for tree $l + 1$ can vanish while that for tree $l$ "
        "does not. The words around the display argue with the bound of each term, which is right.",
        corrected_by="lemma-15.recursion-of-bounds",
    ),
)
def _() -> Check:
    us, thetas = (
        sp.symbols("u_1:4", real=True),
        sp.symbols("theta_12 theta_23 theta_13;2", real=True),
    )
    first, last = (h.xreplace({u: us[i], v: us[1], theta: thetas[i // 2]}) for i in (0, 2))
    output = h.xreplace({u: first, v: last, theta: thetas[2]})
    slopes = [Abs(output.diff(x), evaluate=False).subs(dict.fromkeys(thetas, 0)) for x in thetas]
    return Bound(
        slopes[0] + slopes[1],
        slopes[2],
        on=dict.fromkeys(us, sp.Interval.open(0, 1)),
        scope="u_{1|2,3} with all parameters 0",
    )


@LEMMA_15.claim(
    "recursion-of-bounds",
    r"$|\partial_1 h| + |\partial_2 h| \le 1 + \frac{3}{2} |\theta|$, so each tree multiplies the "
    "bound by at most that.",
    role=Role.CORRECTION,
    source="eq:FGMtreeDeriv",
)
def _() -> Check:
    return Bound(size(h.diff(u)) + size(h.diff(v)), 1 + Rational(3, 2) * Abs(theta), on=WHOLE)


@LEMMA_16.claim(
    "bound",
    r"$\sum_{k<j} |E[\partial\phi_j / \partial\theta_k]| \le "
    r"\delta_\rho^{-1} |\theta_t^*| P_{t-1}^*$ in tree $t$",
)
def _() -> Check:
    def sides(vine: Vine) -> Iterator[Sides]:
        x, jacobian = Strengths(vine), np.abs(expected_jacobian(vine))
        for j, t in enumerate(x.tree):
            yield Sides(f"tree {t}", jacobian[j, :j].sum(), x.eta(t) / x.delta * x.P(t - 1))

    return Attack(
        vines(3, 5, families="fgm", max_strength=0.9, homogeneous=True),
        sides,
        scope="R-vines with d <= 5, |theta| <= 0.9",
        tolerance=QUADRATURE_ERROR,
        method="Hypothesis, steered toward the bound; means by Gauss-Legendre quadrature",
    )


@LEMMA_16.claim(
    "centring",
    r"$\partial_z s \cdot c = \frac{1}{1 + \theta z}$; subtracting 1 leaves "
    r"$\frac{-\theta z}{1 + \theta z}$, which is at most $|\theta| / \delta_\rho$ in size; and "
    r"$a(U)$ has mean 0",
    role=Role.STEP,
)
def _() -> Check:
    z = a(u) * a(v)
    weight, remainder = s.diff(u) / z.diff(u) * density, -theta * z / (1 + theta * z)
    return AllOf(
        [
            Identity([weight, weight - 1], [1 / (1 + theta * z), remainder], on=WHOLE),
            inside(size(remainder / theta), 1 / delta),
            Identity(sp.integrate(a(u), (u, 0, 1)), 0, on=SQUARE),
        ],
        scope="u, v in [0, 1], |theta| <= rho < 1",
    )


def without_top_edge() -> tuple[list[sp.Expr], Callable[[sp.Expr], sp.Expr]]:
    """a(u_{1|2}), a(u_{3|2}) and a(u_2) in a D-vine with d = 3, and its E_0."""
    first, middle, last = sp.symbols("u_1:4", real=True)
    pairs = [{u: x, v: middle, theta: own} for x, own in zip((first, last), LOWER, strict=True)]
    weight = sp.prod(density.xreplace(pair) for pair in pairs)

    def mean(x: sp.Expr) -> sp.Expr:
        terms = sp.Poly(x * weight, first, middle, last).terms()
        return sum(c / sp.prod(k + 1 for k in powers) for powers, c in terms)

    return [*(a(h.xreplace(pair)) for pair in pairs), a(middle)], mean


@LEMMA_16.claim(
    "slope",
    r"$E_0[z] = 0$ at $\theta^*$, where the two factors of $z$ are independent and uniform. Hence "
    r"$E_0[\partial_{\theta_k} z] = \partial_{\theta_k} E_0[z] = 0$.",
    role=Role.STEP,
    erratum=Erratum(
        Fault.GAP,
        "The proof of Lemma 16 differentiates a mean that it has shown to be 0 at one point",
        explanation=r"The same reasoning would apply to $a(u_{1|2}) a(u_2)$, where it fails. For "
        "$z$ the conclusion is true for another reason, so the lemma is not harmed.",
        corrected_by="lemma-16.slope-corrected",
    ),
)
def _() -> Check:
    (first, _, middle), mean = without_top_edge()
    product = first * middle
    return Refutation(
        {"in place of z": "a(u_{1|2}) a(u_2)", "theta_k": "theta_12"},
        given=[Identity(mean(product), 0)],
        implied=Identity(mean(product.diff(LOWER[0])), 0, on={LOWER[0]: WHOLE[theta]}),
        method="exact integrals; these two factors are independent and uniform too",
        meaning="the mean is 0, and the mean of the derivative is not",
    )


@LEMMA_16.claim(
    "slope-corrected",
    r"$E_0[\partial_{\theta_k} z] = 0$, since under $E_0$, $u_{b|D}$ is uniform and independent of "
    r"$(U_a, U_D)$, which determine $\partial_{\theta_k} u_{a|D}$; likewise with $a$ and $b$ "
    "exchanged.",
    role=Role.CORRECTION,
)
def _() -> Check:
    (first, last, _), mean = without_top_edge()
    return Identity([mean((first * last).diff(x)) for x in LOWER], [0, 0], scope="d = 3")


@LEMMA_17.claim(
    "bound",
    r"$\sum_{k,k' \le j} |\partial^2 \phi_j / \partial\theta_k \partial\theta_{k'}| \le "
    r"12 \delta_\rho^{-3} (1 + P_{t-1})^2$ in tree $t$",
)
def _() -> Check:
    def sides(x: Slopes) -> Iterator[Sides]:
        for j, t in enumerate(x.tree):
            yield Sides(f"tree {t}", x.phiphi[j].sum(), 12 * x.delta**-3 * (1 + x.P(t - 1)) ** 2)

    return attack(sides)


@LEMMA_17.claim(
    "constants",
    r"$2 (2 \delta^{-2} P^2 + 24 \delta^{-3} (P/4)^2) \le 7 \delta^{-3} P^2$, and "
    r"$\delta^{-3} (12 + 12 P + 7 P^2) \le 12 \delta^{-3} (1 + P)^2$",
    role=Role.STEP,
)
def _() -> Check:
    lower_trees = 2 * (2 * delta**-2 * P**2 + 12 * delta**-3 * 2 * (P / 4) ** 2)
    total = 12 * delta**-3 + 12 * delta**-3 * P + 7 * delta**-3 * P**2
    return AllOf(
        [
            Bound(lower_trees, 7 * delta**-3 * P**2, on=RANGES),
            Bound(total, 12 * delta**-3 * (1 + P) ** 2, on=RANGES),
        ]
    )


@LEMMA_18.claim(
    "bound",
    r"$\sum_{k,k' \le j} |\partial_{\theta_k \theta_{k'}} h_{\theta_j}| \le P_t^2$ in tree $t$",
)
def _() -> Check:
    def sides(x: Slopes) -> Iterator[Sides]:
        for j, t in enumerate(x.tree):
            yield Sides(f"tree {t}", x.hh[j].sum(axis=(1, 2)).max(), x.P(t) ** 2)

    return attack(sides)


@LEMMA_18.claim(
    "recurrence", r"$P_t = a_t P_{t-1} + 1$, where $a_t = 1 + \frac{3}{2} \eta_t$", role=Role.STEP
)
def _() -> Check:
    (t, level, m), strength = sp.symbols("t l m", integer=True, positive=True), sp.Function("eta")
    definition = Sum(Product(1 + 3 * strength(m) / 2, (m, level + 1, t)), (level, 1, t))
    return Induction(
        definition, index=t, start=1, first=1, within=sp.Interval(0, 1),
        step=lambda previous: (1 + 3 * strength(t + 1) / 2) * previous + 1,
    )  # fmt: skip


@LEMMA_18.claim(
    "induction-step",
    r"$\frac{3}{4} P + \frac{3}{8} \eta P^2 + (1 + \frac{3}{2} \eta) P^2$ collects the terms, and "
    r"is at most $((1 + \frac{3}{2} \eta) P + 1)^2$",
    role=Role.STEP,
)
def _() -> Check:
    growth = 1 + 3 * eta / 2
    # Each coefficient is a sum of Lemma 14's bounds.
    terms = (
        2 * (1 + Rational(1, 2)) * P / 4
        + (2 * eta + 2 * 2 * eta) * (P / 4) ** 2
        + (1 + eta + eta / 2) * P**2
    )
    collected = 3 * P / 4 + 3 * eta * P**2 / 8 + growth * P**2
    return AllOf(
        [Identity(terms, collected, on=RANGES), Bound(collected, (growth * P + 1) ** 2, on=RANGES)]
    )
