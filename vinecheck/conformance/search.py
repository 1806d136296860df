"""Searches for violations of one law, and pushes each toward an ordinary input.

Hypothesis would stop at the first fault, and would call the code once per point. Here one call
takes a batch of points, and a fault in one tail does not hide another beside a parameter's limit.
"""

import math
from collections.abc import Iterable, Iterator
from itertools import chain, count, cycle, repeat
from typing import Any, NamedTuple

import numpy as np

from vinecheck.arrays import Floats, Ints
from vinecheck.conformance import inputs
from vinecheck.conformance.adapters import Adapter, Theta
from vinecheck.conformance.laws import Law, Over
from vinecheck.conformance.ordinary import (
    ordinary_points,
    ordinary_thetas,
    point_excess,
    theta_excess,
)
from vinecheck.conformance.reading import Comparison
from vinecheck.conformance.results import Severity
from vinecheck.conformance.trials import CENTRE, Grade, Trial, Violation, attempt

POINTS = 90
# For so many examples, one more is tried at round, ordinary values.
PER_ORDINARY = 6
# So many more examples are tried while no comparison has been able to tell.
SECOND_CHANCES = 8


class Budget(NamedTuple):
    examples: int
    seed: int


def search(
    adapter: Adapter, law: Law, comparisons: list[Comparison], budget: Budget
) -> tuple[int, list[Violation]]:
    """The number of comparisons that could tell, and the violations that are worth showing."""
    compared, best, rough = 0, dict[Any, Violation](), set()
    planned, batches = _batches(adapter, law, budget)
    for turn, (points, theta) in enumerate(batches):
        if turn >= planned + (0 if compared else SECOND_CHANCES):
            break
        known: dict[Any, Any] = {}
        for place, comparison in enumerate(comparisons):
            settled = best.get((inputs.INTERIOR, place))
            if law.over is Over.PARAMETERS and settled and settled.grade is Grade.GROSS:
                continue
            trial = attempt(adapter, comparison, points, theta, 1000 * budget.seed + turn, known)
            compared += int((trial.grades != Grade.SILENT).sum())
            if trial.grades.min() >= Grade.HOLDS:
                continue
            if Grade.SLIGHT in trial.grades[point_excess(trial.points) == 0]:
                rough.add(place)
            for found in _candidates(trial, place, _without_echoes(trial)):
                if _slot(found) not in best or found.rank < best[_slot(found)].rank:
                    _keep(best, found.isolated())
    pushed: dict[Any, Violation] = {}
    for found in best.values():
        # Digits that are lost everywhere are all that a small value in a tail has.
        if found.grade is not Grade.IN_TAIL or found.place not in rough:
            _keep(pushed, _push(law, found))
    return compared, sorted(pushed.values(), key=lambda x: (x.severity.rank, x.region, x.rank))


def _slot(found: Violation) -> tuple[int, int]:
    """One violation is kept for each region, and in the interior one for each clear fault."""
    apart = found.region == inputs.INTERIOR and found.severity is Severity.ORDINARY
    return found.region, found.place if apart else -1


def _keep(best: dict[Any, Violation], found: Violation) -> None:
    best[_slot(found)] = min(best.get(_slot(found), found), found, key=lambda x: x.rank)


def _candidates(trial: Trial, place: int, grades: Ints) -> Iterator[Violation]:
    """The best of the trial in each region: among its ordinary points, and among the others."""
    excess = point_excess(trial.points)
    groups = 2 * inputs.regions(trial.read.root, trial.points, trial.theta) + (excess > 0)
    for group in np.unique(groups[grades < Grade.HOLDS]):
        rows = np.flatnonzero((groups == group) & (grades == grades[groups == group].min()))
        rows = rows[excess[rows] == excess[rows].min()]
        simplest = min(rows.tolist(), key=lambda row: inputs.point_size(trial.points[:, row]))
        yield Violation(trial, simplest, place)


def _without_echoes(trial: Trial) -> Ints:
    """What fails as badly in the middle is no fault of the tails, and must not hide one there."""
    tail, grades = inputs.in_tail(trial.points), trial.grades
    return np.where(tail & (grades >= grades[~tail].min(initial=Grade.HOLDS)), Grade.HOLDS, grades)


def _batches(
    adapter: Adapter, law: Law, budget: Budget
) -> tuple[int, Iterator[tuple[Floats, Theta]]]:
    """How many are planned, and batches without end."""
    rng, examples = np.random.default_rng(budget.seed), budget.examples
    if law.over is Over.PARAMETERS:
        planned = max(math.ceil(examples / law.cost), min(examples, 3))
        first = ordinary_thetas(adapter)[: math.ceil(0.7 * planned)]
        # The quadrature cannot resolve every ridge of strong dependence.
        others = (
            inputs.weakened(adapter, theta) if turn % 2 else theta
            for turn, theta in zip(count(), iter(lambda: inputs.plain_theta(adapter, rng), None))
        )
        return planned if adapter.parameters else 1, zip(repeat(CENTRE), chain(first, others))
    thetas = inputs.draw_thetas(adapter, rng)
    extra = ordinary_thetas(adapter)[: examples // PER_ORDINARY] if examples >= PER_ORDINARY else ()
    if law.over is Over.POINTS:
        thetas, extra = cycle([tuple(map(float, adapter.independence or ()))]), ()
    drawn = ((inputs.draw_points(adapter, rng, POINTS), theta) for theta in thetas)
    return examples + len(extra), chain(zip(repeat(ordinary_points(adapter)), extra), drawn)


def _push(law: Law, found: Violation) -> Violation:
    """Move to inputs that are more ordinary, and then to simpler ones, while they fail as badly."""
    adapter = found.adapter
    if found.excess and law.over is not Over.PARAMETERS:
        # A leap finds what small steps would not, such as a fault in a band of the square.
        thetas = [found.theta, *(ordinary_thetas(adapter) if law.over is Over.BOTH else ())[:4]]
        points = ordinary_points(adapter)
        points = np.hstack([points, found.point[:, None]]) if found.alone else points
        found = _better(found, zip(repeat(points), thetas)) or found
    while found.alone:
        points, theta = inputs.simpler_points(found.point), found.trial.theta
        thetas = [] if law.over is Over.POINTS else inputs.nearby_thetas(adapter, theta)
        now = theta_excess(adapter, theta), inputs.theta_size(theta)
        if law.over is Over.PARAMETERS:
            # Each try is dear, and round values have been tried first.
            thetas, now = [x for x in thetas if inputs.is_plain(adapter, x)], (now[0], (0, 0))
        ranked = sorted(((theta_excess(adapter, x), inputs.theta_size(x)), x) for x in thetas)
        thetas = [x for size, x in ranked if size < now]
        moves = thetas if found.trial.comparison.pointless else [theta, *thetas]
        if not (better := _better(found, zip(repeat(points), moves))):
            break
        found = better
    return found


def _better(found: Violation, batches: Iterable[tuple[Floats, Theta]]) -> Violation | None:
    """From the first batch that has one."""
    comparison, seed = found.trial.comparison, found.trial.read.seed
    for points, theta in batches:
        trial = attempt(found.adapter, comparison, points, theta, seed)
        options = _candidates(trial, found.place, trial.grades)
        other = min(options, key=lambda x: x.rank, default=found)
        if other.rank < found.rank and (other := other.isolated()).rank < found.rank:
            return other
    return None
