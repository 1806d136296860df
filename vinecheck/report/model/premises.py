"""The tests of the theory's premises on the data, and pictures of the edges that fail them."""

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy.special import ndtr, ndtri

from vinecheck.estimation.labels import edge_label
from vinecheck.estimation.premises.record import Name, Picture, Premise, joined
from vinecheck.report.document import (
    COLOURS,
    Badge,
    Block,
    Figure,
    Finding,
    Paragraph,
    Section,
    Table,
    literal,
)
from vinecheck.report.model.parts import Part
from vinecheck.trust.appraisal import Appraisal

if TYPE_CHECKING:
    import matplotlib.figure

MEANINGS: dict[Name, str] = {
    "independent": "independent rows",
    "continuous": "no harmful ties",
    "uniform": "right margins",
    "families": "families that fit",
    "simplified": "constant conditional dependence",
}
BADGES = {
    "fails": Badge("fails", "bad"),
    "in doubt": Badge("in doubt", "warn"),
    "holds": Badge("passed", "good"),
    "untested": Badge("not tested", "info"),
}
INTRODUCTION = (
    "The theory takes five things for granted, and each was tested on your data. With enough rows "
    "any model is rejected, so a fault counts only if it is both beyond chance and large enough to "
    "matter."
)
# The shares of a pair copula's mass that the contours enclose.
ENCLOSED = (0.99, 0.9, 0.5)
CAPTION = (
    "The rows as normal scores, and the fitted pair copula's contours. If it fitted, they would "
    "enclose 50, 90 and 99 % of the points, all the way round."
)


def premise_finding(premise: Premise) -> Finding:
    return Finding(
        _badge(premise),
        literal(premise.title),
        literal(premise.text),
        _with_code(premise.advice),
        link="premises",
    )


def premises_part(found: Appraisal) -> Part:
    premises = found.advice.premises
    rows: list[list[str | Badge]] = [
        [MEANINGS[each.name], _badge(each), literal(f"{each.title}. {each.text}")]
        for each in premises
    ]
    blocks: list[Block] = [Paragraph(INTRODUCTION), Table(("assumption", "", "finding"), rows)]
    blocks += [_figure(each) for each in premises if each.pictures]
    passed = [MEANINGS[each.name] for each in premises if each.holds]
    title = f"Tested, with nothing found against them: {joined(passed)}" if passed else ""
    findings = [Finding(BADGES["holds"], title, link="premises")] if passed else []
    return Part(findings, [Section("Tests on your data", "premises", blocks)], {})


def premise_data(found: Appraisal, premise: Premise) -> dict[str, Any]:
    fit, by_edge = found.fit, premise.name != "independent" and bool(premise.harm)
    return {
        "name": premise.name,
        "holds": premise.holds,
        "figure": premise.figure,
        "text": str(premise),
        "status": premise.status,
        "remedied": premise.remedied,
        "columns": premise.columns,
        "edges": [edge_label(fit.vine, fit.names, edge) for edge in premise.edges if by_edge],
    }


def _badge(premise: Premise) -> Badge:
    return Badge("allowed for", "info") if premise.remedied else BADGES[premise.status]


def _with_code(advice: str) -> str:
    """The product's own commands and flags as code, and the rest as it is."""
    code = r"`vinecheck fit`|--errors hac|--margins ranks|--family|\b(?:errors|margins)=\"\w+\""
    pieces = re.split(f"({code})", advice)
    return "".join(f"`{x.strip('`')}`" if i % 2 else literal(x) for i, x in enumerate(pieces))


def _figure(premise: Premise) -> Figure:
    size = 2.9 * len(premise.pictures), 3.1
    return Figure(premise.name, CAPTION, lambda figure: _draw(figure, premise.pictures), size)


def _draw(figure: "matplotlib.figure.Figure", pictures: Sequence[Picture]) -> None:
    import matplotlib

    # The browser then draws the columns' names, in whatever script they are.
    matplotlib.rcParams["svg.fonttype"] = "none"
    z = np.linspace(-3.8, 3.8, 121)
    for axes, each in zip(
        figure.subplots(1, len(pictures), squeeze=False)[0], pictures, strict=True
    ):
        density = each.copula.pdf(ndtr(z), ndtr(z)[:, None]) * np.exp(-(z**2 + z[:, None] ** 2) / 2)
        heights = np.sort(density, axis=None)[::-1]
        levels = heights[np.searchsorted(np.cumsum(heights) / heights.sum(), ENCLOSED)]
        axes.plot(*ndtri(each.points), ".", color=COLOURS["info"], alpha=0.45, ms=3, mew=0)
        axes.contour(z, z, density, np.unique(levels), colors=COLOURS["bad"], linewidths=1.1)
        axes.set_title(each.title, parse_math=False, wrap=True)
        axes.set_xlabel(each.axes[0], parse_math=False)
        axes.set_ylabel(each.axes[1], parse_math=False)
        axes.set_aspect("equal")
