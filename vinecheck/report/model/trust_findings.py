"""The first screen of a report with data: how far the estimates can be trusted, and why."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from vinecheck.files.wording import listed
from vinecheck.report.document import Badge, Finding, literal
from vinecheck.report.model.parts import counted, number
from vinecheck.report.model.premises import premise_finding
from vinecheck.trust.advice import LEAST_COVERAGE, often_fails
from vinecheck.trust.appraisal import Appraisal
from vinecheck.trust.calibration import LEAST_REPLICATIONS

MOST_NAMED = 3
# The summary's notes that belong on the first screen, by topic.
WARNINGS = {
    "columns": "Check how the columns were matched to the model's variables",
    "extreme": "Some values lie at the very end of their margin",
}


def per_cent(share: float) -> str:
    return f"{100 * share:.0f} %"


def named_trees(trees: Sequence[int]) -> str:
    """As in "trees 1–4 and 7"."""
    runs = [[t for _, t in run] for _, run in groupby(enumerate(trees), lambda x: x[1] - x[0])]
    spans = [f"{run[0]}–{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs]
    if len(spans) > 6:
        return f"{len(trees)} trees from {trees[0]} to {trees[-1]}"
    return f"tree{'s' * (len(trees) > 1)} {listed(spans)}"


def verdict_finding(found: Appraisal) -> Finding:
    """The answer. Its reasons follow it, each as a finding of its own."""
    advice, n = found.advice, f"$n$ = {found.fit.n:,}"
    if not len(found.fit.parameters):
        text = "It says that all variables are independent, so nothing was estimated."
        if advice.verdict == "unreliable":
            return Finding(Badge("unreliable", "bad"), "The data contradict the model", text)
        text += "" if found.fit.vine.structure.trunc else " That independence was not tested."
        return Finding(Badge("nothing to do", "neutral"), "The model has no parameters", text)
    if advice.verdict == "reliable":
        text = (
            "The data pass the tests of what these standard errors assume, and in simulation at "
            "your sample size the intervals cover as they should."
        )
        if any(each.remedied for each in advice.premises):
            text += " The rows depend on each other, and the long-run errors allow for that."
        title = f"At {n} the estimates and their standard errors can be trusted"
        return Finding(Badge("reliable", "good"), title, text)
    reasons = reason_findings(found)
    cause = f"{reasons[0].title[0].lower()}{reasons[0].title[1:]}"
    if advice.verdict in ("unclear", "not measured"):
        badge, title = Badge("undecided", "warn"), "The estimates are not shown to be reliable"
    elif advice.verdict == "unreliable":
        badge, title = Badge("unreliable", "bad"), "Do not rely on these estimates"
    else:
        badge, title = Badge("in part", "bad"), "Some of these estimates cannot be relied on"
    return Finding(badge, f"{title}: {cause}", " ".join(_extent(found)))


def _extent(found: Appraisal) -> Iterator[str]:
    advice, p = found.advice, len(found.fit.parameters)
    if spoilt := int(advice.spoilt.sum()):
        share = "Every estimate rests" if spoilt == p else f"{spoilt:,} of the {p:,} estimates rest"
        yield f"{share} on an assumption that the data contradict."
    if reliable := advice.trees("reliable"):
        yield f"The estimates in {named_trees(reliable)} can be trusted."
    elif 0 < spoilt < p:
        yield "The table of estimates marks which."
    yield "The reasons follow, worst first."


def reason_findings(found: Appraisal) -> list[Finding]:
    """Faults before doubts. Within each, a premise comes first, since the simulation needs it."""
    premises = sorted(found.advice.premises, key=lambda each: -each.harm)
    findings = [premise_finding(each) for each in premises if each.status == "fails" or each.advice]
    if len(found.fit.parameters):
        findings.append(_simulation_finding(found))
    if found.advice.verdict == "unclear" and not any(x.badge.tone == "warn" for x in findings):
        findings += [premise_finding(x) for x in premises if x.status == "in doubt"][:1]
    order = ["bad", "warn", "info", "good"]
    return sorted(findings, key=lambda each: order.index(each.badge.tone))


def _simulation_finding(found: Appraisal) -> Finding:
    advice, calibration = found.advice, found.calibration
    n, trees = f"$n$ = {found.fit.n:,}", advice.simulated_trees
    if not calibration.by_tree and not often_fails(calibration):
        return Finding(
            Badge("not measured", "warn"),
            "Too few simulations ran to measure bias and coverage",
            f"The model was refitted to {counted(calibration.replications, 'simulated sample')}.",
            f"Raise `--budget`, or give `--replications` of at least {LEAST_REPLICATIONS}.",
        )
    badge = Badge("simulation", "bad")
    if often_fails(calibration):
        title = f"The fit often fails on samples from its own model, at {n}"
    elif advice.first_biased:
        title = f"The estimates are biased from tree {advice.first_biased} on, at {n}"
    elif trees("intervals fail"):
        title = f"The intervals fail in {named_trees(trees('intervals fail'))}, at {n}"
    elif trees("unclear"):
        badge = Badge("simulation", "info" if advice.spoilt.all() else "warn")
        title = f"The simulation cannot yet tell whether {named_trees(trees('unclear'))} "
        title += "is reliable" if len(trees("unclear")) == 1 else "are reliable"
    elif advice.verdict == "reliable":
        badge, title = Badge("simulation", "good"), "The intervals cover as they should"
    else:
        badge = Badge("simulation", "info")
        title = f"If the assumptions held, {found.fit.n:,} rows would be enough"
    return Finding(badge, title, " ".join(_evidence(found)), " ".join(_remedies(found)))


def _evidence(found: Appraisal) -> Iterator[str]:
    advice, calibration = found.advice, found.calibration
    by_tree, trees = {tree.tree: tree for tree in calibration.by_tree}, advice.simulated_trees
    yield f"The model was refitted to {calibration.replications:,} samples simulated from it."
    if calibration.failed:
        yield f"{calibration.failed:,} of those fits failed."
    if reliable := trees("reliable"):
        shares = [by_tree[tree].coverage for tree in reliable]
        reach = " to ".join(dict.fromkeys(map(per_cent, (min(shares), max(shares)))))
        where = "" if len(reliable) == len(by_tree) else f" in {named_trees(reliable)}"
        yield f"The 95 % intervals covered the truth {reach} of the time{where}, with little bias."
    if failing := [by_tree[tree] for tree in trees("intervals fail")]:
        worst = min(failing, key=lambda tree: tree.coverage)
        cause = f"as few as {per_cent(worst.coverage)} covered the truth"
        if not worst.coverage < LEAST_COVERAGE:
            cause = f"up to {per_cent(max(t.missing for t in failing))} could not be given"
        yield f"The intervals fail in {named_trees([t.tree for t in failing])}: {cause}."
    if advice.first_biased:
        worst = max((by_tree[t] for t in trees("biased")), key=lambda t: t.relative_bias)
        yield (
            f"From tree {advice.first_biased} on the estimates are biased, or computed from biased "
            f"ones; in tree {worst.tree} by {number(worst.relative_bias, 2)} standard deviations. "
            "The simulation starts from these estimates, so the real bias can be much larger."
        )
    if unclear := trees("unclear"):
        yield (
            f"In {named_trees(unclear)} no fault showed on the whole, but so few samples cannot "
            f"confirm a coverage of at least {per_cent(LEAST_COVERAGE)} and a small bias."
        )


def _remedies(found: Appraisal) -> Iterator[str]:
    advice, calibration = found.advice, found.calibration
    if often_fails(calibration):
        commonest = max(calibration.failures, key=calibration.failures.__getitem__)
        yield literal(f"See to the commonest failure. {commonest}")
    if advice.spoilt.all():
        return
    # Bias that ties cause does not shrink with more rows.
    if advice.first_biased and not any(
        x.spoils and x.name == "continuous" for x in advice.premises
    ):
        rows = f"at least {advice.n_needed:,} rows" if advice.n_needed else "more rows"
        if advice.truncate_before:
            yield (
                f"Collect {rows}. Or truncate the vine before tree {advice.truncate_before}: from "
                "there on, the dependence that you would lose is less than the bias."
            )
        else:
            yield (
                f"Collect {rows}, or try other families. Keep these trees: they hold more "
                "dependence than bias, so dropping them would be the larger error."
            )
    failing = advice.simulated_trees("intervals fail")
    if factors := [t.widening for t in calibration.by_tree if t.tree in failing]:
        wider = [factor for factor in factors if factor > 1]
        widen = (
            f"Widen the failing intervals by up to {number(max(wider), 2)} times" if wider else ""
        )
        yield f"{widen or 'Collect more rows'}, or try other families there."
    if advice.simulated_trees("unclear"):
        yield "To simulate more samples, raise `--budget` or `--replications`."


def weak_findings(found: Appraisal) -> Iterator[Finding]:
    weak, labels = found.advice.weak, found.fit.labels
    if not weak:
        return
    shown = [f"{labels[place]} ({reason})" for place, reason in list(weak.items())[:MOST_NAMED]]
    rest = f"; and {len(weak) - MOST_NAMED:,} more" if len(weak) > MOST_NAMED else ""
    yield Finding(
        Badge("no interval", "warn"),
        f"{len(weak):,} of {counted(len(labels), 'estimate')} "
        f"{'has' if len(weak) == 1 else 'have'} no interval to rely on",
        literal("; ".join(shown) + rest + "."),
        "Do not interpret these one by one. Another family may suit these edges better.",
    )


def note_findings(found: Appraisal) -> Iterator[Finding]:
    notes = found.summary.notes
    for note in notes:
        if note.topic in WARNINGS:
            yield Finding(Badge("caution", "warn"), WARNINGS[note.topic], literal(note.text))
    if found.fit.selected and len(found.fit.parameters):
        yield Finding(
            Badge("selected", "info"),
            "The standard errors do not account for selecting the vine",
            "The vine was chosen on these data. The simulation does "
            "not repeat that choice, and weak dependence that was selected tends to be overstated.",
        )
    on_data = " ".join(note.text for note in notes if note.topic == "data")
    title = f"{found.fit.n:,} rows of {len(found.fit.names):,} variables were used"
    yield Finding(Badge("data", "neutral"), title, literal(on_data))
