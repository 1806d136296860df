"""Lemmas 1, 2 and 9: how far a sample mean strays, uniformly over many functions."""

import math

import numpy as np
import sympy as sp
from hypothesis import strategies as st
from sympy import log, sqrt

from vinecheck.claims import (
    AllOf,
    Argument,
    Attack,
    Bound,
    Check,
    Identity,
    Implies,
    Role,
    Sides,
    SimulatedRate,
    Slip,
    Statement,
    big_o,
    little_o,
    n,
    to_infinity,
    to_zero,
)

from .fgm_chain import phi
from .growth import D_n, M_n, k_n, p, r_n, sigma

t, x, ln_p = sp.symbols("t x ln_p", positive=True)
FROM_ONE = sp.Interval(1, sp.oo)

eta, B = 2 * sigma * sqrt(ln_p / n), sigma * sqrt(n / (4 * ln_p))

CHAINING = "the chaining bound that it cites (van der Vaart and Wellner, Theorem 2.14.21)"

LEMMA_1 = Statement(
    "Lemma 1",
    "lem:eta_n",
    "The largest mean score",
    rests_on=("Lemma 9",),
    unchecked="Bernstein's inequality is taken as known. The rate is simulated for one model.",
)
LEMMA_2 = Statement(
    "Lemma 2",
    "lem:emp_proc",
    "The empirical process of the scores' increments",
    rests_on=("Lemma 9",),
    unchecked=f"The Taylor bounds on the increments, and {CHAINING}. The proof takes "
    r"$|I_{n,j}| \le k_n$, while (A4) counts nonzero derivatives at one point at a time: the two "
    "agree if those derivatives are nonzero at a common point.",
    slips=[
        Slip(
            r"a cover of the cube $\|\Delta\|_\infty \le 2 c_n$ with $N = (2 c_n / \eta)^{k_n}$",
            r"of the cube $|\Delta_k / \alpha_{k,n}| \le c_n$; the factor 2 then pays for rounding",
        ),
        Slip(
            r"$\mathcal{F}_n$ in the covering numbers and the expectations that follow them",
            r"its functions times $1_{F_n \le D_n}$",
        ),
    ],
)
LEMMA_9 = Statement(
    "Lemma 9",
    "lem:truncation",
    "Truncation at an envelope",
    unchecked="The inequality is searched on finite distributions only.",
)


def bernstein_exponent(bound: sp.Expr) -> sp.Expr:
    return (eta**2 / 2) / (sigma**2 / n + eta * bound / (3 * n))


@LEMMA_1.claim(
    "bernstein",
    r"With $\eta_n = 2 \sigma_n \sqrt{\ln p_n / n}$ and $B_n = \sigma_n \sqrt{n / (4 \ln p_n)}$, "
    r"$\frac{\eta_n^2 / 2}{\sigma_n^2 / n + \eta_n B_n / (3n)} \ge "
    r"\frac{\eta_n^2 n}{2 \sigma_n^2 + \eta_n B_n} = \frac{\eta_n^2 n}{3 \sigma_n^2} = "
    r"\frac{4}{3} \ln p_n$, and $2 \exp(\ln p_n - \frac{4}{3} \ln p_n) = o(1)$",
    role=Role.STEP,
)
def _() -> Check:
    weaker = eta**2 * n / (2 * sigma**2 + eta * B)
    return AllOf(
        [
            Bound(weaker, bernstein_exponent(B)),
            Identity([weaker, eta**2 * n / (3 * sigma**2)], [4 * ln_p / 3] * 2),
            Implies([to_infinity(p)], [to_zero(2 * p ** (1 - sp.Rational(4, 3)))]),
        ]
    )


@LEMMA_1.claim(
    "centred",
    r"The proof also stands with the form of Bernstein's inequality that bounds the centred terms, "
    r"by $2 B_n$: the exponent is then $\frac{6}{5} \ln p_n$.",
    role=Role.STEP,
)
def _() -> Check:
    vanishes = Implies([to_infinity(p)], [to_zero(p ** (1 - sp.Rational(6, 5)))])
    return AllOf([Identity(bernstein_exponent(2 * B), 6 * ln_p / 5), vanishes])


