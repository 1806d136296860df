"""Names the usual mistakes. One is named only if undoing it makes the failing law hold."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from vinecheck.conformance.adapters import PAIR_FUNCTIONS, Function, PairAdapter, Quantity, Theta
from vinecheck.conformance.reading import Target
from vinecheck.conformance.rotations import ROTATIONS, Symmetry, unrotated, written_arguments

CONVENTION = "Another rotation convention"
FLIPS = [Symmetry(*bits) for bits in product((False, True), repeat=3)]
SCALES: dict[str, Callable[[float], float]] = {
    "{} + 1": lambda x: x + 1,
    "{} - 1": lambda x: x - 1,
    "1 / {}": lambda x: 1 / x,
    "-{}": lambda x: -x,
    "2 * {}": lambda x: 2 * x,
    "{} / 2": lambda x: x / 2,
    "1 - {}": lambda x: 1 - x,
    "{}^2": lambda x: x * x,
    "sqrt({})": math.sqrt,
    "exp({})": math.exp,
    "log({})": math.log,
    "1 + exp({})": lambda x: 1 + math.exp(x),
    "tanh({})": math.tanh,
    "sin(pi {} / 2), as if it were Kendall's tau": lambda x: math.sin(math.pi * x / 2),
    "2 {0} / (1 - {0}), as if it were Kendall's tau": lambda x: 2 * x / (1 - x),
    "1 / (1 - {}), as if it were Kendall's tau": lambda x: 1 / (1 - x),
}


class Repair(NamedTuple):
    """The adapter with a slip undone."""

    text: str
    targets: tuple[Target, ...]
    adapter: PairAdapter


class Rescaling(NamedTuple):
    """The slip that functions which are given theta use `scale(theta)`."""

    text: str
    scale: Callable[[Theta], Theta]


def repairs(adapter: PairAdapter, suspects: Sequence[Target]) -> Iterator[Repair]:
    """The plainest slips first."""
    for degrees in sorted({target.rotation for target in suspects}, reverse=True):
        own = adapter.rotations[degrees] if degrees else adapter
        names = [x.quantity[0] for x in suspects if x.rotation == degrees and len(x.quantity) == 1]
        found = [*_conventions(own, degrees)] if degrees else []
        found += [*_exchanges(own, names), *_reflections(own, names)]
        found += _conventions(own, 0) if not degrees and adapter.definition else []
        for text, changes in found:
            where = f" (in the rotation by {degrees})" * bool(degrees and "otation" not in text)
            functions = {Target((name,), degrees): f for name, f in changes.items()}
            yield Repair(f"{text}{where}.", tuple(functions), changed(adapter, functions))


def changed(adapter: PairAdapter, functions: dict[Target, Function]) -> PairAdapter:
    def own(part: PairAdapter, degrees: int) -> PairAdapter:
        here = {x.quantity: f for x, f in functions.items() if x.rotation == degrees}
        named: dict[str, Any] = {x[0]: f for x, f in here.items() if len(x) == 1}
        derivatives = {x: here.get(x, f) for x, f in part.functions.items() if len(x) > 1}
        return replace(part, derivatives=derivatives, **named)

    turned = {degrees: own(part, degrees) for degrees, part in adapter.rotations.items()}
    return replace(own(adapter, 0), rotations=turned)


Changes = tuple[str, dict[str, Any]]


def _exchanges(adapter: PairAdapter, names: Sequence[str]) -> Iterator[Changes]:
    swapped: dict[str, Any] = {}
    for end in ("", "_inverse"):
        first, second = f"h1{end}", f"h2{end}"
        if adapter.serves(first, second):
            both = {first: getattr(adapter, second), second: getattr(adapter, first)}
            swapped |= both
            yield f"{first} and {second} are swapped", both
    if len(swapped) == 4:
        yield "h1 and h2 are swapped, and so are their inverses", swapped
    for name in names:
        if name.startswith("h"):
            other = name.translate(str.maketrans("12", "21"))
            function = partial(_moved, getattr(adapter, name), Symmetry(exchange=True), False)
            text = f"h1 and h2 are swapped: {name} conditions on the other argument"
            if name.endswith("inverse"):
                text = f"{name} takes its arguments in the other order, as {other} does"
            yield text, {name: function}
            # If the copula is not exchangeable, only the other's place shows it.
            if not adapter.serves(other):
                yield text, {other: getattr(adapter, name), name: None}


def _reflections(adapter: PairAdapter, names: Sequence[str]) -> Iterator[Changes]:
    options = [*product(FLIPS, (True, False))]
    options.sort(key=lambda option: sum(option[0]) + option[1] + option[0].exchange)
    # An h-function is the likeliest to lack a reflection.
    for (turn, complement), name in product(options[1:], sorted(names, key=lambda x: x[0] != "h")):
        function, arguments = getattr(adapter, name), ", ".join(written_arguments(turn))
        kind = "A missing reflection" if complement or any(turn[:2]) else "Exchanged arguments"
        if name.startswith("h") or (not complement and name in ("pdf", "log_pdf")):
            call = f"{'1 - ' * complement}{name}({arguments})"
            text = f"{kind}: {name}(u, v) should return what is now {call}"
            if not any(turn):
                text = f"{kind}: {name} returns 1 minus the right value"
            yield text, {name: partial(_moved, function, turn, complement)}
        elif name == "cdf" and not complement:
            text = f"{kind}: cdf is right once the copula is reflected to c({arguments})"
            yield text, {name: partial(_turned, adapter, (name,), turn)}
        elif name == "sample" and not complement:
            text = f"{kind}: where sample returns (u, v), it should return ({arguments})"
            yield text, {name: partial(_turned_sample, function, turn)}
        elif name == "tau" and complement and not any(turn):
            yield f"{kind}: tau has the wrong sign", {name: partial(scaled, function, -1)}


def _conventions(adapter: PairAdapter, degrees: int) -> Iterator[Changes]:
    """All the functions are those of another rotation."""
    names = [name for name in PAIR_FUNCTIONS if (name,) in adapter.functions]
    probe = 0.125, 0.25
    for turn in sorted(FLIPS[1:], key=lambda turn: turn not in ROTATIONS.values()):
        # The code, turned by `turn`, is the rotation that is due. So the code is this one.
        found = next(x for x in FLIPS if x(*turn(*probe)) == ROTATIONS[degrees](*probe))
        theirs, ours = (", ".join(written_arguments(x)) for x in (found, ROTATIONS[degrees]))
        subject = f"the rotation by {degrees}" if degrees else "the code"
        known = "".join(f", the rotation by {x}" for x, y in ROTATIONS.items() if y == found and x)
        kind = CONVENTION if any(found) else "A missing reflection"
        sources = {name: unrotated((name,), turn, 0, 0).quantity[0] for name in names}
        changes = {
            name: partial(_turned, adapter, (name,), turn)
            for name in PAIR_FUNCTIONS
            if unrotated((name,), turn, 0, 0).quantity[0] in sources
        }
        text = f"{kind}: {subject} has the density c({theirs}){known}, and not c({ours})"
        yield text, dict.fromkeys(names) | changes


def rescalings(adapter: PairAdapter) -> Iterator[Rescaling]:
    def mapped(index: int, scale: Callable[[float], float], theta: Theta) -> Theta:
        return (*theta[:index], scale(theta[index]), *theta[index + 1 :])

    def exchanged(i: int, j: int, theta: Theta) -> Theta:
        return tuple(theta[{i: j, j: i}.get(k, k)] for k in range(len(theta)))

    names = [parameter.name for parameter in adapter.parameters]
    for (i, first), (j, second) in product(enumerate(names), repeat=2):
        if i < j:
            yield Rescaling(f"{first} and {second} in each other's place", partial(exchanged, i, j))
    for (text, scale), (index, name) in product(SCALES.items(), enumerate(names)):
        formula, comma, remark = text.format(name).partition(", as")
        yield Rescaling(
            f"{formula} in place of {name}{comma}{remark}", partial(mapped, index, scale)
        )


def shifted(function: Function, shift: Theta, *arguments: Any) -> Any:
    """The function, with this added to its parameters."""
    leading, theta = arguments[: -len(shift)], arguments[-len(shift) :]
    return function(*leading, *(float(f"{x + y:.14g}") for x, y in zip(theta, shift, strict=True)))


def scaled(function: Function, factor: float, *arguments: Any) -> Any:
    return factor * np.asarray(function(*arguments))


def _moved(f: Function, turn: Symmetry, complement: bool, u: Any, v: Any, *theta: float) -> Any:
    value = np.asarray(f(*turn(u, v), *theta))
    return 1 - value if complement else value


def _turned(
    adapter: PairAdapter, quantity: Quantity, turn: Symmetry, u: Any, v: Any, *theta: float
) -> Any:
    source, point, sign, offset = unrotated(quantity, turn, u, v)
    return offset + sign * np.asarray(adapter.functions[source](*point, *theta))


def _turned_sample(sample: Function, turn: Symmetry, *arguments: Any) -> Any:
    x = np.asarray(sample(*arguments))
    return turn(*(x if len(x) == 2 else x.T))
