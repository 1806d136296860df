"""A document as GitHub's Markdown, with its figures in a folder beside it."""

import html
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence

from vinecheck.report import document as doc
from vinecheck.report.terminal import plain

FIGURE_FOLDER = "figures"


def markdown(document: doc.Document, places: Mapping[str, str] | None = None) -> str:
    """`places` holds the path of each figure that is not in its usual one."""
    parts = [f"# {_text(document.title)}", _text(document.subtitle)]
    parts += _blocks([*document.summary, *document.sections], 2, places or {})
    return "\n\n".join(parts) + "\n"


def _blocks(blocks: Sequence[doc.Block], level: int, places: Mapping[str, str]) -> Iterator[str]:
    for block in blocks:
        match block:
            case doc.Paragraph(text):
                yield _text(text)
            case doc.Facts(items):
                yield "\n".join(f"- **{_text(name)}:** {_cell(value)}" for name, value in items)
            case doc.Finding(badge, title, text, advice, note):
                remedy = advice and f"*What to do.* {_text(advice)}"
                lines = [_cell(doc.Link(title, block.link) if block.link else title)]
                lines += [_text(text), remedy, _text(note)]
                yield f"{_cell(badge)} — " + "\\\n".join(filter(None, lines))
                yield from _blocks(block.blocks, level, places)
            case doc.Formula(latex, typeset):
                # On one line and without backticks, it cannot end the fence.
                line = re.sub(r"[\s`]+", " ", latex)
                yield f"```{'math' if typeset else 'latex'}\n{line}\n```"
            case doc.Code(text):
                fence = "```" + max(re.findall("`+", text), default="")
                yield f"{fence}python\n{text.rstrip()}\n{fence}"
            case doc.Table(header, rows, caption):
                rule = ["--:" if numeric else "---" for numeric in doc.numeric_columns(block)]
                lines = [_row(map(_cell, header)), _row(rule), *(_row(map(_cell, r)) for r in rows)]
                yield "\n".join(lines) + (f"\n\n{_text(caption)}" if caption else "")
            case doc.Figure(name, caption):
                place = places.get(name, f"{FIGURE_FOLDER}/{name}.svg")
                yield f"![{name}]({place})\n\n{_text(caption)}"
            case doc.Details(_, inner):
                yield _opening(block)
                yield from _blocks(inner, level, places)
                yield "</details>"
            case doc.Section(title, anchor, inner):
                yield f'<a id="{anchor}"></a>\n\n{"#" * level} {_text(title)}'
                yield from _blocks(inner, level + 1, places)


def _opening(block: doc.Details) -> str:
    """Markdown is not read inside a summary, so its formulas are spelled out."""
    parts = [html.escape(plain(block.summary))]
    parts += [f"<b>{html.escape(block.badge.label)}</b>"] if block.badge else []
    parts += [f"<i>{html.escape(plain(block.note))}</i>"] if block.note else []
    target = f'<a id="{block.anchor}"></a>' if block.anchor else ""
    return f"<details><summary>{target}{' — '.join(' '.join(x.split()) for x in parts)}</summary>"


def _row(cells: Iterable[str]) -> str:
    return "| " + " | ".join(cells) + " |"


def _cell(cell: doc.Cell) -> str:
    match cell:
        case doc.Badge(label):
            return f"**{_escape(label)}**"
        case doc.Link(text, anchor):
            return f"[{_text(text)}](#{anchor})"
    return _text(cell)


def _text(markup: str) -> str:
    parts = []
    for kind, content in doc.spans(markup):
        if kind == "math":
            # A bar would end a table's cell, and backticks keep Markdown out of the formula.
            parts.append(
                "$`"
                + re.sub(r"[\s`]+", " ", content).replace(r"\|", r"\Vert ").replace("|", r"\vert ")
                + "`$"
            )
        else:
            parts.append(f"`{content}`".replace("|", r"\|") if kind == "code" else _escape(content))
    # At the start of a line these would open a list or draw a rule.
    return re.sub(r"^(\s*)(\d+(?=[.)](?:\s|$))|(?=[-+]))", r"\1\2\\", "".join(parts))


def _escape(text: str) -> str:
    return re.sub(r"[\\`*_\[\]<>|$#&~]", r"\\\g<0>", text)
