"""Forward-mode Taylor arithmetic on nodes, so that a formula gives its own derivatives."""

from collections.abc import Iterable, Sequence
from functools import cache
from itertools import combinations, product
from math import factorial, prod

from vinecheck.kernels.graph import Node, Number, constant, select

# The sorted variables of a term: (0, 0, 2) stands for dx0^2 dx2.
Monomial = tuple[int, ...]
Terms = dict[Monomial, Node]


class Truncation:
    """The terms that are kept in order to find the mixed derivatives over `axes`.

    Each axis lists variables. `Truncation([(2,), (0, 1, 2)])` serves the gradient in three
    variables of the derivative in the last, and never computes a second derivative in the others.
    """

    def __init__(self, axes: Sequence[Sequence[int]]) -> None:
        self.axes, self.order = axes, len(axes)
        self.kept = {
            part
            for whole in product(*axes)
            for size in range(1, self.order + 1)
            for part in combinations(sorted(whole), size)
        }
        self._products = {
            a: [(b, both) for b in sorted(self.kept) if (both := _merged(a, b)) in self.kept]
            for a in self.kept
        }

    def variables(self, values: Iterable[Number]) -> list["Jet"]:
        return [
            Jet(value, {(index,): constant(1)} if (index,) in self.kept else {}, self)
            for index, value in enumerate(values)
        ]

    def derivatives(self, jet: "Jet") -> list[Node]:
        """Flat, with the last axis running fastest."""
        return [jet.derivative(*variables) for variables in product(*self.axes)]

    def multiply(self, left: Terms, right: Terms, total: Terms) -> Terms:
        """Add the kept terms of a product to `total`."""
        for a, x in left.items():
            for b, both in self._products[a]:
                if b in right:
                    total[both] = total[both] + x * right[b] if both in total else x * right[b]
        return total


@cache
def truncation(*axes: range) -> Truncation:
    return Truncation(axes)


CONSTANT = truncation()


class Jet:
    """A value with its Taylor coefficients. Absent terms are zero, so a constant costs little."""

    __slots__ = ("terms", "truncation", "value")

    def __init__(
        self, value: Number, terms: Terms | None = None, kept: Truncation = CONSTANT
    ) -> None:
        self.value = constant(value)
        self.terms, self.truncation = terms or {}, kept

    def derivative(self, *variables: int) -> Node:
        if not variables:
            return self.value
        repeats = prod(factorial(variables.count(index)) for index in set(variables))
        return self.terms.get(tuple(sorted(variables)), constant(0)) * repeats

    def at(self, value: Number) -> "Jet":
        """The same derivatives with another value, such as one that was computed more exactly."""
        return Jet(value, self.terms, self.truncation)

    def chain(self, value: Node, *derivatives: Number, scale: Number = 1) -> "Jet":
        """f(self), from f's value and its derivatives, of which the k-th is times scale^k."""
        if not self.terms:
            return Jet(value)
        step = _scaled(self.terms, 1 / constant(scale))
        total, power = _scaled(step, derivatives[0]), step
        for order in range(2, self.truncation.order + 1):
            power = self.truncation.multiply(power, step, {})
            total = _sum(total, _scaled(power, constant(derivatives[order - 1]) / factorial(order)))
        return Jet(value, total, self.truncation)

    def __add__(self, other: "Jet | Number") -> "Jet":
        if not isinstance(other, Jet):
            return self.at(self.value + other)
        return Jet(self.value + other.value, _sum(self.terms, other.terms), self._common(other))

    def __sub__(self, other: "Jet | Number") -> "Jet":
        if not isinstance(other, Jet):
            return self.at(self.value - other)
        terms = dict(self.terms)
        for key, term in other.terms.items():
            terms[key] = terms[key] - term if key in terms else -term
        return Jet(self.value - other.value, terms, self._common(other))

    def __mul__(self, other: "Jet | Number") -> "Jet":
        if not isinstance(other, Jet):
            return Jet(self.value * other, _scaled(self.terms, other), self.truncation)
        if not (self.terms or other.terms):
            return Jet(self.value * other.value)
        kept = self._common(other)
        linear = _sum(_scaled(self.terms, other.value), _scaled(other.terms, self.value))
        return Jet(self.value * other.value, kept.multiply(self.terms, other.terms, linear), kept)

    def __truediv__(self, other: "Jet | Number") -> "Jet":
        if isinstance(other, Jet) and not (self.terms or other.terms):
            return Jet(self.value / other.value)
        return self * (1 / (other if isinstance(other, Jet) else constant(other)))

    def __rtruediv__(self, other: Number) -> "Jet":
        value = other / self.value
        return self.chain(value, -value, 2 * value, -6 * value, scale=self.value)

    def __neg__(self) -> "Jet":
        return self * -1.0

    def __rsub__(self, other: Number) -> "Jet":
        return Jet(other - self.value, _scaled(self.terms, -1.0), self.truncation)

    __radd__ = __add__
    __rmul__ = __mul__

    def _common(self, other: "Jet") -> Truncation:
        return self.truncation if self.terms else other.truncation


def where(condition: Node, yes: Jet, no: Jet) -> Jet:
    terms: Terms = {
        key: select(condition, yes.terms.get(key, 0), no.terms.get(key, 0))
        for key in yes.terms | no.terms
    }
    return Jet(select(condition, yes.value, no.value), terms, yes._common(no))


def _merged(a: Monomial, b: Monomial) -> Monomial:
    return tuple(sorted(a + b))


def _scaled(terms: Terms, factor: Number) -> Terms:
    return {key: term * factor for key, term in terms.items()}


def _sum(left: Terms, right: Terms) -> Terms:
    total = dict(left)
    for key, term in right.items():
        total[key] = total[key] + term if key in total else term
    return total
