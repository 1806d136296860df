"""A function given as Python text, so that a snippet is the very code that the adapter ran."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from vinecheck.conformance.adapters import Function

LEADING = {
    "h1_inverse": ("u", "w"),
    "h2_inverse": ("w", "v"),
    "sample": ("n", "rng"),
    "tau": (),
    "tau_inverse": ("tau",),
}
SEED = "int(rng.integers(2**31))"
"""For a library that takes a seed, and no generator."""


def argument_names(function: str, parameters: Sequence[str]) -> tuple[str, ...]:
    """Of a pair copula's function."""
    takes_parameters = function not in ("fit", "tau_inverse")
    return (*LEADING.get(function, ("u", "v")), *(parameters if takes_parameters else ()))


@dataclass(frozen=True)
class Source:
    """The last of the lines is an expression, and the result. NumPy is known as `np`."""

    imports: str
    arguments: tuple[str, ...]
    lines: tuple[str, ...]

    def defined_as(self, name: str) -> list[str]:
        body = [*self.lines[:-1], f"return {self.lines[-1]}"]
        return [f"def {name}({', '.join(self.arguments)}):", *(f"    {line}" for line in body)]

    @cached_property
    def _function(self) -> Callable[..., Any]:
        scope: dict[str, Any] = {}
        exec("\n".join(["import numpy as np", self.imports, *self.defined_as("function")]), scope)
        return scope["function"]  # type: ignore[no-any-return]

    def __call__(self, *arguments: Any) -> Any:
        return self._function(*arguments)


def source(imports: str, parameters: Sequence[str], function: str, text: str) -> Function:
    return Source(imports, argument_names(function, parameters), tuple(text.splitlines()))


def sources(imports: str, parameters: Sequence[str], build: str, **texts: str) -> dict[str, Any]:
    """An adapter's functions by name. Each text that speaks of `copula` is preceded by `build`."""

    def whole(text: str) -> str:
        return f"{build}\n{text}" if "copula." in text and "copula =" not in text else text

    return {name: source(imports, parameters, name, whole(text)) for name, text in texts.items()}
