"""One list of checks, behind both the plain function and the pytest decorator."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from vinecheck.conformance.adapters import Adapter, PairAdapter
from vinecheck.conformance.failures import failure
from vinecheck.conformance.laws import LAWS, Law
from vinecheck.conformance.results import Failure, Result, Severity, Status
from vinecheck.conformance.search import Budget, search
from vinecheck.conformance.snippets import Origin
from vinecheck.errors import InputError, whole_number

if TYPE_CHECKING:
    import pytest

EXAMPLES = 50


@dataclass(frozen=True, repr=False)
class LawCheck:
    """One law on one adapter. Call it in a test, or `run` it for a record."""

    adapter: Adapter
    law: Law
    budget: Budget
    fail_on: Severity = Severity.DIGITS

    def __repr__(self) -> str:
        return f"{self.adapter.name}-{self.law.name}"

    def __call__(self) -> None:
        import pytest

        __tracebackhide__ = True
        result = self.run()
        if result.fails(self.fail_on):
            snippet = result.failures[0].snippet
            raise AssertionError(f"{self.law.statement}\n{result}\n\n{snippet}".rstrip())
        if result.failures:
            pytest.xfail(result.reason or f"only of severity {result.failures[0].severity}")
        if result.status is not Status.PASSED:
            pytest.skip(result.reason)

    def run(self, origin: Origin | None = None) -> Result:
        adapter, law = self.adapter, self.law
        comparisons = law.comparisons(adapter)
        if not comparisons:
            return Result(adapter.name, law.name, Status.SKIPPED, reason=f"needs {law.needs}")
        compared, violations = search(adapter, law, comparisons, self.budget)
        return self.result(compared, [failure(x, origin or Origin()) for x in violations])

    def result(self, compared: int, found: list[Failure]) -> Result:
        adapter, law = self.adapter, self.law
        failures = tuple(sorted(found, key=lambda failure: failure.severity.rank))
        if failures and law.name in adapter.known_failures:
            status, reason = Status.KNOWN, adapter.known_failures[law.name]
        elif failures or compared:
            status, reason = Status.FAILED if failures else Status.PASSED, ""
        else:
            status, reason = Status.UNDECIDED, "no comparison was sharp enough to tell"
        return Result(adapter.name, law.name, status, compared, failures, reason)


def law_checks(
    adapters: Adapter | Iterable[Adapter], laws: Iterable[str] | None, examples: int, seed: int
) -> list[LawCheck]:
    budget = Budget(
        whole_number("examples", examples, least=1), whole_number("seed", seed, least=0)
    )
    given = list(adapters) if isinstance(adapters, Iterable) else [adapters]
    if not given or not all(isinstance(adapter, Adapter) for adapter in given):
        raise InputError("Give a PairAdapter or a VineAdapter, or a list of them.")
    if len({adapter.name for adapter in given}) < len(given):
        raise InputError("Two adapters have one name. Give each its own.")
    names = [law.name for law in LAWS]
    chosen = names if laws is None else [laws] if isinstance(laws, str) else list(laws)
    for name in [*chosen, *(name for adapter in given for name in adapter.known_failures)]:
        if name not in names:
            raise InputError(f"There is no law {name!r}. The laws are {', '.join(names)}.")
    for adapter in given:
        if isinstance(adapter, PairAdapter) and adapter.definition:
            from vinecheck.conformance.confirmation import check_definition

            check_definition(adapter)
    checks = [
        LawCheck(adapter, law, budget)
        for adapter in given
        for law in LAWS
        if law.name in chosen and isinstance(adapter, law.kind)
    ]
    if not checks:
        raise InputError("None of these laws is about this kind of copula. Choose others.")
    return checks


def check_laws(
    adapters: Adapter | Iterable[Adapter],
    *,
    laws: Iterable[str] | None = None,
    examples: int = EXAMPLES,
    seed: int = 0,
) -> list[Result]:
    """Check each law (or those named) on each adapter, at `examples` parameter values."""
    return [check.run() for check in law_checks(adapters, laws, examples, seed)]


def parametrize_with_laws(
    adapters: Adapter | Iterable[Adapter],
    *,
    laws: Iterable[str] | None = None,
    examples: int = EXAMPLES,
    seed: int = 0,
    fail_on: str = "digits",
) -> "pytest.MarkDecorator":
    """Make `def test_copula(law): law()` a test for each adapter and law, named `adapter-law`.

    A law whose failures are all less severe than `fail_on` is an expected failure.
    """
    import pytest

    if fail_on not in [*Severity]:
        raise InputError(f"fail_on must be one of {', '.join(Severity)}, not {fail_on!r}.")
    checks = law_checks(adapters, laws, examples, seed)
    chosen = [replace(check, fail_on=Severity(fail_on)) for check in checks]
    return pytest.mark.parametrize("law", chosen, ids=repr)
