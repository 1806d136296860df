"""Tries one comparison at some inputs, and grades what comes of it."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from typing import Any

import numpy as np

from vinecheck.arrays import Floats, Ints
from vinecheck.conformance import inputs
from vinecheck.conformance.adapters import Adapter, Theta
from vinecheck.conformance.ordinary import point_excess, theta_excess
from vinecheck.conformance.reading import Comparison, LibraryError, Reader, Sides
from vinecheck.conformance.results import Severity

# Errors, as shares of the right value. Beyond the first, fewer than three digits are right.
CLEAR = 1e-3
GROSS = 0.05
# At ordinary inputs, an error in a smaller value is taken as a share of this.
SMALL = 0.1
# A comparison counts only if it would have noticed an error of this share of max(1, |value|).
INFORMATIVE = 0.05
# The excess of a comparison that is made beside an edge.
AT_EDGE = 8
CENTRE = np.full((2, 1), 0.5)


class Grade(IntEnum):
    """In the order in which violations are preferred: a wrong number hides best, so it is first."""

    GROSS = 0
    CLEAR = 1
    NOT_FINITE = 2
    RAISED = 3
    IN_TAIL = 4
    """Clear beside the small value of a tail, but lost digits could explain it."""
    SLIGHT = 5
    HOLDS = 6
    SILENT = 7


@dataclass(frozen=True)
class Trial:
    """One comparison at a batch of points."""

    comparison: Comparison
    points: Floats
    theta: Theta
    grades: Ints
    sizes: Floats
    sides: Sides
    read: Reader
    error: LibraryError | None = None


def attempt(
    adapter: Adapter,
    comparison: Comparison,
    points: Floats,
    theta: Theta,
    seed: int = 0,
    known: dict[Any, Any] | None = None,
) -> Trial:
    """With `known`, the memory of a search, a hasty reading comes first: most comparisons hold."""
    if known is not None and not comparison.pointless:
        with suppress(LibraryError), np.errstate(all="ignore"):
            read = Reader(adapter, seed, hasty=True, known=known)
            sides = comparison.sides(read, points, theta)
            gap = np.abs(sides.actual - sides.expected)
            if (np.isfinite(gap) & (gap <= sides.tolerance)).all():
                grades = _unless_wrong(sides)
                return Trial(comparison, points, theta, grades, 0 * points[0], sides, read)
    points = CENTRE if comparison.pointless else points
    read, count = Reader(adapter, seed, known={} if known is None else known), points.shape[1]
    with np.errstate(all="ignore"):
        try:
            sides = comparison.sides(read, points, theta)
        except LibraryError as error:
            grades = np.full(count, Grade.RAISED if count == 1 else Grade.SILENT)
            # Halve the batch until one point is to blame. If none is, the batch itself is.
            for half in np.array_split(np.arange(count), 2) if count > 1 else ():
                grades[half] = attempt(adapter, comparison, points[:, half], theta, seed).grades
                if Grade.RAISED in grades:
                    break
            else:
                grades[0] = Grade.RAISED
            nothing = np.full(count, np.nan)
            sides = Sides(nothing, nothing, nothing, error.recipe)
            return Trial(comparison, points, theta, grades, np.ones(count), sides, read, error)
        gap, scale = np.abs(sides.actual - sides.expected), np.abs(sides.expected)
        grades, sizes = _unless_wrong(sides), np.zeros(count)
        if (wrong := (gap > sides.tolerance) | ~np.isfinite(gap)).any():
            sizes = gap / np.maximum(scale, SMALL) if sides.size is None else sizes + sides.size
            if comparison.coarse and (sizes[wrong] > CLEAR).any():
                with suppress(LibraryError):
                    firm = comparison.coarse(Reader(adapter), points, theta)
                    sizes = np.fmin(sizes, firm / np.maximum(scale, SMALL))
            in_tail = (point_excess(points) > 0) & (scale > 0) & (gap > CLEAR * scale)
            cases = [~wrong, ~np.isfinite(gap), sizes > GROSS, sizes > CLEAR, in_tail]
            order = [grades, Grade.NOT_FINITE, Grade.GROSS, Grade.CLEAR, Grade.IN_TAIL]
            grades = np.select(cases, order, Grade.SLIGHT)  # type: ignore[arg-type]
            sizes = np.where(np.isfinite(gap), sizes, 1)
    return Trial(comparison, points, theta, grades, sizes, sides, read)


def _unless_wrong(sides: Sides) -> Ints:
    sharp = sides.tolerance < INFORMATIVE * np.maximum(1, np.abs(sides.expected))
    return np.where(sharp, Grade.HOLDS, Grade.SILENT)


@dataclass(frozen=True)
class Violation:
    """A point of a trial at which the comparison fails."""

    trial: Trial
    index: int
    place: int
    """Of the comparison, among the law's."""
    alone: bool = True
    """Whether it fails, or is taken to fail, without the trial's other points."""

    @property
    def adapter(self) -> Adapter:
        return self.trial.read.root

    @property
    def grade(self) -> Grade:
        return Grade(self.trial.grades[self.index])

    @property
    def point(self) -> Floats:
        return np.asarray(self.trial.sides.point or self.trial.points[:, self.index])

    @property
    def theta(self) -> Theta:
        return self.trial.sides.theta or self.trial.theta

    @cached_property
    def excess(self) -> float:
        """How far the input is from an ordinary one."""
        points = self.point[:, None] if self.alone else self.trial.points
        excess = float(point_excess(points).max()) + theta_excess(self.adapter, self.theta)
        return round(excess + AT_EDGE * self.trial.comparison.at_edge, 2)

    @property
    def severity(self) -> Severity:
        if self.grade is Grade.SLIGHT:
            return Severity.DIGITS
        return Severity.EDGE if self.excess else Severity.ORDINARY

    @property
    def region(self) -> int:
        return int(inputs.regions(self.adapter, self.point[:, None], self.theta)[0])

    @cached_property
    def rank(self) -> tuple[Any, ...]:
        """The least is the one most worth showing."""
        sizes = inputs.point_size(self.point), inputs.theta_size(self.theta)
        # Dependence that is plain to see says more than a special value does.
        special = not inputs.is_plain(self.adapter, self.theta)
        return self.severity.rank, self.grade, self.place, self.excess, special, *sizes

    def isolated(self) -> "Violation":
        """With the fewest other points that it needs: vectorised code may mix them up."""
        trial, found = self.trial, dict[tuple[int, ...], Violation]()

        def fails(rows: list[int]) -> bool:
            points, seed = trial.points[:, rows], trial.read.seed
            again = attempt(self.adapter, trial.comparison, points, trial.theta, seed)
            found[*rows,] = Violation(again, rows.index(self.index), self.place, len(rows) == 1)
            return found[*rows,].grade is self.grade

        if trial.points.shape[1] == 1:
            return self
        rows = fewest(trial.points.shape[1], self.index, fails)
        return found[*rows,] if rows else self


def fewest(count: int, index: int, fails: Callable[[list[int]], bool]) -> list[int]:
    """A short list of rows, in their order, among which row `index` still fails.

    It is empty if even all the rows do not, as when the code draws random numbers.
    """
    if fails([index]):
        return [index]
    others = [row for row in range(count) if row != index]
    if not fails(list(range(count))):
        return []
    while len(others) > 1:
        halves = others[: len(others) // 2], others[len(others) // 2 :]
        if (half := next((x for x in halves if fails(sorted([index, *x]))), None)) is None:
            break
        others = half
    return sorted([index, *others])
