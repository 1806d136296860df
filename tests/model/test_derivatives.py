"""The analytic sweeps against complex steps through the textbook recursion."""

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from vinecheck import Structure, Vine
from vinecheck.model import derivatives
from vinecheck.model.derivatives import mean_jacobian, sweeps
from vinecheck.model.second_order import jets

COSTLY = settings(max_examples=max(40, settings().max_examples // 2))
SEEDS = st.integers(0, 2**16)
STEP = 1e-30


def stepped(values):
    """Copies of `values` along a new second axis; the k-th has a step in its k-th row."""
    return values[:, None] + 1j * STEP * np.eye(len(values))[:, :, None]


def in_parameters(textbook, vine, points, parameters=None):
    """The recursion with shape (k, n), holding the step in parameter k."""
    theta = stepped((vine.parameters if parameters is None else parameters)[:, None])
    return textbook(vine, points[:, None], theta, vine._layout.is_gaussian)


def with_a_parameter(vines):
    return vines.filter(lambda vine: len(vine.parameters))


@COSTLY
@given(st.data(), SEEDS)
def test_the_jacobian_is_the_mean_of_each_observations_derivatives(
    mixed_vines, textbook, assert_close, data, seed
):
    vine = data.draw(with_a_parameter(mixed_vines))
    u = vine.sample(2, seed)
    expected = in_parameters(textbook, vine, vine._layout.points(u)).scores.imag / STEP
    assert_close(vine.score_derivatives(u), expected.transpose(2, 0, 1))
    assert_close(vine.jacobian(u), expected.mean(axis=2))


@COSTLY
@given(st.data(), SEEDS)
def test_the_jacobian_is_triangular_with_a_block_for_each_edge(mixed_vines, data, seed):
    vine = data.draw(mixed_vines)
    edges = [vine.structure.edges[index] for index in vine._layout.edge_of]
    variables = [{edge.first, edge.second, *edge.given} for edge in edges]
    for j, k in zip(*np.nonzero(vine.jacobian(vine.sample(3, seed))), strict=True):
        assert k <= j or edges[k] == edges[j]
        assert variables[k] <= variables[j]


@COSTLY
@given(st.data(), SEEDS)
def test_a_sweep_gives_weighted_totals_norms_and_derivatives_in_the_data(
    mixed_vines, textbook, assert_close, data, seed
):
    vine = data.draw(with_a_parameter(mixed_vines))
    layout, p, rng = vine._layout, len(vine.parameters), np.random.default_rng(seed)
    points = layout.points(vine.sample(3, rng))
    rows = rng.permutation(p)[: rng.integers(1, p + 1)]
    alpha, weights = rng.uniform(0.5, 2, p), rng.uniform(0.5, 2, 3)
    (sweep,) = sweeps(
        layout, points, vine.parameters, rows=rows, alpha=alpha, weights=weights, in_points=True
    )

    in_theta = weights * in_parameters(textbook, vine, points).scores[rows].imag / STEP
    assert_close(sweep.total.toarray(), in_theta.sum(axis=2))
    assert_close(sweep.norms, alpha @ np.abs(in_theta) / alpha[rows, None])

    in_data = textbook(vine, stepped(points), vine.parameters, layout.is_gaussian).scores[rows]
    found = np.zeros((len(rows), *points.shape))
    row_of = np.repeat(np.arange(len(rows)), np.diff(sweep.ancestry.variable_starts))
    found[row_of, sweep.ancestry.variables] = sweep.in_points
    assert_close(found, weights * in_data.imag / STEP)


def test_batches_and_chunks_change_nothing(monkeypatch, assert_close):
    vine = Vine.homogeneous(Structure.random(7, seed=1), "fgm", 0.7)
    layout, weights = vine._layout, np.linspace(1, 2, 50)
    points = layout.points(vine.sample(50, 1))

    def run():
        return list(sweeps(layout, points, vine.parameters, weights=weights, in_points=True))

    (whole,) = run()
    monkeypatch.setattr(derivatives, "TAPE_CELLS", 1)
    monkeypatch.setattr(derivatives, "BATCH_ENTRIES", 40)
    parts = run()
    assert len(parts) > 2
    for field in ("rows", "norms", "in_points"):
        assert_close(np.concatenate([getattr(x, field) for x in parts]), getattr(whole, field))
    total = mean_jacobian(layout, points, vine.parameters, weights)
    assert_close(total.toarray(), whole.total.toarray())


def test_a_vine_without_parameters_has_an_empty_jacobian():
    for structure in (Structure.d_vine(3), Structure.d_vine(3, 0)):
        vine = Vine.homogeneous(structure, "independence")
        u = vine.sample(2, 1)
        assert vine.jacobian(u).shape == vine.expected_jacobian().shape == (0, 0)
        assert vine.score_derivatives(u).shape == (2, 0, 0)


@COSTLY
@given(st.data(), SEEDS)
def test_jets_hold_the_first_and_second_derivatives_of_slots_and_scores(
    mixed_vines, textbook, assert_close, data, seed
):
    vine = data.draw(with_a_parameter(mixed_vines))
    layout, p = vine._layout, len(vine.parameters)
    point = layout.points(vine.sample(1, seed))
    keys = [(variable, frozenset()) for variable in range(1, vine.dim + 1)]
    for edge in vine.structure.edges:
        keys.append((edge.first, frozenset([edge.second, *edge.given])))
        keys.append((edge.second, frozenset([edge.first, *edge.given])))

    def gradients(parameters):
        result = in_parameters(textbook, vine, point, parameters)
        return np.array([*(result.given[key] for key in keys), *result.scores]).imag[..., 0] / STEP

    # A central difference in a random direction. Dividing by the step costs seven digits.
    direction, step = np.random.default_rng(seed).uniform(-1, 1, p), 1e-7
    above, below = (gradients(vine.parameters + sign * step * direction) for sign in (1, -1))
    slots, scores = jets(layout, point, vine.parameters)
    assert_close(np.vstack([slots.gradients, scores.gradients]), gradients(vine.parameters))
    curvature = np.concatenate([slots.hessians, scores.hessians]) @ direction
    assert_close(curvature, (above - below) / (2 * step), 1e-5)
