"""Runs the whole audit of the paper, on all cores."""

from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import BrokenExecutor, ThreadPoolExecutor, as_completed
from contextlib import ExitStack
from dataclasses import dataclass, field
from functools import partial
from queue import SimpleQueue

from threadpoolctl import threadpool_limits

from vinecheck.assumptions import paper_grid as grid
from vinecheck.assumptions.propositions_3_4_fgm import FgmConditions
from vinecheck.claims.evidence import Budget, Standing
from vinecheck.claims.papers import installed_paper
from vinecheck.claims.runner import Outcome, overall_standing
from vinecheck.claims.statements import Claim, Paper, Statement
from vinecheck.claims.supervisor import Supervisor
from vinecheck.cores import local_cores, worker_pool
from vinecheck.interrupts import stoppable

# Each worker holds about 400 MB, and the longest task bounds the gain from more.
MOST_WORKERS = 6


@dataclass(frozen=True)
class Audit:
    paper: Paper
    budget: Budget
    outcomes: Mapping[str, Outcome]
    a3: Sequence[grid.A3Curve] = ()
    a4: Sequence[grid.A4Curve] = ()
    fgm: Mapping[float, FgmConditions] = field(default_factory=dict)

    def standing(self, claim: Claim) -> Standing:
        return self.outcomes[claim.id].evidence.standing

    def overall(self, statement: Statement) -> Standing | None:
        """None for running text, which makes many unrelated claims."""
        if "text" in statement.groups:
            return None
        return overall_standing((claim.role, self.standing(claim)) for claim in statement.claims)

    def dependents(self, claim: Claim) -> list[str]:
        """The statements that an erratum affects, and all that rest on those."""
        names = set(claim.erratum.affects if claim.erratum else ())
        statements = self.paper.statements
        while more := {s.name for s in statements if names.intersection(s.rests_on)} - names:
            names |= more
        return [statement.name for statement in statements if statement.name in names]

    @property
    def surprises(self) -> list[Outcome]:
        return [outcome for outcome in self.outcomes.values() if not outcome.as_recorded]


def count_steps() -> int:
    return len(installed_paper().statements) + len(_grid_tasks(0))


def audit_paper(budget: Budget, progress: Callable[[str], None]) -> Audit:
    """Each task has the seed to itself, so the result does not depend on the number of workers."""
    paper, workers = installed_paper(), min(local_cores(), MOST_WORKERS)
    outcomes = _run_claims(paper, budget, workers, progress)
    curves = _run_grids(_grid_tasks(budget.seed), workers, progress)
    return Audit(
        paper,
        budget,
        {outcome.id: outcome for outcome in outcomes},
        [curve for curve in curves if isinstance(curve, grid.A3Curve)],
        [curve for curve in curves if isinstance(curve, grid.A4Curve)],
        grid.fgm_curves(),
    )


def _run_claims(
    paper: Paper, budget: Budget, workers: int, progress: Callable[[str], None]
) -> list[Outcome]:
    """A pool cannot kill one of its tasks, so a thread watches over each worker."""
    idle: SimpleQueue[Supervisor] = SimpleQueue()

    def run(statement: Statement) -> list[Outcome]:
        supervisor = idle.get()
        try:
            return [outcome for claim in statement.claims if (outcome := supervisor.run(claim))]
        finally:
            idle.put(supervisor)

    supervisors = [Supervisor(paper, budget, one_thread=True) for _ in range(workers)]
    with stoppable(), ExitStack() as stack:
        for supervisor in supervisors:
            idle.put(stack.enter_context(supervisor))
        threads = stack.enter_context(ThreadPoolExecutor(workers))
        for supervisor in supervisors:
            stack.callback(supervisor.cancel)
        futures = {threads.submit(run, x): x.name for x in paper.statements}
        for future in as_completed(futures):
            progress(futures[future])
        return [outcome for future in futures for outcome in future.result()]


def _run_grids(
    tasks: Sequence[tuple[str, Callable[[], object]]], workers: int, progress: Callable[[str], None]
) -> list[object]:
    """If a worker is killed, one alone takes what is left, which needs less memory."""
    done: dict[int, object] = {}

    def run(workers: int) -> None:
        with worker_pool(workers) as pool:
            left = [index for index in range(len(tasks)) if index not in done]
            futures = {pool.submit(_on_one_thread, tasks[index][1]): index for index in left}
            for future in as_completed(futures):
                done[futures[future]] = future.result()
                progress(tasks[futures[future]][0])

    try:
        run(workers)
    except BrokenExecutor:
        run(1)
    return [done[index] for index in range(len(tasks))]


def _grid_tasks(seed: int) -> list[tuple[str, Callable[[], object]]]:
    return [
        *(("(A4) grid", partial(grid.a4_curve, x, seed)) for x in grid.A4_DESIGNS),
        *(("(A3) grid", partial(grid.a3_curve, x, seed)) for x in grid.A3_DESIGNS),
    ]


def _on_one_thread(task: Callable[[], object]) -> object:
    with threadpool_limits(1):
        return task()
