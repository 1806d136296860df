import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from vinecheck import PairCopula, Structure, Vine
from vinecheck.model.gaussian_moments import GaussianMoments
from vinecheck.strategies import vines

STEP = 1e-30


def correlations(vine):
    """The correlation matrix with the vine's partial correlations, by regression on each set."""
    matrix = np.eye(vine.dim)
    copulas = [copula for tree in vine.pair_copulas for copula in tree]
    for edge, copula in zip(vine.structure.edges, copulas, strict=True):
        (a, b), rest = (edge.first - 1, edge.second - 1), np.array(edge.given, dtype=int) - 1
        cross = matrix[np.ix_(rest, [a, b])]
        explained = cross.T @ np.linalg.solve(matrix[np.ix_(rest, rest)], cross)
        spread = np.sqrt(np.prod(1 - explained.diagonal()))
        matrix[a, b] = matrix[b, a] = explained[0, 1] + sum(copula.parameters) * spread
    return matrix


@given(vines(families=["gaussian", "independence"], max_strength=0.8), st.integers(0, 2**16))
def test_expectations_at_any_parameter_agree_with_cubature_and_complex_steps(
    textbook, assert_close, vine, seed
):
    p = len(vine.parameters)
    at = np.random.default_rng(seed).uniform(-0.8, 0.8, p)
    # A score is a constant plus a quadratic form, so points with the right Gram matrix are exact.
    points = np.sqrt(vine.dim) * np.linalg.cholesky(correlations(vine))
    assert_close(vine.expected_scores(at), textbook(vine, points, at, True).scores.real.mean(1))
    if p:
        steps = (at[:, None] + 1j * STEP * np.eye(p))[:, :, None]
        scores = textbook(vine, points[:, None], steps, True).scores
        assert_close(vine.expected_jacobian(at), scores.imag.mean(axis=2) / STEP)


@settings(max_examples=settings().max_examples // 4)
@given(vines(max_dim=8, families="gaussian", truncated=True))
def test_the_truth_solves_the_equations_with_fishers_information(assert_close, vine):
    rho = vine.parameters
    assert_close(vine.expected_scores(), np.zeros(len(rho)))
    assert_close(vine.expected_jacobian().diagonal(), -(1 + rho**2) / (1 - rho**2) ** 2)


@pytest.mark.parametrize("trunc", [2, None])
def test_expectations_agree_with_simulation(trunc):
    rng = np.random.default_rng(1)
    structure = Structure.random(5, trunc, seed=rng)
    sizes = range(4, 4 - structure.trunc, -1)
    copulas = [[PairCopula("gaussian", x) for x in rng.uniform(-0.7, 0.7, m)] for m in sizes]
    copulas[0][1] = PairCopula("independence")
    vine = Vine(structure, copulas)
    moved = vine.with_parameters(vine.parameters + rng.uniform(-0.2, 0.2, len(vine.parameters)))
    batches = np.split(vine.sample(100_000, rng), 50)
    means = np.array([np.vstack([moved.scores(u).mean(0), moved.jacobian(u)]) for u in batches])
    exact, truth = (
        np.vstack([vine.expected_scores(at), vine.expected_jacobian(at)])
        for at in (moved.parameters, None)
    )
    # At most 54 means, each beyond 4.5 standard errors with probability 4e-5.
    allowed = 4.5 * means.std(axis=0, ddof=1) / np.sqrt(len(batches))
    assert (np.abs(means.mean(axis=0) - exact) <= allowed).all()
    assert (np.abs(means.mean(axis=0) - truth) > 5 * allowed).any()


def test_equations_do_not_disturb_one_another():
    vine = Vine.homogeneous(Structure.random(6, seed=1), "gaussian", 0.4)
    moments, rng = GaussianMoments(vine._layout, vine._factor), np.random.default_rng(1)
    for row in rng.integers(15, size=20):
        at = rng.uniform(-0.5, 0.5, 15)
        value, gradient = moments.equation(row, at)
        assert value == vine.expected_scores(at)[row]
        np.testing.assert_array_equal(gradient, vine.expected_jacobian(at)[row])


def test_an_ill_conditioned_vine_keeps_its_digits():
    # The correlation matrix has a condition number of 2e9; a route through it keeps 7 digits.
    vine = Vine.homogeneous(Structure.d_vine(200), "gaussian", lambda t: 0.5 / np.sqrt(t + 1))
    assert np.abs(vine.expected_scores()).max() < 1e-10
