"""The first screen of a report with data: how far the estimates can be trusted, and why."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from vinecheck.files.wording import listed
from vinecheck.report.document import Badge, Finding, literal
from vinecheck.report.model.parts import counted, number
from vinecheck.trust.advice import LEAST_COVERAGE, often_fails
from vinecheck.trust.appraisal import Appraisal
from vinecheck.trust.calibration import LEAST_REPLICATIONS

MOST_NAMED = 3
# The summary's notes that belong on the first screen, by topic.
WARNINGS = {
    "serial": "The rows do not look independent",
    "ranks_called_known": "The margins were estimated, but are taken as known",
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
    advice, calibration = found.advice, found.calibration
    if not len(found.fit.parameters):
        text = "It says that all variables are independent, and that was not tested."
        return Finding(Badge("nothing to do", "neutral"), "The model has no parameters", text)
    if advice.verdict == "not measured":
        return Finding(
            Badge("not measured", "warn"),
            "Too few replications ran to say how far the estimates can be trusted",
            f"{counted(calibration.replications, 'replication')} ran.",
            f"Raise `--budget`, or give `--replications` of at least {LEAST_REPLICATIONS}.",
        )
    return Finding(*_headline(found), " ".join(_evidence(found)), " ".join(_remedies(found)))


def _headline(found: Appraisal) -> tuple[Badge, str]:
    advice, n = found.advice, f"$n$ = {found.fit.n:,}"
    reliable = advice.trees("reliable")
    if often_fails(found.calibration):
        return Badge("unstable", "bad"), f"At {n} the fit often fails on data from its own model"
    if advice.verdict == "reliable":
        return Badge("reliable", "good"), f"At {n} the estimates are reliable in every tree"
    if advice.verdict == "unclear":
        rest = f"is shown reliable in {named_trees(reliable)}" if reliable else "is still open"
        return Badge("no fault", "info"), f"At {n} no tree shows a fault, and the fit {rest}"
    if not reliable:
        return Badge("unreliable", "bad"), f"At {n} no tree is shown to be reliable"
    if advice.first_biased and advice.reliable_up_to:
        title = f"At {n} trust the estimates only up to tree {advice.reliable_up_to}"
        return Badge("in part", "bad"), title
    return Badge("in part", "warn"), f"At {n} only {named_trees(reliable)} can be relied on"


def _evidence(found: Appraisal) -> Iterator[str]:
    advice, calibration = found.advice, found.calibration
    by_tree = {tree.tree: tree for tree in calibration.by_tree}
    yield f"The model was refitted to {calibration.replications:,} samples simulated from it."
    if calibration.failed:
        yield f"{calibration.failed:,} of those fits failed."
    if reliable := advice.trees("reliable"):
        shares = [by_tree[tree].coverage for tree in reliable]
        reach = " to ".join(dict.fromkeys(map(per_cent, (min(shares), max(shares)))))
        where = "" if len(reliable) == len(by_tree) else f" in {named_trees(reliable)}"
        yield f"The 95 % intervals covered the truth {reach} of the time{where}, with little bias."
    if failing := [by_tree[tree] for tree in advice.trees("intervals fail")]:
        worst = min(failing, key=lambda tree: tree.coverage)
        cause = f"as few as {per_cent(worst.coverage)} covered"
        if not worst.coverage < LEAST_COVERAGE:
            cause = f"up to {per_cent(max(t.missing for t in failing))} could not be given"
        yield f"The intervals fail in {named_trees([t.tree for t in failing])}: {cause}."
    if advice.first_biased:
        worst = max((by_tree[t] for t in advice.trees("biased")), key=lambda t: t.relative_bias)
        yield (
            f"From tree {advice.first_biased} on the estimates are biased, or computed from biased "
            f"ones; in tree {worst.tree} by {number(worst.relative_bias, 2)} standard deviations. "
            "The simulation starts from these estimates, so the real bias can be much larger."
        )
    if unclear := advice.trees("unclear"):
        yield f"Monte Carlo error leaves {named_trees(unclear)} open."


def _remedies(found: Appraisal) -> Iterator[str]:
    advice, calibration = found.advice, found.calibration
    if often_fails(calibration):
        commonest = max(calibration.failures, key=calibration.failures.__getitem__)
        yield literal(f"See to the commonest failure. {commonest}")
    if advice.first_biased:
        rows = f"at least {advice.n_needed:,} rows" if advice.n_needed else "more rows"
        cut = f"Truncate the vine before tree {advice.first_biased}"
        yield f"{cut if advice.first_biased > 1 else 'Take simpler families'}, or collect {rows}."
    failing = advice.trees("intervals fail")
    if factors := [t.widening for t in calibration.by_tree if t.tree in failing]:
        wider = [factor for factor in factors if factor > 1]
        widen = (
            f"Widen the failing intervals by up to {number(max(wider), 2)} times" if wider else ""
        )
        yield f"{widen or 'Collect more rows'}, or take simpler families there."
    if advice.verdict == "unclear":
        yield "More replications narrow that error: raise `--budget` or `--replications`."


def weak_findings(found: Appraisal) -> Iterator[Finding]:
    weak, labels = found.advice.weak, found.fit.labels
    if not weak:
        return
    shown = [f"{labels[place]} ({reason})" for place, reason in list(weak.items())[:MOST_NAMED]]
    rest = f"; and {len(weak) - MOST_NAMED:,} more" if len(weak) > MOST_NAMED else ""
    yield Finding(
        Badge("exceptions", "warn"),
        f"{len(weak):,} of {counted(len(labels), 'estimate')} "
        f"{'has' if len(weak) == 1 else 'have'} no interval to rely on",
        literal("; ".join(shown) + rest + "."),
        "Do not interpret these one by one. A family with fewer parameters may fit as well.",
    )


def note_findings(found: Appraisal) -> Iterator[Finding]:
    notes = found.summary.notes
    for note in notes:
        if note.topic in WARNINGS:
            yield Finding(Badge("caution", "warn"), WARNINGS[note.topic], literal(note.text))
    if found.fit.selected:
        yield Finding(
            Badge("selected", "info"),
            "The standard errors do not account for selecting the vine",
            "The vine was chosen on these data. The simulation does "
            "not repeat that choice, and weak dependence that was selected tends to be overstated.",
        )
    on_data = " ".join(note.text for note in notes if note.topic == "data")
    title = f"{found.fit.n:,} rows of {len(found.fit.names):,} variables were used"
    yield Finding(Badge("data", "neutral"), title, literal(on_data))
