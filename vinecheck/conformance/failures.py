"""Turns a violation into a failure that a maintainer can act on."""

import math
from contextlib import suppress

import numpy as np

from vinecheck.conformance import snippets
from vinecheck.conformance.adapters import ROUTINES, PairAdapter
from vinecheck.conformance.diagnosis import diagnose
from vinecheck.conformance.inputs import REGIONS
from vinecheck.conformance.ordinary import MARGIN, PROBES, point_excess, theta_excess
from vinecheck.conformance.reading import LibraryError, Reader, Target, Wrong
from vinecheck.conformance.results import Failure, Severity
from vinecheck.conformance.trials import CLEAR, SMALL, Grade, Violation

# Where the functions behind an integral or a sample are compared with the definition first.
RIM = np.array([[MARGIN, 0.5], [0.5, MARGIN], [1 - MARGIN, 0.5], [0.5, 1 - MARGIN]]).T


def failure(found: Violation, origin: snippets.Origin) -> Failure:
    adapter, trial = found.adapter, found.trial
    wrongs = _wrong_values(found)
    severity, excess, error = found.severity, found.excess, float(trial.sizes[found.index])
    suspects = (trial.error.request.target,) if trial.error else tuple(trial.read.used)
    point = tuple(found.point.tolist())
    shown = wrongs[0] if wrongs else None
    if shown and _judged(found, shown)[0] is Severity.DIGITS and found.grade < Grade.IN_TAIL:
        shown, wrongs = None, []  # Lost digits do not explain this failure.
    if shown:
        severity, excess, error = _judged(found, shown)
        same = (x for x in wrongs if _judged(found, x)[0] is severity)
        suspects = tuple(dict.fromkeys(x.call.request.target for x in same))
        point = tuple(shown.call.points[:, shown.row].tolist())
    elif found.grade in (Grade.NOT_FINITE, Grade.RAISED) and trial.comparison.pointless:
        excess += _excess_of_cause(found)
        severity = Severity.EDGE if excess else severity
    slip = ""
    if isinstance(adapter, PairAdapter) and severity is Severity.ORDINARY and not trial.error:
        suspects, slip = diagnose(adapter, _narrowed(found, suspects, shown), point, found.theta)
    has_point = not trial.comparison.pointless or trial.sides.point
    values = (*found.theta, *(found.point.tolist() if has_point else ()))
    expected, actual, tolerance = (float(side[found.index]) for side in trial.sides[:3])
    return Failure(
        REGIONS[found.region],
        trial.sides.label or trial.comparison.label,
        dict(zip(adapter.variables, values, strict=False)),
        expected,
        actual,
        tolerance,
        str(trial.error or ""),
        tuple(wrong.value for wrong in wrongs),
        severity,
        tuple(map(str, suspects)),
        slip,
        snippets.of_wrong_value(adapter, origin, shown)
        if shown
        else snippets.of_violation(origin, found),
        error,
        excess,
    )


def _narrowed(
    found: Violation, suspects: tuple[Target, ...], shown: Wrong | None
) -> tuple[Target, ...]:
    """A sample that only served as data is no suspect, and a value that is not finite is one."""
    if shown:
        return suspects
    if Target(("fit",)) in suspects:
        return tuple(x for x in suspects if x != Target(("sample",)))
    calls = found.trial.read.calls if found.grade is Grade.NOT_FINITE else []
    broken = (x.request.target for x in calls if not np.isfinite(x.reading.value).all())
    return tuple(broken)[:1] or suspects


def _wrong_values(found: Violation) -> list[Wrong]:
    """The worst first."""
    adapter, trial = found.adapter, found.trial
    if not isinstance(adapter, PairAdapter) or not adapter.definition:
        return []
    from vinecheck.conformance.confirmation import wrong_values

    wrongs: list[Wrong] = []
    if trial.comparison.pointless and not trial.sides.point:
        read = Reader(adapter)
        for target in trial.read.used:
            with suppress(LibraryError), np.errstate(all="ignore"):
                if target.quantity[0] not in ROUTINES:
                    read(target.quantity, np.hstack([PROBES[:, :2], RIM]), found.theta)
        wrongs = wrong_values(adapter, read.calls, PROBES[:, 0].tolist(), found.theta)
    if all(_judged(found, wrong)[0] is Severity.DIGITS for wrong in wrongs):
        wrongs = (
            wrong_values(adapter, trial.read.calls, found.point.tolist(), found.theta) or wrongs
        )

    def order(wrong: Wrong) -> tuple[int, bool, int, float]:
        severity, _, error = _judged(found, wrong)
        elsewhere = not np.array_equal(wrong.call.points[:, wrong.row], found.point)
        return severity.rank, elsewhere, len(wrong.call.request.target.quantity), -error

    return sorted(wrongs, key=order)


def _judged(found: Violation, wrong: Wrong) -> tuple[Severity, float, float]:
    """The severity of a wrong value, how far its input is from ordinary, and its error."""
    actual, exact, excess = wrong.value.actual, wrong.value.exact, found.excess
    if found.trial.comparison.pointless:
        excess = float(point_excess(wrong.call.points)[wrong.row])
        excess += theta_excess(found.adapter, wrong.call.theta)
    gap = abs(actual - exact)
    if math.isfinite(gap) and gap <= CLEAR * (
        abs(exact) if excess and exact else max(abs(exact), SMALL)
    ):
        return Severity.DIGITS, excess, gap / max(abs(exact), SMALL)
    error = gap / (abs(exact) or 1) if math.isfinite(gap) else 1.0
    return Severity.EDGE if excess else Severity.ORDINARY, excess, error


def _excess_of_cause(found: Violation) -> float:
    """An integral reaches into the corners, and may fail only for what happens there."""
    trial, excesses = found.trial, []
    if trial.error and trial.error.request.size:
        request = snippets.smallest(found.adapter, trial.error)
        return float(point_excess(np.array(request.arguments[:2])).max())
    for call in trial.read.calls:
        excesses += point_excess(call.points)[~np.isfinite(call.reading.value)].tolist()
    return float(min(excesses, default=0))
