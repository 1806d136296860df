"""(A9) for the simplest Gaussian copula: one pair, at independence.

The paper does not claim that (A9) holds there. It matters for what Theorems 3 and 4 cover.
"""

import sympy as sp
from sympy import oo

from vinecheck.claims import Argument, Bound, Check, Identity, Statement, Tends
from vinecheck.symbolic.copulas import gaussian, rho, u, v, x2
from vinecheck.symbolic.normal import NormalQuantile, normal_density

x, delta, share = sp.symbols("x delta share", positive=True)
PAIR = "a Gaussian pair copula with rho = 0"

GAUSSIAN_WEIGHTS = Statement(
    "Gaussian margins",
    "A:SemiPar_I2",
    "The Gaussian copula does not meet (A9)",
    groups=("beyond", "ranks"),
    unchecked="Other values of the correlation. This limits what the proofs of Theorems 3 and 4 "
    "cover, and says nothing against their conclusions, which simulation supports for Gaussian "
    "vines.",
)


def second_derivative() -> Check:
    """In u, of the score, with x and x_2 for the two normal scores."""
    (score,) = gaussian().scores
    derived = score.subs(rho, 0).diff(u, 2).xreplace({NormalQuantile(u): x, NormalQuantile(v): x2})
    return Identity(derived, x * x2 / normal_density(x) ** 2)


@GAUSSIAN_WEIGHTS.claim(
    "not-integrable",
    r"$E|\partial_{11} \phi(U) w(U_1)^2| = \infty$ for $\gamma \le 1/2$, which is all that the "
    "corrected Lemma 8 allows.",
)
def _() -> Check:
    mills = x * normal_density(x) / (1 + x**2)
    above_mills = sp.erfc(x / sp.sqrt(2)) / 2 - mills
    # For x > 0, w^2 >= u (1 - u) >= mills / 2. The density of x cancels the other factor.
    integrand = x / normal_density(x) * mills / 2
    steps = [
        second_derivative(),
        Identity(above_mills.diff(x), -2 * normal_density(x) / (1 + x**2) ** 2),
        Tends(above_mills, x, to=sp.S.Zero),
        Tends(integrand, x, to=sp.S.Half),
    ]
    method = "by Mills' bound on the normal tail, the integrand in x is above one that tends to 1/2"
    return Argument(steps, scope=f"{PAIR}, 0 < gamma <= 1/2", method=method)


@GAUSSIAN_WEIGHTS.claim(
    "unbounded",
    r"For every $\gamma \in (0, 1)$, the supremum over $G$ in (A9) is infinite with positive "
    r"probability: any band of positive width holds $G(u) = \max(0, (u - \delta) / (1 - \delta))$ "
    r"for all small $\delta$, and so lets $G(U_1)$ come as near to 0 as one likes.",
)
def _() -> Check:
    on = {delta: sp.Interval(0, sp.S.Half), share: sp.Interval(0, 1)}
    below, above = share * delta, delta + share * (1 - delta)
    steps = [
        Bound(below, 2 * below * (1 - below), on=on),
        Bound(above - (above - delta) / (1 - delta), 2 * delta * (1 - above), on=on),
        second_derivative(),
        Tends(x / normal_density(x) ** 2, x, to=oo),
    ]
    method = (
        "|G - u| <= 2 min(u, delta) (1 - u) <= 2 delta^(1 - gamma) w(u), and the second derivative "
        "is unbounded as delta rises to U_1"
    )
    return Argument(steps, scope=f"{PAIR}, 0 < gamma < 1", method=method)
