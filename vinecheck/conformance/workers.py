"""Runs checks in other processes, where a library that crashes becomes a finding."""

import os
import pickle
import sys
from collections import deque
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import numpy as np

from vinecheck.conformance import inputs, snippets
from vinecheck.conformance.adapters import Adapter, PairAdapter
from vinecheck.conformance.libraries import Library, library
from vinecheck.conformance.ordinary import ordinary_points, ordinary_thetas, point_excess
from vinecheck.conformance.reading import WATCH, LibraryError, Request
from vinecheck.conformance.results import Failure, Result, Severity
from vinecheck.conformance.search import Budget
from vinecheck.conformance.suite import LawCheck, law_checks
from vinecheck.cores import worker_pool
from vinecheck.errors import InputError

DIED = object()
Steps = Generator[Callable[[], Any], Any, Result]
"""Yields what a worker is to run, and is sent its value, or `DIED`."""


class Job(NamedTuple):
    """A check by its names. A worker loads the adapters itself, since lambdas do not pickle."""

    library: str
    scripts: tuple[Path, ...]
    adapter: str
    law: str
    budget: Budget
    trace: Path
    """Holds the last call that was begun."""


def run_checks(
    found: Library,
    checks: Sequence[LawCheck],
    workers: int,
    step: Callable[[str], None],
    scripts: Sequence[Path] = (),
) -> list[Result]:
    """In the order of the checks. `scripts` define families, and `step` hears of each result."""
    results: dict[int, Result] = {}
    waiting: deque[tuple[int, Steps]] = deque()
    running: dict[Future[Any], tuple[_Lane, int, Steps]] = {}

    def advance(lane: _Lane, number: int, steps: Steps, value: Any) -> None:
        try:
            running[lane.submit(steps.send(value))] = lane, number, steps
        except StopIteration as done:
            results[number] = done.value
            step(repr(checks[number]))
            if waiting:
                advance(lane, *waiting.popleft(), None)

    with TemporaryDirectory(ignore_cleanup_errors=True) as folder, ExitStack() as lanes:
        for number, check in enumerate(checks):
            if check.law.comparisons(check.adapter):
                names = found.name, tuple(scripts), check.adapter.name, check.law.name
                examples = found.examples(check.adapter, check.budget.examples)
                job = Job(*names, Budget(examples, check.budget.seed), Path(folder, str(number)))
                waiting.append((number, _steps(found, check, job)))
            else:
                results[number] = check.run()
                step(repr(check))
        for _ in range(min(workers, len(waiting))):
            advance(lanes.enter_context(_Lane()), *waiting.popleft(), None)
        while running:
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                lane, number, steps = running.pop(future)
                advance(lane, number, steps, lane.outcome(future))
    return [results[number] for number in range(len(checks))]


class _Lane(ExitStack):
    """A pool of one process, so that a death is the fault of one known task."""

    pool: Any = None

    def submit(self, task: Callable[[], Any]) -> "Future[Any]":
        self.pool = self.pool or self.enter_context(worker_pool(1, _prepare))
        try:
            return self.pool.submit(task)  # type: ignore[no-any-return]
        except BrokenExecutor:  # It was killed between two tasks.
            self.pool = None
            return self.submit(task)

    def outcome(self, future: "Future[Any]") -> Any:
        try:
            return future.result()
        except BrokenExecutor:
            self.pool = None
            self.close()
            return DIED


def _steps(found: Library, check: LawCheck, job: Job) -> Steps:
    """A death that does not happen again, as when memory ran out, leaves no mark."""
    for _ in range(2):
        if (result := (yield partial(_run, job))) is not DIED:
            return result  # type: ignore[no-any-return]
        if (last := _last_call(job)) and (yield partial(_replay, job, last[0])) is DIED:
            last = _last_call(job) or last
            break
    if not last:
        raise InputError(
            f"A worker died twice before it called {job.adapter}. Check that {job.library} can be "
            "loaded in a new process, or try fewer --workers if memory is short."
        )
    return check.result(1, [_crash(check.adapter, found.origin(check.adapter), *last)])


def _last_call(job: Job) -> tuple[Request, bool] | None:
    with suppress(OSError, EOFError, pickle.UnpicklingError):
        return pickle.loads(job.trace.read_bytes())  # type: ignore[no-any-return]
    return None


