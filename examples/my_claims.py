"""Claims of one's own. Run them with `vinecheck verify examples/my_claims.py --out audit`."""

import numpy as np
from sympy import Interval, Rational, integrate, log, sqrt, symbols

from vinecheck.claims import Attack, Bound, Identity, Implies, Sides, Statement, n, to_zero
from vinecheck.strategies import vines

u, v, theta = symbols("u v theta", real=True)
d = symbols("d", positive=True)
cdf = u * v * (1 + theta * (1 - u) * (1 - v))

SPEARMAN = Statement("Lemma 1", title="The FGM copula is weak")
VINES = Statement("Lemma 2", title="Vines", rests_on=("Lemma 1",))


@SPEARMAN.claim("rho", r"Spearman's $\rho$ is $\theta / 3$.")
def _():
    return Identity(12 * integrate(cdf, (u, 0, 1), (v, 0, 1)) - 3, theta / 3)


@SPEARMAN.claim("distance", r"$|C(u, v) - uv| \le 1/16$")
def _():
    box = {u: Interval(0, 1), v: Interval(0, 1), theta: Interval(-1, 1)}
    return Bound(abs(cdf - u * v), Rational(1, 16), on=box)


@VINES.claim("rate", r"If $d^3 / n \to 0$, then $d \sqrt{\ln d / n} \to 0$.")
def _():
    return Implies([to_zero(d**3 / n)], [to_zero(d * sqrt(log(d) / n))])


@VINES.claim("density", r"An FGM vine's log density is at most $\sum_e \ln(1 + |\theta_e|)$.")
def _():
    def sides(vine):
        largest = vine.log_density(vine.sample(20, seed=0)).max()
        yield Sides(f"d = {vine.dim}", largest, np.log1p(abs(vine.parameters)).sum())

    return Attack(vines(2, 4, families="fgm"), sides, scope="d <= 4", tolerance=1e-12)
