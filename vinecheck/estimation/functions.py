"""Intervals for any smooth function of a fitted vine, by the delta method."""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import ArrayLike

from vinecheck.arrays import Floats, Ints, real_array
from vinecheck.errors import InputError
from vinecheck.estimation.contrasts import Contrast, critical_value
from vinecheck.estimation.estimates import Estimates
from vinecheck.model import indexing, sweeps
from vinecheck.model.vine import Vine

Function = Callable[[Vine], ArrayLike]
OfParameters = Callable[[Floats], Floats]

# In standard errors: far above a quadrature's noise, and far below where curvature shows.
STEP = 1e-3
# For an estimate without a standard error, relative to its size.
BLIND_STEP = 1e-5


def estimate(fit: Estimates, function: Function, level: float) -> Contrast | tuple[Contrast, ...]:
    critical_value(level)
    if not callable(function):
        raise InputError(
            "estimate needs a function of the vine, such as "
            f"`lambda vine: vine.pair_copulas[0][0].tau`, not {function!r}."
        )
    shape = _value(function, fit.vine).shape

    def at(parameters: Floats) -> Floats:
        return _value(function, sweeps.with_estimates(fit.vine, parameters), shape).reshape(-1)

    _check_smooth(fit, at)
    found = contrasts_of(fit, at, level)
    return found if shape else found[0]


def contrasts_of(
    fit: Estimates, at: OfParameters, level: float, places: Ints | None = None
) -> tuple[Contrast, ...]:
    """One for each value of `at`, which reads the parameters in `places`, if those are known."""
    centre = at(fit.parameters.copy())
    gradients = np.zeros((len(centre), len(fit.parameters)))
    if places is None:
        places = np.array([*_places_read(fit, at, centre, np.arange(len(fit.parameters)))], int)
    steps = _steps(fit)
    for place in places.tolist():
        step = np.where(np.arange(len(steps)) == place, steps, 0.0)
        low, high = _inside(fit, -step), _inside(fit, step)
        gradients[:, place] = (at(high) - at(low)) / (high[place] - low[place])
    return tuple(
        _contrast(fit, lambda x, i=i: float(at(x)[i]), float(centre[i]), gradient, level)  # type: ignore[misc]
        for i, gradient in enumerate(gradients)
    )


def _contrast(
    fit: Estimates, at: Callable[[Floats], float], centre: float, gradient: Floats, level: float
) -> Contrast:
    """The interval holds the function's values as the estimates move along their likeliest error.

    For a linear function that is the usual interval. Unlike that one, it stays within the
    function's range, and does not depend on the scale in which the function is given.
    """
    influence, matters = fit._influence, gradient != 0
    is_conditional = bool((influence.conditional | influence.held)[matters].any())
    if influence.singular[matters].any() or (matters.any() and influence.held[matters].all()):
        return Contrast(centre, np.nan, np.nan, np.nan, float(level), is_conditional)
    own = gradient[matters] @ influence.effects[matters] / fit.n
    error, values = float(np.linalg.norm(own)), [centre]
    if error:
        reach = critical_value(level, fit.degrees_of_freedom) / error / fit.n
        way = influence.effects @ own * reach
        values += _extremes(lambda share: at(_inside(fit, share * way)), centre)
    return Contrast(centre, error, min(values), max(values), float(level), is_conditional)


def _extremes(along: Callable[[float], float], centre: float) -> list[float]:
    """Values on [-1, 1], with that at the turn if a parabola through the ends turns nearby."""
    low, high = along(-1), along(1)
    slope, bend = (high - low) / 2, high + low - 2 * centre
    if abs(slope) >= 2 * abs(bend):
        return [low, high]
    from scipy.optimize import minimize_scalar

    sign = np.sign(bend)
    turn = minimize_scalar(lambda x: sign * along(x), bounds=(-1, 1), options={"xatol": 1e-8})
    return [low, high, float(sign * turn.fun)]


def _places_read(fit: Estimates, at: OfParameters, centre: Floats, places: Ints) -> Iterator[int]:
    """By halving, since most functions read a few parameters of a large vine."""
    if len(places) <= 2:
        yield from places.tolist()
        return
    move = np.zeros(len(fit.parameters))
    move[places] = _probe(fit)[places]
    if not np.array_equal(at(_inside(fit, move)), centre):
        for half in np.array_split(places, 2):
            yield from _places_read(fit, at, centre, half)


def _check_smooth(fit: Estimates, at: OfParameters) -> None:
    """A share of simulated rows, say, would otherwise get a standard error of 0, or a wild one."""
    if not len(fit.parameters):
        return
    move = _probe(fit)
    move[fit._influence.unknown] = 0.0
    centre, again = at(fit.parameters.copy()), at(fit.parameters.copy())
    if not np.array_equal(centre, again):
        raise InputError("The function gives two values for one vine. If it simulates, seed it.")
    one, two, far = (at(_inside(fit, size * move)) - centre for size in (1, 2, 1 / STEP))
    is_flat = (one == 0) & (np.abs(far) > 1e-9 * np.abs(centre))
    is_rough = np.abs(two - 2 * one) > 0.2 * np.abs(one) + 0.1 * STEP * np.abs(far)
    if (is_flat | is_rough & (np.abs(one) > 1e-12 * np.abs(centre))).any():
        raise InputError(
            "The function is not smooth in the parameters, so the delta method does not apply. "
            "Do not round it. For the share of simulated rows in a corner, use "
            "`fit.joint_probability`; for another event, replace its indicator by a smooth step."
        )


def _steps(fit: Estimates) -> Floats:
    blind = BLIND_STEP * np.maximum(np.abs(fit.parameters), 1)
    return np.where(fit.standard_errors > 0, STEP * fit.standard_errors, blind)


def _probe(fit: Estimates) -> Floats:
    """Unequal moves, which cannot cancel, and each goes the way in which there is room."""
    inward = np.where(fit.parameters > indexing.limits(fit.vine).mean(axis=0), -1.0, 1.0)
    return np.asarray(_steps(fit) * inward * (1 + np.sqrt(np.arange(len(inward)) + 2.5) % 1))


def _inside(fit: Estimates, move: Floats) -> Floats:
    return np.asarray(np.clip(fit.parameters + move, *indexing.limits(fit.vine)))


def _value(function: Function, vine: Vine, shape: tuple[int, ...] | None = None) -> Floats:
    result = function(vine)
    refusal = f"The function must return finite numbers, one or a flat list, not {result!r:.80}."
    value = real_array(result, refusal)
    if value.ndim > 1 or not np.isfinite(value).all() or shape not in (None, value.shape):
        raise InputError(refusal)
    return value
