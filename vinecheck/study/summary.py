"""Each cell's statistics, and the errors along the growth regimes."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from vinecheck.arrays import Floats
from vinecheck.study.cells import Cell, Study
from vinecheck.study.checkpoint import Checkpoint
from vinecheck.study.regimes import interpolated, regime_sizes
from vinecheck.study.replication import MEASURES


@dataclass(frozen=True)
class Moments:
    count: int
    mean: float
    sd: float
    """NaN for a single replication."""

    @property
    def standard_error(self) -> float:
        return self.sd / math.sqrt(self.count)


@dataclass(frozen=True)
class Box:
    """Quartiles, and Tukey's whiskers: the farthest values within 1.5 boxes of the box."""

    low: float
    first: float
    median: float
    third: float
    high: float
    outliers: Sequence[float]


@dataclass(frozen=True)
class CellSummary:
    cell: Cell
    planned: int
    done: int
    failures: Sequence[str]
    cpu_seconds: float
    moments: Mapping[str, Moments]
    """By measure, over the replications that did not fail. Not normalised."""
    boxes: Mapping[str, Box]
    """Of each sum of errors, times sqrt(n) / d."""

    @property
    def is_complete(self) -> bool:
        return self.done == self.planned


@dataclass(frozen=True)
class RegimePoint:
    """The mean maximum error at a regime's n, times sqrt(n / log d)."""

    cell: Cell
    """With n rounded."""
    regime: str
    measure: str
    direct: float | None
    interpolated: float | None
    is_extrapolated: bool


@dataclass(frozen=True)
class Summary:
    study: Study
    releases: Sequence[str]
    cells: Sequence[CellSummary]
    regimes: Sequence[RegimePoint]


def summarise(checkpoint: Checkpoint) -> Summary:
    study = checkpoint.study
    cells = [_cell_summary(checkpoint, cell) for cell in study.cells]
    return Summary(study, sorted(checkpoint.releases), cells, list(_regime_points(study, cells)))


def _cell_summary(checkpoint: Checkpoint, cell: Cell) -> CellSummary:
    outcomes = [outcome for _, outcome in sorted(checkpoint.outcomes[cell].items())]
    values = np.array([x for x in outcomes if not isinstance(x, str)])
    columns = dict(zip(MEASURES, values.T, strict=False))
    scale = math.sqrt(cell.n) / cell.dim
    return CellSummary(
        cell,
        checkpoint.study.replications[cell],
        len(outcomes),
        [x for x in outcomes if isinstance(x, str)],
        checkpoint.cpu_seconds.get(cell, 0.0),
        {name: moments(x) for name, x in columns.items()},
        {name: _box(x * scale) for name, x in columns.items() if name.startswith("sum")},
    )


def moments(values: Floats) -> Moments:
    sd = float(values.std(ddof=1)) if len(values) > 1 else math.nan
    return Moments(len(values), float(values.mean()), sd)


def _box(values: Floats) -> Box:
    first, median, third = np.quantile(values, [0.25, 0.5, 0.75]).tolist()
    reach = 1.5 * (third - first)
    inside = (first - reach <= values) & (values <= third + reach)
    low, high = float(values[inside].min()), float(values[inside].max())
    return Box(low, first, median, third, high, values[~inside].tolist())


def _regime_points(study: Study, cells: Sequence[CellSummary]) -> Iterator[RegimePoint]:
    series: dict[tuple[Cell, str], dict[int, float]] = defaultdict(dict)
    for x in cells:
        for measure in x.moments:
            if x.is_complete and measure.startswith("max"):
                series[x.cell._replace(n=0), measure][x.cell.n] = x.moments[measure].mean
    for (model, measure), means in series.items():
        grid = {n: x for n, x in means.items() if model._replace(n=n) not in study.for_regimes}
        for regime, size in regime_sizes(model.family, model.dim).items():
            n = round(size)
            direct = _normalised(means.get(n), n, model.dim)
            between = _normalised(interpolated(grid, size), size, model.dim)
            if direct is not None or between is not None:
                is_beyond = between is not None and not min(grid) <= size <= max(grid)
                yield RegimePoint(model._replace(n=n), regime, measure, direct, between, is_beyond)


def _normalised(error: float | None, n: float, dim: int) -> float | None:
    return None if error is None else error * math.sqrt(n / math.log(dim))
