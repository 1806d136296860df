"""All that is needed to write claims, in one place. The paper's own are written with it."""

from vinecheck.checking.claims import Erratum, Fault, Paper, Role, Slip, Statement
from vinecheck.checking.compound import AllOf, Argument
from vinecheck.checking.evidence import Budget, Check, Counterexample, Evidence, ExactCheck, Verdict
from vinecheck.checking.exact import Bound, Identity, Induction
from vinecheck.checking.limits import Refutation, Tends
from vinecheck.checking.monte_carlo import MonteCarlo
from vinecheck.checking.rates import Implies
from vinecheck.checking.search import Attack, Sides
from vinecheck.checking.simulation import NormalLimit, SimulatedRate
from vinecheck.symbolic.rates import big_o, little_o, n, same_order, to_infinity, to_zero

__all__ = [
    "AllOf",
    "Argument",
    "Attack",
    "Bound",
    "Budget",
    "Check",
    "Counterexample",
    "Erratum",
    "Evidence",
    "ExactCheck",
    "Fault",
    "Identity",
    "Implies",
    "Induction",
    "MonteCarlo",
    "NormalLimit",
    "Paper",
    "Refutation",
    "Role",
    "Sides",
    "SimulatedRate",
    "Slip",
    "Statement",
    "Tends",
    "Verdict",
    "big_o",
    "little_o",
    "n",
    "same_order",
    "to_infinity",
    "to_zero",
]
