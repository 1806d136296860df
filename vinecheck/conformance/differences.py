"""Derivatives against central differences."""

from functools import partial

import numpy as np

from vinecheck.arrays import Floats
from vinecheck.conformance.adapters import Adapter, PairAdapter, Quantity, Theta, spelled
from vinecheck.conformance.reading import Comparison, Reader, Reading, Recipe, Sides, moved
from vinecheck.families.base import Parameter

# As a share of the distance to the nearest end, which is the scale on which a copula varies.
STEP = 1e-4
# A wide step tells a wrong function from one that has only lost digits, down to this accuracy.
WIDE_STEP = 0.05
ROUGH = 1e-5


def room(parameter: Parameter, value: float) -> float:
    """The distance to the nearest end or kink."""
    return min(abs(value - x) for x in (parameter.lower, parameter.upper, *parameter.kinks))


def exists(adapter: Adapter, quantity: Quantity, theta: Theta) -> bool:
    """A derivative in a parameter need not exist at an end of its range, or at a kink."""
    pairs = zip(adapter.parameters, theta, strict=True)
    return all(room(p, x) > 0 for p, x in pairs if p.name in quantity[1:])


def silent(points: Floats) -> Sides:
    zeros = np.zeros(points.shape[1])
    return Sides(zeros, zeros, zeros + np.inf)


def stencil(
    adapter: Adapter, variable: str, points: Floats, theta: Theta, step: float = STEP
) -> tuple[list[tuple[Floats, Theta]], Floats | float]:
    """The inputs a step below, a step above and two above, and the first two's rounded distance."""
    if variable in adapter.arguments:
        row = adapter.arguments.index(variable)
        x = points[row]
        rows = [x + steps * step * np.minimum(x, 1 - x) for steps in (-1, 1, 2)]
        return [(moved(points, row, y), theta) for y in rows], rows[1] - rows[0]
    index = adapter.variables.index(variable)
    at = theta[index]
    size = step * min(room(adapter.parameters[index], at), max(1, abs(at)))
    ends = [at + steps * size for steps in (-1, 1, 2)]
    return [(points, (*theta[:index], y, *theta[index + 1 :])) for y in ends], ends[1] - ends[0]


def quotient(below: Reading, above: Reading, width: Floats | float) -> Reading:
    return Reading((above.value - below.value) / width, (above.error + below.error) / width)


def against_slopes(difference: Reading, slope: Reading, beside: list[Reading]) -> Sides:
    """By the mean value theorem, a difference quotient is the slope somewhere within the step.

    So the slope's range around the point bounds the truncation error. Neither the function nor
    the slope at the point itself enters this bound, and so an error in them cannot excuse itself.
    """
    change = np.ptp([other.value for other in beside], axis=0)
    tolerance = 2 * change + slope.error + difference.error
    # Where the support ends within the step, the slope may have a pole between the values.
    zeros = np.equal([other.value for other in beside], 0)
    unknown = np.isnan(tolerance) | (zeros.any(axis=0) != zeros.all(axis=0))
    return Sides(difference.value, slope.value, np.where(unknown, np.inf, tolerance))


def slope_of(function: Quantity, variable: str, slope: Quantity) -> Comparison:
    label = f"{spelled(slope)} against the central difference of {spelled(function)} in {variable}"
    ways = (partial(way, function, variable, slope) for way in (_slope_sides, _coarse_slope))
    return Comparison(label, *ways)  # type: ignore[arg-type]


def _slope_sides(
    function: Quantity, variable: str, slope: Quantity, read: Reader, points: Floats, theta: Theta
) -> Sides:
    if not exists(read.adapter, slope, theta):
        return silent(points)
    inputs, width = stencil(read.adapter, variable, points, theta)
    claimed = read(slope, points, theta)
    below, above = (read(function, *at) for at in inputs[:2])
    beside = [read(slope, *at) for at in inputs]
    sides = against_slopes(quotient(below, above, width), claimed, beside)
    names = dict(zip(read.root.variables, [*read.root.identifiers, "u", "v"], strict=True))
    name, order = names[variable], ["u", "v", *read.root.identifiers]
    high, low = (
        read.written(function, *(f"{x} {sign} step" if x == name else x for x in order))
        for sign in "+-"
    )
    step = f"{STEP} * np.minimum({name}, 1 - {name})" if np.ndim(width) else f"{width / 2:.2g}"
    recipe = Recipe(read.written(slope), f"({high} - {low}) / (2 * step)", (f"step = {step}",))
    return sides._replace(recipe=recipe)


def _coarse_slope(
    function: Quantity, variable: str, slope: Quantity, read: Reader, points: Floats, theta: Theta
) -> Floats:
    inputs, width = stencil(read.adapter, variable, points, theta, WIDE_STEP)
    below, above = (read(function, *at) for at in inputs[:2])
    rise, error = quotient(below, above, width)
    low, high, centre = (read(slope, *at).value for at in [*inputs[:2], (points, theta)])
    mean = (low + 4 * centre + high) / 6
    return np.asarray(np.abs(rise - mean) - np.abs(mean - centre) - _rough(read, function) * error)


def _rough(read: Reader, quantity: Quantity) -> float:
    return max(1, ROUGH / read.adapter.accuracy_of(quantity[0]))


