"""Searches for counterexamples with Hypothesis."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import KW_ONLY, dataclass, replace
from importlib import import_module
from typing import Any, Generic, TypeVar
from unittest.mock import patch

import hypothesis
from hypothesis.strategies import SearchStrategy

from vinecheck.claims.arguments import (
    as_list,
    as_number,
    require,
    require_function,
    require_texts,
    settle,
)
from vinecheck.claims.confirmation import UnconfirmedError, confirmed, rebuilt
from vinecheck.claims.evidence import Basis, Budget, Check, Counterexample, Evidence, Verdict
from vinecheck.claims.sides import Sides, sides_from
from vinecheck.errors import InputError

__all__ = ["Attack", "Sides"]

Case = TypeVar("Case")
PHASES: tuple[hypothesis.Phase, ...] = (
    hypothesis.Phase.generate,
    hypothesis.Phase.target,
    hypothesis.Phase.shrink,
)


@dataclass(frozen=True)
class Attack(Check, Generic[Case]):
    """Steers Hypothesis toward cases in which `sides(case)` come closest to failing.

    A failure is shrunk. It refutes the claim only if `confirm`, the same quantities computed in
    mpmath or in fractions, fails too; otherwise the claim is undecided, as it is if a side is not
    finite. `cost` divides the number of examples.
    The cases in `extremes` are tried too: name those that a random search would rarely meet.
    """

    cases: SearchStrategy[Case]
    sides: Callable[[Case], Iterable[Sides]]
    _: KW_ONLY
    scope: str
    tolerance: float
    confirm: Callable[[Case], Iterable[Sides]] | None = None
    method: str = "Hypothesis, steered toward the bound"
    cost: int = 1
    extremes: Sequence[Case] = ()

    def __post_init__(self) -> None:
        wanted = "a Hypothesis strategy, such as st.floats(0, 1) or st.sampled_from([1, 2])"
        require("`cases` of Attack", self.cases, SearchStrategy, wanted)
        example = "lambda t: [Sides('name', left, right)]"
        require_function("`sides` of Attack", self.sides, example)
        if self.confirm is not None:
            require_function("`confirm` of Attack", self.confirm, example)
        require_texts(self, "scope", "method")
        as_number("`cost` of Attack", self.cost, "a positive number", 1e-9, math.inf)
        wanted = "a finite number that is not negative, such as 1e-12"
        settle(
            self,
            tolerance=as_number("`tolerance` of Attack", self.tolerance, wanted, 0, math.inf),
            extremes=as_list("`extremes` of Attack", self.extremes),
        )

    def run(self, budget: Budget) -> Evidence:
        tightness: dict[str, float] = {}
        failures: list[tuple[Case, Sides]] = []
        undefined: list[tuple[Case, Sides]] = []
        compared = 0

        def attempt(case: Case) -> dict[str, float]:
            nonlocal compared
            # A copy, since `sides` may change its argument in place.
            found = sides_from("sides", self.sides(rebuilt(case)))
            compared += bool(found)
            ratios: dict[str, float] = {}
            for sides in found:
                if not sides.defined:
                    # The search goes on, or it would shrink a true failure to an overflow.
                    undefined[:] = undefined or [(case, sides)]
                elif not sides.holds(self.tolerance):
                    failures.append((case, sides))
                    raise _ViolationError
                # Near zero, a ratio would measure rounding.
                elif float(sides.right) > 100 * self.tolerance:
                    ratio = max(float(sides.left) / float(sides.right), -1e300)
                    ratios[sides.label] = max(ratio, ratios.get(sides.label, ratio))
            for label, ratio in ratios.items():
                tightness[label] = max(ratio, tightness.get(label, ratio))
            return ratios

        def steer(case: Case) -> None:
            for label, ratio in attempt(case).items():
                hypothesis.target(ratio, label=label)

        explore(self.cases, steer, max(int(budget.examples // self.cost), 10), budget.seed)
        with suppress(_ViolationError):
            for case in () if failures else self.extremes:
                attempt(case)
        passed = Evidence(
            Verdict.TESTED, self.scope, self.method, cases=compared, seed=budget.seed,
            tolerance=self.tolerance,
        )  # fmt: skip
        if failures or undefined:
            return self._judge(passed, *(failures or undefined)[-1])
        if not compared:
            return replace(passed, verdict=Verdict.UNDECIDED, detail="No case had a comparison.")
        return replace(passed, tightness=dict(sorted(tightness.items())))

    def _judge(self, evidence: Evidence, case: Case, seen: Sides) -> Evidence:
        try:
            example = self._confirmed(case)
        except UnconfirmedError as doubt:
            if seen.defined:
                found = f"{seen.label}: {float(seen.left):.10g} > {float(seen.right):.10g}"
                detail = (
                    f"Failed in floating point, unconfirmed, at {case!r}: "
                    f"{seen.remark or found}. {doubt}"
                )
            else:
                detail = (
                    f"At {case!r}, a side of {seen.label!r} is not a finite real number in "
                    "floating point. That is no counterexample, and no other case failed. Leave "
                    "such cases out, or compare logarithms if it overflows."
                )
            return replace(evidence, verdict=Verdict.UNDECIDED, detail=detail)
        return replace(
            evidence, verdict=Verdict.REFUTED, counterexample=example, basis=Basis.MACHINE
        )

    def _confirmed(self, case: Case) -> Counterexample:
        if self.confirm is None:
            raise UnconfirmedError(
                "To settle it, give `confirm`: the same sides in mpmath or in fractions."
            )
        return confirmed(self.confirm, case, self.tolerance)


class _ViolationError(Exception):
    pass


def explore(
    cases: SearchStrategy[Case], attempt: Callable[[Case], None], examples: int, seed: int
) -> None:
    settings = hypothesis.settings(
        max_examples=examples,
        database=None,
        deadline=None,
        derandomize=False,
        phases=PHASES,
        report_multiple_bugs=False,
        suppress_health_check=list(hypothesis.HealthCheck),
        verbosity=hypothesis.Verbosity.quiet,
    )
    with _without_source_constants():
        try:
            hypothesis.seed(seed)(settings(hypothesis.given(cases)(attempt)))()
        except _ViolationError:
            return
        except hypothesis.errors.Flaky:
            raise InputError(
                "`sides` gave different results for one case. Draw all that is random from "
                "`cases`, for instance a seed."
            ) from None
        except (hypothesis.errors.InvalidArgument, hypothesis.errors.Unsatisfiable) as error:
            raise InputError(f"Hypothesis cannot draw these cases. Mend `cases`. {error}") from None


@contextmanager
def _without_source_constants() -> Iterator[None]:
    """Hypothesis also draws literals from whatever modules are loaded, which a seed cannot replay.

    It has no switch for this. If a later version moves these names, searches still run.
    """
    with ExitStack() as patches:
        with suppress(ImportError, AttributeError):
            internals: Any = import_module("hypothesis.internal.conjecture.providers")
            patches.enter_context(
                patch.multiple(
                    internals, _get_local_constants=internals.Constants, CONSTANTS_CACHE={}
                )
            )
        yield
