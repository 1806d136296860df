"""Merges the failures that seem to have one cause, and ranks the causes."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from vinecheck.conformance import inputs
from vinecheck.conformance.adapters import ROUTINES, Adapter
from vinecheck.conformance.ordinary import MARGIN
from vinecheck.conformance.results import Failure, Result, Severity, Status

STRONG, LOWER, UPPER, OPPOSITE = "strong", "lower", "upper", "opposite"


class Suspect(NamedTuple):
    """A function, apart from which derivative or logarithm of it failed."""

    name: str
    derived: bool
    rotation: str

    @classmethod
    def of(cls, text: str) -> "Suspect":
        name, _, rotation = re.sub(r"^d\d* ", "", text).partition(" rotated by ")
        return cls(name.split()[0].removeprefix("log_"), " / " in name, rotation)

    def explains(self, other: "Suspect") -> bool:
        wider = self.derived <= other.derived and self.rotation in ("", other.rotation)
        return self.name == other.name and wider


@dataclass(frozen=True)
class Case:
    """A failure, with its adapter and its law."""

    adapter: Adapter
    law: str
    failure: Failure
    known: str
    """The reason, if the adapter declares the failure."""

    @property
    def inputs(self) -> Mapping[str, float]:
        wrong = self.failure.wrong_values
        return wrong[0].inputs if wrong else self.failure.inputs

    @cached_property
    def suspects(self) -> list[Suspect]:
        return list(map(Suspect.of, self.failure.suspects))

    @cached_property
    def place(self) -> str:
        """What is unusual about the input, if anything is."""
        point = np.array([self.inputs.get(name, 0.5) for name in self.adapter.arguments])
        low, high = (point < MARGIN / 2).any(), (point > 1 - MARGIN / 2).any()
        if low or high:
            return OPPOSITE if low and high else LOWER if low else UPPER
        for parameter in self.adapter.parameters:
            x = self.inputs.get(parameter.name, np.inf)
            mark = min(inputs.marks(parameter), key=lambda mark: abs(x - mark))
            if inputs.gap(parameter, x) < inputs.PLAIN and abs(mark) <= 2:
                return f"{parameter.name} = {mark:g}"
        return STRONG if self.failure.excess else ""


@dataclass(frozen=True)
class Finding:
    """The first case is the one that shows the cause best."""

    cases: list[Case]

    @property
    def lead(self) -> Case:
        return self.cases[0]

    @property
    def copulas(self) -> list[str]:
        return list(dict.fromkeys(case.adapter.name for case in self.cases))

    @property
    def laws(self) -> list[str]:
        return list(dict.fromkeys(case.law for case in self.cases))


def findings(adapters: Sequence[Adapter], results: Sequence[Result]) -> list[Finding]:
    """Worst first, and those that are declared last."""
    named = {adapter.name: adapter for adapter in adapters}
    cases = [
        Case(
            named[x.adapter], x.law, failure, (x.reason or "declared") * (x.status is Status.KNOWN)
        )
        for x in results
        for failure in x.failures
    ]
    found: list[Finding] = []
    for case in sorted(cases, key=_telling):
        if home := next((x for x in found if _belongs(case, x)), None):
            home.cases.append(case)
        else:
            found.append(Finding([case]))
    return sorted(found, key=_gravity)


def _telling(case: Case) -> tuple[Any, ...]:
    failure = case.failure
    derived = all(x.derived or x.rotation for x in case.suspects)
    vague = 0 if failure.slip or failure.wrong_values else len(case.suspects)
    routine = any(x.name in ROUTINES for x in case.suspects)
    special = failure.severity is Severity.ORDINARY and bool(case.place)
    first = failure.severity.rank, special, not failure.slip, derived, routine, vague
    return *first, round(failure.excess), -min(failure.error, 100), len(str(case.inputs))


def _gravity(finding: Finding) -> tuple[Any, ...]:
    lead, failure = finding.lead, finding.lead.failure
    special = failure.severity is Severity.ORDINARY and bool(lead.place)
    return bool(lead.known), failure.severity.rank, special, round(failure.excess), -failure.error


def _belongs(case: Case, finding: Finding) -> bool:
    failure, lead = case.failure, finding.lead
    if case.known != lead.known:
        return False
    # The same slip, or the same exception, in another family is the same code.
    if (failure.slip or failure.raised) and failure.severity is lead.failure.severity:
        same = (failure.slip, failure.raised) == (lead.failure.slip, lead.failure.raised)
        if same:
            return True
    own = [x for x in finding.cases if x.adapter is case.adapter]
    if not own:
        return False
    lead = own[0]
    shared = any(a.explains(b) for a in lead.suspects for b in case.suspects)
    if any(x.name in ("fit", "sample") for x in (*lead.suspects, *case.suspects)):
        return shared
    if not lead.place:
        return shared or lead.failure.severity is failure.severity is Severity.DIGITS
    if failure.severity is Severity.ORDINARY:
        return shared and case.place == lead.place
    if case.place == lead.place:
        return True
    # One cancellation shows in a tail, at strong dependence, in a rotation, and as lost digits.
    vague = {case.place, lead.place} & {STRONG, OPPOSITE} and "=" not in case.place + lead.place
    faint = failure.severity is Severity.DIGITS or case.law == "rotations"
    related = any(a.name == b.name for x in own for a in x.suspects for b in case.suspects)
    return related and bool(vague or faint) and lead.failure.severity is not Severity.ORDINARY
