"""A small, seeded version of benchmarks/interval_coverage.py.

Each comparison has the false-alarm rate 0.001 if the estimates are normal, so all nine together
have less than 0.01.
"""

import numpy as np
import pytest
from scipy import stats

from vinecheck import Structure, Vine, fit
from vinecheck.estimation.margins import pseudo_observations

ALPHA, REPLICATIONS, N = 0.001, 150, 2000
VINE = Vine.homogeneous(Structure.d_vine(3), "gaussian", lambda t: 0.85 / t**2)
MARGINS = (stats.norm(1, 2), stats.expon(), stats.norm())
ROUTES = {
    "known": lambda u: fit(u, VINE, "known"),
    "ranks": lambda u: fit(u, VINE, "ranks"),
    "parametric": lambda u: fit(
        np.column_stack([margin.ppf(column) for margin, column in zip(MARGINS, u.T, strict=True)]),
        VINE,
        [margin.dist for margin in MARGINS],
    ),
    "uncorrected": lambda u: fit(pseudo_observations(u), VINE, "known"),
}


def p_values(route):
    """Of the coverage of the first and the last interval, and of the law of the Wald statistic."""
    covered, wald = np.zeros(3, dtype=int), 0.0
    for seed in range(REPLICATIONS):
        result = ROUTES[route](VINE.sample(N, seed))
        lower, upper = result.intervals().T
        covered += (lower <= VINE.parameters) & (VINE.parameters <= upper)
        wald += result.wald_test(np.eye(3), VINE.parameters).statistic
    below = stats.chi2.cdf(wald, 3 * REPLICATIONS)
    counts = [stats.binomtest(count, REPLICATIONS, 0.95).pvalue for count in covered[[0, -1]]]
    return [*counts, 2 * min(below, 1 - below)]


@pytest.mark.parametrize("route", ["known", "ranks", "parametric"])
def test_intervals_and_wald_tests_hold_their_level(route):
    assert min(p_values(route)) > ALPHA


def test_the_same_check_rejects_ranks_taken_for_known_margins():
    assert min(p_values("uncorrected")) < ALPHA
