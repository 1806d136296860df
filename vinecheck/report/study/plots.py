"""The paper's kinds of figure, with a panel for each structure and theta."""

import math
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, TypeVar

from vinecheck.report.figures import SERIES
from vinecheck.study.cells import Cell
from vinecheck.study.regimes import REGIMES
from vinecheck.study.summary import CellSummary, RegimePoint

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

SHAPES = {"c": "C-vine", "d": "D-vine", "random": "Random R-vine"}
GROWTH = dict(zip(REGIMES, ("n ~ d", "n ~ d²", "n ~ d³"), strict=True))
RATES = {0.0: "√(n / ln d)", 0.5: "√(n / (d ln d))", 1.0: "√(n / (d² ln d))"}
COLUMNS = 3
INK = "#22262c"

Item = TypeVar("Item", CellSummary, RegimePoint)


def size(items: Sequence[CellSummary] | Sequence[RegimePoint]) -> tuple[float, float]:
    count = len({_title(x.cell) for x in items})
    return 9.6 if count > 1 else 7.0, 0.7 + 2.2 * math.ceil(count / COLUMNS)


def draw_regimes(points: Sequence[RegimePoint], figure: "Figure") -> None:
    for axes, own in _panels(points, figure):
        _curves(axes, own, 0.0)
    figure.supylabel(f"{RATES[0]} × mean maximum error", fontsize=9)
    _legend(figure, {GROWTH[x]: SERIES[i] for i, x in enumerate(REGIMES)})


def draw_rates(points: Sequence[RegimePoint], figure: "Figure") -> None:
    for axes, (power, name) in zip(figure.subplots(1, len(RATES)), RATES.items(), strict=True):
        _curves(axes, points, power)
        axes.set(title=f"{name} × mean maximum error", xlabel="d")
    _legend(figure, {GROWTH[x]: SERIES[i] for i, x in enumerate(REGIMES)})


def draw_boxes(cells: Sequence[CellSummary], measure: str, figure: "Figure") -> None:
    sizes = sorted({x.cell.n for x in cells})
    colours = {n: SERIES[i % len(SERIES)] for i, n in enumerate(sizes)}
    for axes, own in _panels(cells, figure):
        dims = sorted({x.cell.dim for x in own})
        step = 0.8 / len(sizes)
        for i, n in enumerate(sizes):
            shift = (i + 0.5) * step - 0.4
            boxes = [
                (dims.index(x.cell.dim) + shift, x.boxes[measure]) for x in own if x.cell.n == n
            ]
            # A few paths for all of a colour's boxes keep the file small.
            whiskers = [p for x, b in boxes for p in ((x, b.low), (x, b.high), (math.nan,) * 2)]
            bodies = [p for x, b in boxes for p in ((x, b.first), (x, b.third), (math.nan,) * 2)]
            medians = [(x, b.median) for x, b in boxes]
            outliers = [(x, y) for x, b in boxes for y in _extremes(b.low, b.high, b.outliers)]
            width = min(14.0, 150 * step / len(dims))
            _plot(axes, whiskers, color=colours[n], linewidth=0.7)
            _plot(axes, bodies, color=colours[n], linewidth=width, solid_capstyle="butt")
            _plot(axes, medians, color=INK, marker="_", markersize=width, linestyle="")
            _plot(axes, outliers, color=colours[n], marker="_", markersize=2, linestyle="")
        axes.axhline(0, color=INK, linewidth=0.6, zorder=1)
        axes.set_xticks(range(len(dims)), list(map(str, dims)))
        axes.set_xlim(-0.5, len(dims) - 0.5)
        axes.grid(axis="x", visible=False)
    figure.supylabel("√n / d × sum of errors", fontsize=9)
    _legend(figure, {f"n = {n}": colour for n, colour in colours.items()})


def _extremes(low: float, high: float, outliers: Sequence[float]) -> list[float]:
    least, greatest = min(outliers, default=low), max(outliers, default=high)
    return [least] * (least < low) + [greatest] * (greatest > high)


def _curves(axes: "Axes", points: Sequence[RegimePoint], power: float) -> None:
    for regime, colour in zip(REGIMES, SERIES, strict=False):
        own = sorted((x for x in points if x.regime == regime), key=lambda x: x.cell.dim)
        direct = [(x.cell.dim, x.direct / x.cell.dim**power) for x in own if x.direct]
        between = [(x.cell.dim, x.interpolated / x.cell.dim**power) for x in own if x.interpolated]
        dashed = {"linestyle": "--", "linewidth": 0.9, "markersize": 5, "markerfacecolor": "none"}
        _plot(axes, between, color=colour, marker="o", **dashed)
        _plot(axes, direct, color=colour, marker="o")
    axes.set_ylim(0, 1.08 * axes.dataLim.y1)


def _plot(axes: "Axes", points: Sequence[tuple[float, ...]], **style: object) -> None:
    if points:
        (line,) = axes.plot([x for x, _ in points], [y for _, y in points])
        line.set(**style)


def _panels(items: Sequence[Item], figure: "Figure") -> Iterator[tuple["Axes", list[Item]]]:
    titles = sorted({_title(x.cell) for x in items})
    columns = min(len(titles), COLUMNS)
    for i, title in enumerate(titles):
        axes = figure.add_subplot(math.ceil(len(titles) / columns), columns, i + 1)
        axes.set(title=title, xlabel="d" if i >= len(titles) - columns else "")
        axes.locator_params(axis="y", nbins=4)
        yield axes, [x for x in items if _title(x.cell) == title]


def _title(cell: Cell) -> str:
    return f"{SHAPES[cell.structure]}, θ = {cell.theta}"


def _legend(figure: "Figure", colours: dict[str, str]) -> None:
    from matplotlib.patches import Patch

    handles = [Patch(color=colour, label=label) for label, colour in colours.items()]
    figure.legend(handles=handles, loc="outside upper center", ncols=min(len(handles), 6))
