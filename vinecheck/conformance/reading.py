"""Calls the code under test, and bounds the error that correct code could have in each value.

Correct code is within the adapter's accuracy of the true function, at arguments within a few
units of rounding of the given ones. Every tolerance is this bound, carried through a law.
"""

import warnings
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from vinecheck.arrays import Floats
from vinecheck.conformance.adapters import Adapter, PairAdapter, Quantity, Theta, spelled

ROUNDING = 4 * float(np.finfo(float).eps)
SMALLEST = float(np.finfo(float).tiny)


class Reading(NamedTuple):
    value: Floats
    error: Floats


class Call(NamedTuple):
    """One evaluation, kept so that it can be compared with mpmath."""

    quantity: Quantity
    rotation: int
    points: Floats
    theta: Theta
    reading: Reading


class LibraryError(Exception):
    """The code under test raised an exception, or returned the wrong shape."""


@dataclass
class Reader:
    """Points have the shape (dim, n), and so have the values of a vine's transforms."""

    adapter: Adapter
    rotation: int = 0
    calls: list[Call] = field(default_factory=list)

    def __call__(self, quantity: Quantity | str, points: Floats, theta: Theta) -> Reading:
        quantity = (quantity,) if isinstance(quantity, str) else quantity
        if quantity not in self.adapter.functions:
            return self._other_density(quantity[0], points, theta)
        reading = self._measure(quantity, points, theta)
        self.calls.append(Call(quantity, self.rotation, points, theta, reading))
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

    def _other_density(self, name: str, points: Floats, theta: Theta) -> Reading:
        if name == "pdf":
            return self.density(points, theta)
        density, error = self("pdf", points, theta)
        known = density > 2 * error
        log = np.log(np.maximum(density, SMALLEST))
        return Reading(log, np.where(known, 2 * error / density, np.inf))

    def _measure(self, quantity: Quantity, points: Floats, theta: Theta) -> Reading:
        adapter, (name, *path), dim = self.adapter, quantity, len(points)
        nudges = np.eye(dim, dim + 1, 1)[:, :, None] * np.copysign(ROUNDING, 0.5 - points)[:, None]
        values = self._call(quantity, (points[:, None] + nudges).reshape(dim, -1), theta)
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
        if nudged != theta:
            error += np.abs(self._call(quantity, points, nudged) - value)
        # A derivative in u is measured per step of min(u, 1 - u), the scale on which it varies.
        unit = np.ones(points.shape[1])
        for argument, row in zip(adapter.arguments, points, strict=True):
            unit /= np.minimum(row, 1 - row) ** path.count(argument)
        if path and name == "pdf" and ("pdf",) in adapter.functions:
            unit *= np.fmax(1, self._call(("pdf",), points, theta))
        error += adapter.accuracy_of(name) * np.maximum(unit, np.abs(value))
        if not path and "pdf" not in name:
            error += adapter.clip
        return Reading(value, np.where(np.isnan(error), np.inf, error))

    def _call(self, quantity: Quantity, points: Floats, theta: Theta) -> Floats:
        # Copies, because the code may write into its arguments.
        given = points.copy() if isinstance(self.adapter, PairAdapter) else [points.T.copy()]
        try:
            with warnings.catch_warnings(action="ignore"):
                result = self.adapter.functions[quantity](*given, *map(float, theta))
                values = np.asarray(result)
                values = np.where(values.imag == 0, values.real, np.nan).astype(float)
        except Exception as error:
            raise LibraryError(f"{spelled(quantity)} raised {error!r}") from error
        shape = points.T.shape if "rosenblatt" in quantity[0] else points.shape[1:]
        if values.shape not in (shape, ()):
            raise LibraryError(f"{spelled(quantity)} returned an array of the wrong shape")
        return np.broadcast_to(values, shape).T


class Sides(NamedTuple):
    """What a law demands at each point, what the code gave, and how far they may differ."""

    expected: Floats
    actual: Floats
    tolerance: Floats


class Comparison(NamedTuple):
    """One equation of a law. A tolerance is infinite where nothing can be said."""

    label: str
    sides: Callable[[Reader, Floats, Theta], Sides]


def between(lower: float, upper: float, value: Floats, error: Floats) -> Sides:
    """Expects the nearest value in the interval."""
    return Sides(np.clip(value, lower, upper), value, error)


def moved(points: Floats, row: int, values: Floats | float) -> Floats:
    """The points with one coordinate replaced."""
    result = points.copy()
    result[row] = values
    return result
