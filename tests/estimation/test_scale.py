"""What a large fit may hold in memory, and that splitting its work changes nothing."""

import tracemalloc

import numpy as np
import pytest

from vinecheck import Structure, Vine, fit


@pytest.mark.parametrize("margins", ["known", "ranks"])
def test_a_truncated_fit_holds_no_square_array(margins):
    dim = 2000
    vine = Vine.homogeneous(Structure.c_vine(dim, 2), "gaussian", 0.4)
    u = vine.sample(20, seed=1)
    tracemalloc.start()
    try:
        fit(u, vine, margins)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    # Less than one d x d array, which is a quarter of a p x p one.
    assert peak < dim * dim * u.itemsize


def test_a_tree_fitted_edge_by_edge_gives_the_same_estimates(monkeypatch):
    vine = Vine.homogeneous(Structure.random(6, seed=1), "gumbel", 1.5)
    u = vine.sample(300, seed=1)
    whole = fit(u, vine)
    errors = whole.standard_errors  # They are computed on first use.
    monkeypatch.setattr("vinecheck.model.schedule.STEP_CELLS", 1)
    split = fit(u, vine)
    np.testing.assert_allclose(split.parameters, whole.parameters, rtol=1e-9)
    np.testing.assert_allclose(split.standard_errors, errors, rtol=1e-7)
    assert split.loglik == pytest.approx(whole.loglik, rel=1e-9)
