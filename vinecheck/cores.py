"""Work on this machine's cores."""

import multiprocessing
import os
import pickle
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from multiprocessing.context import SpawnContext, SpawnProcess
from typing import Any

from vinecheck.interrupts import starting_a_worker, stoppable
from vinecheck.streams import make_forgiving

_threads = ContextVar("threads", default=1)


def local_cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return cores or 1


@contextmanager
def using_threads(count: int) -> Iterator[None]:
    """Within this, `in_threads` shares its work among so many. They do not share theirs again."""
    token = _threads.set(count)
    try:
        yield
    finally:
        _threads.reset(token)


def in_threads(run: Callable[[int, int], None], total: int, least: int = 1, most: int = 0) -> None:
    """`run(low, high)` for parts of `range(total)`, each of `least` or more and at most `most`.

    After Ctrl-C a part in hand runs on, so `run` must hold its arrays and not just their addresses.
    """
    threads = _threads.get()
    size = max(-(-total // (4 * threads)) if threads > 1 else total, least, 1)
    size = min(size, most) if most else size
    if size >= total:
        return run(0, total)
    parts = [(low, min(low + size, total)) for low in range(0, total, size)]
    if threads == 1:
        for part in parts:
            run(*part)
    else:
        list(_pool(threads, os.getpid()).map(lambda part: run(*part), parts))
    return None


@cache
def _pool(threads: int, process: int) -> ThreadPoolExecutor:
    """A forked process has none of its parent's threads, and so needs a pool of its own."""
    return ThreadPoolExecutor(threads)


@contextmanager
def worker_pool(
    workers: int, prepare: Callable[[], None] | None = None
) -> Iterator[ProcessPoolExecutor]:
    """Fresh processes, each of which calls `prepare` first.

    Leaving drops the tasks not begun. Leaving by an exception also kills those in hand.
    """
    context = _Context()
    # As bytes, a worker reads it before its imports, so that starting one never waits for those.
    pool = ProcessPoolExecutor(workers, context, _start, (pickle.dumps(prepare),))
    with stoppable():
        try:
            yield pool
        except BaseException:
            for process in context.processes:
                if process.pid:
                    process.kill()
            raise
        finally:
            pool.shutdown(cancel_futures=True)


class _Process(SpawnProcess):
    def start(self) -> None:
        with starting_a_worker():
            super().start()


class _Context(SpawnContext):
    """A pool has no public way to its processes."""

    def __init__(self) -> None:
        self.processes: list[_Process] = []

    def Process(self, *args: Any, **kwargs: Any) -> _Process:  # type: ignore[override]  # noqa: N802
        self.processes.append(_Process(*args, **kwargs))
        return self.processes[-1]


def _start(pickled: bytes) -> None:
    follow_parent()
    if prepare := pickle.loads(pickled):
        prepare()


def follow_parent() -> None:
    """Leave Ctrl-C to the parent, and do not outlive one that was killed."""

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    make_forgiving()
    threading.Thread(target=watch, daemon=True).start()
