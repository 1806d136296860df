"""Compiles the few loops that NumPy cannot vectorise."""

from collections.abc import Callable
from functools import cache, wraps
from typing import ParamSpec, TypeVar, cast

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


def compiled(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Numba's `njit`, with the import put off until the first call."""

    @cache
    def machine_code() -> Callable[Arguments, Result]:
        import numba

        # Reassociation lets sums vectorise; NaN and infinity keep their meaning.
        jit = numba.njit(
            cache=True, nogil=True, error_model="numpy", fastmath={"reassoc", "contract"}
        )
        return cast("Callable[Arguments, Result]", jit(function))

    @wraps(function)
    def call(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
        return machine_code()(*args, **kwargs)

    return call
