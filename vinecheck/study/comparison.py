"""Compares a study with another's per-cell means, as z-scores."""

import csv
import io
import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from scipy.special import stdtr

from vinecheck.errors import InputError
from vinecheck.files.reading import read_bytes
from vinecheck.study.cells import Cell, study_family, study_theta
from vinecheck.study.replication import MEASURES
from vinecheck.study.summary import Moments, Summary

FALSE_ALARM = 0.01
COLUMNS = (*Cell._fields, "replications", "sum_error_mean", "sum_error_sd")

Reference = Mapping[Cell, Mapping[str, Moments]]


@dataclass(frozen=True)
class Score:
    cell: Cell
    measure: str
    z: float
    """Positive where this study's mean is the larger."""
    p: float
    """Welch's two-sided test."""


@dataclass(frozen=True)
class Agreement:
    """All the scores of one family and kind of margins."""

    family: str
    margins: str
    scores: Sequence[Score]

    @property
    def discrepant(self) -> list[Score]:
        """By Bonferroni's bound, equal laws give any with a chance of about FALSE_ALARM."""
        found = [x for x in self.scores if x.p * len(self.scores) < FALSE_ALARM]
        return sorted(found, key=lambda x: -abs(x.z))

    @property
    def root_mean_square(self) -> float:
        return math.sqrt(sum(x.z**2 for x in self.scores) / len(self.scores))


def read_reference(path: Path) -> Reference:
    """A table with the columns of summary.csv."""
    try:
        content = read_bytes(path, 10**8, "Give a table with a row for each cell.")
        rows = csv.DictReader(io.StringIO(content.decode("utf-8-sig"), newline=""), restval="")
        if missing := [x for x in COLUMNS if x not in (rows.fieldnames or ())]:
            raise InputError(f"It lacks {', '.join(missing)}. Use the columns of summary.csv.")
        reference: dict[Cell, dict[str, Moments]] = {}
        for row in rows:
            try:
                if (cell := _cell_in(row)) in reference:
                    raise ValueError("its cell stands on an earlier line too")
                reference[cell] = {x: _moments_in(row, x) for x in MEASURES if row.get(f"{x}_sd")}
            except (ValueError, KeyError) as error:
                cause = str(error).rstrip(".")
                raise InputError(f"Line {rows.line_num}: {cause}. Correct it.") from None
    except (UnicodeError, csv.Error):
        raise InputError(f"Cannot compare with {path}. Save it as CSV in UTF-8.") from None
    except InputError as error:
        raise InputError(f"Cannot compare with {path}. {error}") from None
    return reference


def compare(summary: Summary, reference: Reference) -> list[Agreement]:
    groups: dict[tuple[str, str], list[Score]] = defaultdict(list)
    for x in summary.cells:
        for measure, theirs in reference.get(x.cell, {}).items():
            ours = x.moments.get(measure)
            if x.is_complete and ours and min(ours.count, theirs.count) > 1:
                score = Score(x.cell, measure, *welch(ours, theirs))
                groups[x.cell.family, x.cell.margins].append(score)
    return [Agreement(*key, scores) for key, scores in sorted(groups.items())]


def welch(ours: Moments, theirs: Moments) -> tuple[float, float]:
    """The difference of the means over its standard error, and its p-value."""
    first, second = ours.standard_error**2, theirs.standard_error**2
    gap = ours.mean - theirs.mean
    if not first + second:
        # Every replication on both sides stopped at a bound.
        return (math.copysign(math.inf, gap), 0.0) if gap else (0.0, 1.0)
    z, weight = gap / math.sqrt(first + second), first / (first + second)
    freedom = 1 / (weight**2 / (ours.count - 1) + (1 - weight) ** 2 / (theirs.count - 1))
    return z, float(2 * stdtr(freedom, -abs(z)))


def _cell_in(row: Mapping[str, str]) -> Cell:
    return Cell(
        study_family(row["family"]),
        row["structure"].lower(),
        int(row["trunc"]) if row["trunc"] else None,
        study_theta(row["theta"]),
        row["margins"].lower(),
        int(row["dim"]),
        int(row["n"]),
    )


def _moments_in(row: Mapping[str, str], measure: str) -> Moments:
    mean, sd = float(row[f"{measure}_mean"]), float(row[f"{measure}_sd"])
    if not (abs(mean) < 1e100 and 0 <= sd < 1e100):
        raise ValueError(f"{measure} needs a finite mean, and a finite sd of at least 0")
    return Moments(int(row["replications"]), mean, sd)
