"""Real processes: a killed run, and a cluster on loopback that loses a worker."""

import os
import signal
import subprocess
import sys
import time

import pytest

from vinecheck import InputError
from vinecheck.study import workers
from vinecheck.study.checkpoint import NAME, Checkpoint, open_checkpoint
from vinecheck.study.design import design
from vinecheck.study.replication import Task, run_task
from vinecheck.study.runner import run

GRID = {"family": "gumbel", "structure": "d", "theta": "0.5^t", "dim": 4, "replications": 2}
GRID["n"] = list(range(20, 60))
STUDY = design([GRID], 0)
TASKS = [Task(0, cell, [0, 1]) for cell in STUDY.cells]
# Stands still once a batch is saved, so that the kill falls in mid-run on any machine.
HALTING_RUN = f"""
import pathlib, sys, time
from vinecheck.study.checkpoint import open_checkpoint
from vinecheck.study.design import design
from vinecheck.study.runner import run

def halt(progress):
    if progress.done:
        print("saved", flush=True)
        time.sleep(300)

study = design([{GRID}], 0)
with open_checkpoint(pathlib.Path(sys.argv[1]), study) as checkpoint:
    run(checkpoint, study.cells, halt, workers=2)
"""


@pytest.fixture(scope="module")
def expected():
    return {task.cell: run_task(task).outcomes for task in TASKS}


@pytest.mark.skipif(os.name != "posix", reason="needs SIGKILL")
def test_a_killed_run_resumes_to_the_same_results(tmp_path, expected):
    command = [sys.executable, "-c", HALTING_RUN, str(tmp_path)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        try:
            assert process.stdout.readline() == b"saved\n"
            with pytest.raises(InputError, match="Another run"), open_checkpoint(tmp_path, STUDY):
                pass
        finally:
            process.send_signal(signal.SIGKILL)
        # The workers share the pipe, so it closes only when they have ended too.
        process.communicate(timeout=120)
    with (tmp_path / NAME).open("ab") as file:
        file.write(b'0123abcd [["signed-gum')
    with open_checkpoint(tmp_path, STUDY) as checkpoint:
        assert 0 < sum(map(len, checkpoint.outcomes.values())) < 2 * len(TASKS)
        run(checkpoint, STUDY.cells, workers=1)
    assert Checkpoint(tmp_path / NAME).outcomes == expected


@pytest.mark.skipif(os.name != "posix", reason="needs SIGKILL")
def test_a_cluster_that_loses_a_worker_gives_the_same_results(tmp_path, expected, monkeypatch):
    distributed = pytest.importorskip("distributed")
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "protocol": "tcp"}
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster,
        open_checkpoint(tmp_path, STUDY) as checkpoint,
    ):
        address, victim = cluster.scheduler_address, cluster.workers[0]
        lost = victim.worker_address

        def tasks():
            yield from TASKS[:10]
            # Stopped first, so that it certainly dies with a task in hand.
            os.kill(victim.pid, signal.SIGSTOP)
            state, source = cluster.scheduler.workers[lost], iter(TASKS[10:])
            try:
                while not state.processing:
                    yield next(source)
                    time.sleep(0.05)
            finally:
                os.kill(victim.pid, signal.SIGKILL)
            yield from source

        found = {batch.cell: batch.outcomes for batch in workers.on_cluster(tasks(), address)}
        assert found == expected
        assert lost not in cluster.scheduler.workers

        monkeypatch.setattr(workers, "__version__", "9.9")
        with pytest.raises(InputError, match=r"Install 9\.9"):
            run(checkpoint, STUDY.cells, scheduler=address)
        assert not checkpoint.releases


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"vinecheck\[dask\]"):
        next(workers.on_cluster(TASKS, "unused"))


def test_a_cluster_that_cannot_work_says_why(monkeypatch):
    distributed = pytest.importorskip("distributed")
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "protocol": "tcp"}
    with distributed.LocalCluster(n_workers=0, processes=False, **local) as cluster:
        address, said = cluster.scheduler_address, []
        assert not list(workers.on_cluster(TASKS, address, time.monotonic(), said.append))
        assert "has no workers" in said[0]

        def add_a_worker_that_lacks_it(_):
            monkeypatch.setattr(workers, "RELEASE", "absent:release")
            cluster.scale(1)

        with pytest.raises(InputError, match=r"The worker at .* cannot load vinecheck"):
            list(workers.on_cluster(TASKS, address, say=add_a_worker_that_lacks_it))
        with pytest.raises(InputError, match="The scheduler cannot load vinecheck"):
            list(workers.on_cluster(TASKS, address))
