"""A study's record on disk: a line that states the study, then a line for each finished batch.

A batch's line begins with its checksum. One that is torn or damaged counts as not run.
"""

import json
import os
import sqlite3
import zlib
from collections import defaultdict
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from vinecheck.errors import InputError
from vinecheck.files.atomic import write_text
from vinecheck.study.cells import Cell, Study
from vinecheck.study.replication import Batch, Outcome

FORMAT, VERSION = "vinecheck.checkpoint", 1
NAME = "checkpoint.jsonl"
OUTPUTS = ("results.csv", "summary.csv", "report.html", "report.md", "report.json")


class Checkpoint:
    """All that has been run. Get one that may be added to from `open_checkpoint`."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.outcomes: dict[Cell, dict[int, Outcome]] = defaultdict(dict)
        self.cpu_seconds: dict[Cell, float] = defaultdict(float)
        self.releases: set[str] = set()
        try:
            header, *lines = path.read_bytes().split(b"\n")
        except OSError as error:
            raise InputError(f"Cannot read {path}: {error.strerror}. Check it.") from None
        self.study = _study_in(header, path)
        self._is_torn = lines[-1:] != [b""]
        for line in lines:
            checksum, _, text = line.partition(b" ")
            if text and checksum == _checksum(text):
                cell, outcomes, seconds, release = json.loads(text)
                self._take(Batch(Cell(*cell), dict(outcomes), seconds, release))

    def missing(self, cell: Cell) -> list[int]:
        return [i for i in range(self.study.replications[cell]) if i not in self.outcomes[cell]]

    def add(self, batch: Batch) -> None:
        fields = batch.cell, list(batch.outcomes.items()), batch.cpu_seconds, batch.release
        text = json.dumps(fields, separators=(",", ":")).encode()
        try:
            with self.path.open("ab") as file:
                file.write(b"\n" * self._is_torn + _checksum(text) + b" " + text + b"\n")
        except OSError as error:
            raise InputError(
                f"Cannot write {self.path}: {error.strerror}. Put that right, and the same "
                "command resumes."
            ) from None
        self._is_torn = False
        self._take(batch)

    def _take(self, batch: Batch) -> None:
        self.outcomes[batch.cell].update(batch.outcomes)
        self.cpu_seconds[batch.cell] += batch.cpu_seconds
        self.releases.add(batch.release)


def stored_study(folder: Path) -> Study | None:
    """The one whose checkpoint lies in `folder`, if that can be read."""
    try:
        with (folder / NAME).open("rb") as file:
            return _study_in(file.readline(), folder / NAME)
    except (OSError, InputError):
        return None


@contextmanager
def open_checkpoint(folder: Path, study: Study) -> Iterator[Checkpoint]:
    """Start or resume `study` in `folder`, and keep other runs out meanwhile."""
    path = folder / NAME
    if not path.exists() and (held := [x for x in OUTPUTS if os.path.lexists(folder / x)]):
        raise InputError(f"{folder} has a {held[0]} but no checkpoint. Choose another --out.")
    with _locked(folder):
        if not path.exists():
            cells = [[c, study.replications[c], c in study.for_regimes] for c in study.cells]
            header = {"format": FORMAT, "version": VERSION, "seed": study.seed, "cells": cells}
            header["definitions"] = study.definitions
            write_text(path, json.dumps(header) + "\n")
        checkpoint = Checkpoint(path)
        if checkpoint.study != study:
            raise InputError(
                f"{folder} holds another study: {_difference(checkpoint.study, study)}. "
                "Choose another --out, or repeat that study's command to resume it."
            )
        yield checkpoint


@contextmanager
def _locked(folder: Path) -> Iterator[None]:
    """SQLite's lock works on every system, and ends with its process however that dies."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        lock = sqlite3.connect(folder / ".lock", timeout=0)
    except (OSError, sqlite3.Error) as error:
        raise InputError(f"Cannot write to {folder}: {error}. Choose another --out.") from None
    with closing(lock):
        try:
            lock.executescript("PRAGMA journal_mode = OFF; BEGIN EXCLUSIVE")
        except sqlite3.Error as error:
            is_busy = error.sqlite_errorcode == sqlite3.SQLITE_BUSY
            cause = "Another run is using" if is_busy else f"Cannot lock ({error})"
            raise InputError(f"{cause} {folder}. Wait for it, or choose another --out.") from None
        yield


def _study_in(line: bytes, path: Path) -> Study:
    try:
        header = json.loads(line)
        if header["format"] != FORMAT:
            raise ValueError
        if (version := header["version"]) == VERSION:
            rows = [(Cell(*cell), count, added) for cell, count, added in header["cells"]]
            counts = {cell: int(count) for cell, count, _ in rows}
            for_regimes = frozenset(x for x, _, added in rows if added)
            return Study(header["seed"], counts, for_regimes, header.get("definitions", {}))
    except (ValueError, LookupError, TypeError):
        raise InputError(f"{path} is not a study's checkpoint. Choose another --out.") from None
    raise InputError(f"{path} has format version {version!r}. Upgrade vinecheck to resume it.")


def _difference(old: Study, new: Study) -> str:
    if old.seed != new.seed:
        return f"its seed is {old.seed}, not {new.seed}"
    for field in Cell._fields:
        before, now = ({getattr(cell, field) for cell in x.replications} for x in (old, new))
        if before != now:
            return f"its {field} is {', '.join(sorted(map(str, before)))}"
    if old.definitions != new.definitions:
        return "its family has another formula or range"
    same_cells = old.replications.keys() == new.replications.keys()
    if same_cells and old.replications != new.replications:
        return "its number of replications differs"
    return "its cells differ"


def _checksum(text: bytes) -> bytes:
    return b"%08x" % zlib.crc32(text)
