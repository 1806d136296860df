"""The report on a fit to data. The theory's conditions come after what was measured."""

from collections.abc import Mapping, Sequence
from typing import Any

from vinecheck.assumptions.assessment import Assessment
from vinecheck.estimation.notes import PREMISE_TOPICS
from vinecheck.report.document import Block, Details, Document, Paragraph, Section, Table, literal
from vinecheck.report.model.amplification import amplification_part
from vinecheck.report.model.calibration import calibration_part
from vinecheck.report.model.page import findings_data, model_report
from vinecheck.report.model.parts import Part, counted, number
from vinecheck.report.model.premises import premises_part
from vinecheck.report.model.stored import stored_part
from vinecheck.report.model.trees import trees_part
from vinecheck.report.model.trust_findings import (
    note_findings,
    reason_findings,
    verdict_finding,
    weak_findings,
)
from vinecheck.trust.appraisal import Appraisal

MOST_ESTIMATES = 500
HEADER = ("tree", "edge", "family", "", "estimate", "std. error", "τ", "its error", "covered", "")
URGENCY = {"bad": 0, "warn": 1, "good": 2, "info": 3, "neutral": 4}
CAVEAT = (
    "A test that is passed is evidence and no proof. None of them sees rows that depend on each "
    "other but are out of order, or a sample that was not drawn from the population you mean."
)
THEORY = (
    "Gauss and Nagler give conditions for a sequence of ever larger models. They are sufficient, "
    "not necessary, and their constants are unknown. So a fit can be reliable where one of them "
    "fails, and the verdict above rests on the tests of the data and on the simulation."
)


def trust_report(
    found: Appraisal,
    assessment: Assessment,
    title: str,
    given: Mapping[str, Any],
    assumptions: Sequence[Part],
) -> tuple[Document, dict[str, Any]]:
    """`assessment` and `assumptions` are those of the fitted vine. See `model_report`."""
    fit, size = found.fit, assessment.size
    theory, data = model_report(assessment, title, given, assumptions)
    stored = stored_part(found.stored)
    premises = premises_part(found)
    rest = [*reason_findings(found), *weak_findings(found), *stored.findings]
    rest += [*premises.findings, *note_findings(found)]
    findings = [verdict_finding(found), *sorted(rest, key=lambda x: URGENCY[x.badge.tone])]
    parts = [
        premises,
        calibration_part(found),
        stored,
        amplification_part(found),
        trees_part(found),
    ]
    sections = [section for part in parts for section in part.sections]
    if size.parameters:
        numbers = ", ".join(f"{place} = {name}" for place, name in enumerate(fit.names, 1))
        key = Details("The variables' numbers", [Paragraph(literal(numbers))])
        overview = [Paragraph(THEORY), key, *theory.summary]
        sections += [_estimates(found), Section("The theory", "theory", overview), *theory.sections]
    margins = {"ranks": "rank", "known": "known"}.get(fit.margins) or literal(given["margins"])
    facts = [
        f"$n$ = {fit.n:,}",
        f"$d$ = {size.dim:,}",
        counted(size.trees, "tree"),
        counted(size.parameters, "parameter"),
        f"{margins} margins",
        f"log-likelihood {fit.loglik:,.2f}",
    ]
    data |= {"fit": found.summary.to_dict()}
    for part in parts:
        data |= part.data
    data["findings"] = findings_data(findings) + data.pop("findings")
    summary: list[Block] = [*findings, Paragraph(CAVEAT)]
    return Document(theory.title, " · ".join(facts), summary, sections), data


def _estimates(found: Appraisal) -> Section:
    calibration, parameters, weak = found.calibration, found.summary.parameters, found.advice.weak
    places = sorted(range(len(parameters)), key=lambda place: place not in weak)[:MOST_ESTIMATES]
    rows = [
        [
            str(row.tree),
            literal(row.edge),
            literal(f"{row.family} {row.rotation or ''}".strip()),
            literal(row.parameter),
            number(row.estimate, 4),
            number(row.standard_error, 2),
            number(row.tau),
            number(row.tau_standard_error, 2),
            f"{calibration.covered[j]} / {calibration.given[j]}",
            weak.get(j) or ("an assumption fails" if found.advice.spoilt[j] else row.flag or ""),
        ]
        for j, row in ((place, parameters[place]) for place in sorted(places))
    ]
    caption = "Covered: in how many of the replications that gave an interval."
    if len(parameters) > MOST_ESTIMATES:
        caption += (
            " Those without an interval and the first trees are shown; `report.json` has them all."
        )
    above = {"data", "columns", *PREMISE_TOPICS.values()}
    notes = [note for note in found.summary.notes if note.topic not in above]
    blocks: list[Block] = [Paragraph(literal(note.text)) for note in notes]
    blocks.append(Details(counted(len(rows), "estimate"), [Table(HEADER, rows, caption)]))
    return Section("Estimates", "estimates", blocks)
