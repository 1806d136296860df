"""Finds adapters: those that ship with vinecheck, or a user's."""

import sys
from contextlib import redirect_stdout
from dataclasses import dataclass
from importlib import import_module, metadata
from pathlib import Path
from pkgutil import resolve_name

from vinecheck.conformance.adapters import Adapter
from vinecheck.errors import InputError
from vinecheck.files.scripts import run_script

SHIPPED = ("pyvinecopulib", "statsmodels", "vinecheck")


@dataclass(frozen=True)
class Library:
    name: str
    adapters: list[Adapter]
    scope: str = ""
    """What the adapters cover, and what they allow for."""

    @property
    def versions(self) -> dict[str, str]:
        own = [self.name] if self.name in SHIPPED else []
        packages = [*own, "vinecheck", "numpy", "scipy", "mpmath", "sympy"]
        return {name: metadata.version(name) for name in packages}


def library(name: str) -> Library:
    """`name` is a shipped library's, a file's, or `module:attribute`."""
    if name in SHIPPED:
        try:
            import_module(name)
        except ImportError:
            raise InputError(f"{name} is not installed. Run: pip install {name}") from None
        module = import_module(f"vinecheck.conformance.for_{name}")
        return Library(name, module.adapters(), module.SCOPE)
    if name.endswith(".py"):
        values = list(run_script(Path(name)).values())
    elif ":" in name:
        values = [_imported(name)]
    else:
        raise InputError(
            f"There is no library {name!r}. Give {', '.join(SHIPPED)}, "
            "or your own adapters as FILE.py or MODULE:ATTRIBUTE."
        )
    items = [x for value in values for x in (value if isinstance(value, list | tuple) else [value])]
    adapters = list({item: None for item in items if isinstance(item, Adapter)})
    if not adapters:
        raise InputError(f"{name} holds no PairAdapter or VineAdapter, and no list of them.")
    return Library(name, adapters)


def _imported(name: str) -> object:
    if (here := str(Path.cwd())) not in sys.path:
        sys.path.append(here)
    try:
        with redirect_stdout(sys.stderr):
            return resolve_name(name)
    except (Exception, SystemExit) as error:
        raise InputError(
            f"Cannot load {name}: {type(error).__name__}: {error}. Check the name and the module."
        ) from None
