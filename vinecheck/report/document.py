"""A report's content, apart from its format.

Every string here is marked up: `$...$` is LaTeX, backticks make code, and the rest is plain text.
Pass anything that a user wrote, such as a column's name, through `literal` first.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, NamedTuple

if TYPE_CHECKING:
    import matplotlib.figure

Tone = Literal["good", "info", "warn", "bad", "neutral"]

# Distinguishable under the common kinds of colour blindness; a label always stands beside them.
COLOURS: dict[Tone, str] = {
    "good": "#0b7a5b",
    "info": "#1f6fb2",
    "warn": "#a86400",
    "bad": "#b8322a",
    "neutral": "#667080",
}


@dataclass(frozen=True)
class Badge:
    """A coloured word or two of plain text."""

    label: str
    tone: Tone


@dataclass(frozen=True)
class Link:
    """Points to the section or the details with this anchor."""

    text: str
    anchor: str


Cell = str | Badge | Link


@dataclass(frozen=True)
class Paragraph:
    text: str


@dataclass(frozen=True)
class Facts:
    """Names with their values."""

    items: Sequence[tuple[str, Cell]]


@dataclass(frozen=True)
class Finding:
    """A conclusion in one line; then what it means, and what to do about it."""

    badge: Badge
    title: str
    text: str = ""
    advice: str = ""
    note: str = ""
    """Small print."""
    blocks: Sequence["Block"] = ()
    """Between the text and the small print, on the page alone."""
    link: str = ""
    """The anchor to which the title points."""


@dataclass(frozen=True)
class Formula:
    """LaTeX on a line of its own, without markup. Unless `typeset`, its source is shown."""

    latex: str
    typeset: bool = True


@dataclass(frozen=True)
class Code:
    """Python to copy, without markup. It is shown on the page alone."""

    text: str


@dataclass(frozen=True)
class Table:
    """Columns of numbers are aligned to the right."""

    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    caption: str = ""


@dataclass(frozen=True)
class Figure:
    """`draw` fills an empty figure of `size` inches. `name` is unique, and names its file."""

    name: str
    caption: str
    draw: Callable[["matplotlib.figure.Figure"], None]
    size: tuple[float, float] = (8.0, 3.2)


@dataclass(frozen=True)
class Details:
    """Blocks that stay folded until the reader opens them."""

    summary: str
    blocks: Sequence["Block"]
    anchor: str = ""
    badge: Badge | None = None
    note: str = ""
    """Small print, which shows while it is folded."""


@dataclass(frozen=True)
class Section:
    title: str
    anchor: str
    blocks: Sequence["Block"]


Block = Paragraph | Facts | Finding | Formula | Code | Table | Figure | Details | Section


@dataclass(frozen=True)
class Document:
    """`summary` is the first screen, and all that the terminal shows."""

    title: str
    subtitle: str
    summary: Sequence[Block]
    sections: Sequence[Section]
    credit: str = (
        "The theory is that of Gauss and Nagler, Properties of stepwise parameter estimation in "
        "high-dimensional vine copulas, arXiv 2511.17291."
    )

    def blocks(self) -> Iterator[Block]:
        """Every block at every depth."""
        pending = [*self.summary, *self.sections]
        while pending:
            block = pending.pop(0)
            yield block
            if isinstance(block, Section | Details | Finding):
                pending[:0] = block.blocks


class Span(NamedTuple):
    kind: Literal["text", "math", "code"]
    content: str


_SPAN = re.compile(r"\\(?P<escaped>[\\$`])|\$(?P<math>[^$]+)\$|`(?P<code>[^`]+)`|[^\\$`]+|.", re.S)
_NUMBER = re.compile(r"[-−+<>≤≥≈ ]*(\d|∞).{0,28}|[–—]?")


def literal(text: object) -> str:
    """Markup that shows `text` as it is. Control characters become spaces."""
    return re.sub(r"[\\$`]", r"\\\g<0>", re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", str(text)))


def spans(markup: str) -> Iterator[Span]:
    for match in _SPAN.finditer(markup):
        if match["math"]:
            yield Span("math", match["math"])
        elif match["code"]:
            yield Span("code", match["code"])
        else:
            yield Span("text", match["escaped"] or match[0])


def numeric_columns(table: Table) -> list[bool]:
    return [
        all(isinstance(row[i], str) and _NUMBER.fullmatch(str(row[i])) for row in table.rows)
        for i in range(len(table.header))
    ]
