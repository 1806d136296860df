"""Runs the tests in order: a later one means little where an earlier premise fails badly."""

from dataclasses import replace

from vinecheck.estimation.estimates import Estimates
from vinecheck.estimation.long_run import usual_cosines
from vinecheck.estimation.premises.continuous import Ties, continuous_margins
from vinecheck.estimation.premises.edges import edge_samples
from vinecheck.estimation.premises.families import FamilyTest
from vinecheck.estimation.premises.independent import independent_rows
from vinecheck.estimation.premises.record import MOST_BIAS, Name, Premise, Status
from vinecheck.estimation.premises.refits import on_ranks, thinned, untied
from vinecheck.estimation.premises.simplified import SimplifiedTest
from vinecheck.estimation.premises.uniform import uniform_margins
from vinecheck.model import graph

# The tests' limits mean nothing on fewer.
LEAST_ROWS = 20
# The share of one repeated value, past which higher trees see a pattern in their inputs.
MOST_TIED = 0.04
SUBJECTS: dict[Name, str] = {
    "independent": "The independence of the rows",
    "continuous": "The effect of ties",
    "uniform": "The fit of the margins",
    "families": "The fit of the families",
    "simplified": "The simplifying assumption",
}


def cheap_premises(fit: Estimates) -> tuple[Premise, ...]:
    """Those about the rows and the margins."""
    if fit.n < LEAST_ROWS:
        first, *rest = _not_tested(
            fit, list(SUBJECTS)[:3], f"There are only {fit.n} rows.", in_doubt=True
        )
        title, advice = (
            "None of the method's assumptions was tested",
            f"The tests need {LEAST_ROWS}.",
        )
        return replace(first, title=title, advice=advice), *rest
    rows = independent_rows(fit)
    return rows, continuous_margins(fit), uniform_margins(fit, is_series=_is_series(rows))


def all_premises(fit: Estimates, cheap: tuple[Premise, ...]) -> tuple[Premise, ...]:
    names = list(SUBJECTS)[3:]
    if fit.n < LEAST_ROWS:
        return cheap + _not_tested(fit, names, f"There are only {fit.n} rows.", in_doubt=True)
    if not fit.vine.structure.trunc:
        return cheap + _not_tested(fit, names, "The vine has no edge.")
    rows, ties, margins = cheap
    if rows.spoils and rows.blocks_tests:
        return cheap + _not_tested(fit, names, "The test needs independent or stationary rows.")
    if ties.spoils:
        reason = "The ties would be blamed on the model."
        return cheap + _not_tested(fit, names, reason, in_doubt=True)
    # So would wrong margins, and even harmless ties. The model is then tested without them.
    is_coarse = Ties.of(fit._points).largest.max() > MOST_TIED
    tested = thinned(fit)
    if margins.spoils or is_coarse or tested is not fit:
        tested = on_ranks(untied(tested), fit.vine)
    cosines = (fit.degrees_of_freedom or usual_cosines(tested.n)) if _is_series(rows) else None
    families, simplified = FamilyTest(tested, cosines), SimplifiedTest(tested, cosines)
    for sample in edge_samples(tested):
        families.add(sample)
        simplified.add(sample)
    found = families.result()
    both = found, simplified.result(found.edges if found.spoils else ())
    return cheap + tuple(
        map(_perhaps_from_ties, both) if is_coarse and (ties.figure or 0) > MOST_BIAS / 2 else both
    )


def _perhaps_from_ties(premise: Premise) -> Premise:
    if premise.status != "fails":
        return premise
    text = f"{premise.text} Ties were broken at random for this test, and may be the cause."
    return replace(premise, status="in doubt", title=premise._title_in_doubt, text=text)


def _is_series(rows: Premise) -> bool:
    return rows.status in ("fails", "in doubt")


def _not_tested(
    fit: Estimates, names: list[Name], reason: str, *, in_doubt: bool = False
) -> tuple[Premise, ...]:
    status: Status = "in doubt" if in_doubt else "untested"
    edges = tuple(range(graph.n_edges(fit.vine.structure))) if in_doubt else ()
    return tuple(
        Premise(name, status, f"{SUBJECTS[name]} was not tested", reason, edges=edges)
        for name in names
    )
