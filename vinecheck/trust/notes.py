"""A fit's summary, with what its user should know about the table."""

from dataclasses import replace

from vinecheck.estimation.records import Note, Summary
from vinecheck.estimation.stepwise import Fit
from vinecheck.files.tables import Table

UNTOUCHED = "Every row and column was used as it is: no value is missing, and there are no ties."
NOTHING_ELSE = "Nothing else was missing, tied or left out."


def summary_with_data_notes(table: Table, fit: Fit) -> Summary:
    """`table` has passed `check_table`, whose notes replace those of the fit on the same topics."""
    summary = fit.summary()
    repeated = {"ties", "extreme"} if fit.margins == "known" else {"ties"}
    notes = [note for note in summary.notes if note.topic not in repeated]
    closing = "" if table.may_hold_codes else NOTHING_ELSE if table.notes else UNTOUCHED
    notes.append(Note("data", " ".join([*table.notes, closing]).strip()))
    return replace(summary, notes=tuple(notes))
