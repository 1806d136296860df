"""Makes the families that a user's Python files define known by name."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from vinecheck.errors import InputError
from vinecheck.families.defined import DefinedFamily
from vinecheck.families.registry import DEFINED
from vinecheck.files.scripts import run_script


@contextmanager
def families_of(scripts: Iterable[Path]) -> Iterator[list[DefinedFamily]]:
    """The families held by the files' global variables. Their names serve inside the block."""
    try:
        for path in scripts:
            found = [x for x in run_script(path).values() if isinstance(x, DefinedFamily)]
            if not found:
                raise InputError(
                    f"{path} defines no family. Assign one to a variable, as in "
                    'AMH = vinecheck.define_family("amh", ...).'
                )
            for family in found:
                if DEFINED.setdefault(family.name, family) != family:
                    raise InputError(f"{path}: two families are named {family.name!r}. Rename one.")
        yield list(DEFINED.values())
    finally:
        DEFINED.clear()
