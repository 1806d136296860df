"""The first trees, drawn with the data's column names and their worst edges marked."""

from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import depth_first_order, shortest_path

from vinecheck.arrays import Floats, Ints
from vinecheck.files.wording import plain
from vinecheck.model import graph, indexing
from vinecheck.report.document import COLOURS, Figure, Paragraph, Section
from vinecheck.report.model.parts import Part
from vinecheck.trust.appraisal import Appraisal

if TYPE_CHECKING:
    import matplotlib.figure

TREES_DRAWN = 3
MOST_NODES = 200
LONGEST_NAME = 14
# What fits on a figure at the labels' size.
LETTERS_ACROSS = 140
MOST_ROWS = 60
# An edge gets the first mark that applies.
MARKS: dict[str, dict[str, Any]] = {
    "no interval to rely on": {"color": COLOURS["bad"], "linewidth": 3},
    "stored values are off": {"color": "#d9730d", "linewidth": 3, "linestyle": (0, (3, 1))},
    "least precise τ in this tree": {"color": COLOURS["info"], "linewidth": 3, "linestyle": ":"},
    "independent": {"color": "#b8bec7", "linewidth": 0.8, "linestyle": "--"},
    "other edges": {"color": COLOURS["neutral"], "linewidth": 1.1},
}
WEAK, OFF, WIDEST, INDEPENDENT, ORDINARY = MARKS


@dataclass(frozen=True, eq=False)
class Drawing:
    labels: list[str]
    places: Floats  # (node, 2), in columns and rows
    ends: Ints  # (edge, 2)
    marks: list[str]


def trees_part(found: Appraisal) -> Part:
    structure = found.fit.vine.structure
    if not len(found.fit.parameters):
        return Part([], [], {})
    if structure.dim > MOST_NODES:
        text = f"Trees with more than {MOST_NODES} nodes are not drawn."
        return Part([], [Section("Trees", "trees", [Paragraph(text)])], {})
    figures = []
    for tree in range(min(structure.trunc, TREES_DRAWN)):
        drawing = _drawing(found, tree)
        rows = min(float(drawing.places[:, 1].max()) + 1, MOST_ROWS)
        size = (8.0, 0.7 + rows * (0.36 if tree > 1 else 0.26))
        caption = f"Tree {tree + 1}." + f" Its nodes are the edges of tree {tree}." * (tree > 0)
        figures.append(Figure(f"tree-{tree + 1}", caption, partial(_draw, drawing), size))
    return Part([], [Section("Trees", "trees", figures)], {})


def _drawing(found: Appraisal, tree: int) -> Drawing:
    structure = found.fit.vine.structure
    labels = names = [_shortened(name) for name in found.fit.names]
    ends = graph.nodes_joined(structure, tree)
    if tree:
        below = map(structure.edge, graph.edges_in(structure, tree - 1))
        labels = [
            f"{names[edge.first - 1]}, {names[edge.second - 1]}"
            + "".join(f"\ngiven {names[variable - 1]}" for variable in edge.given)
            for edge in below
        ]
    places = arrange(ends)
    # A long, thin tree runs down the page, where there is room.
    if not _has_room(labels, places) and places[:, 0].max() > places[:, 1].max():
        places = places[:, ::-1]
    return Drawing(labels, places, ends, _marks(found, tree))


def _marks(found: Appraisal, tree: int) -> list[str]:
    edge_of = indexing.edge_of(found.fit.vine)
    edges = graph.edges_in(found.fit.vine.structure, tree)
    errors = {
        int(edge): row.tau_standard_error or 0.0
        for edge, row in zip(edge_of, found.summary.parameters, strict=True)
        if row.tree == tree + 1
    }
    marked = {
        WEAK: set(edge_of[list(found.advice.weak)].tolist()),
        OFF: {edge.index for edge in found.stored.off} if found.stored else set(),
        WIDEST: set(sorted(errors, key=errors.__getitem__)[-1:]),
        INDEPENDENT: set(edges) - errors.keys(),
    }
    return [next((mark for mark in marked if edge in marked[mark]), ORDINARY) for edge in edges]


def arrange(ends: Ints) -> Floats:
    """Each node's distance from the tree's centre, and a row such that no edges cross."""
    count = len(ends) + 1
    # SciPy 1.14's graph routines take only 32-bit indices.
    first, second = ends.T.astype(np.int32)
    graph = coo_array((np.ones(len(ends)), (first, second)), shape=(count, count)).tocsr()
    distances = shortest_path(graph, directed=False)
    root = int(distances.max(axis=1).argmin())
    order, parents = depth_first_order(graph, root, directed=False)
    rows, leaves = np.zeros(count), order[~np.isin(order, parents)]
    rows[leaves] = np.arange(len(leaves))
    for node in order[::-1]:
        if (children := parents == node).any():
            rows[node] = rows[children].mean()
    return np.column_stack([distances[root], rows])


def _has_room(labels: list[str], places: Floats) -> bool:
    columns, rows = places.max(axis=0) + 1
    longest = max(len(line) for label in labels for line in label.split("\n"))
    return bool(columns * (longest + 5) <= LETTERS_ACROSS and rows <= MOST_ROWS)


def _shortened(name: str) -> str:
    text, half = plain(name), LONGEST_NAME // 2
    return text if len(text) <= LONGEST_NAME else f"{text[:half]}…{text[1 - half :]}"


def _draw(drawing: Drawing, figure: "matplotlib.figure.Figure") -> None:
    import matplotlib

    # Left as text, a name in any script is set by the browser's own fonts.
    matplotlib.rcParams["svg.fonttype"] = "none"
    axes, places, marks = figure.subplots(), drawing.places, np.array(drawing.marks)
    for mark in (mark for mark in MARKS if mark in drawing.marks):
        lines = places[drawing.ends[marks == mark]]
        axes.plot(*lines.T, **MARKS[mark])[0].set_label(mark)
    axes.plot(*places.T, "o", color=COLOURS["neutral"])
    named = range(len(places))
    if not _has_room(drawing.labels, places):
        named = np.unique(drawing.ends[np.isin(marks, [WEAK, OFF, WIDEST])][:5]).tolist()
    box = {"boxstyle": "round,pad=0.25", "facecolor": "white", "edgecolor": "#c5cad2"}
    for node in named:
        (x, y), label = places[node], drawing.labels[node]
        axes.text(x, y, label, ha="center", va="center", size=7, bbox=box, parse_math=False)
    columns, rows = places.max(axis=0)
    axes.set(xlim=(-0.5, columns + 0.5), ylim=(rows + 0.6, -0.6))
    axes.set_axis_off()
    figure.legend(loc="outside lower center", ncols=len(MARKS), fontsize=7.5)
