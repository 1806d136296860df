"""Fits the process to whatever started it: a terminal, a pipe or a notebook."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager

import click

from vinecheck import streams
from vinecheck.interrupts import ending_at_once


@contextmanager
def as_a_program() -> Iterator[None]:
    """A host that captures the output, such as a test or a notebook's kernel, is left as it is."""
    if sys.stdout is not sys.__stdout__:
        yield
        return
    streams.make_forgiving()
    # Nothing is drawn on a screen, and a notebook names a backend that only it may have.
    os.environ["MPLBACKEND"] = "agg"
    # A terminal without a size leaves this, and rich would then print nothing.
    if os.environ.get("COLUMNS") == "0":
        del os.environ["COLUMNS"]
    # After Ctrl-C, Python's tracker removes a pool's semaphores, and would complain of it.
    quiet = [os.environ.get("PYTHONWARNINGS"), "ignore:resource_tracker"]
    os.environ["PYTHONWARNINGS"] = ",".join(filter(None, quiet))
    with ending_at_once():
        try:
            yield
        finally:
            _check_output()


def _check_output() -> None:
    """A reader that left wanted no more. A full disk has lost what was wanted."""
    sys.stdout.flush()
    if (error := streams.failures.get(1)) and error.errno not in streams.READER_GONE:
        click.echo(
            f"Error: Cannot write the output: {error.strerror}. Send it elsewhere.", err=True
        )
        raise SystemExit(2)
