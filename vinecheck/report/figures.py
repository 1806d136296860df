"""Draws a figure as SVG in the house style. The same figure gives the same bytes."""

import io
import re
import warnings
from typing import Any

from vinecheck.report.document import COLOURS, Figure

SERIES = (COLOURS["info"], "#d9730d", COLOURS["good"], "#8a4fb0", COLOURS["bad"], "#5b6470")
STYLE = {
    "axes.edgecolor": "#9aa1ab",
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 9.5,
    "font.size": 9,
    "grid.color": "#e9ebee",
    "legend.frameon": False,
    "lines.linewidth": 1.5,
    "lines.markersize": 3.5,
    "svg.hashsalt": "vinecheck",
}


def svg(figure: Figure) -> str:
    import matplotlib.figure
    import matplotlib.style
    from cycler import cycler

    styles: list[Any] = ["default", STYLE, {"axes.prop_cycle": cycler(color=SERIES)}]
    with matplotlib.style.context(styles), warnings.catch_warnings():
        # Column names stay text in a figure, so matplotlib need not have their letters.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        canvas = matplotlib.figure.Figure(figsize=figure.size, layout="constrained")
        figure.draw(canvas)
        text = io.StringIO()
        canvas.savefig(text, format="svg", metadata={"Date": None, "Creator": None})
    drawing = text.getvalue()
    return re.sub(r"\s*\n\s*", " ", drawing[drawing.index("<svg") :]).strip() + "\n"
