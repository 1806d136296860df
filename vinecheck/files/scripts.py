"""Runs a user's Python file, for the objects that it defines."""

import runpy
import sys
import traceback
from contextlib import redirect_stdout
from pathlib import Path
from typing import Any

from vinecheck.errors import InputError


def run_script(path: Path) -> dict[str, Any]:
    """The file's globals. It can import the files beside it, and what it prints goes to stderr."""
    if not path.is_file():
        raise InputError(f"There is no file {path}. Check the name and the folder.")
    if (folder := str(path.resolve().parent)) not in sys.path:
        sys.path.append(folder)
    try:
        with redirect_stdout(sys.stderr):
            return runpy.run_path(str(path), run_name=path.stem + "_script")
    except (Exception, SystemExit) as error:
        frames = traceback.extract_tb(error.__traceback__)
        lines = [frame.lineno for frame in frames if frame.filename == str(path)]
        where = f"{path}, line {lines[-1]}" if lines else str(path)
        cause = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
        raise InputError(f"{where}: {cause.rstrip('.')}. Mend the file and run it again.") from None
