"""Tells the files that vinecheck wrote, in any release, from those that it must not replace."""

import os
import re
from pathlib import Path

from vinecheck.errors import InputError
from vinecheck.files.atomic import check_writable

MARKDOWN_MARK = "<!-- Written by vinecheck, which replaces this file on its next run. -->"

PAGE = re.compile(r"<footer>Written by vinecheck \d")
DATA = re.compile(r'\A\{\s*"schema": "vinecheck\.(?!fit/|verify/)')
# Release 0.1.0 left no mark, but had only these titles, and then a section or a finding.
MARKDOWN = re.compile(
    rf"^{re.escape(MARKDOWN_MARK)}$"
    r"|\A# (?:(?:Audit of|Assumptions of|Copula laws:) .+|.+ fitted to .+|Simulation study"
    r"|(?:C|D|Random R)-vine of .+ pairs.*)\n\n.*\n\n"
    r'(?s:.*?)^(?:<a id="[\w-]+"></a>\n\n## |\*\*[a-z ]+\*\* — .*\\$)',
    re.MULTILINE,
)
# matplotlib's SVG, on one line and with neither date nor creator.
FIGURE = re.compile(
    r"\A<svg [^>\n]*> <metadata> <rdf:RDF [^>\n]*> <cc:Work> <dc:type [^>\n]*> "
    r"<dc:format>image/svg\+xml</dc:format> </cc:Work>"
)
TABLE = re.compile(r"\Afamily,structure,trunc,theta,margins,dim,n,replication.*,fail(ed|ure)\n")
MODEL = re.compile(r'\A\s*\{(?s:.*?)("pair copulas"\s*:|"format"\s*:\s*"vinecheck-model")')

REPORT = {"report.html": PAGE, "report.md": MARKDOWN, "report.json": DATA}
# A mark stands within so many bytes of an end, and a stranger's file may be huge.
MOST_READ = 2**22


def is_replaceable(path: Path, mark: re.Pattern[str]) -> bool:
    """Whether it is absent, empty, or has the mark."""
    if not os.path.lexists(path):
        return True
    try:
        if not path.is_file():
            return False
        with path.open("rb") as file:
            content = file.read(MOST_READ)
            file.seek(max(file.tell(), path.stat().st_size - MOST_READ))
            content += file.read()
    except OSError:
        return False
    return not content or bool(mark.search(content.decode(errors="replace").replace("\r\n", "\n")))


def check_replaceable(path: Path, mark: re.Pattern[str]) -> None:
    if not is_replaceable(path, mark):
        what = "a model" if mark is MODEL else "one that vinecheck wrote"
        raise InputError(
            f"The output would replace {path}, which is not {what}. Move it, or choose another "
            "--out."
        )


def check_report_folder(folder: Path) -> None:
    """Refuse, before a long computation, a folder that could not take a report."""
    check_writable(folder)
    for name, mark in REPORT.items():
        check_replaceable(folder / name, mark)
