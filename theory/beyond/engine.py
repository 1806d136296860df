"""The numeric engine against the SymPy derivations, with which it shares no code."""

from collections.abc import Callable, Iterator
from typing import Any

import mpmath
import numpy as np
import sympy as sp
from hypothesis import strategies as st
from scipy.special import ndtr, ndtri

from vinecheck import Vine
from vinecheck.calculus.copulas import Definition, fgm, gaussian, gaussian_in_normal_scores
from vinecheck.calculus.precise_vine import PreciseVine
from vinecheck.claims import Attack, Check, Sides, Statement
from vinecheck.claims.evidence import DIGITS
from vinecheck.claims.kernel_agreement import KernelAgreement, Point
from vinecheck.families.base import Family
from vinecheck.families.fgm import FGM
from vinecheck.families.gaussian import GAUSSIAN
from vinecheck.families.normal_scores import NORMAL_SCORES
from vinecheck.strategies import points, vines

from ..arrays import Floats

ENGINE = Statement(
    "Engine",
    "eq:estim1",
    "The numeric kernels that the other claims rely on",
    groups=("beyond", "kernels", "gaussian", "fgm"),
)

AGREE = (
    "The {} log density, score, h-function and their first and second derivatives are as derived."
)
PRECISELY = f"Hypothesis, against the derived formulas at {DIGITS} digits"
# What the engine gives and what was derived, by name.
Compared = dict[str, tuple[Any, Any]]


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


@ENGINE.claim("fit", "In both families, the estimate maximises the derived log-likelihood.")
def _() -> Check:
    scales: list[tuple[Family, Definition, Callable[[Floats], Floats]]] = [
        (GAUSSIAN, gaussian(), np.asarray),
        (NORMAL_SCORES, gaussian_in_normal_scores(), ndtri),
        (FGM, fgm(), np.asarray),
    ]

    def shortfalls(uniform: Floats) -> Iterator[Sides]:
        for family, definition, carried in scales:
            sample = carried(uniform)
            estimate = family.fit(sample.T[:1], sample.T[1:]).item()
            rivals = [*np.linspace(-0.95, 0.95, 11), estimate - 1e-4, estimate + 1e-4]
            thetas = [estimate, *np.clip(rivals, *family.parameters[0].limits)]
            log_density = definition.precise("log_density")
            with mpmath.workdps(DIGITS):
                own, *others = (
                    sum(log_density(*map(mpmath.mpf, (*row, x)))[0] for row in sample)
                    for x in thetas
                )
            yield Sides(f"shortfall of the {family.name} estimate", float(max(others) - own), 0.0)

    def rows(seed: int, size: int, spread: float) -> Floats:
        return 0.5 + spread * (np.random.default_rng(seed).random((size, 2)) - 0.5)

    # The score is zero to 1e-8, and the likelihood is flat there.
    return Attack(
        st.builds(rows, st.integers(0, 999), st.integers(2, 6), st.sampled_from([1.0, 0.5])),
        shortfalls,
        confirm=shortfalls,
        scope="samples of 2 to 6 points; against a grid, and the values 1e-4 to either side",
        tolerance=1e-12,
        method=PRECISELY,
        cost=8,
        # The normal scores have a zero product and a small spread, so rho = 0 is a minimum.
        # Rounding decides which way the search first turns, hence so many.
        extremes=[np.array([[0.5, v], [0.4, 0.5]]) for v in np.linspace(0.51, 0.9, 40)],
    )


@ENGINE.claim("kendall-tau", r"Kendall's tau is $1 - 4 \int \int h(u, v) h(v, u) \,du\,dv$.")
def _() -> Check:
    # Gauss rules: exact for the FGM polynomial, and good to 1e-12 in normal scores up to 0.7.
    scores, normal = np.polynomial.hermite_e.hermegauss(100)
    roots, uniform = np.polynomial.legendre.leggauss(3)
    rules: list[tuple[Family, Definition, Floats, Floats, Callable[[Any], Any]]] = [
        (GAUSSIAN, gaussian_in_normal_scores(), scores, normal / normal.sum(), ndtr),
        (FGM, fgm(), (1 + roots) / 2, uniform / 2, np.asarray),
    ]
    functions = [sp.lambdify(rule[1].variables, rule[1].h) for rule in rules]

    def errors(theta: float) -> Iterator[Sides]:
        for (family, _, nodes, weights, to_unit), h in zip(rules, functions, strict=True):
            values = to_unit(h(nodes[:, None], nodes, theta))
            tau = 1 - 4 * weights @ (values * values.T) @ weights
            error = abs(family.kendall_tau(np.array([theta])) - tau)
            yield Sides(f"error in the {family.name} tau", float(error), 0.0)

    return Attack(
        st.floats(-0.7, 0.7),
        errors,
        scope="Gaussian and FGM pairs with |theta| <= 0.7",
        tolerance=1e-12,
        method="Hypothesis, against quadrature of the derived h-function",
        cost=4,
    )


