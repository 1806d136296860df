"""What a worker does: draw, fit and measure some replications of one cell."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from time import thread_time
from typing import NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits

from vinecheck import __version__
from vinecheck.arrays import Floats
from vinecheck.estimation.stepwise import fit
from vinecheck.families.base import Family
from vinecheck.files.wording import plain
from vinecheck.model.vine import Vine
from vinecheck.study.cells import Cell
from vinecheck.study.gaussian import GaussianRoute

MEASURES = ("sum_error", "max_norm_error", "sum_error_nu", "max_norm_error_nu")

Estimator = Callable[[int, np.random.Generator], Floats]
Outcome = Sequence[float] | str
"""The first two MEASURES, or all four for Student's t; or why the replication failed."""


class Task(NamedTuple):
    seed: int
    cell: Cell
    replications: Sequence[int]
    own_family: Family | None = None
    """A worker does not know a user's family by name, so it gets the family itself."""


@dataclass(frozen=True)
class Batch:
    cell: Cell
    outcomes: Mapping[int, Outcome]
    cpu_seconds: float
    release: str


def run_task(task: Task) -> Batch:
    # One BLAS thread everywhere, so that sums are taken in one order.
    threadpool_limits(1)
    start, (seed, cell, replications, own_family) = thread_time(), task
    vine, estimator = _prepared(seed, cell._replace(n=0), own_family)
    outcomes: dict[int, Outcome] = {}
    for index in replications:
        try:
            with np.errstate(all="ignore"):
                errors = estimator(cell.n, cell.generator(seed, index)) - vine.parameters
            outcomes[index] = _measures(errors, cell.family)
        # Running out of memory is the machine's failure, and must not enter the results.
        except (ArithmeticError, RuntimeError, ValueError) as error:
            outcomes[index] = f"{type(error).__name__}: {plain(error)}"
    return Batch(cell, outcomes, thread_time() - start, __version__)


@lru_cache(maxsize=2)
def _prepared(seed: int, model: Cell, own_family: Family | None) -> tuple[Vine, Estimator]:
    vine = model.vine(seed, own_family)
    if model.family == "gaussian":
        route = GaussianRoute(vine)
        return vine, route.known if model.margins == "known" else route.ranks
    # Ranks are the same for every continuous margin, so the paper's normal ones need no drawing.
    return vine, lambda n, rng: fit(vine.sample(n, rng), vine, model.margins).parameters


def _measures(errors: Floats, family: str) -> list[float]:
    if not np.isfinite(errors).all():
        raise ArithmeticError("An estimate is not finite.")
    parts = (errors[::2], errors[1::2]) if family == "student" else (errors,)
    return [float(x) for part in parts for x in (part.sum(), np.abs(part).max())]
