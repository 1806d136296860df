"""Random sequences in SymPy, and what can be formed of them."""

from typing import Any

import sympy as sp

from vinecheck.claims.arguments import require
from vinecheck.claims.domains import as_condition, as_expression, with_decimals
from vinecheck.errors import InputError


class Random(sp.Symbol):  # type: ignore[misc]
    """A real random variable for each n. With a `size`, any one of that many: X_j, for j <= size.

    It takes SymPy's assumptions, such as `positive=True`. Nothing is taken to be independent.
    """

    __slots__ = ("declared", "size")
    declared: dict[str, bool]
    size: sp.Expr | None

    def __new__(cls, name: str, *, size: sp.Expr | int | None = None, **assumptions: bool) -> Any:
        require("The name of Random", name, str, "a string, such as 'X'")
        if name == "n":
            raise InputError("n is the sample size, so it cannot be random. Choose another name.")
        count = None if size is None else as_expression(f"The size of {name}", size)
        if count is not None and (not isinstance(count, sp.Expr) or count.has(Random)):
            raise InputError(f"The size of {name} must be a number or a sequence, such as d.")
        declared = {"real": True, **assumptions}
        # SymPy keeps one symbol for each name, so the size is part of the name that it sees.
        symbol = super().__new__(cls, f"{name} {sp.srepr(count)}", **declared)
        symbol.name, symbol.size, symbol.declared = name, count, declared
        return symbol

    def __getnewargs_ex__(self) -> tuple[tuple[str], dict[str, Any]]:
        return (self.name,), {"size": self.size, **self.declared}

    def _hashable_content(self) -> tuple[Any, ...]:
        return (*super()._hashable_content(), sp.srepr(self.size))

    def _sympyrepr(self, printer: Any) -> str:
        options = {**self.declared, "size": self.size}
        listed = (f"{key}={printer._print(value)}" for key, value in options.items())
        return f"Random({self.name!r}, {', '.join(listed)})"

    def _latex(self, printer: Any) -> str:
        name = str(printer._print(sp.Symbol(self.name)))
        return name if self.size is None else f"{{{name}}}_{{j}}"


class Aggregate(sp.Expr):  # type: ignore[misc]
    """Of all outcomes, or of all members of a family."""

    is_real = is_commutative = True
    kind_name = written = typeset = ""

    def _sympystr(self, printer: Any) -> str:
        return self.written.format(printer._print(self.args[0]))

    def _latex(self, printer: Any) -> str:
        return self.typeset.replace("?", printer._print(self.args[0]))


class Expectation(Aggregate):
    kind_name, written, typeset = "expectation", "E[{}]", r"\mathrm{E}\left[?\right]"


class Probability(Aggregate):
    kind_name, written, typeset = "probability", "P({})", r"\mathrm{P}\left(?\right)"


class Maximum(Aggregate):
    kind_name, written, typeset = "max", "max_j({})", r"\left(\max_{j} ?\right)"

    def _latex(self, printer: Any) -> str:
        endless = any(x.size is sp.oo for x in self.atoms(Random))
        text = super()._latex(printer)
        return text.replace(r"\max", r"\sup", 1) if endless else text


class Total(Aggregate):
    kind_name, written, typeset = "sum", "sum_j({})", r"\left(\sum_{j} \left(?\right)\right)"


class SampleMean(Aggregate):
    written, typeset = "P_n[{}]", r"\mathbb{P}_n\left[?\right]"


class Indicator(Aggregate):
    written, typeset = "1({})", r"\mathbf{1}\left(?\right)"


def expectation(x: sp.Expr) -> sp.Expr:
    """It is taken to be finite for all large n."""
    x = _argument("expectation", x)
    return Expectation(x) if is_random(x) else x


def probability(event: sp.Basic) -> sp.Expr:
    """Of a relation, such as `abs(X) > t`, or of several, joined by `&` and `|`."""
    event = as_condition("The event of probability", event)
    if isinstance(event, sp.Expr) or not isinstance(event, sp.logic.boolalg.Boolean):
        raise InputError(f"probability takes an event, such as abs(X) > t, not {event}.")
    return Probability(event)


def max_of(x: sp.Expr) -> sp.Expr:
    """The largest value over the members of a family, as in `max_of(abs(X))`."""
    return Maximum(_member("max_of", x))


def sum_of(x: sp.Expr) -> sp.Expr:
    """The sum over the members of a family. Their mean is `sum_of(X) / X.size`."""
    return Total(_member("sum_of", x))


def sample_mean(x: sp.Expr) -> sp.Expr:
    """P_n x: the mean of a function of one observation, over n independent observations."""
    if (x := _argument("sample_mean", x)).has(SampleMean):
        raise InputError(f"sample_mean takes a function of one observation, and {x} is none.")
    return SampleMean(x) if is_random(x) else x


def indicator(event: sp.Basic) -> sp.Expr:
    """1 where an inequality holds, and 0 elsewhere."""
    event = as_condition("The event of indicator", event)
    if event in (sp.true, sp.false):
        return sp.S(int(bool(event)))
    if not isinstance(event, sp.Lt | sp.Le | sp.Gt | sp.Ge):
        raise InputError(f"The event must be one inequality, such as abs(X) > t, not {event}.")
    return Indicator(event)


def is_random(x: sp.Basic) -> bool:
    if isinstance(x, Expectation | Probability):
        return False
    return isinstance(x, Random) or any(map(is_random, x.args))


def is_indexed(x: sp.Basic) -> bool:
    if isinstance(x, Maximum | Total):
        return False
    return x.size is not None if isinstance(x, Random) else any(map(is_indexed, x.args))


def _argument(name: str, value: object) -> Any:
    x = with_decimals(as_expression(f"The argument of {name}", value), most_digits=9)
    if not isinstance(x, sp.Expr):
        raise InputError(f"{name} takes an expression, not {x}. For an event, use probability.")
    return x


def _member(name: str, value: object) -> Any:
    if not is_indexed(x := _argument(name, value)):
        raise InputError(
            f"{name} runs over a family, and {x} holds none. Declare one as Random('X', size=d)."
        )
    return x
