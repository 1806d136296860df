"""From the premises and a calibration to a verdict on each tree, by the thresholds below."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from scipy.special import bdtr

from vinecheck.arrays import Bools
from vinecheck.estimation.premises.edges import computed_from
from vinecheck.estimation.premises.record import MOST_BIAS as MOST_BIAS
from vinecheck.estimation.premises.record import Premise
from vinecheck.estimation.stepwise import Fit
from vinecheck.estimation.taus import edge_taus
from vinecheck.model import graph, indexing
from vinecheck.trust.calibration import Calibration, TreeCalibration

LEAST_COVERAGE = 0.90
# A coverage known less well than this cannot tell 90 % from 95 %.
MOST_COVERAGE_ERROR = 0.03
MOST_MISSING = 0.25
MOST_FAILED = 0.05
# The simulation understates a bias that builds up from tree to tree, since the fitted model has
# already lost the dependence at stake. So that kind has a lower limit.
MOST_BUILT_UP_BIAS = 0.15
DEEP_TREE = 20
# The chance of naming any parameter whose intervals do cover `LEAST_COVERAGE`.
FALSE_ALARM = 0.05

Standing = Literal[
    "reliable", "unclear", "intervals fail", "biased", "built on bias", "premise in doubt",
    "premise fails",
]  # fmt: skip
Verdict = Literal["reliable", "unclear", "in part", "unreliable", "not measured"]


@dataclass(frozen=True)
class Advice:
    """Trees count from 1. `standings` has those with parameters, if they were calibrated."""

    verdict: Verdict
    standings: dict[int, Standing]
    simulated: dict[int, Standing]
    """The standings by the calibration alone, which takes the premises for granted."""
    bias_limits: dict[int, float]
    reliable_up_to: int | None
    """The last tree such that it and all below it are reliable; None if nothing was measured."""
    first_biased: int | None
    n_needed: int | None
    """At which the largest bias would reach its limit, if it falls like n^-1/2 in spreads."""
    weak: dict[int, str]
    """Parameters, by place, whose own interval cannot be trusted, each with the reason."""
    premises: tuple[Premise, ...]
    spoilt: Bools = field(repr=False)
    """Which parameters rest on a premise that fails."""
    truncate_before: int | None
    """The lowest tree from which on the bias outweighs the dependence, if there is one."""

    def trees(self, *standings: Standing) -> list[int]:
        return [tree for tree, standing in self.standings.items() if standing in standings]

    def simulated_trees(self, *standings: Standing) -> list[int]:
        return [tree for tree, standing in self.simulated.items() if standing in standings]


def advise(fit: Fit, calibration: Calibration) -> Advice:
    succeeded = calibration.replications - calibration.failed
    standings: dict[int, Standing] = {}
    limits = {tree.tree: bias_limit(tree, succeeded) for tree in calibration.by_tree}
    first_biased, excess = None, 0.0
    for tree in calibration.by_tree:
        own = standing(tree, limits[tree.tree])
        if own == "biased":
            first_biased = first_biased or tree.tree
            excess = max(excess, tree.relative_bias / limits[tree.tree])
        standings[tree.tree] = "built on bias" if first_biased and own != "biased" else own
    premises, tree_of = fit.premises, indexing.tree_of(fit.vine) + 1
    spoilt = resting_on(fit, [each for each in premises if each.spoils])
    doubtful = resting_on(fit, [each for each in premises if each.status == "in doubt"])
    final, by_parameter = dict(standings), set[Standing]()
    for number, own in standings.items():
        here = tree_of == number
        if spoilt[here].any():
            final[number] = "premise fails"
        elif doubtful[here].any() and own == "reliable":
            final[number] = "premise in doubt"
        by_parameter.add(final[number])
        if not spoilt[here].all():
            by_parameter.add("unclear" if own == "reliable" and doubtful[here].any() else own)
    if spoilt.any() or (not len(spoilt) and any(each.spoils for each in premises)):
        by_parameter.add("premise fails")
    others = [tree for tree, own in final.items() if own != "reliable"]
    return Advice(
        verdict=_verdict(by_parameter, calibration),
        standings=final,
        simulated=standings,
        bias_limits=limits,
        reliable_up_to=min(others, default=fit.vine.structure.trunc + 1) - 1 if final else None,
        first_biased=first_biased,
        n_needed=_rounded_up(fit.n * excess**2) if 0 < excess < math.inf else None,
        weak=_weak(fit, calibration),
        premises=premises,
        spoilt=spoilt,
        truncate_before=first_biased and _truncation(fit, calibration, first_biased),
    )


def resting_on(fit: Fit, premises: Sequence[Premise]) -> Bools:
    """Which parameters those premises touch, directly or through lower trees."""
    edges = [edge for premise in premises for edge in premise.edges]
    touched = computed_from(fit, edges)
    touched[edges] = True
    return np.asarray(touched[indexing.edge_of(fit.vine)])


def _truncation(fit: Fit, calibration: Calibration, first_biased: int) -> int | None:
    """Dropping an edge makes its whole tau an error, so that must be less than its bias."""
    taus, lowest = edge_taus(fit.vine), None
    for tree in reversed(
        [each for each in calibration.by_tree if each.tree >= max(first_biased, 2)]
    ):
        own = np.abs(taus[graph.edges_in(fit.vine.structure, tree.tree - 1)])
        bias, noise = tree.relative_bias * tree.spread, tree.spread * np.sqrt(2 * np.log(len(own)))
        # Estimated taus hold noise as well as dependence, the largest most of all.
        if not (
            np.mean(own**2) - tree.spread**2 * (len(own) > 1) <= bias**2
            and own.max() - noise <= bias
        ):
            break
        lowest = tree.tree
    return lowest


def standing(tree: TreeCalibration, limit: float) -> Standing:
    """`limit` is that of the bias. Bias and coverage must fail by two Monte Carlo errors."""
    if tree.relative_bias_low > limit:
        return "biased"
    if tree.coverage + 2 * tree.coverage_error < LEAST_COVERAGE or tree.missing > MOST_MISSING:
        return "intervals fail"
    covers = tree.coverage >= LEAST_COVERAGE and tree.coverage_error <= MOST_COVERAGE_ERROR
    return "reliable" if covers and tree.relative_bias <= limit else "unclear"


def bias_limit(tree: TreeCalibration, succeeded: int) -> float:
    """Bias counts as built up in a deep tree, and above the first if the edges share it.

    They do if their mean tau is off by more than that mean's own spread.
    """
    is_shared = abs(tree.bias) > (math.sqrt(succeeded) + 2) * tree.bias_error
    is_built_up = tree.tree >= DEEP_TREE or (is_shared and tree.tree > 1)
    return MOST_BUILT_UP_BIAS if is_built_up else MOST_BIAS


def often_fails(calibration: Calibration) -> bool:
    return calibration.failed > MOST_FAILED * calibration.replications


def _verdict(standings: set[Standing], calibration: Calibration) -> Verdict:
    if often_fails(calibration):
        return "in part" if "reliable" in standings else "unreliable"
    if not standings:
        return "not measured"
    if standings <= {"reliable", "unclear", "premise in doubt"}:
        return "reliable" if standings == {"reliable"} else "unclear"
    return "in part" if standings & {"reliable", "unclear"} else "unreliable"


def _weak(fit: Fit, calibration: Calibration) -> dict[int, str]:
    weak = {}
    if calibration.by_tree:
        given, covered = calibration.given, calibration.covered
        missing = 1 - given / (calibration.replications - calibration.failed)
        for place in np.flatnonzero(missing > MOST_MISSING).tolist():
            weak[place] = f"no interval in {100 * missing[place]:.0f} % of the refits"
        chances = bdtr(covered, given, LEAST_COVERAGE)
        for place in np.flatnonzero(chances < FALSE_ALARM / len(given)).tolist():
            weak[place] = f"covered in {covered[place]} of {given[place]} refits"
    reasons = {"bound": "on a bound", "kink": "on a kink", "singular": "not determined"}
    weak |= {place: reasons[flag] for place, flag in enumerate(fit.flags) if flag in reasons}
    return dict(sorted(weak.items()))


def _rounded_up(value: float) -> int:
    """To two digits."""
    unit: int = 10 ** max(math.floor(math.log10(value)) - 1, 0)
    return math.ceil(value / unit) * unit
