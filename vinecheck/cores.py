"""Work on this machine's cores."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache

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
    """`run(low, high)` for parts of `range(total)`, each of `least` or more and at most `most`."""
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
    """Fresh processes, each of which calls `prepare` first. Leaving drops the tasks not begun."""
    pool = ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"), _start, (prepare,))
    try:
        yield pool
    finally:
        pool.shutdown(cancel_futures=True)


def _start(prepare: Callable[[], None] | None) -> None:
    follow_parent()
    if prepare:
        prepare()


def follow_parent() -> None:
    """Leave Ctrl-C to the parent, and do not outlive one that was killed."""

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
