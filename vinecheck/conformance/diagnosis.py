"""Finds which function is behind a failure, and which slip explains it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache, partial
from itertools import product
from typing import NamedTuple

import numpy as np

from vinecheck.arrays import Floats
from vinecheck.conformance import slips
from vinecheck.conformance.adapters import PAIR_FUNCTIONS, PairAdapter, Theta
from vinecheck.conformance.laws import LAWS
from vinecheck.conformance.ordinary import MARGIN, PROBES, ordinary_thetas
from vinecheck.conformance.reading import Comparison, Target
from vinecheck.conformance.results import spelled_inputs
from vinecheck.conformance.trials import Grade, Trial, attempt

# Equations between functions. Each that holds speaks for the functions in it.
EQUATIONS = ("density", "h-functions", "inverse-h", "rotations", "definition")
# These are dear, and are consulted only about the function that is their subject.
OF_DERIVATIVES = ("score", "hessian", "density-derivatives", "h-derivatives")
OF_ROUTINES = {"sample": "sample", "tau": "kendall-tau"}
TAILS = np.array([*product([2e-4, 0.002, 0.5, 0.998, 0.9998], repeat=2)]).T


class Diagnosis(NamedTuple):
    suspects: tuple[Target, ...]
    slip: str = ""
    rough: bool = False
    """A suspect loses digits at ordinary points too."""
    in_tails: bool = False
    """For a law about the whole square: a function that it used is wrong, in the tails alone."""


@lru_cache(maxsize=256)
def diagnose(
    adapter: PairAdapter,
    suspects: tuple[Target, ...],
    point: tuple[float, ...],
    theta: Theta,
    *,
    ordinary: bool,
    small: bool,
) -> Diagnosis:
    """`point` is empty for a law about the whole square. Only an ordinary failure gets a slip.

    A `small` error in such a law is one that the probability in the tails could account for.
    """
    # With its mirror images, so that no reflection passes by merely avoiding the point.
    images = {tuple(round(x, 12) for x in turn(*point)) for turn in slips.FLIPS if point}
    others = sorted(images) or np.random.default_rng(0).uniform(MARGIN, 1 - MARGIN, (100, 2))
    case = _Case(_remembering(adapter), suspects, np.column_stack([PROBES, *others]), theta)
    trials = case.trials.values()
    if not point and small and (culprits := case.wrong_in_tails()):
        return Diagnosis(culprits, in_tails=True)
    # In a tail, an equation that holds may only have been too blunt.
    sharp = (x for x in trials if ordinary or (x.grades.size > 1 and {*x.grades} == {Grade.HOLDS}))
    cleared = {x for trial in sharp if _holds(trial) for x in trial.read.used}
    counts = {x: sum(x in t.read.used for t in case.failing.values()) for x in suspects}
    left = [x for x in suspects if x not in cleared]
    left = left or [x for x in suspects if counts[x] == max(counts.values())]
    # A slip is wrong nearly everywhere, and a fault in one place is none.
    widespread = any(
        np.mean(x.grades[: PROBES.shape[1]] <= Grade.CLEAR) > 0.3 for x in case.failing.values()
    )
    if not ordinary or not widespread:
        slight = (x for x in trials if Grade.SLIGHT in x.grades[: PROBES.shape[1]])
        return Diagnosis(tuple(left), rough=any(x.read.used.keys() & {*left} for x in slight))
    best, found = -1, Diagnosis(tuple(left))
    for gain, other in case.explanations(sorted(suspects, key=lambda x: x not in left)):
        if gain > best:
            best, found = gain, other
        elif gain == best >= 0 and {*other.suspects} <= {*left} - {*found.suspects}:
            # Of two functions alone, either may be the one that slipped.
            text = f"{found.slip} Or else: {other.slip.partition(': ')[2] or other.slip}"
            found = Diagnosis(found.suspects + other.suspects, text)
        if best >= len(case.failing) and {*left} <= {*found.suspects}:
            break
    return found


@lru_cache(maxsize=4)
def _remembering(adapter: PairAdapter) -> PairAdapter:
    """Every repair of a sampler starts from the same sample, which may be slow to draw."""
    if (sample := adapter.sample) is None:
        return adapter
    draw = lru_cache(8)(lambda n, *theta: sample(n, np.random.default_rng(0), *theta))
    return replace(adapter, sample=lambda n, _, *theta: draw(n, *theta))


def _holds(trial: Trial) -> bool:
    """Lost digits aside, and at enough points to rule out luck."""
    told = trial.grades[trial.grades != Grade.SILENT]
    return 2 * len(told) > len(trial.grades) and bool(told.min() >= Grade.SLIGHT)


@dataclass
class _Case:
    adapter: PairAdapter
    suspects: tuple[Target, ...]
    points: Floats
    theta: Theta

    def comparisons(self, adapter: PairAdapter) -> dict[str, Comparison]:
        names = {*EQUATIONS, *(OF_ROUTINES.get(x.quantity[0]) for x in self.suspects)}
        derived = tuple(str(x) for x in self.suspects if len(x.quantity) > 1)
        names |= {*OF_DERIVATIVES} if derived else set()
        found = (x for law in LAWS if law.name in names for x in law.comparisons(adapter))
        return {x.label: x for x in found if " / " not in x.label or x.label.startswith(derived)}

    @cached_property
    def trials(self) -> dict[str, Trial]:
        found = self.comparisons(self.adapter).items()
        return {label: attempt(self.adapter, x, self.points, self.theta) for label, x in found}

    @cached_property
    def failing(self) -> dict[str, Trial]:
        """The equations in which a suspect gives a wrong number."""
        return {
            label: trial
            for label, trial in self.trials.items()
            if trial.grades.min() <= Grade.CLEAR and trial.read.used.keys() & {*self.suspects}
        }

    def wrong_in_tails(self) -> tuple[Target, ...]:
        """The suspects in equations that hold at the ordinary points, and fail beyond them."""
        if any(not trial.comparison.pointless for trial in self.failing.values()):
            return ()
        held = (x.comparison for x in self.trials.values() if not x.comparison.pointless)
        trials = (attempt(self.adapter, comparison, TAILS, self.theta) for comparison in held)
        used = {x for trial in trials if trial.grades.min() <= Grade.CLEAR for x in trial.read.used}
        return tuple(x for x in self.suspects if x in used)

    def gain(self, repaired: PairAdapter, targets: Sequence[Target], theta: Theta) -> int:
        """The equations that the repair mends, less those that it breaks; -1 if it mends none."""
        now = self.comparisons(repaired)

        def holds(label: str) -> bool:
            return _holds(attempt(repaired, now[label], self.points, theta))

        touched = [x for x, trial in self.trials.items() if trial.read.used.keys() & {*targets}]
        failing = [label for label in touched if label in self.failing]
        # No other function can be to blame for these, so they must all hold.
        own = [x for x in failing if x in now and self.trials[x].read.used.keys() <= {*targets}]
        new = [label for label in now if label not in self.trials]
        if not failing or not all(map(holds, [*own, *new])):
            return -1
        mended = len(own) + sum(holds(x) for x in failing if x in now and x not in own)
        # A function that has moved to another's place has new equations for its old ones.
        mended += min(len(new), sum(label not in now for label in failing))
        held = (x for x in touched if x in now and _holds(self.trials[x]))
        return mended - sum(not holds(label) for label in held) if mended else -1

    def explanations(self, suspects: list[Target]) -> Iterator[tuple[int, Diagnosis]]:
        for text, targets, repaired in slips.repairs(self.adapter, suspects):
            if {*targets} & {*suspects}:
                # A function that moves leaves its name behind, and that is the one to report.
                given = tuple(x for x in targets if x.function(self.adapter) is not None)
                yield self.gain(repaired, targets, self.theta), Diagnosis(given, text)
        for target in suspects:
            yield from self._factor(target)
        for group in self._groups(suspects) if self.theta else ():
            yield from self._rescalings(group)

    def _factor(self, target: Target) -> Iterator[tuple[int, Diagnosis]]:
        """A derivative in another scale of the parameter is off by the same factor everywhere."""
        trial = next((t for x, t in self.failing.items() if x.startswith(f"{target} ")), None)
        if trial and {*target.quantity[1:]} - {"u", "v"}:
            with np.errstate(all="ignore"):
                ratios = trial.sides.actual / trial.sides.expected
            factor = float(ratios[np.argmax(np.abs(trial.sides.expected))])
            if 0.05 < abs(factor - 1) < np.inf and factor:
                function = partial(slips.scaled, target.function(self.adapter), 1 / factor)
                repaired = slips.changed(self.adapter, {target: function})
                text = (
                    f"A parameter on another scale: {target} is {factor:.4g} times the right value "
                    "at every point, as a derivative in a transformed parameter would be."
                )
                yield self.gain(repaired, [target], self.theta), Diagnosis((target,), text)

    def _groups(self, suspects: list[Target]) -> list[tuple[Target, ...]]:
        """Each function that may be the only one on its scale, and then all of them."""
        taking = [x for x in suspects if x.quantity[0] not in ("fit", "tau_inverse")]
        groups: list[tuple[Target, ...]] = [(x,) for x in taking if len(x.quantity) == 1]
        for degrees in sorted({x.rotation for x in taking}):
            own = self.adapter.rotations[degrees] if degrees else self.adapter
            whole = tuple(Target((x,), degrees) for x in PAIR_FUNCTIONS if (x,) in own.functions)
            groups += (
                [whole] if {*whole} & {*taking} and (degrees or self.adapter.definition) else []
            )
        return list(dict.fromkeys(groups))

    def _rescalings(self, group: tuple[Target, ...]) -> Iterator[tuple[int, Diagnosis]]:
        given = [x for x in self.adapter.functions if not group[0].rotation]
        everything = {*given} <= {x.quantity for x in group} and bool(given)
        who = ", ".join(map(str, group))
        who = "the code" if everything and len(group) > 1 else who
        if len(group) > 1 and group[0].rotation:
            who = f"the rotation by {group[0].rotation}"

        def gain(case: _Case, used: Theta) -> int:
            """If the group, when given the case's parameters, uses these."""
            # Code may hang or crash outside its range, where only the definition is safe.
            if not (self.adapter.admits(used) or (everything and len(self.suspects) == 1)):
                return -1
            shift = tuple(x - y for x, y in zip(case.theta, used, strict=True))
            moved = {x: partial(slips.shifted, x.function(self.adapter), shift) for x in group}
            return case.gain(slips.changed(self.adapter, dict(moved)), group, used)

        # Many formulas agree at one value, so a formula must hold at two.
        others = (x for x in ordinary_thetas(self.adapter) if np.not_equal(x, self.theta).all())
        cases = [self, *(_Case(self.adapter, self.suspects, self.points, x) for x in others)][:6]
        for text, scale in slips.rescalings(self.adapter):
            gains = []
            for case in cases:
                try:
                    used = scale(case.theta)
                except (ArithmeticError, ValueError):
                    continue
                if (self.adapter.admits(used) or everything) and case.failing:
                    gains.append(gain(case, used))
                if len(gains) == 2 or min(gains, default=0) < 0:
                    break
            if len(gains) == 2 and min(gains) >= 0:
                text = f"A parameter on another scale: {who} uses {text}."
                yield max(gains), Diagnosis(group, text)
        if (used := self._matching(group)) and (found := gain(self, used)) >= 0:
            name = self.adapter.variables[0]
            text = (
                f"A parameter on another scale: given {spelled_inputs({name: self.theta[0]})}, "
                f"{who} returns what is right for {name} = {used[0]:.4g}."
            )
            yield found, Diagnosis(group, text)

    def _matching(self, group: tuple[Target, ...]) -> Theta:
        """The value of the one parameter at which the others come nearest to the group."""
        from scipy.optimize import minimize_scalar

        label = next((x for x, t in self.failing.items() if t.read.used.keys() & {*group}), None)
        if label is None or len(self.theta) > 1 or group[0].quantity[0] not in PAIR_FUNCTIONS:
            return ()

        def distance(x: float) -> float:
            shift = (self.theta[0] - x,)
            moved = {y: partial(slips.shifted, y.function(self.adapter), shift) for y in group}
            repaired = slips.changed(self.adapter, dict(moved))
            sides = attempt(repaired, self.comparisons(repaired)[label], self.points, (x,)).sides
            return float(np.nan_to_num(np.abs(sides.actual - sides.expected).sum(), nan=1e9))

        lower, upper = self.adapter.parameters[0].limits
        ends = sorted({lower, upper, *(x for (x,) in ordinary_thetas(self.adapter))})
        best = min(range(len(ends)), key=lambda i: distance(ends[i]))
        bounds = ends[max(best - 1, 0)], ends[min(best + 1, len(ends) - 1)]
        with np.errstate(all="ignore"):
            found = minimize_scalar(distance, bounds=bounds, options={"xatol": 1e-7})
        # Code with any small error is nearly right for a parameter nearby.
        return (float(found.x),) if abs(found.x - self.theta[0]) > 0.05 * abs(found.x) else ()
