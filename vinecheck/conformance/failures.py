"""Turns a violation into a failure that a maintainer can act on."""

import math
from contextlib import suppress

import numpy as np

from vinecheck.conformance import snippets
from vinecheck.conformance.adapters import ROUTINES, PairAdapter
from vinecheck.conformance.diagnosis import diagnose
from vinecheck.conformance.differences import exists
from vinecheck.conformance.inputs import REGIONS
from vinecheck.conformance.ordinary import MARGIN, PROBES, point_excess, theta_excess
from vinecheck.conformance.reading import LibraryError, Reader, Target, Wrong
from vinecheck.conformance.results import Failure, Severity
from vinecheck.conformance.trials import AT_EDGE, CLEAR, SMALL, Grade, Violation

# Where the functions behind an integral or a sample are compared with the definition first.
RIM = np.array([[MARGIN, 0.5], [0.5, MARGIN], [1 - MARGIN, 0.5], [0.5, 1 - MARGIN]]).T


def failure(found: Violation, origin: snippets.Origin) -> Failure:
    adapter, trial = found.adapter, found.trial
    wrongs = _wrong_values(found)
    severity, excess, error = found.severity, found.excess, float(trial.sizes[found.index])
    suspects = (trial.error.request.target,) if trial.error else tuple(trial.read.used)
    point = tuple(found.point.tolist())
    shown = wrongs[0] if wrongs else None
    gross = found.grade < Grade.IN_TAIL and trial.comparison.pointless
    if shown and gross and _judged(found, shown)[0] is Severity.DIGITS:
        shown, wrongs = None, []  # Lost digits do not explain it, and not every value was tried.
    if shown:
        severity, excess, error = _judged(found, shown)
        same = (x for x in wrongs if _judged(found, x)[0] is severity)
        suspects = tuple(dict.fromkeys(x.call.request.target for x in same))
        point = tuple(shown.call.points[:, shown.row].tolist())
    elif found.grade in (Grade.NOT_FINITE, Grade.RAISED) and trial.comparison.pointless:
        excess += _excess_of_cause(found)
        severity = Severity.EDGE if excess else severity
    has_point = not trial.comparison.pointless or trial.sides.point
    slip, ordinary = "", severity is Severity.ORDINARY
    suspects = _narrowed(found, suspects, shown)
    if isinstance(adapter, PairAdapter) and not trial.error and (ordinary or not shown):
        point = point if shown or has_point else ()
        gap = abs(trial.sides.actual - trial.sides.expected)[found.index]
        small = bool(gap < 2 * MARGIN) and Target(("fit",)) not in suspects
        suspects, slip, rough, in_tails = diagnose(
            adapter, suspects, point, found.theta, ordinary=ordinary, small=small
        )
        if in_tails and ordinary:
            severity, excess = Severity.EDGE, 1
        if rough and found.grade is Grade.IN_TAIL:
            severity = Severity.DIGITS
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
    if shown or found.trial.error:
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

    # The plainest values first: at the failure's own point, or at ordinary ones if it has none.
    points, read = found.point[:, None], Reader(adapter)
    if trial.comparison.pointless and not trial.sides.point:
        points = np.hstack([PROBES[:, :2], RIM])
    for target in trial.read.used:
        with suppress(LibraryError), np.errstate(all="ignore"):
            if target.quantity[0] not in ROUTINES and exists(adapter, target.quantity, found.theta):
                read.turned(target.rotation)(target.quantity, points, found.theta)
    wrongs = wrong_values(adapter, read.calls, points[:, 0].tolist(), found.theta)
    if all(_judged(found, x)[0].rank > min(found.severity.rank, 1) for x in wrongs):
        more = wrong_values(adapter, trial.read.calls, found.point.tolist(), found.theta)
        wrongs = [*{str(x.value): x for x in (*more, *wrongs)}.values()]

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
    elif found.trial.comparison.at_edge and np.array_equal(wrong.call.points.T[0], found.point):
        excess -= AT_EDGE
    gap = abs(actual - exact)
    if math.isfinite(gap) and gap <= CLEAR * (
        abs(exact) if excess and exact else max(abs(exact), SMALL)
    ):
        return Severity.DIGITS, excess, gap / max(abs(exact), SMALL)
    error = gap / (abs(exact) or 1) if math.isfinite(gap) else 1.0
    return Severity.EDGE if excess else Severity.ORDINARY, excess, error


def _excess_of_cause(found: Violation) -> float:
    """An integral reaches into the corners, and may fail only for what happens there."""
    error = found.trial.error
    if error and error.request.size:
        request = snippets.smallest(found.adapter, error)
        return float(point_excess(np.array(request.arguments[:2])).max())
    if broken := snippets.least_extreme_nan(found.trial):
        return float(point_excess(broken[0].points)[broken[1]])
    return 0
