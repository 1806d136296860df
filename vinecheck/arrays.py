"""Array types, and small helpers that every numeric package needs."""

from collections.abc import Iterator
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Seed = int | np.random.Generator | None

Scalar = TypeVar("Scalar", bound=np.generic)


def frozen(array: NDArray[Scalar]) -> NDArray[Scalar]:
    """Mark `array` read-only, so that what is cached from it stays true."""
    array.flags.writeable = False
    return array


def chunks(total: int, size: int) -> Iterator[slice]:
    """Slices of at most `size` (and at least one) that cover `range(total)`."""
    size = max(size, 1)
    for start in range(0, total, size):
        yield slice(start, min(start + size, total))
