"""Calls the code under test, and bounds the error that correct code could have in each value.

Correct code is within the adapter's accuracy of the true function, at arguments within a few
units of rounding of the given ones. Every tolerance is this bound, carried through a law.
"""

import warnings
from collections.abc import Callable
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from vinecheck.arrays import Floats
from vinecheck.conformance.adapters import ROUTINES, Adapter, PairAdapter, Quantity, Theta, spelled
from vinecheck.conformance.results import WrongValue

ROUNDING = 4 * float(np.finfo(float).eps)
SMALLEST = float(np.finfo(float).tiny)
# The most points in one call. Some code needs memory that grows with their square.
BATCH = 3072


class Target(NamedTuple):
    """One function of an adapter, or of one of its rotations."""

    quantity: Quantity
    rotation: int = 0

    def __str__(self) -> str:
        return spelled(self.quantity) + f" rotated by {self.rotation}" * bool(self.rotation)

    @property
    def identifier(self) -> str:
        name, *path = self.quantity
        words = [name, *(f"d{x}" if x.isidentifier() else f"d{x.encode().hex()}" for x in path)]
        return "_".join(words) + f"_{self.rotation}" * bool(self.rotation)

    def function(self, adapter: Adapter) -> Callable[..., Any]:
        if self.rotation and isinstance(adapter, PairAdapter):
            adapter = adapter.rotations[self.rotation]
        found = adapter.functions.get(self.quantity)
        return getattr(adapter, self.quantity[0]) if found is None else found


class Seed(int):
    """Stands for NumPy's generator from this seed."""


class Request(NamedTuple):
    """A call of the code under test, as data: it can be repeated, stored and written as code."""

    target: Target
    arguments: tuple[Any, ...]

    def send(self, adapter: Adapter) -> Floats:
        if watch := WATCH.get():
            watch(self)
        try:
            with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
                values = np.asarray(self.target.function(adapter)(*map(_fresh, self.arguments)))
                if values.dtype == float:
                    return values.copy()
                return np.where(values.imag == 0, values.real, np.nan).astype(float)
        except (Exception, SystemExit) as error:
            raise LibraryError(self, f"raised {error!r}") from error

    @property
    def size(self) -> int:
        """The number of points at which a function is asked for its value."""
        return 0 if self.target.quantity[0] in ROUTINES else len(self.arguments[0])

    def at(self, rows: list[int] | slice) -> "Request":
        parts = (x[rows] if isinstance(x, np.ndarray) else x for x in self.arguments)
        return Request(self.target, tuple(parts))


def _fresh(argument: Any) -> Any:
    """Arrays are copied, because the code may write into its arguments."""
    if isinstance(argument, Seed):
        return np.random.default_rng(int(argument))
    return argument.copy() if isinstance(argument, np.ndarray) else argument


WATCH: ContextVar[Callable[[Request], None] | None] = ContextVar("watch", default=None)
"""Is told of each call before it is made, so that a crash can be traced to it."""


class Recipe(NamedTuple):
    """Python that computes both sides of a law, from u, v, the parameters and the functions."""

    actual: str
    expected: str = ""
    """Empty if it is a constant."""
    steps: tuple[str, ...] = ()


class LibraryError(Exception):
    """The code under test raised an exception, or returned the wrong shape."""

    def __init__(self, request: Request, what: str) -> None:
        super().__init__(f"{request.target} {what}")
        self.request = request
        self.recipe: Recipe | None = None
        """Shorter than the request, where that holds a sample."""


class Reading(NamedTuple):
    value: Floats
    error: Floats


class Call(NamedTuple):
    """One evaluation, kept so that it can be compared with mpmath."""

    request: Request
    """Its first rows are the points."""
    points: Floats
    theta: Theta
    reading: Reading


class Wrong(NamedTuple):
    """A value that mpmath contradicts, and where it stands in its call."""

    value: WrongValue
    call: Call
    row: int


