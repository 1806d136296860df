"""Runs a claim in this process, and draws a statement's verdict from those of its claims."""

import shlex
from collections.abc import Iterable
from dataclasses import dataclass

from vinecheck.claims.arguments import brief
from vinecheck.claims.evidence import (
    Budget,
    Check,
    Evidence,
    Standing,
    Verdict,
    default_timeout,
    run_check,
)
from vinecheck.claims.faults import explain
from vinecheck.claims.statements import Claim, Role
from vinecheck.errors import InputError


@dataclass(frozen=True)
class Outcome:
    """What running the claim with this id gave."""

    id: str
    evidence: Evidence
    on_record: Verdict
    replay: str
    """The command that runs it again."""
    killed: bool = False
    """Its process was killed each time, so the verdict says nothing of the claim."""

    @property
    def as_recorded(self) -> bool:
        return self.evidence.verdict is self.on_record


class Attempt:
    """A claim, built at once and run on request. If either raises, the verdict is `error`."""

    def __init__(self, claim: Claim) -> None:
        self._claim = claim
        self._built: Check | Evidence
        self.exact: bool | None = None
        """None if the claim could not be built."""
        try:
            self._built = _build(claim)
            self.exact = bool(self._built.exact)
        except (Exception, SystemExit) as error:
            self._built = failed(explain(error, claim.build))

    def run(self, budget: Budget) -> Evidence:
        if isinstance(self._built, Evidence):
            return self._built
        try:
            return run_check(self._built, budget)
        except (Exception, SystemExit) as error:
            return failed(explain(error, self._claim.build))


def run_claim(
    claim: Claim, budget: Budget, *, only_exact: bool = False, file: str = ""
) -> Outcome | None:
    """None if `only_exact` leaves the claim out. Nothing stops a hang here: see `Supervisor`."""
    attempt = Attempt(claim)
    if only_exact and attempt.exact is False:
        return None
    return outcome_of(claim, attempt.run(budget), attempt.exact, budget, file)


def failed(detail: str) -> Evidence:
    return Evidence(Verdict.ERROR, "none", "none", detail)


def outcome_of(
    claim: Claim, evidence: Evidence, exact: bool | None, budget: Budget, file: str
) -> Outcome:
    replay = shlex.join(filter(None, ["vinecheck", "verify", file, claim.id]))
    if evidence.seed is not None:
        replay += f" --seed {budget.seed} --examples {budget.examples}"
    if budget.timeout != default_timeout(budget.examples):
        replay += f" --timeout {budget.timeout:.12g}"
    return Outcome(claim.id, evidence, claim.on_record(bool(exact)), replay)


def overall(verdicts: Iterable[tuple[Role, Verdict]]) -> Verdict:
    """A statement's verdict. Steps neither prove nor refute it, and consequences only test it."""
    by_role: dict[Role, list[Verdict]] = {role: [] for role in Role}
    for role, verdict in verdicts:
        by_role[role].append(verdict)
    support = by_role[Role.STATEMENT] + by_role[Role.CONSEQUENCE]
    weakest = max(support, key=lambda verdict: verdict.weakness, default=Verdict.UNDECIDED)
    if weakest not in (Verdict.PROVED, Verdict.TESTED):
        return weakest
    return Verdict.PROVED if set(by_role[Role.STATEMENT]) == {Verdict.PROVED} else Verdict.TESTED


def overall_standing(claims: Iterable[tuple[Role, Standing]]) -> Standing:
    """A proof is as strong as its weakest part. One refutation is enough, so the best counts."""
    found = [pair for pair in claims if pair[0] in (Role.STATEMENT, Role.CONSEQUENCE)]
    verdict = overall((role, standing.verdict) for role, standing in found)
    if verdict is Verdict.PROVED:
        return Standing.of_all(standing for role, standing in found if role is Role.STATEMENT)
    if verdict is Verdict.REFUTED:
        return min((x for _, x in found if x.verdict is verdict), key=lambda x: x.weakness)
    return Standing(verdict)


def _build(claim: Claim) -> Check:
    if not callable(claim.build):
        raise InputError(
            f"A claim needs a function that returns its check, not {brief(claim.build)}. "
            "Write `lambda:` before the check."
        )
    check = claim.build()
    if not isinstance(check, Check):
        hint = "Join several with AllOf." if isinstance(check, Iterable) else "See its `return`."
        raise InputError(
            f"The claim must return a check, such as Identity(a, b), not {brief(check)}. {hint}"
        )
    return check