def derivatives(law: str, adapter: PairAdapter) -> list[Comparison]:
    """Each derivative that falls under this law, against one of the next lower order."""
    comparisons = []
    for quantity in sorted(adapter.functions, key=len):
        if len(quantity) == 1 or _law_of(quantity, adapter) != law:
            continue
        for place in reversed(range(1, len(quantity))):
            lower = quantity[:place] + quantity[place + 1 :]
            if lower in adapter.functions or (len(lower) == 1 and adapter.serves(*lower)):
                comparisons.append(slope_of(lower, quantity[place], quantity))
                break
    return comparisons


def _law_of(quantity: Quantity, adapter: PairAdapter) -> str:
    name, *path = quantity
    if name == "log_pdf" and len(path) <= 2 and not set(path) & set(adapter.arguments):
        return "score" if len(path) == 1 else "hessian"
    return "density-derivatives" if "pdf" in name else "h-derivatives"


def h_functions(adapter: PairAdapter) -> list[Comparison]:
    pairs = (("u", "h1"), ("v", "h2"))
    return [slope_of(("cdf",), x, (h,)) for x, h in pairs if adapter.serves("cdf", h)]


def density(adapter: PairAdapter) -> list[Comparison]:
    pairs = (("h1", "v"), ("h2", "u"))
    comparisons = [slope_of((h,), x, ("pdf",)) for h, x in pairs if adapter.serves("pdf", h)]
    if adapter.serves("pdf", "cdf"):
        label = "pdf against the mixed difference of cdf"
        comparisons.append(Comparison(label, _mixed_sides, _coarse_mixed))
    if adapter.pdf and adapter.log_pdf:
        comparisons.append(Comparison("exp(log_pdf) against pdf", _logarithm_sides))
    return comparisons


def _mixed_sides(read: Reader, points: Floats, theta: Theta) -> Sides:
    """Simpson's rule on a small rectangle; its distance from the midpoint rule bounds its error.

    A second difference divides the CDF's error by an area, so the step is wider than elsewhere.
    """
    density, error, mean, by_cdf = _over_rectangle(read, points, theta, np.sqrt(STEP))
    curvature = np.abs(density + density[::-1] - 2 * density[4]).max(axis=0)
    tolerance = curvature + np.abs(mean - density[4]) + error.max(axis=0) + by_cdf.error
    # A ridge of the density that is narrower than the rectangle could pass between the nodes.
    smooth = density.min(axis=0) > density.max(axis=0) / 2
    steps = (
        f"du, dv = {np.sqrt(STEP)} * np.minimum(u, 1 - u), {np.sqrt(STEP)} * np.minimum(v, 1 - v)",
    )
    mass = written_rectangle(read, ("u - du", "v - dv"), ("u + du", "v + dv"))
    recipe = Recipe(read.written("pdf"), "mass / (4 * du * dv)", (*steps, *mass))
    return Sides(by_cdf.value, density[4], np.where(smooth, tolerance, np.inf), recipe)


def _coarse_mixed(read: Reader, points: Floats, theta: Theta) -> Floats:
    density, _, mean, (value, error) = _over_rectangle(read, points, theta, 3 * WIDE_STEP)
    slack = np.abs(mean - density[4]) + _rough(read, ("cdf",)) * error
    return np.asarray(np.abs(value - mean) - slack)


def _over_rectangle(
    read: Reader, points: Floats, theta: Theta, share: float
) -> tuple[Floats, Floats, Floats, Reading]:
    """The density at nine nodes and its error, its mean by Simpson's rule, and that by the CDF."""
    step = share * np.minimum(points, 1 - points)
    offsets = np.array(np.meshgrid([-1, 0, 1], [-1, 0, 1])).reshape(2, 9)
    grid = points[:, None] + offsets[:, :, None] * step[:, None]
    density, error = (x.reshape(9, -1) for x in read("pdf", grid.reshape(2, -1), theta))
    mass, area = rectangle(read, points - step, points + step, theta), 4 * step.prod(axis=0)
    mean = np.outer([1, 4, 1], [1, 4, 1]).ravel() @ density / 36
    return density, error, mean, Reading(mass.value / area, mass.error / area)


def written_rectangle(read: Reader, low: tuple[str, str], high: tuple[str, str]) -> tuple[str, str]:
    a, b, c, d = (read.written("cdf", x[0], y[1]) for x in (low, high) for y in (low, high))
    return f"mass = {d} - {c}", f"mass = mass - {b} + {a}"


def rectangle(read: Reader, low: Floats, high: Floats, theta: Theta) -> Reading:
    """The probability between two corners, from the CDF."""
    corners = np.hstack([low, high, moved(low, 0, high[0]), moved(low, 1, high[1])])
    value, error = (x.reshape(4, -1) for x in read("cdf", corners, theta))
    return Reading(np.array([1, 1, -1, -1]) @ value, error.sum(axis=0))


def _logarithm_sides(read: Reader, points: Floats, theta: Theta) -> Sides:
    plain, by_logarithm = read("pdf", points, theta), read.density(points, theta)
    recipe = Recipe(f"np.exp({read.written('log_pdf')})", read.written("pdf"))
    return Sides(plain.value, by_logarithm.value, plain.error + by_logarithm.error, recipe)