@LEMMA_1.claim(
    "simulated",
    r"$\|P_n \phi_U(\theta^*)\|_\infty = O_p(\sigma_n \sqrt{\ln p_n / n})$",
    role=Role.CONSEQUENCE,
)
def _() -> Check:
    def largest_mean(n: int, rng: np.random.Generator) -> float:
        return float(np.abs(phi(rng.random((n, n // 8 + 1)), 0.0).mean(axis=0)).max())

    return SimulatedRate(
        largest_mean,
        lambda n: math.sqrt(math.log(n // 8) / n),
        sizes=(16, 128, 1024),
        scope="an FGM D-vine with one tree, at independence, with p = n / 8",
        wrong={"the rate without ln p": lambda n: n**-0.5},
        replications=200,
    )


@LEMMA_2.claim(
    "covering",
    r"The cube $|\Delta_k / \alpha_{k,n}| \le c_n$ has an $\eta$-cover of at most "
    r"$(2 c_n / \eta)^{k_n}$ points, for $\eta \le c_n$.",
    role=Role.STEP,
)
def _() -> Check:
    method = "a grid takes fewer than x + 1 points on each axis, where x = c_n / eta"
    return Argument([Bound(x + 1, 2 * x, on={x: FROM_ONE})], method=method)


@LEMMA_2.claim(
    "entropy",
    r"With $\ln N \le \ln p_n + k_n \ln(2 / t)$, the entropy integrals over $0 < t < 1$ are "
    r"$O(\sqrt{k_n + \ln p_n})$ and $O(k_n + \ln p_n)$.",
    role=Role.STEP,
)
def _() -> Check:
    integral = sp.integrate(1 + ln_p + k_n * log(2 / t), (t, 0, 1))
    steps = [
        Identity(integral, 1 + ln_p + k_n * (1 + log(2))),
        Bound(log(2), sp.S.One),
        Bound(1 + ln_p + 2 * k_n, 3 * (k_n + ln_p), on={k_n: FROM_ONE}),
    ]
    return Argument(steps, method="the second exactly, and the first by Jensen's inequality")


@LEMMA_2.claim(
    "truncation",
    r"The term $o_p(M_n c_n / \sqrt{n})$ from Lemma 9 is within the stated rate.",
    role=Role.STEP,
)
def _() -> Check:
    rate = M_n * r_n * sqrt(k_n + log(p)) / sqrt(n) + D_n * r_n * (k_n + log(p)) / n
    return Implies([], [big_o(M_n * r_n / sqrt(n), rate)])


@LEMMA_2.claim(
    "simulated",
    r"$\sup_f |(P_n - P) f| = O_p(M_n c_n \sqrt{k_n + \ln p_n} / \sqrt{n} + "
    r"D_n c_n (k_n + \ln p_n) / n)$",
    role=Role.CONSEQUENCE,
)
def _() -> Check:
    def supremum(n: int, rng: np.random.Generator) -> float:
        p = round(n ** (1 / 3))
        u, c = rng.random((n, p + 1)), math.sqrt(math.log(p) / n)
        # At independence, E[phi(U; step)] is this series, and E[phi(U; 0)] = 0.
        odd = np.arange(1, 40, 2)
        gaps = [
            np.mean(phi(u, step) - phi(u, 0.0), axis=0) + np.sum(step**odd / (odd + 2) ** 2)
            for step in (-c, c)
        ]
        return float(np.abs(gaps).max())

    def rate(n: int) -> float:
        ln_p = math.log(n) / 3
        return math.sqrt(ln_p / n) * (math.sqrt((1 + ln_p) / n) + (1 + ln_p) / n)

    scope = "an FGM D-vine with one tree, at independence, with p = n^(1/3); the box's corners"
    return SimulatedRate(supremum, rate, sizes=(27, 343, 4096), scope=scope)


@LEMMA_9.claim(
    "no-exceedance",
    r"$P(\exists i: F_n(X_i) > B_n) \le n P 1_{F_n > B_n} = o(1)$, and "
    r"$\sqrt{P f^2} \sqrt{P 1_{F_n > B_n}} = o(\sqrt{P f^2 / n})$",
    role=Role.STEP,
)
def _() -> Check:
    q, second_moment = sp.symbols("q V", positive=True)
    negligible = little_o(sqrt(second_moment * q), sqrt(second_moment / n))
    return Implies([little_o(q, 1 / n)], [to_zero(n * q), negligible])


# An atom of a distribution: its weight, how often it was observed, and two functions' values there.
Atom = tuple[int, int, tuple[int, int]]


@LEMMA_9.claim(
    "finite",
    r"If no observation has $F_n > B_n$, then $\sup_f |(P_n - P) f| \le "
    r"\sup_f |(P_n - P) f 1_{F_n \le B_n}| + \sqrt{\sup_f P f^2} \sqrt{P 1_{F_n > B_n}}$",
    role=Role.CONSEQUENCE,
)
def _() -> Check:
    def sides(atoms: list[Atom]) -> list[Sides]:
        weights, counts, f = (np.array(column, dtype=float) for column in zip(*atoms, strict=True))
        counts[0] += 1
        envelope, chances = np.abs(f).max(axis=1), weights / weights.sum()
        kept, gap = envelope <= envelope[counts > 0].max(), counts / counts.sum() - chances
        tail = math.sqrt((chances @ f**2).max() * chances[~kept].sum())
        left, truncated = np.abs(gap @ f).max(), np.abs((gap * kept) @ f).max()
        return [Sides("truncation", left, truncated + tail)]

    value = st.integers(-20, 20)
    atom = st.tuples(st.integers(1, 50), st.integers(0, 2), st.tuples(value, value))
    scope = "two functions on up to 5 points"
    # The bound is attained by a function that is constant on the event that is cut, and 0 off it.
    attained = [(1, 1, (0, 0)), (1, 0, (1, 1))]
    cases = st.lists(atom, min_size=2, max_size=5)
    return Attack(cases, sides, scope=scope, tolerance=1e-12, extremes=[attained])
