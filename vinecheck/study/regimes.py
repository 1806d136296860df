"""The paper's three ways for n to grow with d, and its interpolation between sample sizes."""

import math
from bisect import bisect
from collections.abc import Mapping

REGIMES = ("linear", "quadratic", "cubic")


def regime_sizes(family: str, dim: int) -> dict[str, float]:
    """Each regime's n, unrounded. As in the paper, the shifted cubic one starts at d = 75."""
    sizes = {"linear": 25.0 * dim, "quadratic": dim**2 / 8}
    if family == "student":
        sizes["cubic"] = dim**3 / 200
    elif dim >= 75:
        sizes["cubic"] = 3 * (dim - 50) ** 3 / 1000
    return sizes


def interpolated(errors: Mapping[int, float], n: float) -> float | None:
    """Linear in log n and log error: between n's neighbours, or on from the nearest two."""
    sizes = sorted(size for size, error in errors.items() if error > 0)
    if len(sizes) < 2:
        return None
    place = min(max(bisect(sizes, n), 1), len(sizes) - 1)
    low, high = sizes[place - 1], sizes[place]
    slope = math.log(errors[high] / errors[low]) / math.log(high / low)
    return errors[low] * math.pow(n / low, slope)