def on_vines(compare: Callable[[Vine, PreciseVine, int], Compared], dim: int, cost: int) -> Check:
    """`compare` gets a vine by both routes, and a seed."""

    def errors(case: tuple[Vine, int]) -> Iterator[Sides]:
        vine, seed = case
        with mpmath.workdps(DIGITS):
            found = compare(vine, PreciseVine(vine), seed)
        for name, (numeric, exact) in found.items():
            wanted = np.array(exact, dtype=float)
            error = np.abs(numeric - wanted).max() / (1 + np.abs(wanted).max())
            yield Sides(f"error in {name}", error, 0.0)

    # Three h-functions magnify an error up to (1.9 / 0.43)^3 < 100-fold. A conditional variable
    # within 1e-5 of 1 has lost five digits more.
    return Attack(
        st.tuples(vines(2, dim, families=["gaussian", "fgm"]), st.integers(0, 999)),
        errors,
        confirm=errors,
        scope=f"mixed Gaussian and FGM R-vines with d <= {dim}, at points that they sample",
        tolerance=2e-9,
        method=PRECISELY,
        cost=cost,
    )


@ENGINE.claim(
    "vines",
    r"On R-vines, the log density, $\phi$ and each $\partial\phi_j / \partial\theta_k$ are as "
    "derived.",
)
def _() -> Check:
    def compare(vine: Vine, precise: PreciseVine, seed: int) -> Compared:
        u = vine.sample(1, seed)
        values, gradients = precise.values(u[0].tolist()), precise.gradients(u[0].tolist())
        return {
            "log density": (vine.log_density(u), values[:, 3].sum()),
            "phi": (vine.scores(u)[0], values[:, 2]),
            "its derivatives": (vine.score_derivatives(u)[0], gradients[:, 2]),
        }

    return on_vines(compare, dim=5, cost=4)


@ENGINE.claim(
    "second-order", r"So are the first and second derivatives of $\phi$ that Lemmas 15 to 18 use."
)
def _() -> Check:
    def compare(vine: Vine, precise: PreciseVine, seed: int) -> Compared:
        u = vine.sample(1, seed)
        found = vine.derivatives_at(u)
        return {
            "the gradients": (found.score_gradients, precise.gradients(u[0].tolist())[:, 2]),
            "the Hessians": (found.score_hessians, precise.hessians(u[0].tolist())[:, 2]),
        }

    return on_vines(compare, dim=4, cost=10)


@ENGINE.claim("sampling", "The derived Rosenblatt transform takes a sample back to its noise.")
def _() -> Check:
    def compare(vine: Vine, precise: PreciseVine, seed: int) -> Compared:
        noise = np.random.default_rng(seed).random(vine.dim)
        (u,) = vine.inverse_rosenblatt(noise)
        values = precise.values(u.tolist())
        # Each variable is drawn given those after it in the structure's order.
        order = vine.structure.matrix[::-1].diagonal().tolist()
        given = {(order[-1], frozenset[int]()): u[order[-1] - 1]}
        for edge, (direct, reverse, *_) in zip(precise.edges, values, strict=True):
            given[edge.first, frozenset([edge.second, *edge.given])] = direct
            given[edge.second, frozenset([edge.first, *edge.given])] = reverse
        back = [given[x, frozenset(order[place + 1 :])] for place, x in enumerate(order)]
        return {"the noise": (noise[np.subtract(order, 1)], back)}

    return on_vines(compare, dim=5, cost=4)
