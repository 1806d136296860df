import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import ndtr, ndtri

from vinecheck import Structure, Vine
from vinecheck.model.sampling import inverse_rosenblatt


@settings(max_examples=settings().max_examples // 2)
@given(st.data(), st.integers(0, 2**16))
def test_the_rosenblatt_transform_gives_the_noise_back(
    mixed_vines, textbook, assert_close, data, seed
):
    vine = data.draw(mixed_vines)
    layout, noise = vine._layout, np.random.default_rng(seed).random((vine.dim, 4))
    if layout.is_gaussian:
        u = ndtr(inverse_rosenblatt(layout, vine.parameters, ndtri(noise)))
    else:
        u = inverse_rosenblatt(layout, vine.parameters, noise.copy())
    conditionals = textbook(vine, u, vine.parameters).given
    for column in vine.structure.matrix.T:
        *others, variable = column[column > 0].tolist()
        assert_close(conditionals[variable, frozenset(others)].real, noise[variable - 1])


@pytest.mark.parametrize("family", ["gaussian", "fgm"])
def test_samples_have_uniform_margins_and_scores_of_mean_zero(family):
    vine = Vine.homogeneous(Structure.random(6, seed=2), family, lambda t: 0.8 * (-0.8) ** (t - 1))
    u = vine.sample(20_000, seed=1)
    centred = np.hstack([u - 1 / 2, u**2 - 1 / 3, vine.scores(u)])
    # 27 means, each beyond 4 standard errors with probability 6e-5.
    assert (np.abs(centred.mean(axis=0)) < 4 * centred.std(axis=0) / np.sqrt(len(u))).all()


@pytest.mark.parametrize("family", ["gaussian", "fgm"])
def test_a_seed_fixes_the_first_rows_whatever_their_number(family):
    vine = Vine.homogeneous(Structure.c_vine(4), family, 0.5)
    np.testing.assert_array_equal(vine.sample(3, seed=1), vine.sample(50, seed=1)[:3])
    assert (vine.sample(3, seed=1) != vine.sample(3, seed=2)).all()


def test_edges_inverted_together_give_what_they_give_one_by_one(monkeypatch):
    vine = Vine.homogeneous(Structure.random(12, seed=3), "fgm", lambda t: 0.9 * (-1) ** t)
    assert np.bincount(vine._layout.plan.wave_of()).max() > 1
    together = vine.sample(20, seed=1)
    monkeypatch.setattr("vinecheck.model.schedule.NUMPY_CELLS", 1)
    np.testing.assert_array_equal(vine.sample(20, seed=1), together)


def test_a_gaussian_sample_by_its_factor_is_the_one_that_the_edges_give():
    vine = Vine.homogeneous(Structure.random(12, seed=3), "gaussian", lambda t: 1 / (t + 1))
    noise = np.random.default_rng(1).standard_normal((300, 12)).T
    by_edges = ndtr(inverse_rosenblatt(vine._layout, vine.parameters, noise))
    np.testing.assert_allclose(vine.sample(300, seed=1), by_edges.T, rtol=1e-12)