@dataclass
class Reader:
    """Points have the shape (dim, n), and so have the values of a vine's transforms."""

    root: Adapter
    seed: int = 0
    """For the laws that draw a sample."""
    hasty: bool = False
    """Leaves out the allowance for rounded arguments, which is dear and seldom needed."""
    rotation: int = 0
    calls: list[Call] = field(default_factory=list)
    used: dict[Target, None] = field(default_factory=dict)
    known: dict[Any, Call] = field(default_factory=dict)
    """A law's comparisons share many values, and may share this memory of them."""

    @property
    def adapter(self) -> Adapter:
        if self.rotation and isinstance(self.root, PairAdapter):
            return self.root.rotations[self.rotation]
        return self.root

    def turned(self, degrees: int) -> "Reader":
        return replace(self, rotation=degrees)

    def __call__(self, quantity: Quantity | str, points: Floats, theta: Theta) -> Reading:
        quantity = (quantity,) if isinstance(quantity, str) else quantity
        if quantity not in self.adapter.functions:
            return self._other_density(quantity[0], points, theta)
        key = Target(quantity, self.rotation), points.tobytes(), theta, self.hasty
        if key not in self.known:
            self.known[key] = self._measure(quantity, points, theta)
        self.used[key[0]] = None
        self.calls.append(self.known[key])
        reading = self.known[key].reading
        if quantity != ("log_pdf",):
            return reading
        # A density may be zero, and then its logarithm says nothing more.
        zero = reading.value == -np.inf
        return Reading(
            np.where(zero, np.log(SMALLEST), reading.value), np.where(zero, np.inf, reading.error)
        )

    def density(self, points: Floats, theta: Theta) -> Reading:
        """The density by way of its logarithm."""
        log, error = self("log_pdf", points, theta)
        return Reading(np.exp(log), np.exp(log) * np.expm1(np.minimum(error, 600)) + SMALLEST)

    def plain(self, name: str, points: Floats, theta: Theta) -> Floats:
        """A function's values, with no bound on their error."""
        if (name,) in self.adapter.functions:
            return self._call(self._request((name,), points, theta))
        if name == "pdf":
            return np.exp(self.plain("log_pdf", points, theta))
        return np.log(self.plain("pdf", points, theta))

    def routine(self, name: str, *arguments: Any, sizes: tuple[int, ...]) -> Floats:
        """The result of one of `ROUTINES`, which must hold one of these numbers of values."""
        request = Request(Target((name,)), arguments)
        self.used[request.target] = None
        values = request.send(self.root)
        if values.size not in sizes:
            raise LibraryError(request, f"returned {values.size} numbers, and not {sizes[-1]}")
        return values

    def written(self, quantity: Quantity | str, *arguments: str) -> str:
        """The call as Python. Arguments that are not given are the variables themselves."""
        quantity = (quantity,) if isinstance(quantity, str) else quantity
        if quantity not in self.adapter.functions:
            outer, inner = ("exp", "log_pdf") if quantity == ("pdf",) else ("log", "pdf")
            return f"np.{outer}({self.written(inner, *arguments)})"
        points = ["u", "v"] if isinstance(self.root, PairAdapter) else ["u"]
        given = [*arguments, *[*points, *self.root.identifiers][len(arguments) :]]
        given = [*arguments] if arguments and arguments[-1].startswith("*") else given
        return f"{Target(quantity, self.rotation).identifier}({', '.join(given)})"

    def _other_density(self, name: str, points: Floats, theta: Theta) -> Reading:
        if name == "pdf":
            return self.density(points, theta)
        density, error = self("pdf", points, theta)
        known = density > 2 * error
        log = np.log(np.maximum(density, SMALLEST))
        return Reading(log, np.where(known, 2 * error / density, np.inf))

    def _measure(self, quantity: Quantity, points: Floats, theta: Theta) -> Call:
        adapter, (name, *path), dim = self.adapter, quantity, len(points)
        if self.hasty:
            request = self._request(quantity, points, theta)
            value = self._call(request)
            error = np.zeros(value.shape)
        else:
            inward = np.copysign(ROUNDING, 0.5 - points)[:, None]
            around = points[:, None] + np.eye(dim, dim + 1, 1)[:, :, None] * inward
            request = self._request(quantity, around.reshape(dim, -1), theta)
            values = self._call(request)
            values = values.reshape(*values.shape[:-1], dim + 1, -1)
            value = values[..., 0, :]
            error = np.abs(values - value[..., None, :]).sum(axis=-2)
        nudged = tuple(
            # Only beside an end is a function so steep in a parameter that its rounding counts.
            x + np.copysign(ROUNDING * x, p.lower + p.upper - 2 * x)
            if 0 < min(x - p.lower, p.upper - x) < 1e-3 * abs(x)
            else x
            for p, x in zip(adapter.parameters, theta, strict=True)
        )
        if nudged != theta and not self.hasty:
            error += np.abs(self._call(self._request(quantity, points, nudged)) - value)
        # A derivative in u is measured per step of min(u, 1 - u), the scale on which it varies.
        unit = np.ones(points.shape[1])
        for argument, row in zip(adapter.arguments, points, strict=True):
            if argument in path:
                unit /= np.minimum(row, 1 - row) ** path.count(argument)
        if path and name == "pdf" and ("pdf",) in adapter.functions:
            unit *= np.fmax(1, replace(self, used={}).plain("pdf", points, theta))
        error += adapter.accuracy_of(name) * np.maximum(unit, np.abs(value))
        if not path and "pdf" not in name:
            error += adapter.clip
        reading = Reading(value, np.where(np.isnan(error), np.inf, error))
        return Call(request, points, theta, reading)

    def _request(self, quantity: Quantity, points: Floats, theta: Theta) -> Request:
        given = points if isinstance(self.root, PairAdapter) else [points.T]
        return Request(Target(quantity, self.rotation), (*given, *map(float, theta)))

    def _call(self, request: Request) -> Floats:
        self.used[request.target] = None
        if request.size > BATCH:
            parts = (request.at(slice(i, i + BATCH)) for i in range(0, request.size, BATCH))
            return np.concatenate([self._call(part) for part in parts], axis=-1)
        values, first = request.send(self.root), request.arguments[0]
        shape = first.shape if "rosenblatt" in request.target.quantity[0] else first.shape[:1]
        if values.shape not in (shape, ()):
            raise LibraryError(request, "returned an array of the wrong shape")
        return (values if values.shape else np.full(shape, values)).T


