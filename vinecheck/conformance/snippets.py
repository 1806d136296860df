"""Writes a few lines of Python that repeat a failure."""

import math
import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from vinecheck.conformance.adapters import Adapter, PairAdapter
from vinecheck.conformance.ordinary import point_excess
from vinecheck.conformance.reading import (
    BATCH,
    Call,
    LibraryError,
    Recipe,
    Request,
    Seed,
    Target,
    Wrong,
)
from vinecheck.conformance.source import Source, argument_names
from vinecheck.conformance.trials import Grade, Trial, Violation, fewest


@dataclass(frozen=True)
class Origin:
    """How a snippet reaches functions that were not given as text."""

    path: tuple[str, ...] = ()
    """Lines that make the user's modules importable."""
    adapter: tuple[str, ...] = ()
    """Lines that assign the adapter to `adapter`."""


def of_wrong_value(adapter: Adapter, origin: Origin, wrong: Wrong) -> str:
    value = wrong.value
    return _of_value(adapter, origin, wrong.call, wrong.row, _outcome(value.actual, value.exact))


def _of_value(adapter: Adapter, origin: Origin, call: Call, row: int, note: str) -> str:
    """With the other points of the call, as far as the value depends on them."""
    actual, start = call.reading.value[row], row // BATCH * BATCH
    request, row = call.request.at(slice(start, start + BATCH)), row - start

    def fails(rows: list[int]) -> bool:
        try:
            found = np.broadcast_to(request.at(rows).send(adapter), len(rows))[rows.index(row)]
        except (LibraryError, ValueError):
            return False
        return bool(np.isclose(found, actual, 1e-9, 0, equal_nan=True))

    rows = fewest(request.size, row, fails) or [row]
    return of_request(adapter, origin, request.at(rows), note, _picked(rows.index(row), len(rows)))


def _picked(index: int, count: int) -> str:
    return f"[{index}]" * (count > 1)


def of_violation(origin: Origin, found: Violation) -> str:
    """Both sides of the law, where no single value is known to be wrong."""
    adapter, trial = found.adapter, found.trial
    recipe = trial.sides.recipe
    if trial.error and not recipe:
        return of_request(adapter, origin, smallest(adapter, trial.error), str(trial.error))
    if not recipe:
        return ""
    if trial.comparison.pointless and (broken := least_extreme_nan(trial)):
        note = _outcome(broken[0].reading.value[broken[1]], math.nan)
        return _of_value(adapter, origin, *broken, note)
    if not found.alone:
        pick = _picked(found.index, trial.points.shape[1])
        first, second = (text and f"({text}){pick}" for text in recipe[:2])
        recipe = Recipe(first, second, recipe.steps)
    expected, actual = (float(side[found.index]) for side in trial.sides[:2])
    values = [f"{x} = {y!r}" for x, y in zip(adapter.identifiers, found.theta, strict=True)]
    if not trial.comparison.pointless or trial.sides.point:
        points = found.point[:, None] if found.alone else trial.points
        given = points if isinstance(adapter, PairAdapter) else [points.T]
        values += [f"{name} = {_literal(x)}" for name, x in zip("uv", given, strict=False)]
    lines = [*values, *recipe.steps, *_prints(recipe, trial.error, actual, expected)]
    targets = [x for x in trial.read.used if any(f"{x.identifier}(" in line for line in lines)]
    return _assembled(adapter, origin, targets, lines)


def least_extreme_nan(trial: Trial) -> tuple[Call, int] | None:
    """The call and the row of a value that keeps a sum from being finite."""
    found = []
    for call in trial.read.calls if trial.grades[0] == Grade.NOT_FINITE else ():
        value = call.reading.value
        zero = (value == -np.inf) & (call.request.target.quantity == ("log_pdf",))
        if len(rows := np.flatnonzero(~np.isfinite(value) & ~zero)):
            excess = point_excess(call.points[:, rows])
            found.append((excess.min(), call, int(rows[excess.argmin()])))
    return min(found, key=lambda item: item[0])[1:] if found else None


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
    rows = fewest(request.size, 0, raises) or [0]
    return request.at(rows[1:] if len(rows) == 2 and raises(rows[1:]) else rows)


def of_request(
    adapter: Adapter, origin: Origin, request: Request, note: str, pick: str = ""
) -> str:
    """One call, with a comment on what comes of it."""
    target, function = request.target, request.target.function(adapter)
    names = argument_names(target.quantity[0], adapter.identifiers)
    names = names if isinstance(adapter, PairAdapter) else ("u", *adapter.identifiers)
    names = function.arguments if isinstance(function, Source) else names
    lines = [f"{name} = {_literal(x)}" for name, x in zip(names, request.arguments, strict=True)]
    comment = "  # " + " ".join(note.split())
    if isinstance(function, Source):
        lines += [*function.lines[:-1], f"print({function.lines[-1]}{pick}){comment}"]
        return _text([function.imports], [], lines)
    lines.append(f"print({target.identifier}({', '.join(names)}){pick}){comment}")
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
    return _text(imports, definitions, lines)


def _text(imports: Iterable[str], definitions: Sequence[str], lines: Sequence[str]) -> str:
    head = sorted(dict.fromkeys(["import numpy as np", *imports]), key=lambda x: x[:7] != "import ")
    if any("np.array(" in line for line in lines):
        head.append("np.set_printoptions(precision=12)")
    return "\n".join([*head, *definitions, "", *lines]) + "\n"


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
