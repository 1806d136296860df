"""What an author tells the laws about their code."""

import keyword
import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import Any

from numpy.typing import ArrayLike

from vinecheck.errors import InputError, whole_number
from vinecheck.families.base import Parameter

Function = Callable[..., ArrayLike]
Theta = tuple[float, ...]
Quantity = tuple[str, ...]
"""A function's name, then the variables in which it is differentiated."""

ACCURACY = 1e-8
DIFFERENTIABLE = ("log_pdf", "pdf", "cdf", "h1", "h2")
PAIR_FUNCTIONS = (*DIFFERENTIABLE, "h1_inverse", "h2_inverse")
ROUTINES = ("sample", "fit", "tau", "tau_inverse")
"""The functions that give no value for each point."""
VINE_FUNCTIONS = ("log_pdf", "pdf", "rosenblatt", "inverse_rosenblatt")
# How far from its independence value a parameter is put, to take the limit.
APPROACH = 1e-6
# The variables of snippets, which a parameter's name must not replace.
TAKEN = {
    "np",
    "n",
    "w",
    "x",
    "step",
    "du",
    "dv",
    "mass",
    "adapter",
    "estimate",
    "print",
    "len",
    "sum",
}


@dataclass(frozen=True, eq=False)
class Adapter(ABC):
    """What pair copulas and vines have in common."""

    name: str
    parameters: Sequence[Parameter] = ()
    _: KW_ONLY
    pdf: Function | None = None
    log_pdf: Function | None = None
    independence: Sequence[float] | None = None
    """Parameter values at which, or toward which, the copula is the independence copula."""
    clip: float = 0.0
    """The code moves arguments and probabilities into [clip, 1 - clip]."""
    accuracy: float | Mapping[str, float] = ACCURACY
    """The error allowed in a value, relative to max(1, |value|): for all functions, or by name."""
    known_failures: Mapping[str, str] = field(default_factory=dict)
    """Laws that are expected to fail, each with the reason."""

    def __post_init__(self) -> None:
        if not isinstance(self.parameters, Sequence) or not all(
            isinstance(p, Parameter) and 0 < p.upper - p.lower < math.inf for p in self.parameters
        ):
            self._refuse(
                "parameters must be a list with finite ranges, such as "
                '[Parameter("theta", 1, 50, closed=True)]'
            )
        self._check_own_fields()
        if len(set(self.variables)) < len(self.variables):
            self._refuse(f"the names {', '.join(self.variables)} must all differ")
        given = [*self.functions.values(), *self._given(ROUTINES).values()]
        if not given or not all(map(callable, given)):
            self._refuse("give at least one function, such as pdf, and nothing that is no function")
        if not 0 <= self.clip <= 1e-3:
            self._refuse(f"clip must be in [0, 0.001], not {self.clip!r}")
        named = self.accuracy if isinstance(self.accuracy, Mapping) else {"pdf": self.accuracy}
        for name, value in named.items():
            if name not in {*PAIR_FUNCTIONS, *VINE_FUNCTIONS, "tau", "tau_inverse"} or not (
                1e-14 <= value <= 1e-3
            ):
                self._refuse("accuracy must be in [1e-14, 0.001], or map functions' names to that")
        if self.independence is not None and not (
            isinstance(self.independence, Sequence)
            and len(self.independence) == len(self.parameters)
            and self.admits(self.toward(1))
        ):
            self._refuse("independence needs a value for each parameter, in its range or at an end")

    @abstractmethod
    def _check_own_fields(self) -> None: ...

    @property
    @abstractmethod
    def arguments(self) -> tuple[str, ...]: ...

    @cached_property
    @abstractmethod
    def functions(self) -> dict[Quantity, Function]: ...

    @cached_property
    def variables(self) -> tuple[str, ...]:
        return (*(parameter.name for parameter in self.parameters), *self.arguments)

    @cached_property
    def identifiers(self) -> tuple[str, ...]:
        """The parameters' names as variables of Python."""
        taken = {*TAKEN, "u", *ROUTINES, *PAIR_FUNCTIONS, *VINE_FUNCTIONS, *keyword.kwlist}
        return tuple(
            p.name if p.name.isidentifier() and p.name not in taken else f"parameter_{number}"
            for number, p in enumerate(self.parameters, 1)
        )

    def admits(self, theta: Sequence[float]) -> bool:
        return all(p.admits(x) for p, x in zip(self.parameters, theta, strict=True))

    def toward(self, steps: int) -> Theta:
        """The parameters, this many small steps from independence."""
        return tuple(
            x + steps * APPROACH * (1 if x < (p.lower + p.upper) / 2 else -1)
            for p, x in zip(self.parameters, self.independence or (), strict=True)
        )

    def accuracy_of(self, name: str) -> float:
        given = self.accuracy
        return given.get(name, ACCURACY) if isinstance(given, Mapping) else given

    def serves(self, *names: str) -> bool:
        """Whether all these can be evaluated. The density and its logarithm give each other."""
        given = {quantity[0] for quantity in self.functions if len(quantity) == 1}
        densities = {"pdf", "log_pdf"}
        return set(names) <= (given | densities if given & densities else given)

    def _given(self, names: Sequence[str]) -> dict[Quantity, Function]:
        found = {(name,): getattr(self, name, None) for name in names}
        return {key: function for key, function in found.items() if function is not None}

    def _refuse(self, reason: str) -> None:
        raise InputError(f"In the adapter {self.name!r}, {reason}.")


