"""Array types, and small helpers that every numeric package needs."""

from collections.abc import Iterator
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from vinecheck.errors import InputError

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Seed = int | np.random.Generator | None

# The gap between 1 and the double below it. Using it at 0 too keeps reflections symmetric.
EDGE_GAP = 2.0**-53

Scalar = TypeVar("Scalar", bound=np.generic)


def frozen(array: NDArray[Scalar]) -> NDArray[Scalar]:
    """Mark `array` read-only, so that what is cached from it stays true."""
    array.flags.writeable = False
    return array


def real_array(values: ArrayLike, refusal: str) -> Floats:
    """`values` as floats. A plain cast would drop imaginary parts and unmask masked entries."""
    try:
        if np.iscomplexobj(values):
            raise TypeError
        if isinstance(values, np.ma.MaskedArray):
            return np.where(np.ma.getmaskarray(values), np.nan, np.asarray(values, dtype=float))
        return np.asarray(values, dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise InputError(refusal) from None


def generator(seed: Seed) -> np.random.Generator:
    """NumPy's `default_rng`, with a bad seed refused as bad input."""
    try:
        return np.random.default_rng(seed)
    except (TypeError, ValueError):
        raise InputError(f"A seed must be a whole number of at least 0, not {seed!r}.") from None


def chunks(total: int, size: int) -> Iterator[slice]:
    """Slices of at most `size` (and at least one) that cover `range(total)`."""
    size = max(size, 1)
    for start in range(0, total, size):
        yield slice(start, min(start + size, total))
