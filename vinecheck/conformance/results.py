"""What checking a law gives."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum
from typing import Any


class Status(StrEnum):
    PASSED = "passed"
    FAILED = "failed"
    KNOWN = "known"
    """It failed, as the adapter declares."""
    SKIPPED = "skipped"
    """The adapter lacks what the law needs."""
    UNDECIDED = "undecided"
    """No comparison was sharp enough to tell."""


class Severity(StrEnum):
    """Worst first."""

    ORDINARY = "ordinary"
    """Wrong at an input that everyday use meets."""
    EDGE = "edge"
    """Wrong only deep in a tail, at very strong dependence, or at a special parameter value."""
    DIGITS = "digits"
    """Less accurate than it should be, but about three digits are right."""

    @property
    def rank(self) -> int:
        return [*Severity].index(self)


def spelled_inputs(inputs: Mapping[str, float]) -> str:
    """With every digit, so that the call can be repeated."""
    return ", ".join(f"{name} = {str(value).removesuffix('.0')}" for name, value in inputs.items())


@dataclass(frozen=True)
class WrongValue:
    """A value that the code returned, against the family's definition in mpmath."""

    quantity: str
    inputs: Mapping[str, float]
    actual: float
    exact: float
    allowed: float
    """The error that correct code could have there."""

    def __str__(self) -> str:
        return (
            f"{self.quantity} at {spelled_inputs(self.inputs)} "
            f"is {self.actual:.12g}, and should be {self.exact:.12g}"
        )


@dataclass(frozen=True)
class Failure:
    """The most ordinary input found in one region at which a law fails."""

    region: str
    comparison: str
    inputs: Mapping[str, float]
    expected: float
    actual: float
    tolerance: float
    raised: str = ""
    """The exception, if the code raised one. Then the three numbers are NaN."""
    wrong_values: tuple[WrongValue, ...] = ()
    """The values behind the failure that mpmath shows to be wrong, the plainest first."""
    severity: Severity = Severity.ORDINARY
    suspects: tuple[str, ...] = ()
    """The functions of which one at least is wrong."""
    slip: str = ""
    """The usual mistake that explains the failure, if one does."""
    snippet: str = ""
    """Python that repeats the failure, if the adapter's functions can be named."""
    error: float = 1.0
    """As a share of the right value. It is 1 where there is no number."""
    excess: float = 0.0
    """Roughly, the powers of ten by which the input is more extreme than an ordinary one."""

    @property
    def outcome(self) -> str:
        if self.raised:
            return self.raised
        if not math.isfinite(self.actual):
            return f"expected a finite number, got {self.actual}"
        if not math.isfinite(self.expected):
            return f"got {self.actual:.10g}, but what it is compared with is {self.expected}"
        return f"expected {self.expected:.10g} ± {self.tolerance:.2g}, got {self.actual:.10g}"

    def __str__(self) -> str:
        lines = [f"{self.comparison} ({self.region}, severity {self.severity})"]
        lines += [f"at {spelled_inputs(self.inputs)}"] if self.inputs else []
        lines += [self.outcome, *(f"mpmath: {wrong}" for wrong in self.wrong_values)]
        return "\n  ".join([*lines, self.slip] if self.slip else lines)


@dataclass(frozen=True)
class Result:
    """One law on one adapter. `passed` means that a search found nothing, and is no proof."""

    adapter: str
    law: str
    status: Status
    compared: int = 0
    """The number of comparisons that were sharp enough to tell."""
    failures: tuple[Failure, ...] = ()
    reason: str = ""
    """Why the law was skipped or is undecided, or why its failure is known."""

    def fails(self, least: Severity) -> bool:
        """Whether it has an undeclared failure of this severity, or of a worse one."""
        worst = min((failure.severity.rank for failure in self.failures), default=0)
        return self.status is Status.FAILED and worst <= least.rank

    def __str__(self) -> str:
        reason = f" ({self.reason})" if self.reason else ""
        head = f"{self.adapter}, {self.law}: {self.status}{reason}"
        # What fails in the interior fails in most places, and once is enough to say so.
        inside = {failure.comparison for failure in self.failures if failure.region == "interior"}
        inside -= {f.comparison for f in self.failures[:1] if f.region != "interior"}
        again = [f for f in self.failures if f.comparison in inside and f.region != "interior"]
        lines = [head, *(str(f) for f in self.failures if not any(f is other for other in again))]
        lines += [f"Also fails in: {', '.join(f.region for f in again)}."] if again else []
        return "\n".join(lines)

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        """What Jupyter shows."""
        printer.text(str(self))
