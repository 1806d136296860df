"""Where tasks run: in this process, on local cores, or on a Dask cluster."""

import logging
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import (
    FIRST_COMPLETED,
    BrokenExecutor,
    CancelledError,
    Executor,
    Future,
    wait,
)
from itertools import islice
from typing import Any

from threadpoolctl import threadpool_limits

from vinecheck import __version__
from vinecheck.cores import worker_pool
from vinecheck.errors import InputError
from vinecheck.study.replication import Batch, Task, run_task

CONNECT_SECONDS = 10
RESUME = "What was finished is saved, and the same command resumes."


def on_cores(tasks: Iterable[Task], workers: int) -> Iterator[Batch]:
    try:
        if workers == 1:
            with threadpool_limits(1):
                yield from map(run_task, tasks)
        else:
            with worker_pool(workers) as pool:
                yield from _as_finished(pool, tasks, lambda: workers)
    except (BrokenExecutor, MemoryError):
        raise InputError(
            f"A worker died or ran out of memory. {RESUME} Fewer --workers need less memory."
        ) from None


def on_cluster(tasks: Iterable[Task], address: str) -> Iterator[Batch]:
    """The scheduler gives a lost worker's tasks to another."""
    try:
        import distributed
    except ImportError:
        raise InputError("--scheduler needs Dask. Install the extra vinecheck[dask].") from None
    dask: Any = distributed
    # The client would log a traceback for a lost scheduler, which is reported below.
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL)
    try:
        client = dask.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"Cannot reach a Dask scheduler at {address!r}: {error}. Check the address."
        ) from None

    def threads() -> int:
        if client.status != "running":
            raise ConnectionError("the scheduler is gone")
        return max(1, sum(client.nthreads().values()))

    with client:
        try:
            for batch in _as_finished(client.get_executor(pure=False), tasks, threads):
                if batch.release != __version__:
                    raise InputError(
                        f"A worker has vinecheck {batch.release}. Install {__version__} on all."
                    )
                yield batch
        except (CancelledError, ImportError, MemoryError, OSError, dask.KilledWorker) as error:
            raise InputError(
                f"The cluster failed: {error!r}. Check that it is up, and that its workers have "
                f"vinecheck and enough memory. {RESUME}"
            ) from None


def _as_finished(
    executor: Executor, tasks: Iterable[Task], workers: Callable[[], int]
) -> Iterator[Batch]:
    """Tasks are drawn only as workers fall free, so their source can stop at a deadline."""
    source = iter(tasks)
    running: set[Future[Batch]] = set()
    while True:
        room = max(0, 2 * workers() - len(running))
        running |= {executor.submit(run_task, task) for task in islice(source, room)}
        if not running:
            return
        finished, running = wait(running, timeout=5, return_when=FIRST_COMPLETED)
        yield from (future.result() for future in finished)
