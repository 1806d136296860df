"""Checks the theory of stepwise maximum-likelihood estimation in vine copulas."""

from importlib import import_module
from typing import TYPE_CHECKING

from vinecheck.errors import InputError

if TYPE_CHECKING:
    from vinecheck.estimation.selection import select
    from vinecheck.estimation.stepwise import Fit, fit
    from vinecheck.families.pair_copula import PairCopula
    from vinecheck.model.structure import Edge, Structure
    from vinecheck.model.vine import Vine

__all__ = ["Edge", "Fit", "InputError", "PairCopula", "Structure", "Vine", "fit", "select"]
__version__ = "0.1.0"

# Loaded on first use, so that the pytest plugin and `--help` do not pay for NumPy and SciPy.
_HOMES = {
    "Edge": "model.structure",
    "Fit": "estimation.stepwise",
    "PairCopula": "families.pair_copula",
    "Structure": "model.structure",
    "Vine": "model.vine",
    "fit": "estimation.stepwise",
    "select": "estimation.selection",
}


def __getattr__(name: str) -> object:
    if name == "strategies":
        return import_module("vinecheck.strategies")
    if name in _HOMES:
        return getattr(import_module(f"vinecheck.{_HOMES[name]}"), name)
    raise AttributeError(f"module 'vinecheck' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "strategies"]
