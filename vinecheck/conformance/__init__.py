"""Laws that any copula code must obey. Wrap the code in an adapter, and get a test per law."""

from vinecheck.conformance.adapters import PairAdapter, VineAdapter
from vinecheck.conformance.results import Failure, Result, Severity, Status, WrongValue
from vinecheck.conformance.suite import check_laws, parametrize_with_laws
from vinecheck.families.base import Parameter

__all__ = [
    "Failure",
    "PairAdapter",
    "Parameter",
    "Result",
    "Severity",
    "Status",
    "VineAdapter",
    "WrongValue",
    "check_laws",
    "parametrize_with_laws",
]
