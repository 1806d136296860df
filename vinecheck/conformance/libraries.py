"""Finds adapters: those that ship with vinecheck, or a user's."""

import math
import sys
from collections.abc import Iterable, Mapping
from contextlib import redirect_stdout, suppress
from dataclasses import dataclass, field
from importlib import import_module, metadata
from pathlib import Path
from pkgutil import resolve_name
from types import ModuleType
from typing import Any

from vinecheck.conformance.adapters import Adapter, PairAdapter
from vinecheck.conformance.snippets import Origin
from vinecheck.errors import InputError
from vinecheck.files.scripts import run_script

SHIPPED = ("copulae", "copulas", "openturns", "pycop", "pyvinecopulib", "statsmodels", "vinecheck")
TOOLS = ("vinecheck", "numpy", "scipy", "mpmath", "sympy")


@dataclass(frozen=True)
class Library:
    name: str
    adapters: list[Adapter]
    scope: str = ""
    """What the adapters cover, and what they allow for."""
    packages: tuple[str, ...] = ()
    """Those under test."""
    origins: Mapping[Adapter, Origin] = field(default_factory=dict)

    def examples(self, adapter: Adapter, asked: int) -> int:
        """Fewer for the rotation of another adapter, whose law of rotations ties the two."""
        pairs = (x for x in self.adapters if isinstance(x, PairAdapter))
        tied = self.name == "vinecheck" and any(adapter in x.rotations.values() for x in pairs)
        return math.ceil(asked / 5) if tied else asked

    @property
    def tested(self) -> dict[str, str]:
        """The versions of the packages under test."""
        return {name: number for name in self.packages if (number := _version(name))}

    @property
    def versions(self) -> dict[str, str]:
        return self.tested | {name: metadata.version(name) for name in TOOLS}

    def origin(self, adapter: Adapter) -> Origin:
        return self.origins.get(adapter, Origin())


def library(name: str) -> Library:
    """`name` is a shipped library's, a file's, or `module:attribute`."""
    if name in SHIPPED:
        return _shipped(name)
    if name.endswith(".py"):
        scope = run_script(Path(name))
        values = {f"runpy.run_path({name!r})[{key!r}]": value for key, value in scope.items()}
        folder, loader = str(Path(name).parent), "import runpy"
    elif ":" in name:
        values = {f"pkgutil.resolve_name({name!r})": _imported(name)}
        module = sys.modules[name.partition(":")[0]]
        scope, folder, loader = {"": module, **vars(module)}, ".", "import pkgutil"
    else:
        raise InputError(
            f"There is no library {name!r}. Give {', '.join(SHIPPED)}, "
            "or your own adapters as FILE.py or MODULE:ATTRIBUTE."
        )
    origins: dict[Adapter, Origin] = {}
    path = ("import sys", f"sys.path.append({folder!r})")
    for text, value in values.items():
        listed = enumerate(value) if isinstance(value, list | tuple) else ()
        for index, item in [("", value), *((f"[{i}]", x) for i, x in listed)]:
            if isinstance(item, Adapter):
                origins.setdefault(item, Origin(path, (loader, f"adapter = {text}{index}")))
    if not origins:
        raise InputError(f"{name} holds no PairAdapter or VineAdapter, and no list of them.")
    return Library(name, list(origins), packages=_packages(scope.values()), origins=origins)


def _shipped(name: str) -> Library:
    try:
        with redirect_stdout(sys.stderr):
            import_module(name)
    except Exception as error:
        if isinstance(error, ImportError) and error.name == name:
            raise InputError(f"{name} is not installed. Run: pip install {name}") from None
        raise InputError(f"{name} cannot be imported: {error!r}. Install it again.") from None
    module = import_module(f"vinecheck.conformance.for_{name}")
    adapters = module.adapters()
    loader = f"from {module.__name__} import adapters"
    origins = {
        x: Origin((), (loader, f"adapter = adapters()[{i}]")) for i, x in enumerate(adapters)
    }
    return Library(name, adapters, module.SCOPE, (name,), origins)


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


def _packages(values: Iterable[Any]) -> tuple[str, ...]:
    """Those from which a user's file imports, apart from Python's own and the tools."""
    homes = (
        x.__name__ if isinstance(x, ModuleType) else getattr(x, "__module__", "") for x in values
    )
    names = {home.partition(".")[0] for home in homes if isinstance(home, str)}
    return tuple(sorted(names - {"", "pytest", *TOOLS, *sys.stdlib_module_names}))


def _version(package: str) -> str:
    with suppress(metadata.PackageNotFoundError):
        return metadata.version(package)
    return str(getattr(sys.modules.get(package), "__version__", ""))
