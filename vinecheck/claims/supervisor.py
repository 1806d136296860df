"""Runs claims in a process of their own, which is killed if one hangs."""

import io
import pickle
import time
from collections.abc import Mapping
from contextlib import redirect_stderr
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Self

from threadpoolctl import threadpool_limits

from vinecheck.claims.evidence import Budget, Evidence, Verdict
from vinecheck.claims.papers import installed_paper, paper_in
from vinecheck.claims.runner import Attempt, Outcome, failed, outcome_of
from vinecheck.claims.statements import Claim, Paper
from vinecheck.families.defined import DefinedFamily
from vinecheck.families.registry import DEFINED
from vinecheck.worker import Worker, WorkerError, WorkerKilledError

# A check that stops itself at the limit gets this long to say so, which saves the worker.
GRACE = 0.5


class Supervisor:
    """Gives each claim `budget.timeout` seconds, to be built and run. Use it in a `with` block."""

    def __init__(self, paper: Paper, budget: Budget, *, one_thread: bool = False) -> None:
        self._file, self._budget = paper.file, budget
        load = partial(_load, paper.file, dict(DEFINED), one_thread)
        # A copy of this process would keep its number of threads.
        self._worker = Worker(load, inherit=None if one_thread else _Bench(paper))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._worker.stop()

    def cancel(self) -> None:
        """From another thread: make `run` raise CancelledError."""
        self._worker.cancel()

    def run(self, claim: Claim, *, only_exact: bool = False) -> Outcome | None:
        """None if `only_exact` leaves the claim out. A claim whose process is killed runs again."""
        outcome = self._attempt(claim, only_exact)
        return self._attempt(claim, only_exact) if outcome and outcome.killed else outcome

    def _attempt(self, claim: Claim, only_exact: bool) -> Outcome | None:
        exact, killed = None, False
        try:
            self._worker.prepare()
            deadline = time.monotonic() + self._budget.timeout
            build = partial(_Bench.build, claim_id=claim.id, text=claim.text)
            exact = self._worker.call(build, deadline + GRACE)
            if only_exact and exact is False:
                return None
            evidence = self._finish(deadline)
        except TimeoutError:
            evidence = self._late(Evidence(Verdict.UNDECIDED, "not finished", "none"))
        except WorkerError as error:
            evidence = failed(f"The process that ran this claim {error}")
            killed = isinstance(error, WorkerKilledError)
        return replace(outcome_of(claim, evidence, exact, self._budget, self._file), killed=killed)

    def _finish(self, deadline: float) -> Evidence:
        if (left := deadline - time.monotonic()) <= 0:
            raise TimeoutError
        run = partial(_Bench.run, budget=replace(self._budget, timeout=left))
        evidence = self._worker.call(run, deadline + GRACE)
        if time.monotonic() <= deadline:
            return evidence
        if evidence.verdict is not Verdict.UNDECIDED:
            raise TimeoutError
        return self._late(evidence)

    def _late(self, evidence: Evidence) -> Evidence:
        limit = self._budget.timeout
        detail = (
            f"The claim timed out: it was not settled within the time limit of {limit:g} s. "
            f"To allow more, run it with --timeout {10 * limit:g}."
        )
        return replace(evidence, detail=f"{evidence.detail} {detail}".strip())


class _Bench:
    """The worker's side. Building is a call of its own, since it tells the verdict on record."""

    def __init__(self, paper: Paper) -> None:
        self._claims = {(claim.id, claim.text): claim for claim in paper.claims}
        self._attempt: Attempt | None = None

    def build(self, claim_id: str, text: str) -> bool | None:
        claim = self._claims.get((claim_id, text))
        self._attempt = Attempt(claim) if claim else None
        return self._attempt.exact if self._attempt else None

    def run(self, budget: Budget) -> Evidence:
        if self._attempt is None:
            return failed(
                "The file no longer makes this claim when it is read again. Leave it unchanged "
                "during a run, and let it make the same claims each time."
            )
        # A subclass from the user's file could not be sent back.
        found = self._attempt.run(budget)
        evidence = Evidence(**{name: getattr(found, name) for name in Evidence.__match_args__})
        try:
            pickle.dumps(evidence)
        except Exception:
            return failed("The check's Evidence holds an object. Give it plain text and numbers.")
        return evidence


def _load(file: str, families: Mapping[str, DefinedFamily], one_thread: bool) -> _Bench:
    DEFINED.update(families)
    # The user has seen what the file prints.
    with redirect_stderr(io.TextIOWrapper(io.BytesIO(), "utf-8", "replace")):
        paper = paper_in(Path(file)) if file else installed_paper()
    if one_thread:
        threadpool_limits(1)
    return _Bench(paper)
