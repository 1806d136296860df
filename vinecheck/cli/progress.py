"""What goes to standard error while a command works."""

import logging
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from rich.progress import Progress


@contextmanager
def progress(total: int, *, shown: bool = True) -> Iterator[Callable[[str], None]]:
    """Yields a function to call with each of `total` steps' names. Only a terminal shows it."""
    from rich.progress import BarColumn, MofNCompleteColumn, TextColumn, TimeElapsedColumn

    name = TextColumn("{task.description}", markup=False)
    with progress_bar(
        BarColumn(), MofNCompleteColumn(), TimeElapsedColumn(), name, shown=shown
    ) as bar:
        task = bar.add_task("", total=total)
        yield lambda step: bar.update(task, advance=1, description=step)


@contextmanager
def progress_bar(*columns: Any, shown: bool = True) -> Iterator["Progress"]:
    from rich.console import Console
    from rich.progress import Progress

    console = Console(stderr=True)
    # A notebook sets FORCE_COLOR, by which rich takes a pipe for a terminal.
    shown = shown and console.is_terminal and sys.stderr.isatty()
    bar = Progress(*columns, console=console, transient=True, disable=not shown)
    if not shown:
        yield bar
        return
    with bar:
        # Ctrl-C leaves no time to bring it back.
        console.show_cursor(True)
        yield bar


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
