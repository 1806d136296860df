"""Lemmas 5, 6 and 7: the remainders that ranks leave, bounded through Lemma 8."""

import math
from itertools import combinations

import numpy as np
import sympy as sp
from sympy import log, sqrt

from vinecheck.arrays import Floats
from vinecheck.claims import (
    Argument,
    Check,
    Identity,
    Implies,
    Role,
    SimulatedRate,
    Slip,
    Statement,
    big_o,
    n,
)

from .fgm_chain import CHAIN, THETA, phi, phi_along, true_and_ranked
from .growth import EVERY_B, b, d, p

# Lemma 8's rate as printed, and the bound on the Frobenius norm of B that it gives.
margin_error = d**b * sqrt(log(d) / n)
norm_of_b = d * margin_error**2

DIM, SIZES = 4, (100, 25600)
FIXED = f"{CHAIN}, d = {DIM}"
THROUGH_LEMMA_8 = (
    r"The proof uses Lemma 8, so it covers at most $\gamma < 1/2$; no counterexample to this lemma "
    "is known. The simulation fixes the dimension, so it does not test the power of $d_n$."
)

LEMMA_5 = Statement(
    "Lemma 5",
    "lem:I2_margins_cons",
    "The Taylor remainder in the maximum norm",
    groups=("ranks",),
    rests_on=("Lemma 8",),
    unchecked=THROUGH_LEMMA_8,
)
LEMMA_6 = Statement(
    "Lemma 6",
    "lem:margins_cons_remainder",
    "The effect of ranks on the scores' increments",
    groups=("ranks",),
    rests_on=("Lemma 8",),
    unchecked=THROUGH_LEMMA_8,
    slips=[
        Slip(
            r"$|\Delta_j| = \alpha_{j,n}$ under the supremum in the proof's last display",
            "no such restriction, as in the lemma; the bound does not use it",
        )
    ],
)
LEMMA_7 = Statement(
    "Lemma 7",
    "lem2_new",
    "The Taylor remainder in the Euclidean norm",
    groups=("ranks",),
    rests_on=("Lemma 5", "Lemma 8"),
    unchecked=THROUGH_LEMMA_8,
    slips=[
        Slip(r"$E[\sup_G \|A_G(X)\|_F] = \sqrt{p_n}$", r"$O(\sqrt{p_n})$, as in (A12)"),
        Slip(r"$\Delta_k$ after the absolute values are taken", r"$|\Delta_k|$"),
    ],
)


def second_order(n: int, rng: np.random.Generator) -> Floats:
    """I_2: what the linear term leaves of the effect of ranks on the mean score."""
    u, ranks = true_and_ranked(n, DIM, rng)
    return np.asarray(np.mean(phi(ranks) - phi(u) - phi_along(u, ranks - u), axis=0))


@LEMMA_5.claim(
    "frobenius",
    r"$|\langle A, B \rangle_F| \le \|A\|_F \|B\|_F$, and $\|B\|_F = \sum_m e_m^2$ for "
    r"$b_{ml} = e_m e_l$",
    role=Role.STEP,
)
def _() -> Check:
    errors = sp.Matrix(sp.symbols("e_1:4"))
    first, second = sp.symbols("a_1:10"), list(errors * errors.T)
    pairs = list(zip(first, second, strict=True))
    squares = [sum(x**2 for x in matrix) for matrix in (first, second)]
    gap = squares[0] * squares[1] - sum(x * y for x, y in pairs) ** 2
    lagrange = sum((x * w - y * z) ** 2 for (x, y), (z, w) in combinations(pairs, 2))
    identity = Identity([gap, squares[1]], [lagrange, errors.dot(errors) ** 2])
    return Argument([identity], scope="d <= 3", method="the gap is a sum of squares")


@LEMMA_5.claim(
    "rate",
    "If Lemma 8's rate holds, then "
    r"$\|B\|_F^2 = O_p(d_n^{2 + 4b} (\ln d_n)^2 / n^2)$, and with (A9), "
    r"$\|I_2\|_\infty = O_p(\sqrt{d_n^{3 + 4b} (\ln d_n)^2 \ln p_n / n^2})$",
    role=Role.STEP,
)
def _() -> Check:
    squared = big_o(norm_of_b**2, d ** (2 + 4 * b) * log(d) ** 2 / n**2)
    printed = sqrt(d ** (3 + 4 * b) * log(p) / n**2) * log(d)
    return Implies([], [squared, big_o(norm_of_b * sqrt(d * log(p)), printed)], on=EVERY_B)


@LEMMA_5.claim(
    "simulated", r"In a fixed dimension, $\|I_2\|_\infty = O_p(1 / n)$", role=Role.CONSEQUENCE
)
def _() -> Check:
    def norm(n: int, rng: np.random.Generator) -> float:
        return float(np.abs(second_order(n, rng)).max())

    return SimulatedRate(norm, lambda n: 1 / n, sizes=SIZES, scope=FIXED, replications=110)


@LEMMA_6.claim(
    "rate",
    r"If Lemma 8's rate holds, then the margins' errors have a norm of order "
    r"$\sqrt{d_n^{1 + 2b} \ln d_n / n}$, and with (A10) the "
    r"bound is $O_p(\sqrt{d_n^{2 + 2b} \ln d_n / n})$",
    role=Role.STEP,
)
def _() -> Check:
    errors = sqrt(d) * margin_error
    then = [
        big_o(errors, sqrt(d ** (1 + 2 * b) * log(d) / n)),
        big_o(errors * sqrt(d), sqrt(d ** (2 + 2 * b) * log(d) / n)),
    ]
    return Implies([], then, on=EVERY_B)


@LEMMA_6.claim(
    "simulated",
    "In a fixed dimension, "
    r"$\max_j \sup_\Delta r_n^{-1} |P_n f_j(r_n \Delta)| = O_p(1 / \sqrt{n})$",
    role=Role.CONSEQUENCE,
)
def _() -> Check:
    def supremum(n: int, rng: np.random.Generator) -> float:
        (u, ranks), r = true_and_ranked(n, DIM, rng), math.sqrt(math.log(DIM - 1) / n)
        effect = [np.mean(phi(ranks, x) - phi(u, x), axis=0) for x in (THETA, THETA - r, THETA + r)]
        return float(np.abs(effect[1:] - effect[0]).max()) / r

    scope = f"{FIXED}; the box's corners"
    return SimulatedRate(supremum, lambda n: n**-0.5, sizes=SIZES, scope=scope, replications=200)


@LEMMA_7.claim(
    "rate",
    r"If Lemma 8's rate holds, then $\|B\|_F$ and (A12) give "
    r"$\|I_2\| = O_p(\sqrt{d_n^{2 + 4b} p_n (\ln d_n)^2 / n^2})$",
    role=Role.STEP,
)
def _() -> Check:
    printed = sqrt(d ** (2 + 4 * b) * p / n**2) * log(d)
    return Implies([], [big_o(norm_of_b * sqrt(p), printed)], on=EVERY_B)


@LEMMA_7.claim("simulated", r"In a fixed dimension, $\|I_2\| = O_p(1 / n)$", role=Role.CONSEQUENCE)
def _() -> Check:
    def norm(n: int, rng: np.random.Generator) -> float:
        return float(np.linalg.norm(second_order(n, rng)))

    return SimulatedRate(norm, lambda n: 1 / n, sizes=SIZES, scope=FIXED, replications=110)
