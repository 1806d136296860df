"""A fit's summary, with what its user should know about the table."""

from dataclasses import replace

from vinecheck.estimation.records import Note, Summary
from vinecheck.estimation.stepwise import Fit
from vinecheck.files.tables import Table
from vinecheck.files.wording import named, quoted
from vinecheck.trust.serial import serial_dependence

UNTOUCHED = "Every row and column was used as it is: no value is missing, and there are no ties."
NOTHING_ELSE = "Nothing else was missing, tied or left out."


def summary_with_data_notes(table: Table, fit: Fit) -> Summary:
    """`table` has passed `check_table`, whose notes replace those of the fit on the same topics."""
    summary = fit.summary()
    repeated = {"ties", "extreme"} if fit.margins == "known" else {"ties"}
    notes = [note for note in summary.notes if note.topic not in repeated]
    if serial := serial_dependence(table.values):
        first, labels = serial[0], [quoted(table.columns[each.column]) for each in serial]
        what = "sizes of the centred ranks" if first.in_size else "ranks"
        text = (
            f"Successive rows depend on each other in {named('column', labels)}. The {what} of "
            f"{labels[0]} have a lag-1 correlation of {first.correlation:.2f}. The standard errors "
            "assume independent rows. Unless the rows were merely sorted, filter each series "
            "first, for example by ARMA-GARCH."
        )
        notes.append(Note("serial", text))
    closing = NOTHING_ELSE if table.notes else UNTOUCHED
    notes.append(Note("data", " ".join([*table.notes, closing])))
    return replace(summary, notes=tuple(notes))
