"""The laws of a vine's Rosenblatt transform. They hold in whatever order it takes the variables."""

import numpy as np

from vinecheck.arrays import Floats
from vinecheck.conformance.adapters import Theta, VineAdapter
from vinecheck.conformance.differences import against_slopes, either_side, quotient
from vinecheck.conformance.reading import Comparison, Reader, Reading, Sides, moved

# The values inside a vine are hidden, and their rounding and clipping with them. So the laws
# speak only where the point and its transform both keep this far from the edges.
EDGE = 1e-4


def _clear_of_edges(read: Reader, *arrays: Floats) -> Floats:
    """1 at such points, and infinity at the others: a factor for the tolerance."""
    near = np.abs(np.vstack(arrays) - 0.5) > 0.5 - max(EDGE, 10 * read.adapter.clip)
    return np.where(near.any(axis=0), np.inf, 1.0)


def round_trip(adapter: VineAdapter) -> list[Comparison]:
    def sides(read: Reader, noise: Floats, theta: Theta) -> Sides:
        found, slack = read("inverse_rosenblatt", noise, theta)
        valid = (np.abs(found - 0.5) <= 0.5 + slack).all(axis=0)
        points = np.where(valid, found, 0.5).clip(EDGE / 2, 1 - EDGE / 2)
        back, tolerance = read("rosenblatt", points, theta)
        for row, step in enumerate(np.copysign(np.fmin(slack, 0.5), 0.5 - points)):
            nudged = read("rosenblatt", moved(points, row, points[row] + step), theta)
            tolerance = tolerance + 2 * np.abs(nudged.value - back)
        tolerance = tolerance * _clear_of_edges(read, noise, points)
        worst = np.argmax(np.abs(back - noise) / tolerance, axis=0), np.arange(noise.shape[1])
        return Sides(noise[worst], np.where(valid, back[worst], np.nan), tolerance[worst])

    served = adapter.serves("rosenblatt", "inverse_rosenblatt")
    return [Comparison("rosenblatt undoes inverse_rosenblatt", sides)] if served else []


def jacobian(adapter: VineAdapter) -> list[Comparison]:
    def sides(read: Reader, points: Floats, theta: Theta) -> Sides:
        """In some order the Jacobian is triangular, so its determinant is the diagonal's product."""
        density, centre = read("pdf", points, theta), read("rosenblatt", points, theta)
        slopes, errors, beside = [], [], []
        for row, argument in enumerate(adapter.arguments):
            inputs, width = either_side(adapter, argument, points, theta)
            below, above = (read("rosenblatt", *at) for at in inputs)
            slope, error = quotient(below, above, width)
            bend = np.abs(above.value + below.value - 2 * centre.value) / width
            slopes.append(slope[row])
            errors.append((error + 2 * bend)[row])
            beside += [read("pdf", *at) for at in inputs]
        product = np.prod(slopes, axis=0)
        error = np.prod(np.abs(slopes) + errors, axis=0) - np.abs(product)
        expected, actual, tolerance = against_slopes(Reading(product, error), density, beside)
        return Sides(expected, actual, tolerance * _clear_of_edges(read, points, centre.value))

    served = adapter.serves("rosenblatt", "pdf")
    return [Comparison("pdf against the Jacobian of rosenblatt", sides)] if served else []
