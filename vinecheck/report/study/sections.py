"""A section of figures for each family, and the comparison with another study."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

from vinecheck.files.wording import counted
from vinecheck.report.document import Badge, Block, Figure, Finding, Paragraph, Section, Table
from vinecheck.report.model.parts import number
from vinecheck.report.study import plots
from vinecheck.study.cells import Cell
from vinecheck.study.comparison import FALSE_ALARM, Agreement
from vinecheck.study.replication import MEASURES
from vinecheck.study.summary import CellSummary, Summary

NAMES = {"signed-gumbel": "Gumbel", "gumbel-mixture": "Gumbel mixture", "student": "Student's t"}
MARGINS = {"known": "known margins", "ranks": "rank margins"}
HARDEST = Cell("gaussian", "d", None, "0.5/sqrt(t+1)", "known", 0, 0)
MOST_LISTED = 8


class Part(NamedTuple):
    """The cells that share figures."""

    family: str
    trunc: int | None
    margins: str

    @classmethod
    def of(cls, cell: Cell) -> "Part":
        return cls(cell.family, cell.trunc, cell.margins)

    @property
    def title(self) -> str:
        cut = f", {self.trunc}-truncated" if self.trunc else ""
        return f"{family_title(self.family)}{cut}, {MARGINS[self.margins]}"

    @property
    def anchor(self) -> str:
        return "-".join(str(x) for x in self if x)


def family_title(family: str) -> str:
    is_acronym = family == "fgm" or family.startswith("bb")
    return NAMES.get(family, family.upper() if is_acronym else family.capitalize())


def parts(summary: Summary) -> dict[Part, list[CellSummary]]:
    found = defaultdict(list)
    for x in summary.cells:
        found[Part.of(x.cell)].append(x)
    return dict(sorted(found.items(), key=lambda x: x[0]._replace(trunc=x[0].trunc or 0)))


def model_text(cell: Cell) -> str:
    cut = f", {cell.trunc}-truncated" if cell.trunc else ""
    return f"{plots.SHAPES[cell.structure]}{cut}, `{cell.theta}`"


def figure_sections(summary: Summary) -> Iterator[Section]:
    for part, cells in parts(summary).items():
        if figures := [*_regime_figures(summary, part), *_box_figures(summary, part, cells)]:
            yield Section(part.title, part.anchor, figures)


def _regime_figures(summary: Summary, part: Part) -> Iterator[Figure]:
    # The regimes are made for full vines, and the paper draws them for known margins.
    if part.trunc or (part.margins == "ranks" and part._replace(margins="known") in parts(summary)):
        return
    for measure in MEASURES[1::2]:
        points = [x for x in summary.regimes if (Part.of(x.cell), x.measure) == (part, measure)]
        if len({x.cell.dim for x in points}) < 2:
            continue
        caption = (
            f"Maximum error{_of(part, measure)} along the growth regimes. Solid: run at the "
            "regime's $n$. Dashed: the paper's log-log interpolation or extrapolation."
        )
        draw = partial(plots.draw_regimes, points)
        yield Figure(_name(part, measure), caption, draw, plots.size(points))
        hardest = [x for x in points if x.cell._replace(dim=0, n=0) == HARDEST]
        if len({x.cell.dim for x in hardest}) > 1:
            caption = f"{model_text(HARDEST)} at the usual rate and at two slower ones."
            yield Figure("slower-rates", caption, partial(plots.draw_rates, hardest), (9.6, 2.9))


def _box_figures(summary: Summary, part: Part, cells: Sequence[CellSummary]) -> Iterator[Figure]:
    complete = [x for x in cells if x.is_complete]
    on_grid = [x for x in complete if x.cell not in summary.study.for_regimes] or complete
    for measure in MEASURES[::2]:
        if shown := [x for x in on_grid if measure in x.boxes]:
            caption = (
                f"Sum of errors{_of(part, measure)}: quartiles, Tukey's whiskers, and the farthest "
                "value beyond each."
            )
            draw = partial(plots.draw_boxes, shown, measure)
            yield Figure(_name(part, measure), caption, draw, plots.size(shown))


def _name(part: Part, measure: str) -> str:
    return f"{part.anchor}-{measure.replace('_', '-')}"


def _of(part: Part, measure: str) -> str:
    if part.family != "student":
        return ""
    return r" in $\nu$" if measure.endswith("nu") else r" in $\rho$"


def agreement_finding(group: Agreement) -> Finding:
    cells, off = ({x.cell for x in scores} for scores in (group.scores, group.discrepant))
    title = f"{family_title(group.family)}, {MARGINS[group.margins]}: "
    title += f"{len(off)} of {counted(len(cells), 'cell')} differ from the reference"
    largest = max(abs(x.z) for x in group.scores)
    text = (
        f"Its {len(group.scores)} z-scores have root mean square {group.root_mean_square:.2f}, "
        f"and the largest has size {largest:.1f}."
    )
    return Finding(Badge("differs", "warn") if off else Badge("agrees", "good"), title, text)


def comparison_section(groups: Sequence[Agreement], source: str) -> Section:
    text = (
        f"Each complete cell that {source} has too gives a z-score for each mean: this study's "
        "minus that one's, over the standard error of the difference. Equal laws give a root mean "
        "square near 1. A cell differs if Welch's test rejects at "
        f"{FALSE_ALARM:.0%} divided by the number of scores for its family and margins. "
        "`report.json` has every score."
    )
    blocks: list[Block] = [Paragraph(text)]
    for group in groups:
        rows = [
            [model_text(x.cell), str(x.cell.dim), str(x.cell.n), f"`{x.measure}`", number(x.z)]
            for x in group.discrepant[:MOST_LISTED]
        ]
        caption = f"{family_title(group.family)}, {MARGINS[group.margins]}: the largest "
        caption += f"{len(rows)} of {counted(len(group.discrepant), 'difference')}."
        blocks += [Table(["model", "$d$", "$n$", "mean of", "z"], rows, caption)] if rows else []
    return Section("Comparison", "comparison", blocks)
