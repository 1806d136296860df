"""Writes a few lines of Python that repeat a failure."""

import math
import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from vinecheck.conformance.adapters import Adapter, PairAdapter
from vinecheck.conformance.reading import BATCH, LibraryError, Recipe, Request, Seed, Target, Wrong
from vinecheck.conformance.source import Source, argument_names
from vinecheck.conformance.trials import Violation, fewest


@dataclass(frozen=True)
class Origin:
    """How a snippet reaches functions that were not given as text."""

    path: tuple[str, ...] = ()
    """Lines that make the user's modules importable."""
    adapter: tuple[str, ...] = ()
    """Lines that assign the adapter to `adapter`."""


def of_wrong_value(adapter: Adapter, origin: Origin, wrong: Wrong) -> str:
    value, request = wrong.value, wrong.call.request

    def fails(rows: list[int]) -> bool:
        try:
            found = float(request.at(rows).send(adapter).flat[0])
        except LibraryError:
            return False
        return bool(np.isclose(found, value.actual, 1e-9, 0, equal_nan=True))

    start = wrong.row // BATCH * BATCH
    request = request.at(slice(start, start + BATCH))
    rows = fewest(request.size, wrong.row - start, fails)
    # Code that draws random numbers never repeats itself, whatever the other points.
    rows = rows if len(rows) < request.size or fails(rows) else rows[:1]
    note = f"{'the first is ' * (len(rows) > 1)}{_outcome(value.actual, value.exact)}"
    return of_request(adapter, origin, request.at(rows), note)


def of_violation(origin: Origin, found: Violation) -> str:
    """Both sides of the law, where no single value is known to be wrong."""
    adapter, trial = found.adapter, found.trial
    recipe = trial.sides.recipe
    if trial.error and not recipe:
        return of_request(adapter, origin, smallest(adapter, trial.error), str(trial.error))
    if not recipe:
        return ""
    expected, actual = (float(side[found.index]) for side in trial.sides[:2])
    values = [f"{x} = {y!r}" for x, y in zip(adapter.identifiers, found.theta, strict=True)]
    if not trial.comparison.pointless or trial.sides.point:
        points = found.point[:, None] if found.alone else trial.points
        given = points if isinstance(adapter, PairAdapter) else [points.T]
        values += [f"{name} = {_literal(x)}" for name, x in zip("uv", given, strict=False)]
    lines = [*values, *recipe.steps, *_prints(recipe, trial.error, actual, expected)]
    targets = [x for x in trial.read.used if any(f"{x.identifier}(" in line for line in lines)]
    return _assembled(adapter, origin, targets, lines)


def smallest(adapter: Adapter, error: LibraryError) -> Request:
    """The call with as few points as still fail."""
    request = error.request

    def raises(rows: list[int]) -> bool:
        try:
            request.at(rows).send(adapter)
        except LibraryError:
            return True
        return False

    if not request.size or not error.__cause__:
        return request.at([0, 1, 2]) if request.size > 3 else request
    rows = fewest(request.size, 0, raises)
    return request.at(rows[1:] if len(rows) == 2 and raises(rows[1:]) else rows)


def of_request(adapter: Adapter, origin: Origin, request: Request, note: str) -> str:
    """One call, with a comment on what comes of it."""
    target, function = request.target, request.target.function(adapter)
    names = argument_names(target.quantity[0], adapter.identifiers)
    names = names if isinstance(adapter, PairAdapter) else ("u", *adapter.identifiers)
    names = function.arguments if isinstance(function, Source) else names
    lines = [f"{name} = {_literal(x)}" for name, x in zip(names, request.arguments, strict=True)]
    comment = "  # " + " ".join(note.split())
    if isinstance(function, Source):
        lines += [*function.lines[:-1], f"print({function.lines[-1]}){comment}"]
        return _text([*_head(lines), function.imports, "", *lines])
    lines.append(f"print({target.identifier}({', '.join(names)})){comment}")
    return _assembled(adapter, origin, [target], lines)


def _prints(recipe: Recipe, error: LibraryError | None, actual: float, right: float) -> list[str]:
    if error:
        return [f"print({recipe.actual})  # {' '.join(str(error).split())}"]
    if not recipe.expected:
        return [f"print({recipe.actual})  # {_outcome(actual, right)}"]
    return [
        f"print({recipe.actual})  # {actual:.10g}",
        f"print({recipe.expected})  # {right:.10g}, which the first should equal",
    ]


def _outcome(actual: float, right: float) -> str:
    return f"{actual:.10g}, should be {f'{right:.10g}' if math.isfinite(right) else 'finite'}"


def _assembled(
    adapter: Adapter, origin: Origin, targets: Iterable[Target], lines: Sequence[str]
) -> str:
    """Empty if a function cannot be named."""
    imports: list[str] = []
    definitions: list[str] = []
    for target in targets:
        function, name = target.function(adapter), target.identifier
        if isinstance(function, Source):
            imports.append(function.imports)
            definitions += ["", *function.defined_as(name)]
        elif home := _home(function):
            alias = f" as {name}" * (function.__name__ != name)
            imports += [*origin.path, f"from {home} import {function.__name__}{alias}"]
        elif origin.adapter:
            owner = "adapter" + f".rotations[{target.rotation}]" * bool(target.rotation)
            first, *path = target.quantity
            member = f"functions[{target.quantity!r}]" if path else first
            imports += [*origin.path, *origin.adapter]
            definitions.append(f"{name} = {owner}.{member}")
        else:
            return ""
    head = _head([*definitions, *lines])
    return _text([*head, *dict.fromkeys(imports), *definitions, "", *lines])


def _head(lines: Iterable[str]) -> list[str]:
    precise = ["np.set_printoptions(precision=12)"]
    return ["import numpy as np", *precise * any("np.array(" in line for line in lines)]


def _text(lines: list[str]) -> str:
    """With the setting for printing after the imports."""
    if lines[1].startswith("np.set"):
        lines.insert(len(lines) - 1 - lines[::-1].index(""), lines.pop(1))
    return "\n".join(lines) + "\n"


def _home(function: Any) -> str:
    """The module from which the function can be imported, if there is one."""
    name, module = getattr(function, "__name__", ""), getattr(function, "__module__", None)
    found = sys.modules.get(module or "")
    importable = module != "__main__" and getattr(found, "__spec__", None)
    return str(module) if importable and getattr(found, name, None) is function else ""


def _literal(value: Any) -> str:
    if isinstance(value, Seed):
        return f"np.random.default_rng({int(value)})"
    return f"np.array({value.tolist()})" if isinstance(value, np.ndarray) else repr(value)
