"""Simulate from a fitted vine and refit, for as long as a budget lasts.

Replication r depends on the seed and on r alone, and those returned are always the first ones.
So the clock and the number of workers decide how many there are, and nothing else.
"""

from collections import deque
from collections.abc import Callable, Generator
from concurrent.futures import BrokenExecutor
from contextlib import closing, suppress
from dataclasses import dataclass
from functools import partial
from time import monotonic
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from vinecheck.arrays import Floats
from vinecheck.cores import worker_pool
from vinecheck.estimation.premises.continuous import Ties
from vinecheck.estimation.stepwise import fit
from vinecheck.estimation.taus import edge_taus
from vinecheck.model import graph
from vinecheck.model.vine import Vine

# Workers take a second or two to start, so less work than this stays in one process.
SECONDS_WORTH_A_POOL = 6.0


@dataclass(frozen=True, eq=False)
class Experiment:
    vine: Vine
    n: int
    margins: str | tuple[Any, ...]
    """ "ranks", "known", or each column's frozen SciPy distribution."""
    seed: int
    fixed_errors: Floats | None = None
    """Standard errors that stand in for each replication's own."""
    ties: Ties | None = None


@dataclass(frozen=True, eq=False)
class Replication:
    """One that failed has the reason, and NaN throughout."""

    z: Floats
    """Each parameter's error over its standard error; NaN where there is none."""
    tau: Floats
    """Kendall's tau of each edge."""
    failure: str | None = None


def replicate(experiment: Experiment, index: int) -> Replication:
    vine, margins, errors = experiment.vine, experiment.margins, experiment.fixed_errors
    rng = np.random.default_rng([experiment.seed, index])
    try:
        with np.errstate(all="ignore"):
            data = vine.sample(experiment.n, rng)
            data = experiment.ties.imposed(data) if experiment.ties else data
            if isinstance(margins, str):
                refit = fit(data, vine, margins)
            else:
                columns = [margin.ppf(u) for margin, u in zip(margins, data.T, strict=True)]
                refit = fit(np.column_stack(columns), vine, [margin.dist for margin in margins])
            tau = edge_taus(refit.vine)
            if not (np.isfinite(refit.parameters).all() and np.isfinite(tau).all()):
                raise ArithmeticError("An estimate is not finite.")
            errors = refit.standard_errors if errors is None else errors
            return Replication((refit.parameters - vine.parameters) / errors, tau)
    except (ArithmeticError, RuntimeError, ValueError) as error:
        p, edges = len(vine.parameters), graph.n_edges(vine.structure)
        return Replication(np.full(p, np.nan), np.full(edges, np.nan), str(error) or repr(error))


def run(
    experiment: Experiment,
    most: int,
    budget: Callable[[int], float],
    workers: int = 1,
    progress: Callable[[int], None] = lambda done: None,
) -> list[Replication]:
    """Up to `most` replications. Number r is begun if it should end within `budget(r)` seconds."""
    done: list[Replication] = []
    start, each = monotonic(), 0.0

    def is_wanted(index: int) -> bool:
        return index < most and monotonic() - start + each < budget(index)

    # With one BLAS thread here as in the workers, sums are taken in the same order.
    with threadpool_limits(1):
        while is_wanted(len(done)):
            before = monotonic()
            done.append(replicate(experiment, len(done)))
            each = monotonic() - before
            progress(len(done))
            left = min((most - len(done)) * each, budget(len(done)) - (monotonic() - start))
            if workers > 1 and left > SECONDS_WORTH_A_POOL and len(done) > 1:
                pooled = _in_pool(experiment, len(done), workers, is_wanted)
                # If a worker is lost, or none can start, this process takes over.
                with closing(pooled), suppress(BrokenExecutor, OSError):
                    for replication in pooled:
                        done.append(replication)
                        progress(len(done))
                workers = 1
    return done


def _in_pool(
    experiment: Experiment, index: int, workers: int, is_wanted: Callable[[int], bool]
) -> Generator[Replication]:
    with worker_pool(workers, partial(_prepare, experiment)) as pool:
        pending = deque([pool.submit(_replicate_here, index)] if is_wanted(index) else [])
        while pending:
            while len(pending) <= workers and is_wanted(index + 1):
                index += 1
                pending.append(pool.submit(_replicate_here, index))
            yield pending.popleft().result()


_of_this_worker: list[Experiment] = []


def _prepare(experiment: Experiment) -> None:
    threadpool_limits(1)
    _of_this_worker.append(experiment)


def _replicate_here(index: int) -> Replication:
    return replicate(_of_this_worker[0], index)
