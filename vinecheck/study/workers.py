"""Where tasks run: in this process, on local cores, or on a Dask cluster."""

import logging
import math
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import (
    FIRST_COMPLETED,
    BrokenExecutor,
    CancelledError,
    Executor,
    Future,
    wait,
)
from contextlib import suppress
from itertools import islice
from pkgutil import resolve_name
from time import monotonic
from typing import Any

from threadpoolctl import threadpool_limits

from vinecheck import __version__
from vinecheck.cores import worker_pool
from vinecheck.errors import InputError
from vinecheck.study.replication import Batch, Task, run_task

CONNECT_SECONDS = 10
ANSWER_SECONDS = 60
SECONDS_BETWEEN_NOTICES = 60
# Looking this up loads all that a task needs, and takes only the standard library.
RELEASE = "vinecheck.study.replication:__version__"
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


def on_cluster(
    tasks: Iterable[Task],
    address: str,
    deadline: float = math.inf,
    say: Callable[[str], None] = lambda text: None,
) -> Iterator[Batch]:
    """The scheduler gives a lost worker's tasks to another. None is awaited past `deadline`."""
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

    with client:
        try:
            cluster = _Cluster(client, deadline, say)
            for batch in _as_finished(client.get_executor(pure=False), tasks, cluster.threads):
                # A worker that has just joined may finish a task before it is checked.
                _check_release(batch.release, "A worker")
                cluster.heard()
                yield batch
        except _NoWorkersError:
            say(f"The time is up, and the cluster has no workers. {RESUME}")
        except (CancelledError, ImportError, MemoryError, OSError, dask.KilledWorker) as error:
            raise InputError(
                f"The cluster failed: {error!r}. Check that it is up, and that its scheduler and "
                f"workers have vinecheck and enough memory. {RESUME}"
            ) from None


class _NoWorkersError(Exception):
    pass


class _Cluster:
    """Checks the scheduler, and each worker that joins. Dask itself would wait without a word."""

    def __init__(self, client: Any, deadline: float, say: Callable[[str], None]) -> None:
        self._client, self._deadline, self._say = client, deadline, say
        self._checked: set[str] = set()
        self._had_workers = True
        try:
            client.run_on_scheduler(resolve_name, RELEASE, callback_timeout=ANSWER_SECONDS)
        except (AttributeError, ImportError, ValueError) as error:
            _check_release(error, "The scheduler")
        self.heard()

    def heard(self) -> None:
        self._next_notice = monotonic() + SECONDS_BETWEEN_NOTICES

    def threads(self) -> int:
        if self._client.status != "running":
            raise ConnectionError("the scheduler is gone")
        workers: dict[str, int] = self._client.nthreads(callback_timeout=ANSWER_SECONDS)
        if joined := sorted(workers.keys() - self._checked):
            self._check(joined)
        if not workers and monotonic() >= self._deadline:
            raise _NoWorkersError
        if monotonic() >= self._next_notice or (self._had_workers and not workers):
            self._say(
                f"Waiting for a result from the cluster's {len(workers)} worker(s)."
                if workers
                else "The cluster has no workers. Waiting for one: start it with `dask worker`."
            )
            self.heard()
        self._had_workers = bool(workers)
        return max(1, sum(workers.values()))

    def _check(self, workers: list[str]) -> None:
        self._checked.update(workers)
        # One that has left, or does not answer, is the scheduler's to replace.
        with suppress(OSError):
            answers = self._client.run(
                resolve_name, RELEASE, workers=workers, on_error="return",
                callback_timeout=ANSWER_SECONDS,
            )  # fmt: skip
            for address, answer in answers.items():
                if not isinstance(answer, OSError):
                    _check_release(answer, f"The worker at {address}")


def _check_release(answer: object, who: str) -> None:
    if answer != __version__:
        has = f"has vinecheck {answer}"
        cause = has if isinstance(answer, str) else f"cannot load vinecheck ({answer})"
        raise InputError(
            f"{who} {cause}. Install {__version__} on the scheduler and on every worker. {RESUME}"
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
        finished, running = wait(running, timeout=1, return_when=FIRST_COMPLETED)
        yield from (future.result() for future in finished)
