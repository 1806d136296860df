"""Joins the parts into a document and its JSON."""

from collections.abc import Mapping, Sequence
from typing import Any

from vinecheck.assumptions.assessment import Assessment
from vinecheck.assumptions.rounding import TOLERABLE_ROUNDING
from vinecheck.report.document import Badge, Block, Document, Finding, Paragraph, literal
from vinecheck.report.model.a3 import a3_part
from vinecheck.report.model.a4 import a4_part
from vinecheck.report.model.fgm import fgm_part
from vinecheck.report.model.parts import Part, counted, number
from vinecheck.report.terminal import plain

SCHEMA = "vinecheck.report.model/1"
CAVEAT = (
    "The assumptions concern a sequence of ever larger models. These figures describe one finite "
    "model, taken as the truth and with known margins: they are evidence, and prove no limit."
)


def assumption_parts(found: Assessment) -> list[Part]:
    return [Part(_scope(found), [], {}), a3_part(found), a4_part(found), fgm_part(found)]


def model_report(
    found: Assessment, title: str, given: Mapping[str, Any], parts: Sequence[Part]
) -> tuple[Document, dict[str, Any]]:
    """`title` is plain text. `given` is what the user wrote, such as the file or the formulas."""
    size, settings = found.size, found.settings
    facts = [
        f"$d$ = {size.dim:,}",
        counted(size.trees, "tree"),
        f"$p$ = {counted(size.parameters, 'parameter')}",
        literal(", ".join(sorted(size.families))),
        f"$n$ = {settings.n:,}" if settings.n else "",
        rf"$\alpha$ = {literal(given.get('alpha') or 1)}",
        rf"$\varepsilon$ = {number(settings.eps)}",
        f"seed {settings.seed}",
    ]
    findings = [finding for part in parts for finding in part.findings]
    sections = [section for part in parts for section in part.sections]
    summary: list[Block] = [*findings, Paragraph(CAVEAT)] if sections else [*findings]
    document = Document(literal(title), " · ".join(filter(None, facts)), summary, sections)
    data: dict[str, Any] = {
        "schema": SCHEMA,
        "input": {**given, "n": settings.n, "eps": settings.eps, "seed": settings.seed},
        "model": {
            "dim": size.dim,
            "trees": size.trees,
            "parameters": size.parameters,
            "families": sorted(size.families),
            "rounding": found.rounding,
        },
    }
    for part in parts:
        data |= part.data
    return document, data | {"findings": findings_data(findings)}


def findings_data(findings: Sequence[Finding]) -> list[dict[str, str]]:
    return [
        {"label": f.badge.label, "tone": f.badge.tone}
        | {"title": plain(f.title), "text": plain(f.text), "advice": plain(f.advice)}
        for f in findings
    ]


def _scope(found: Assessment) -> list[Finding]:
    if not found.size.parameters:
        text = "Every pair is independent. Nothing is estimated, so no assumption is needed."
        return [Finding(Badge("nothing to do", "neutral"), "The model has no parameters", text)]
    if found.size.excess and not (found.first_order or found.fgm):
        text = f"They are not evaluated: {found.size.excess}."
        return [
            Finding(Badge("left out", "info"), "The model is too large for (A3) and (A4)", text)
        ]
    if found.size.excess:
        kept = "first-order (A3)" if found.size.is_gaussian else "the two FGM propositions"
        return [
            Finding(
                Badge("in part", "info"),
                f"This model is too large for more than {kept}",
                f"The search on the box and all Monte Carlo figures are left out: "
                f"{found.size.excess}.",
                "For a full report, take fewer variables or fewer trees.",
            )
        ]
    if found.rounding is not None and not found.rounding < TOLERABLE_ROUNDING:
        return [
            Finding(
                Badge("imprecise", "bad"),
                "Rounding spoils the Monte Carlo figures below",
                "Changing the last bit of the data moves an estimating equation by "
                f"{number(found.rounding, 2)} times its own size: the model is nearly singular. "
                "A fit to data would suffer in the same way.",
                "Take fewer trees, or weaker dependence in the high ones.",
            )
        ]
    return []
