"""Bias and coverage by tree at the user's own n."""

from typing import TYPE_CHECKING, Any

import numpy as np

from vinecheck.assumptions.estimates import Estimate
from vinecheck.report.document import COLOURS, Block, Figure, Paragraph, Section, Table, literal
from vinecheck.report.model.parts import (
    MOST_ROWS,
    Part,
    counted,
    measured,
    number,
    plot_by_tree,
    tree_table,
)
from vinecheck.report.model.premises import premise_data
from vinecheck.report.model.trust_findings import per_cent
from vinecheck.trust import advice as rules
from vinecheck.trust.appraisal import Appraisal
from vinecheck.trust.calibration import LEVEL, TreeCalibration

if TYPE_CHECKING:
    import matplotlib.figure

MARGINS = {
    "ranks": "on their ranks",
    "known": "with known margins",
    "parametric": "with the margins fitted anew",
}
HEADER = (
    "tree", "in simulation", "parameters", "coverage, %", "no interval", "widen by", "bias in τ",
    "spread of τ", "bias / spread",
)  # fmt: skip
RULES = (
    f"A tree is reliable if its intervals cover at least {per_cent(rules.LEAST_COVERAGE)}, known "
    f"to within {100 * rules.MOST_COVERAGE_ERROR:g} points; if at most "
    f"{per_cent(rules.MOST_MISSING)} of them are missing; and if its typical bias is at most "
    f"{rules.MOST_BIAS} of the spread. The limit is {rules.MOST_BUILT_UP_BIAS} for bias that has "
    f"built up, which a simulation understates: from tree {rules.DEEP_TREE} on, and from tree 2 on "
    "where the edges' mean is off by more than its own spread. "
    "Too little coverage or too much bias counts as a fault when it passes its limit by two Monte "
    "Carlo errors. Trees above a biased one are built on its estimates, and are not trusted "
    "however well they do here."
)


def calibration_part(found: Appraisal) -> Part:
    calibration = found.calibration
    if not len(found.fit.parameters):
        return Part([], [], _data(found))
    blocks: list[Block] = [Paragraph(_method(found))]
    if calibration.by_tree:
        caption = (
            "Left: how often the 95 % intervals covered the truth. Right: the typical bias of an "
            "edge's Kendall's tau, in its standard deviations. Bands reach two Monte Carlo errors "
            "to either side, dashed lines are limits, and shaded trees are not to be trusted."
        )
        rows = [_row(tree, found.advice.simulated[tree.tree]) for tree in calibration.by_tree]
        blocks += [
            Figure("calibration", caption, lambda figure: _draw(figure, found)),
            Paragraph(RULES),
            tree_table("By tree; a negative bias is toward weaker dependence", HEADER, rows),
        ]
    if calibration.failures:
        failures = sorted(calibration.failures.items(), key=lambda item: -item[1])[:MOST_ROWS]
        rows = [[str(count), literal(reason)] for reason, count in failures]
        caption = "Each failed replication counts as one that gave no interval."
        blocks.append(Table(("failures", "reason"), rows, caption))
    return Part(
        [], [Section("Simulation at your sample size", "calibration", blocks)], _data(found)
    )


def _method(found: Appraisal) -> str:
    calibration, fit = found.calibration, found.fit
    text = (
        f"{counted(calibration.replications, 'sample')} of {fit.n:,} rows were drawn from the "
        f"fitted model and refitted {MARGINS[fit.margins]}; {calibration.failed or 'none'} failed. "
    )
    if fit.errors == "hac":
        text += "Their rows are independent, so the long-run standard errors were not simulated. "
    if any(each.name == "continuous" and each.figure for each in found.advice.premises):
        text += "Each was given the data's ties. "
    if calibration.replications:
        text += f"`--seed {found.seed} --replications {calibration.replications}` repeats this. "
    if not calibration.own_errors:
        text += (
            "A sandwich for each would take too long, so every interval uses the standard error "
            "from the data. That tests its size and the bias, but not its own variation."
        )
    return text.strip()


def _row(tree: TreeCalibration, standing: str) -> list[str]:
    has_coverage = np.isfinite(tree.coverage)
    reach = f"{tree.relative_bias_low:.2f}–{tree.relative_bias_high:.2f}"
    return [
        str(tree.tree),
        standing,
        str(tree.parameters),
        f"{100 * tree.coverage:.1f} ± {100 * tree.coverage_error:.1f}" if has_coverage else "—",
        per_cent(tree.missing),
        number(tree.widening),
        measured(Estimate.at(tree.bias, tree.bias_error)),
        number(tree.spread, 2),
        f"{tree.relative_bias:.2f} ({reach})" if np.isfinite(tree.relative_bias) else "—",
    ]


def _draw(figure: "matplotlib.figure.Figure", found: Appraisal) -> None:
    left, right = figure.subplots(1, 2)
    trees = found.calibration.by_tree
    coverage = 100 * np.array([t.coverage + np.array([0, -2, 2]) * t.coverage_error for t in trees])
    bias = np.array([[t.relative_bias, t.relative_bias_low, t.relative_bias_high] for t in trees])
    places = [tree.tree for tree in trees]
    for axes, (middle, low, high) in ((left, coverage.clip(0, 100).T), (right, bias.T)):
        plot_by_tree(axes, dict(zip(places, middle, strict=True)))
        axes.fill_between(places, low, high, alpha=0.18, linewidth=0)
    for tree in found.advice.simulated_trees("intervals fail", "biased", "built on bias"):
        axes = left if found.advice.simulated[tree] == "intervals fail" else right
        axes.axvspan(tree - 0.5, tree + 0.5, color=COLOURS["bad"], alpha=0.08, linewidth=0)
    limit: dict[str, Any] = {"color": COLOURS["bad"], "linestyle": "--", "linewidth": 1}
    left.axhline(100 * LEVEL, color=COLOURS["neutral"], linewidth=1)
    left.axhline(100 * rules.LEAST_COVERAGE, **limit)
    right.plot(places, list(found.advice.bias_limits.values()), drawstyle="steps-mid", **limit)
    right.set_ylim(bottom=0)
    left.set_title("Coverage, %")
    right.set_title("Bias over spread")


def _data(found: Appraisal) -> dict[str, Any]:
    calibration, advice, labels = found.calibration, found.advice, found.fit.labels
    return {
        "advice": {
            "verdict": advice.verdict,
            "reliable_up_to": advice.reliable_up_to,
            "first_biased": advice.first_biased,
            "n_needed": advice.n_needed,
            "weak": [{"parameter": labels[j], "reason": why} for j, why in advice.weak.items()],
            "truncate_before": advice.truncate_before,
            "premises": [premise_data(found, each) for each in advice.premises],
        },
        "calibration": {
            "replications": calibration.replications,
            "failed": calibration.failed,
            "failures": calibration.failures,
            "own_errors": calibration.own_errors,
            "by_tree": [
                vars(tree)
                | {"verdict": advice.standings[tree.tree], "simulated": advice.simulated[tree.tree]}
                for tree in calibration.by_tree
            ],
            "given": calibration.given,
            "covered": calibration.covered,
        },
    }