class Sides(NamedTuple):
    """What a law demands at each point, what the code gave, and how far they may differ."""

    expected: Floats
    actual: Floats
    tolerance: Floats
    recipe: Recipe | None = None
    # A law that chooses its own data says here what it chose.
    label: str = ""
    point: tuple[float, ...] = ()
    theta: Theta | None = None
    size: float | None = None
    """How much the difference matters, if its share of the expected value does not say."""


def single(expected: float, actual: float, tolerance: float, **more: Any) -> Sides:
    return Sides(np.array([expected]), np.array([actual]), np.array([tolerance]), **more)


class Comparison(NamedTuple):
    """One equation of a law. A tolerance is infinite where nothing can be said."""

    label: str
    sides: Callable[[Reader, Floats, Theta], Sides]
    coarse: Callable[[Reader, Floats, Theta], Floats] | None = None
    """For a difference quotient, which magnifies lost digits: the gap that they cannot explain."""
    at_edge: bool = False
    """It calls the code beside an edge, whatever its input."""
    pointless: bool = False
    """It depends on the parameters alone."""


def between(lower: float, upper: float, value: Floats, error: Floats, recipe: Recipe) -> Sides:
    """Expects the nearest value in the interval."""
    return Sides(np.clip(value, lower, upper), value, error, recipe)


def moved(points: Floats, row: int, values: Floats | float) -> Floats:
    """The points with one coordinate replaced."""
    result = points.copy()
    result[row] = values
    return result
