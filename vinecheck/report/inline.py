"""A document's summary as the text and the Jupyter display of a Python object."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from html import escape
from io import StringIO

from rich.console import Console

from vinecheck.report import document as doc
from vinecheck.report.terminal import plain, print_summary


class Displayed(ABC):
    @abstractmethod
    def _document(self) -> doc.Document: ...

    def __str__(self) -> str:
        text = StringIO()
        console = Console(file=text, width=100, color_system=None, force_jupyter=False)
        print_summary(self._document(), console)
        return "\n".join(line.rstrip() for line in text.getvalue().splitlines())

    def _repr_html_(self) -> str:
        document = self._document()
        head = f"<p><strong>{_cell(document.title)}</strong><br>{_cell(document.subtitle)}</p>"
        body = "\n".join([head, *map(_block, document.summary)])
        # The classes keep MathJax from reading a name between two $ signs as a formula.
        return f'<div class="tex2jax_ignore mathjax_ignore">\n{body}\n</div>'


def _block(block: doc.Block) -> str:
    match block:
        case doc.Paragraph(text):
            return f"<p>{_cell(text)}</p>"
        case doc.Finding(badge, title, text, advice):
            remedy = f"<br><em>What to do:</em> {_cell(advice)}" if advice else ""
            return f"<p>{_cell(badge)} <strong>{_cell(title)}</strong><br>{_cell(text)}{remedy}</p>"
        case doc.Table(header, rows, caption):
            lines = "\n".join([_row("th", header), *(_row("td", row) for row in rows)])
            return f"<table>\n{lines}\n</table><p>{_cell(caption)}</p>"
    raise NotImplementedError(type(block).__name__)


def _row(tag: str, cells: Iterable[doc.Cell]) -> str:
    return "<tr>{}</tr>".format("".join(f"<{tag}>{_cell(cell)}</{tag}>" for cell in cells))


def _cell(value: doc.Cell) -> str:
    if isinstance(value, doc.Badge):
        return f'<strong style="color:{doc.COLOURS[value.tone]}">{escape(value.label)}</strong>'
    return escape(plain(value.text if isinstance(value, doc.Link) else value))
