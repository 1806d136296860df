"""Writes a report in all its formats."""

import dataclasses
import json
import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from vinecheck.files.atomic import write_text
from vinecheck.report.document import Document, Figure
from vinecheck.report.figures import svg
from vinecheck.report.html import html
from vinecheck.report.markdown import FIGURE_FOLDER, markdown


def write_report(document: Document, data: Mapping[str, Any], folder: Path) -> Path:
    """Write report.html, report.md and report.json, and return the page's path.

    Everything is rendered first, so that a failure leaves an earlier report whole.
    """
    drawings = {block.name: svg(block) for block in document.blocks() if isinstance(block, Figure)}
    files = {f"{FIGURE_FOLDER}/{name}.svg": drawing for name, drawing in drawings.items()}
    files["report.json"] = json_text(data)
    files["report.md"] = markdown(document)
    files["report.html"] = html(document, drawings)
    for name, text in files.items():
        write_text(folder / name, text)
    return folder / "report.html"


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
