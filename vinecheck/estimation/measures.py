"""Measures of dependence that users ask for, each with its interval."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from difflib import get_close_matches
from numbers import Integral, Real

import numpy as np

from vinecheck.arrays import Floats, Ints
from vinecheck.errors import InputError
from vinecheck.estimation.contrasts import Contrast, critical_value
from vinecheck.estimation.estimates import Estimates
from vinecheck.estimation.functions import contrasts_of
from vinecheck.families.base import Family
from vinecheck.model import graph, indexing, sweeps

Variable = str | int

# Draws for a slope or an end of the interval, which need two digits.
FEW_DRAWS = 2048
# The value itself comes from independent batches, whose spread is its error.
BATCHES, BATCH_DRAWS = 8, 8192


def tail_dependence(
    fit: Estimates, first: Variable, second: Variable, level: float
) -> tuple[Contrast, Contrast]:
    edge = _first_tree_edge(fit, variables_of(fit.names, [first, second]))
    if edge is None:
        raise InputError(
            f"{first!r} and {second!r} are not joined in the first tree, and only there is tail "
            "dependence known in closed form. Estimate the probability that both are below 0.01, "
            "say, which divided by 0.01 is close to it."
        )
    lower, upper = _of_edge(fit, edge, lambda pair, theta: pair.corners(theta).diagonal(), level)
    return lower, upper


def spearman_rho(fit: Estimates, first: Variable, second: Variable, level: float) -> Contrast:
    variables = variables_of(fit.names, [first, second])
    if (edge := _first_tree_edge(fit, variables)) is not None:
        return _of_edge(fit, edge, lambda pair, theta: np.array([pair.spearman_rho(theta)]), level)[
            0
        ]

    def rho(parameters: Floats, count: int, seed: int) -> float:
        vine = sweeps.with_estimates(fit.vine, parameters)
        return float(
            np.asarray(np.corrcoef(sweeps.even_sample(vine, count, seed)[variables]))[0, 1]
        )

    return _simulated(fit, rho, level, by_ratio=False)


def joint_probability(
    fit: Estimates,
    chosen: Sequence[Variable] | None,
    below: float | None,
    above: float | None,
    level: float,
) -> Contrast:
    end = above if below is None else below
    if (
        (below is None) == (above is None)
        or not isinstance(end, Real)
        or not 1e-9 <= end <= 1 - 1e-9
    ):
        raise InputError(
            "Give either below= or above=, as a quantile's level between 1e-9 and 1 - 1e-9: "
            "below=0.05 for the lowest 5 % of each variable, or above=0.95 for the highest."
        )
    variables = np.arange(fit.vine.dim) if chosen is None else variables_of(fit.names, chosen)
    side = 1 if below is None else -1
    probability = sweeps.corner_probability(fit.vine, variables, float(end), side)
    return _simulated(fit, probability, level, by_ratio=True)


def variables_of(names: Sequence[str], chosen: Sequence[Variable]) -> Ints:
    """From 0. Each is given by its name, or by its number from 1."""
    if isinstance(chosen, str) or not isinstance(chosen, Sequence | np.ndarray) or len(chosen) < 2:
        raise InputError(f"Give a list of at least two variables, not {chosen!r}.")
    found = [variable_of(names, each) for each in chosen]
    if len(set(found)) < len(found):
        raise InputError(f"A variable is repeated in {list(chosen)!r}. Give each once.")
    return np.array(found)


def variable_of(names: Sequence[str], chosen: Variable) -> int:
    if isinstance(chosen, Integral) and 1 <= int(chosen) <= len(names):
        return int(chosen) - 1
    if isinstance(chosen, str) and chosen in names:
        return names.index(chosen)
    nearest = get_close_matches(str(chosen), names, n=1, cutoff=0)[0]
    raise InputError(
        f"There is no variable {chosen!r}. Give a name such as {nearest!r}, "
        f"or a number from 1 to {len(names)}."
    )


def _first_tree_edge(fit: Estimates, variables: Ints) -> int | None:
    if not fit.vine.structure.trunc:
        return None
    edges = np.flatnonzero(np.isin(graph.pairs(fit.vine.structure, 0), variables).all(axis=1))
    return int(edges[0]) if len(edges) else None


def _of_edge(
    fit: Estimates, edge: int, measure: Callable[[Family, Floats], Floats], level: float
) -> tuple[Contrast, ...]:
    pair, own = indexing.family_at(fit.vine, edge), indexing.of_edge(fit.vine, edge)
    places = np.arange(own.start, own.stop)
    return contrasts_of(fit, lambda parameters: measure(pair, parameters[own]), level, places)


def _simulated(
    fit: Estimates, mean: Callable[[Floats, int, int], float], level: float, *, by_ratio: bool
) -> Contrast:
    """`mean` takes the parameters, the number of draws and a seed. Its error widens the result."""
    z = critical_value(level, fit.degrees_of_freedom)
    batches = np.array([mean(fit.parameters, BATCH_DRAWS, seed + 1) for seed in range(BATCHES)])
    value, noise = float(batches.mean()), float(batches.std(ddof=1) / np.sqrt(BATCHES))
    rough = mean(fit.parameters, FEW_DRAWS, 0)

    def at(parameters: Floats) -> Floats:
        here = mean(parameters, FEW_DRAWS, 0)
        return np.array([value * (here / rough) if by_ratio and rough else value + (here - rough)])

    (found,) = contrasts_of(fit, at, level)
    lower, upper = np.hypot([value - found.lower, found.upper - value], z * noise) * [-1, 1] + value
    lower, upper = np.clip([lower, upper], 0 if by_ratio else -1, 1).tolist()
    error = float(np.hypot(found.standard_error, noise))
    return replace(found, standard_error=error, lower=lower, upper=upper)
