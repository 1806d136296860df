"""Compiles with Numba the loops that are not formulas: searches, and sweeps over a graph."""

from collections.abc import Callable
from contextlib import suppress
from functools import cache, wraps
from typing import Any, ParamSpec, TypeVar, cast

from vinecheck.kernels.machine import LOG

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


def compiled(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Numba's `njit`, with the import put off until the first call, and a cache that may fail."""
    dispatchers: list[Any] = []

    @wraps(function)
    def call(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
        if not dispatchers:
            dispatchers.append(_dispatcher(function, cached=True))
        try:
            return cast("Result", dispatchers[0](*args, **kwargs))
        except MemoryError:
            raise
        except Exception:
            # Reading or writing the cache failed, before the function began. Empty the cache, so
            # that a broken one mends. If the fault was not the cache's, it is raised again.
            with suppress(Exception):
                _dispatcher(function, cached=True).recompile()
            dispatchers[0] = _dispatcher(function, cached=False)
            return cast("Result", dispatchers[0](*args, **kwargs))

    return call


def _dispatcher(function: Callable[..., object], *, cached: bool) -> Any:
    import numba

    _announce_compiling()
    # Reassociation lets sums vectorise; NaN and infinity keep their meaning.
    jit = numba.njit(nogil=True, error_model="numpy", fastmath={"reassoc", "contract"})
    dispatcher = jit(function)
    # Where no folder can be written, as in a read-only container, compile in every run.
    with suppress(RuntimeError, OSError):
        if cached:
            dispatcher.enable_caching()
    return dispatcher


@cache
def _announce_compiling() -> None:
    from numba.core import event

    class Listener(event.Listener):  # type: ignore[misc]
        def on_start(self, _: object) -> None:
            LOG.info("compiling")

        def on_end(self, _: object) -> None:
            pass

    event.register("numba:compile", Listener())
