"""Writes a report in all its formats."""

import dataclasses
import json
import math
from collections.abc import Mapping
from itertools import chain, count
from pathlib import Path
from typing import Any

from vinecheck.files.atomic import write_text
from vinecheck.files.ownership import FIGURE, MARKDOWN_MARK, check_report_folder, is_replaceable
from vinecheck.interrupts import uninterrupted
from vinecheck.report.document import Document, Figure
from vinecheck.report.figures import svg
from vinecheck.report.html import html
from vinecheck.report.markdown import FIGURE_FOLDER, markdown


def write_report(document: Document, data: Mapping[str, Any], folder: Path) -> Path:
    """Write report.html, report.md and report.json, and return the page's path.

    Everything is rendered first, so that a failure leaves an earlier report whole. No file is
    replaced that vinecheck did not write.
    """
    drawings = {block.name: svg(block) for block in document.blocks() if isinstance(block, Figure)}
    places = {name: _place(folder, name) for name in drawings}
    files = {places[name]: drawing for name, drawing in drawings.items()}
    files["report.json"] = json_text(data)
    files["report.html"] = html(document, drawings)
    files["report.md"] = f"{markdown(document, places)}\n{MARKDOWN_MARK}\n"
    check_report_folder(folder)
    with uninterrupted():
        for name, text in files.items():
            write_text(folder / name, text)
    return folder / "report.html"


def _place(folder: Path, figure: str) -> str:
    """Figures are known only when the work is done, so one steps aside and is not refused."""
    stems = chain([figure], (f"{figure}.{number}" for number in count(2)))
    places = (f"{FIGURE_FOLDER}/{stem}.svg" for stem in stems)
    return next(place for place in places if is_replaceable(folder / place, FIGURE))


def json_text(data: Mapping[str, Any]) -> str:
    """Strict JSON: arrays become lists, records objects, and NaN or infinity null."""
    return json.dumps(_plain_data(data), indent=1, allow_nan=False) + "\n"


def _plain_data(value: Any) -> Any:
    if hasattr(value, "tolist"):
        value = value.tolist()
    if dataclasses.is_dataclass(value):
        value = {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
    if isinstance(value, Mapping):
        return {str(key): _plain_data(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain_data(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