def _crash(adapter: Adapter, origin: snippets.Origin, request: Request, plain: bool) -> Failure:
    """`plain` says that the parameters are ordinary."""
    theta, points = _split(adapter, request)[1], _points(adapter, request)
    excess = float(point_excess(points).max()) + (bool(theta) and not plain)
    what = f"{request.target} crashed the Python process"
    values = (*theta, *(points[:, 0].tolist() if request.size == 1 else ()))
    return Failure(
        inputs.REGIONS[inputs.regions(adapter, points, theta)[0] if len(theta) else 0],
        f"{request.target} returns",
        dict(zip(adapter.variables, values, strict=False)),
        np.nan,
        np.nan,
        np.nan,
        raised=what,
        severity=Severity.EDGE if excess else Severity.ORDINARY,
        suspects=(str(request.target),),
        snippet=snippets.of_request(adapter, origin, request, what) if request.size < 300 else "",
        excess=excess,
    )


def _split(adapter: Adapter, request: Request) -> tuple[tuple[Any, ...], tuple[float, ...]]:
    """The arguments before the parameters, and the parameters."""
    count = len(adapter.parameters) * (request.target.quantity[0] not in ("fit", "tau_inverse"))
    cut = len(request.arguments) - count
    return request.arguments[:cut], request.arguments[cut:]


def _points(adapter: Adapter, request: Request) -> Any:
    if not request.size:
        return np.full((2, 1), 0.5)
    pair = isinstance(adapter, PairAdapter)
    return np.array(request.arguments[:2]) if pair else request.arguments[0].T


# The rest runs in the workers.

_OPEN = ExitStack()


def _prepare() -> None:
    """What the library prints, from C too, must not mix with the results."""
    from threadpoolctl import threadpool_limits

    os.dup2(2, 1)
    sys.stdout = sys.stderr
    threadpool_limits(1)


@cache
def _loaded(name: str, scripts: tuple[Path, ...]) -> Library:
    if scripts:
        from vinecheck.files.definitions import families_of

        _OPEN.enter_context(families_of(scripts))
    return library(name)


def _adapter(job: Job) -> tuple[Library, Adapter]:
    found = _loaded(job.library, job.scripts)
    for adapter in found.adapters:
        if adapter.name == job.adapter:
            return found, adapter
    raise InputError(f"{job.library} must make the same adapters each time that it is loaded.")


@dataclass
class _Tracer:
    file: Any
    plain: bool = False

    def __call__(self, request: Request) -> None:
        self.file.seek(0)
        self.file.write(pickle.dumps((request, self.plain)))


@contextmanager
def _traced(job: Job) -> Generator[_Tracer, None, None]:
    with job.trace.open("wb", buffering=0) as file:
        token = WATCH.set(tracer := _Tracer(file))
        try:
            yield tracer
        finally:
            WATCH.reset(token)
    job.trace.unlink()


def _run(job: Job) -> Result:
    found, adapter = _adapter(job)
    (check,) = law_checks(adapter, [job.law], *job.budget)
    # Code that draws from the global generator must not depend on what ran before.
    np.random.seed(job.budget.seed % 2**32)  # noqa: NPY002
    with _traced(job):
        return check.run(found.origin(adapter))


def _replay(job: Job, request: Request) -> None:
    """Makes the fatal call again, at ordinary inputs first and one point at a time."""
    _, adapter = _adapter(job)
    leading, theta = _split(adapter, request)
    # The test for an ordinary theta calls the code, which may be what crashes.
    bare = PairAdapter("bare", adapter.parameters, pdf=lambda u, *_: np.ones_like(u))
    thetas = [*ordinary_thetas(bare)[:6]] if theta else [()]
    grid = ordinary_points(adapter)
    given = tuple(grid) if isinstance(adapter, PairAdapter) else (grid.T,)
    with _traced(job) as tracer:
        for arguments in [given, leading] if request.size else [leading]:
            for at in dict.fromkeys([*thetas, theta]):
                tracer.plain = at in thetas
                whole = Request(request.target, (*arguments, *at))
                order = np.argsort(point_excess(_points(adapter, whole)), kind="stable")
                singles = [whole.at([int(row)]) for row in order[:300]] if whole.size else []
                for call in [*singles, whole]:
                    with suppress(LibraryError):
                        call.send(adapter)
