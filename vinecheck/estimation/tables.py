"""A summary laid out for the terminal and for Jupyter."""

from html import escape
from textwrap import fill
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from vinecheck.estimation.records import Summary

TITLE = "Stepwise maximum-likelihood fit of a vine copula"
LEAST_WIDTH = 78


class Table(NamedTuple):
    alignments: str  # "<" or ">" for each column
    header: list[str]
    rows: list[list[str]]


def as_text(summary: "Summary") -> str:
    tables = [_lines(table) for table in _tables(summary)]
    width = max(LEAST_WIDTH, *(len(line) for lines in tables for line in lines))
    lines = [TITLE, "=" * width, *tables[0]]
    for header, *rows in tables[1:]:
        lines += ["=" * width, header, "-" * width, *rows]
    lines.append("=" * width)
    for number, note in enumerate(summary.notes, 1):
        text = f"[{number}] {_printable(note.text)}"
        lines.append(fill(text, width, subsequent_indent="    ", break_on_hyphens=False))
    return "\n".join(lines)


def as_html(summary: "Summary") -> str:
    def row(tag: str, cells: list[str], alignments: str) -> str:
        sides = ("left" if alignment == "<" else "right" for alignment in alignments)
        return "<tr>{}</tr>".format(
            "".join(
                f'<{tag} style="text-align:{side}">{escape(cell)}</{tag}>'
                for cell, side in zip(cells, sides, strict=False)
            )
        )

    parts = [f"<p><strong>{TITLE}</strong></p>"]
    for alignments, header, rows in _tables(summary):
        parts += ["<table>", *([row("th", header, alignments)] if header else [])]
        parts += [*(row("td", cells, alignments) for cells in rows), "</table>"]
    parts += ["<ol>", *(f"<li>{escape(note.text)}</li>" for note in summary.notes), "</ol>"]
    # The classes keep MathJax from reading a column's name between two $ signs as a formula.
    return '<div class="tex2jax_ignore mathjax_ignore">\n{}\n</div>'.format("\n".join(parts))


def _tables(summary: "Summary") -> list[Table]:
    tables = [_facts(summary), _estimates(summary), _margins(summary)]
    return [table for table in tables if table.rows]


def _facts(summary: "Summary") -> Table:
    edges = f"{summary.n_edges} ({summary.n_independent} independent)"
    rows = [
        ["Observations", str(summary.n), "Margins", summary.margins],
        ["Variables", str(len(summary.names)), "Parameters", str(len(summary.parameters))],
        ["Trees", str(summary.n_trees), "Log-likelihood", f"{summary.loglik:.2f}"],
        ["Edges", edges, "AIC, BIC", f"{summary.aic:.2f}, {summary.bic:.2f}"],
    ]
    return Table("<<<<", [], rows)


def _estimates(summary: "Summary") -> Table:
    tail = (1 - summary.level) / 2
    header = ["tree", "edge", "family", "", "estimate", "std err", f"[{tail:g}", f"{1 - tail:g}]"]
    rows, previous = [], None
    for row in summary.parameters:
        family = f"{row.family} {row.rotation}" if row.rotation else row.family
        edge = [str(row.tree), row.edge, family]
        tau = [_fixed(row.tau), _fixed(row.tau_standard_error)]
        if row.pair == previous:
            edge, tau = [""] * 3, [""] * 2
        numbers = map(_fixed, (row.estimate, row.standard_error, row.lower, row.upper))
        rows.append([*edge, row.parameter, *numbers, *tau, row.flag or ""])
        previous = row.pair
    return Table("><<<>>>>>><", [*header, "tau", "std err", ""], rows)


def _margins(summary: "Summary") -> Table:
    rows = []
    for row in summary.margin_parameters:
        error = "fixed" if row.standard_error is None else f"{row.standard_error:.3g}"
        rows.append([row.variable, row.family, row.parameter, f"{row.estimate:.6g}", error])
    return Table("<<<>>", ["variable", "margin", "", "estimate", "std err"], rows)


def _fixed(value: float | None) -> str:
    if value is None:
        return "-"
    return f"{value:.4f}" if value == 0 or 5e-4 <= abs(value) < 1e5 else f"{value:.1e}"


def _lines(table: Table) -> list[str]:
    rows = [list(map(_printable, row)) for row in (table.header, *table.rows) if row]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    formats = [f"{side}{width}" for side, width in zip(table.alignments, widths, strict=True)]
    return ["  ".join(map(format, row, formats)).rstrip() for row in rows]


def _printable(text: str) -> str:
    """A column's name must not break a line or steer the terminal."""
    return "".join(letter if letter.isprintable() else repr(letter)[1:-1] for letter in text)
