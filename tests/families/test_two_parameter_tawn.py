"""Against the full Tawn family, whose kernels are checked against its definition."""

import pickle

import numpy as np
import pytest

from vinecheck.families.rotation import rotated
from vinecheck.families.tawn import TAWN, TAWN1, TAWN2

CASES = [(TAWN1, [1, 0.4, 2.5], [1, 2]), (TAWN2, [0.4, 1, 2.5], [0, 2])]


@pytest.mark.parametrize("degrees", [0, 90, 180, 270])
@pytest.mark.parametrize(("family", "full", "free"), CASES)
def test_the_kernels_are_the_full_familys_without_the_held_weight(family, full, free, degrees):
    u, v, full = np.array([0.2, 0.9]), np.array([0.65, 0.01]), np.array(full)
    ours, whole = rotated(family, degrees), rotated(TAWN, degrees)
    kept = [0, 1, *(2 + index for index in free)]
    for a, b in ((ours, whole), (ours.transposed, whole.transposed)):
        np.testing.assert_allclose(a.log_density(u, v, full[free]), b.log_density(u, v, full))
        np.testing.assert_allclose(a.h_gradient(u, v, full[free]), b.h_gradient(u, v, full)[kept])
    expected = whole.score_gradient(u, v, full)[np.ix_(free, kept)]
    np.testing.assert_allclose(ours.score_gradient(u, v, full[free]), expected)
    assert ours.kendall_tau(full[free]) == pytest.approx(whole.kendall_tau(full))
    np.testing.assert_allclose(ours.corners(full[free]), whole.corners(full))
    assert pickle.loads(pickle.dumps(ours)) == ours


@pytest.mark.parametrize("theta", [1.0, 2.5])
@pytest.mark.parametrize("family", [TAWN1, rotated(TAWN2, 90)])
def test_the_fit_beats_a_fine_grid(family, theta):
    w, v = np.random.default_rng(0).random((2, 40))
    u = family.h_inverse(w, v, np.array([0.4, theta]))
    grid = np.meshgrid(np.geomspace(1e-3, 1, 80), np.geomspace(1, 60, 20))
    heights = family.log_density(u, v, np.array(grid)[..., None]).sum(axis=-1)
    assert family.log_density(u, v, family.fit(u[None], v[None])).sum() >= heights.max()
