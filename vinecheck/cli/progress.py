"""What goes to standard error while a command works."""

import logging
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def progress(total: int, *, shown: bool = True) -> Iterator[Callable[[str], None]]:
    """Yields a function to call with each of `total` steps' names. Only a terminal shows it."""
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

    console = Console(stderr=True)
    name = TextColumn("{task.description}", markup=False)
    columns = BarColumn(), MofNCompleteColumn(), TimeElapsedColumn(), name
    with Progress(
        *columns, console=console, transient=True, disable=not (shown and console.is_terminal)
    ) as bar:
        task = bar.add_task("", total=total)
        yield lambda step: bar.update(task, advance=1, description=step)


@contextmanager
def saying_when_compiling() -> Iterator[None]:
    """One line, at the first compilation."""
    log, said = logging.getLogger("vinecheck.compiling"), list[object]()

    def say_once(record: logging.LogRecord) -> bool:
        if not said:
            print("Compiling for this processor. Later runs reuse the result.", file=sys.stderr)
        said.append(record)
        return False

    level = log.level
    log.setLevel(logging.INFO)
    log.addFilter(say_once)
    try:
        yield
    finally:
        log.removeFilter(say_once)
        log.setLevel(level)
