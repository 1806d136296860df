import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import ndtr

import vinecheck as vc
from vinecheck.strategies import structures
from vinecheck.study import replication
from vinecheck.study.cells import Cell
from vinecheck.study.gaussian import GaussianRoute, bartlett_points
from vinecheck.study.replication import Task, run_task

CELL = Cell("gaussian", "d", None, "0.5^t", "known", 4, 50)


@settings(max_examples=settings.default.max_examples // 4)
@given(structures(), st.integers(3, 40), st.floats(0.1, 1.3), st.integers(0, 999))
def test_the_compiled_estimate_is_that_of_fit(structure, n, spread, seed):
    vine = vc.Vine.homogeneous(structure, "gaussian", 0.3)
    points = spread * np.random.default_rng(seed).standard_normal((vine.dim, n + vine.dim))
    expected = vc.fit(ndtr(points.T), vine, "known").parameters
    assert GaussianRoute(vine).estimate(points) == pytest.approx(expected, abs=1e-7)


@pytest.mark.parametrize(("dim", "trunc", "n"), [(6, None, 40), (9, None, 7), (70, 2, 90)])
def test_the_rank_route_is_a_fit_to_a_sample(dim, trunc, n):
    vine = vc.Vine.homogeneous(vc.Structure.random(dim, trunc, seed=1), "gaussian", 0.4)
    route = GaussianRoute(vine)
    sample = route.mixed(np.random.default_rng(0).standard_normal((dim, n))).T
    found = route.ranks(n, np.random.default_rng(0))
    assert found == pytest.approx(vc.fit(sample, vine).parameters, abs=1e-9)


def test_the_linear_map_gives_the_vine():
    vine = vc.Vine.homogeneous(vc.Structure.random(6, seed=2), "gaussian", lambda t: 0.7 / t)
    route = GaussianRoute(vine)
    assert route.estimate(route.mixed(np.sqrt(6) * np.eye(6))) == pytest.approx(vine.parameters)


@pytest.mark.parametrize("n", [3, 9])
def test_bartlett_points_have_wishart_moments(n):
    rng, count = np.random.default_rng(0), 4000
    points = np.array([bartlett_points(5, n, rng) for _ in range(count)])
    deviations = points @ points.transpose(0, 2, 1) / min(5, n) - np.eye(5)
    for values, mean in ((deviations, 0), (deviations**2, (1 + np.eye(5)) / n)):
        z = (values.mean(axis=0) - mean) / values.std(axis=0) * np.sqrt(count)
        assert abs(z).max() < 4.5


def test_every_part_of_the_identity_enters_the_seed():
    others = Cell("fgm", "c", 2, "0", "ranks", 5, 51)._asdict()
    streams = [CELL._replace(**{key: value}).generator(0, 0) for key, value in others.items()]
    streams += [CELL.generator(0, 0), CELL.generator(1, 0), CELL.generator(0, 1)]
    assert len({stream.random() for stream in streams}) == 10


def test_a_replication_does_not_depend_on_its_batch():
    together = run_task(Task(0, CELL, [0, 1, 2])).outcomes
    assert run_task(Task(0, CELL, [2])).outcomes == {2: together[2]}
    assert together[0] != together[1]


def test_student_errors_are_split_into_rho_and_nu():
    cell = CELL._replace(family="student", dim=3, margins="ranks")
    vine = vc.Vine.homogeneous(vc.Structure.d_vine(3), "student", lambda t: (0.5**t, 4))
    errors = vc.fit(vine.sample(50, cell.generator(0, 0)), vine).parameters - vine.parameters
    rho, nu = errors.reshape(3, 2).T
    expected = [rho.sum(), abs(rho).max(), nu.sum(), abs(nu).max()]
    assert run_task(Task(0, cell, [0])).outcomes[0] == pytest.approx(expected)


def test_running_out_of_memory_is_no_result(monkeypatch):
    def exhausted(*_):
        raise MemoryError

    monkeypatch.setattr(replication, "fit", exhausted)
    with pytest.raises(MemoryError):
        run_task(Task(0, CELL._replace(family="fgm"), [0]))
