"""Shapes, branches, threads, and a cache that may be in any state."""

import weakref
from functools import cache

import numpy as np
import pytest

from vinecheck import PairCopula, Structure, Vine, fit
from vinecheck.families.registry import family_named
from vinecheck.kernels import compiled, kernel, likelihood, machine
from vinecheck.kernels.graph import column, flag, parameter, record, select
from vinecheck.kernels.kernel import Kernel
from vinecheck.kernels.loops import loop_text


def formula():
    u, v, theta = column(0), column(1), parameter(0)
    return [u * theta - v if theta > 0 else u / v, select(flag(0), u, v)]


@pytest.mark.parametrize(
    "shapes",
    [
        ((), (), ()),
        ((37,), (), ()),
        ((3, 70), (3, 70), (3, 1)),
        ((5,), (4, 1), (2, 1, 5)),
        ((0,), (), ()),
    ],
)
def test_arguments_broadcast_and_each_row_takes_its_own_branch(shapes):
    u, v, theta = (np.random.default_rng(i).standard_normal(x) for i, x in enumerate(shapes))
    first, second = Kernel(formula, 1)(u, v, theta[None], 1)
    np.testing.assert_allclose(first, np.where(theta > 0, u * theta - v, u / v), rtol=1e-13)
    np.testing.assert_array_equal(second, np.broadcast_to(u, first.shape))


def test_a_formula_cannot_branch_on_the_data():
    with pytest.raises(TypeError, match="cannot branch"):
        Kernel(lambda: [column(0) if column(0) > 0 else column(1)], 0)


def test_any_number_of_threads_gives_the_same_bits(monkeypatch):
    monkeypatch.setattr(kernel, "THREAD_CELLS", 1)
    monkeypatch.setattr(likelihood, "THREAD_CELLS", 1)
    vine = Vine.homogeneous(Structure.random(8, seed=0), "bb1", (0.3, 1.2))
    u = vine.sample(700, 0)
    one, three = (fit(u, vine, threads=count) for count in (1, 3))
    assert (one.parameters.tobytes(), one.loglik) == (three.parameters.tobytes(), three.loglik)


@pytest.mark.parametrize("job", ["kernel", "calls", "search"])
def test_a_thread_that_outlives_an_interrupt_keeps_its_arrays(job, monkeypatch):
    in_hand, family = [], family_named("gumbel")
    for module in (kernel, likelihood):
        monkeypatch.setattr(module, "in_threads", lambda run, *_, **__: in_hand.append(run))
    monkeypatch.setattr(kernel, "THREAD_CELLS", 1)
    u, v = np.full((2, 5), 0.3), np.full((2, 5), 0.6)
    if job == "kernel":
        family.h(u, v, np.full((1, 2, 1), 2.0))
    elif job == "calls":
        batch = family.machine_code("h"), np.array([[0]]), np.array([[0, 1]]), np.array([[0]])
        kernel.Calls([batch])(u, v, np.array([2.0]))
    else:
        family.fit(u, v)
    watched = weakref.ref(u), weakref.ref(v)
    del u, v
    assert all(array() is not None for array in watched)
    in_hand.clear()
    assert all(array() is None for array in watched)


def test_no_observation_affects_its_neighbours():
    pair, w = PairCopula("bb7", (3, 2)), np.r_[1e-15, np.linspace(0.1, 0.9, 40)]
    assert pair.h_inverse(w, 0.3).tolist() == [pair.h_inverse(x, 0.3) for x in w]


@pytest.mark.parametrize("state", ["empty", "kept", "torn", "swapped", "not a folder"])
def test_the_cache_only_saves_time(state, tmp_path, monkeypatch, caplog):
    def load():
        """As a new process would."""
        monkeypatch.setattr(machine, "_processor", cache(fresh))
        caplog.clear()
        with caplog.at_level("INFO", machine.LOG.name):
            return machine.load(text)

    fresh = machine._processor.__wrapped__
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    text = loop_text(record(lambda: [column(0) * 3])[0], 0, 4)
    if state == "not a folder":
        machine.cache_folder().write_text("")
    elif state != "empty":
        load()
        (file,) = machine.cache_folder().iterdir()
        content = file.read_bytes()
        file.write_bytes({"kept": content, "torn": content[:90], "swapped": content[::-1]}[state])
    x, out = np.arange(5.0), np.empty(5)
    load().call(1, 5, x.ctypes.data, 0, 0, 0, 0, out.ctypes.data, 0)
    assert out.tolist() == [0, 3, 6, 9, 12]
    assert len(caplog.records) == (state != "kept")


def test_a_known_key_skips_the_formula_unless_the_cache_is_torn(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    traced = []
    for turn in range(3):
        if turn == 2:
            for file in machine.cache_folder().iterdir():
                file.write_bytes(b"")
        found = Kernel(lambda: traced.append(1) or [column(0) + 1], 0, key=str(tmp_path))
        assert found(np.ones(2), np.ones(2), np.empty(0), 0).tolist() == [[2, 2]]
        assert len(traced) == (1, 1, 2)[turn]


def double(x):
    return 2 * x


def test_a_broken_cache_of_numbas_costs_only_time(tmp_path, monkeypatch):
    import numba

    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    assert compiled.compiled(double)(2) == 4
    files = list(tmp_path.rglob("*.nb?"))
    assert files
    for file in files:
        file.write_bytes(b"torn")
    assert compiled.compiled(double)(3) == 6
    assert next(tmp_path.rglob("*.nbi")).read_bytes() != b"torn"
