"""The numeric engine against the SymPy derivations, with which it shares no code."""

from collections.abc import Iterator

import mpmath
import numpy as np
from hypothesis import strategies as st

from vinecheck.checking.claims import Statement
from vinecheck.checking.evidence import DIGITS, Check
from vinecheck.checking.kernels import KernelAgreement, Point
from vinecheck.checking.search import Attack, Sides
from vinecheck.families.fgm import FGM
from vinecheck.families.gaussian import GAUSSIAN, NORMAL_SCORES
from vinecheck.model.vine import Vine
from vinecheck.strategies import points, vines
from vinecheck.symbolic.copulas import fgm, gaussian, gaussian_in_normal_scores
from vinecheck.symbolic.precise_vine import PreciseVine

ENGINE = Statement(
    "Engine",
    "eq:estim1",
    "The numeric kernels that the other claims rely on",
    groups=("beyond", "kernels", "gaussian", "fgm"),
)
AGREE = (
    "The {} log density, score, h-function and their first and second derivatives are as derived."
)


def on_the_square(limit: float) -> st.SearchStrategy[Point]:
    pairs = points(2, max_rows=1, margin=1e-15)
    return st.builds(lambda u, x: (*u[0].tolist(), x), pairs, st.floats(-limit, limit))


@ENGINE.claim("gaussian", AGREE.format("Gaussian"))
def _() -> Check:
    scope = "u, v in [1e-15, 1 - 1e-15], |rho| <= 0.999"
    return KernelAgreement(GAUSSIAN, gaussian(), on_the_square(0.999), scope=scope)


@ENGINE.claim("normal-scores", "So they are in normal scores.")
def _() -> Check:
    cases = st.tuples(st.floats(-30, 30), st.floats(-30, 30), st.floats(-0.999, 0.999))
    definition, scope = gaussian_in_normal_scores(), "|x_1|, |x_2| <= 30, |rho| <= 0.999"
    return KernelAgreement(NORMAL_SCORES, definition, cases, scope=scope, copula_scale=False)


@ENGINE.claim("fgm", AGREE.format("FGM"))
def _() -> Check:
    scope = "u, v in [1e-15, 1 - 1e-15], |theta| <= 0.999"
    return KernelAgreement(FGM, fgm(), on_the_square(0.999), scope=scope)


@ENGINE.claim(
    "vines",
    r"On R-vines, so are the log density, $\phi$ and each $\partial\phi_j / \partial\theta_k$.",
)
def _() -> Check:
    def errors(case: tuple[Vine, int]) -> Iterator[Sides]:
        vine, seed = case
        u, precise = vine.sample(1, seed), PreciseVine(vine, {"fgm": fgm(), "gaussian": gaussian()})
        with mpmath.workdps(DIGITS):
            values, gradients = precise.values(u[0].tolist()), precise.gradients(u[0].tolist())
        for name, found, exact in [
            ("log density", vine.log_density(u), values[:, 3].sum()),
            ("phi", vine.scores(u)[0], values[:, 2]),
            ("its derivatives", vine.score_derivatives(u)[0], gradients[:, 2]),
        ]:
            wanted = np.array(exact, dtype=float)
            yield Sides(
                f"error in {name}", np.abs(found - wanted).max() / (1 + np.abs(wanted).max()), 0.0
            )

    # Three h-functions magnify an error up to (1.9 / 0.43)^3 < 100-fold. A conditional variable
    # within 1e-5 of 1 has lost five digits more.
    return Attack(
        st.tuples(vines(2, 5, families=["gaussian", "fgm"]), st.integers(0, 999)),
        errors,
        confirm=errors,
        scope="mixed Gaussian and FGM R-vines with d <= 5, at points that they sample",
        tolerance=2e-9,
        method="Hypothesis, against the derived formulas at 50 digits",
        cost=4,
    )
