"""Merges the failures that seem to have one cause, and ranks the causes."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from vinecheck.conformance import inputs
from vinecheck.conformance.adapters import ROUTINES, Adapter
from vinecheck.conformance.ordinary import MARGIN, point_excess
from vinecheck.conformance.results import Failure, Result, Severity, Status
from vinecheck.conformance.slips import CONVENTION
from vinecheck.conformance.trials import GROSS

SPECIAL, STRONG, LOWER, UPPER, OPPOSITE = "special", "strong", "lower", "upper", "opposite"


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
        values = [
            (x, self.inputs[x.name]) for x in self.adapter.parameters if x.name in self.inputs
        ]
        point = np.array([[self.inputs.get(name, 0.5)] for name in self.adapter.arguments])
        low, high = (point < MARGIN / 2).any(), (point > 1 - MARGIN / 2).any()
        limit = self.adapter.independence if len(values) == 1 else None
        if any(p.typical and x > p.typical[2] for p, x in values):
            return STRONG
        for p, x in values:
            # A correlation near 1, or a large end of a range, is strong dependence.
            ends = (p.lower, p.upper) if p.lower == -1 and not p.closed else ()
            marks = [mark for mark in inputs.marks(p) if abs(mark) <= 2 and mark not in ends]
            if any(abs(x - mark) < inputs.PLAIN for mark in (*marks, *(limit or ()))):
                return SPECIAL
        beyond = self.failure.excess - float(point_excess(point)[0])
        if (low or high) and (beyond < 0.03 or self.law == "uniform-margins"):
            return OPPOSITE if low and high else LOWER if low else UPPER
        return STRONG if self.failure.excess else ""

    @property
    def is_special(self) -> bool:
        """An ordinary failure that needs one value of a parameter, such as Gumbel's 1."""
        return self.failure.severity is Severity.ORDINARY and self.place == SPECIAL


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
    """Which case shows a cause best: one that names it, with a large error and a short input."""
    failure, length = case.failure, len(str([*case.inputs.values()]))
    derived = all(x.derived or x.rotation for x in case.suspects)
    vague = 0 if failure.slip or failure.wrong_values else len(case.suspects)
    routine = any(x.name in ROUTINES for x in case.suspects)
    first = failure.severity.rank, case.is_special, not failure.slip, derived, routine, vague
    pointless = not case.inputs.keys() & case.adapter.arguments
    long = any(len(repr(x)) > 12 for x in case.inputs.values())
    then = pointless, long, round(failure.excess), failure.error < GROSS, length, -failure.error
    return *first, *then


def _gravity(finding: Finding) -> tuple[Any, ...]:
    lead, failure = finding.lead, finding.lead.failure
    # A NaN or an exception announces itself, so a number that is far off comes before it.
    actual = failure.wrong_values[0].actual if failure.wrong_values else failure.actual
    error = failure.error if np.isfinite(actual) else GROSS
    order = failure.severity.rank, lead.is_special, round(failure.excess), -error
    return bool(lead.known), *order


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
    if all(x.failure.slip.startswith(CONVENTION) for x in (case, lead)):
        return True
    shared = any(a.explains(b) for a in lead.suspects for b in case.suspects)
    if any(x.name in ROUTINES for x in (*lead.suspects, *case.suspects)):
        return shared
    if lead.failure.severity is Severity.ORDINARY:
        return shared and (not lead.is_special or case.place == SPECIAL)
    if case.place == lead.place or lead.failure.severity is Severity.DIGITS:
        return True
    # One cancellation shows in a tail, at strong dependence, in a rotation, and as lost digits.
    places = {case.place, lead.place}
    vague = places & {STRONG, OPPOSITE} and SPECIAL not in places
    faint = failure.severity is Severity.DIGITS or case.law == "rotations"
    related = any(a.name == b.name for x in own for a in x.suspects for b in case.suspects)
    lost_there = failure.severity is Severity.DIGITS and lead.place in (case.place, STRONG)
    return (related and bool(vague or faint)) or (lost_there and bool(case.place))
