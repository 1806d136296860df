"""The laws of a vine's Rosenblatt transform. They hold in whatever order it takes the variables."""

import numpy as np

from vinecheck.arrays import Floats
from vinecheck.conformance.adapters import Theta, VineAdapter
from vinecheck.conformance.differences import STEP, against_slopes, quotient, stencil
from vinecheck.conformance.reading import (
    ROUNDING,
    Comparison,
    Reader,
    Reading,
    Recipe,
    Sides,
    moved,
)

# The laws speak only where the point keeps this far from the edges.
EDGE = 1e-4


def _hidden_depth(read: Reader, points: Floats, noise: Floats) -> Floats:
    """About how near an edge the values inside the vine come, which no adapter shows.

    Each is a probability given fewer variables than the transform's, and so it can be as small as
    the product of the transform's tails. The result is 0 where clipping could reach such a value.
    """
    depth, clip = np.prod(2 * np.minimum(noise, 1 - noise), axis=0), read.adapter.clip
    clear = np.minimum(points, 1 - points).min(axis=0) > max(EDGE, 10 * clip)
    return np.where(clear & (depth > 100 * max(clip, ROUNDING)), depth, 0)


def round_trip(adapter: VineAdapter) -> list[Comparison]:
    def sides(read: Reader, noise: Floats, theta: Theta) -> Sides:
        found, slack = read("inverse_rosenblatt", noise, theta)
        valid = (np.abs(found - 0.5) <= 0.5 + slack).all(axis=0)
        points = np.where(valid, found, 0.5).clip(EDGE / 2, 1 - EDGE / 2)
        back, tolerance = read("rosenblatt", points, theta)
        for row, step in enumerate(np.copysign(np.fmin(slack, 0.5), 0.5 - points)):
            nudged = read("rosenblatt", moved(points, row, points[row] + step), theta)
            tolerance = tolerance + 2 * np.abs(nudged.value - back)
        # An error in a hidden value counts relative to that value's distance from the edge.
        tolerance = tolerance / _hidden_depth(read, points, noise)
        worst = np.argmax(np.abs(back - noise) / tolerance, axis=0), np.arange(noise.shape[1])
        there_and_back = read.written("rosenblatt", read.written("inverse_rosenblatt"))
        recipe = Recipe(f"{there_and_back}[:, {worst[0][0]}]", f"u[:, {worst[0][0]}]")
        return Sides(noise[worst], np.where(valid, back[worst], np.nan), tolerance[worst], recipe)

    served = adapter.serves("rosenblatt", "inverse_rosenblatt")
    return [Comparison("rosenblatt undoes inverse_rosenblatt", sides)] if served else []


def jacobian(adapter: VineAdapter) -> list[Comparison]:
    def sides(read: Reader, points: Floats, theta: Theta) -> Sides:
        """The Jacobian is triangular in some order, so only its diagonal counts."""
        density, centre = read("pdf", points, theta), read("rosenblatt", points, theta)
        slopes, errors, beside = [], [], []
        for row, argument in enumerate(adapter.arguments):
            inputs, width = stencil(adapter, argument, points, theta)
            below, above = (read("rosenblatt", *at) for at in inputs[:2])
            slope, error = quotient(below, above, width)
            bend = np.abs(above.value + below.value - 2 * centre.value) / width
            slopes.append(slope[row])
            errors.append((error + 2 * bend)[row])
            beside += [read("pdf", *at) for at in inputs]
        product = np.prod(slopes, axis=0)
        error = np.prod(np.abs(slopes) + errors, axis=0) - np.abs(product)
        expected, actual, tolerance, *_ = against_slopes(Reading(product, error), density, beside)
        clear = _hidden_depth(read, points, centre.value) > 0
        high, low = (read.written("rosenblatt", f"u {sign} step") for sign in "+-")
        steps = (f"step = np.diag({STEP} * np.minimum(u, 1 - u)[0])",)
        written = f"np.prod(np.diag({high} - {low}) / np.diag(2 * step))"
        recipe = Recipe(read.written("pdf"), written, steps)
        return Sides(expected, actual, np.where(clear, tolerance, np.inf), recipe)

    served = adapter.serves("rosenblatt", "pdf")
    return [Comparison("pdf against the Jacobian of rosenblatt", sides)] if served else []