@dataclass(frozen=True, eq=False, kw_only=True)
class PairAdapter(Adapter):
    """A family of pair copulas. Each function is called as `f(u, v, *theta)`.

    `u` and `v` are arrays of one length, the parameters are floats, and the result is an array
    like `u`. Give the functions that you have: laws that need others are skipped.
    """

    cdf: Function | None = None
    h1: Function | None = None
    """P(V <= v | U = u)."""
    h2: Function | None = None
    """P(U <= u | V = v)."""
    h1_inverse: Function | None = None
    """Called with (u, w): the v at which h1 is w."""
    h2_inverse: Function | None = None
    """Called with (w, v): the u at which h2 is w."""
    derivatives: Mapping[Quantity, Function] = field(default_factory=dict)
    """Under keys such as ("log_pdf", "theta") for the score, or ("h2", "theta", "v")."""
    rotations: Mapping[int, "PairAdapter"] = field(default_factory=dict)
    """By degrees: 90 has the density c(v, 1-u), 180 c(1-u, 1-v), and 270 c(1-v, u)."""
    definition: str | Callable[..., Any] | None = None
    """What the code should be: a family's name, or a CDF `f(u, v, *theta)` of SymPy symbols."""
    sample: Function | None = None
    """Called with (n, rng, *theta), where rng is NumPy's Generator: an (n, 2) array."""
    fit: Function | None = None
    """Called with (u, v): the maximum-likelihood estimate of each parameter."""
    tau: Function | None = None
    """Called with (*theta): Kendall's tau."""
    tau_inverse: Function | None = None
    """Called with (tau): the first parameter, or all of them."""

    def _check_own_fields(self) -> None:
        for key in self.derivatives:
            name, *path = key if isinstance(key, tuple) and key else [key]
            if name not in DIFFERENTIABLE or not path or not set(path) <= set(self.variables):
                self._refuse(
                    f"the derivative {key!r} must be a tuple: one of {', '.join(DIFFERENTIABLE)}, "
                    f"and then some of {', '.join(self.variables)}"
                )
        for degrees, turned in self.rotations.items():
            if degrees not in (90, 180, 270) or not isinstance(turned, PairAdapter):
                self._refuse("rotations must map 90, 180 or 270 to a PairAdapter")
            if turned.variables != self.variables:
                self._refuse("each rotation must have the same parameters")

    @property
    def arguments(self) -> tuple[str, ...]:
        return ("u", "v")

    @cached_property
    def functions(self) -> dict[Quantity, Function]:
        derivatives = {self.ordered(key): function for key, function in self.derivatives.items()}
        return self._given(PAIR_FUNCTIONS) | derivatives

    def ordered(self, quantity: Quantity) -> Quantity:
        """The one spelling of a mixed derivative."""
        return (quantity[0], *sorted(quantity[1:], key=self.variables.index))


@dataclass(frozen=True, eq=False, kw_only=True)
class VineAdapter(Adapter):
    """A vine, or any copula of `dim` variables. Each function is called as `f(u, *theta)`.

    `u` is an (n, dim) array. Densities return n values, and the transforms an array like `u`.
    """

    dim: int
    rosenblatt: Function | None = None
    inverse_rosenblatt: Function | None = None

    def _check_own_fields(self) -> None:
        whole_number("dim", self.dim, least=2)

    @property
    def arguments(self) -> tuple[str, ...]:
        return tuple(f"u{index + 1}" for index in range(self.dim))

    @cached_property
    def functions(self) -> dict[Quantity, Function]:
        return self._given(VINE_FUNCTIONS)


def spelled(quantity: Quantity) -> str:
    """For example `d2 log_pdf / dtheta du`."""
    name, *path = quantity
    order = len(path) if len(path) > 1 else ""
    return f"d{order} {name} / {' '.join(f'd{x}' for x in path)}" if path else name
