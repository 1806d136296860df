import numpy as np
import pytest
from scipy import stats

from vinecheck.kernels.concordance import absolute_taus, concordance


def test_taus_with_and_without_ties_are_scipys():
    x = np.random.default_rng(0).standard_normal((5, 80)).cumsum(axis=0)
    x[1], x[3], x[4] = x[1].round(), -x[3].round(1), x[4] > 0
    expected = [[abs(stats.kendalltau(a, b)[0]) for a in x] for b in x] - np.eye(5)
    np.testing.assert_allclose(absolute_taus(x), expected, atol=1e-7)


def test_each_rows_share_of_tau():
    a, b = np.random.default_rng(0).permuted(np.tile(np.arange(50), (2, 1)), axis=1)
    signs = np.sign((a[:, None] - a) * (b[:, None] - b))
    assert concordance(a, b) == pytest.approx(signs.sum(axis=1) / 49)
