"""The results of the copula laws on one library, as a document and as data."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from vinecheck.conformance.adapters import ACCURACY
from vinecheck.conformance.findings import Finding
from vinecheck.conformance.inputs import DEPTH
from vinecheck.conformance.laws import LAWS
from vinecheck.conformance.libraries import Library
from vinecheck.conformance.results import Result, Severity, Status
from vinecheck.conformance.sampling import FALSE_ALARM
from vinecheck.conformance.search import Budget
from vinecheck.report import document as doc
from vinecheck.report.conformance_words import MEANINGS, example, title
from vinecheck.report.document import literal

SCHEMA = "vinecheck.conform/1"
# So many findings are on the first screen.
FIRST = 6
TONES: dict[Severity, doc.Tone] = {
    Severity.ORDINARY: "bad",
    Severity.EDGE: "warn",
    Severity.DIGITS: "neutral",
}


def conformance_data(
    library: Library,
    budget: Budget,
    results: Sequence[Result],
    findings: Sequence[Finding],
    replay: str,
) -> dict[str, Any]:
    return {
        "schema": SCHEMA,
        "library": library.name,
        "versions": library.versions,
        "seed": budget.seed,
        "examples": budget.examples,
        "replay": replay,
        "findings": [
            {
                "severity": finding.lead.failure.severity,
                "title": title(finding),
                "example": example(finding.lead.failure),
                "slip": finding.lead.failure.slip,
                "snippet": finding.lead.failure.snippet,
                "known": finding.lead.known,
                "copulas": finding.copulas,
                "laws": finding.laws,
                "failures": len(finding.cases),
            }
            for finding in findings
        ],
        "results": results,
    }


def conformance_document(
    library: Library,
    budget: Budget,
    results: Sequence[Result],
    findings: Sequence[Finding],
    replay: str,
) -> doc.Document:
    tested = ", ".join(f"{name} {number}" for name, number in library.tested.items())
    name = (
        tested if library.name in library.tested else library.name + f" ({tested})" * bool(tested)
    )
    numbered = list(enumerate(findings, 1))
    summary: list[doc.Block] = [_headline(*x) for x in numbered[:FIRST]]
    facts: list[tuple[str, doc.Cell]] = []
    if rest := findings[FIRST:]:
        facts.append(("Further", f"{len(rest)} more in the full report: {_severities(rest)}"))
    seen = {finding.lead.failure.severity for finding in findings}
    facts += [(severity, MEANINGS[severity]) for severity in Severity if severity in seen]
    facts += [("Checks", _tally(results) + " (a check is one law on one copula)")]
    summary.append(doc.Facts([*facts, ("To repeat", literal(replay))]))
    sections = [_coverage(library, results), _reading(library, budget)]
    if findings:
        blocks = [block for x in numbered for block in _details(*x)]
        sections.insert(0, doc.Section("Every finding", "findings", blocks))
    return doc.Document(
        f"Copula laws: {literal(name)}",
        _verdict(results, findings),
        summary,
        sections,
        credit="Reference values are computed with SymPy and mpmath.",
    )


def _verdict(results: Sequence[Result], findings: Sequence[Finding]) -> str:
    if findings:
        count = f"{len(findings)} findings, worst first" if len(findings) > 1 else "1 finding"
        return f"The code breaks laws that every copula obeys. {count}: {_severities(findings)}."
    if any(result.status is Status.PASSED for result in results):
        return "The search found no input at which the code breaks a law that it was checked for."
    return "Nothing could be checked: each law needs a function that is missing, or was undecided."


def _severities(findings: Sequence[Finding]) -> str:
    counts = Counter(_badge(finding).label for finding in findings)
    return ", ".join(f"{count} {label}" for label, count in counts.items())


def _tally(results: Sequence[Result]) -> str:
    counts = Counter(result.status for result in results)
    return ", ".join(f"{counts[status]} {status}" for status in Status if counts[status])


def _badge(finding: Finding) -> doc.Badge:
    severity = finding.lead.failure.severity
    return (
        doc.Badge("known", "info") if finding.lead.known else doc.Badge(severity, TONES[severity])
    )


def _text(finding: Finding) -> str:
    failure, known = finding.lead.failure, finding.lead.known
    parts = [example(failure), failure.slip, known and f"Known: {known}"]
    return literal(" ".join(filter(None, parts)))


def _headline(number: int, finding: Finding) -> doc.Finding:
    heading = literal(f"{number}. {title(finding)}")
    return doc.Finding(_badge(finding), heading, _text(finding), link=f"finding-{number}")


def _details(number: int, finding: Finding) -> list[doc.Block]:
    failure = finding.lead.failure
    count = f"{len(finding.cases)} failures merged" if len(finding.cases) > 1 else "1 failure"
    source = "The right value is from the family's definition, in mpmath."
    if not failure.wrong_values:
        source = "Not confirmed by mpmath: the evidence is the library's own results."
    blocks: list[doc.Block] = [doc.Paragraph(_text(finding))]
    blocks += [doc.Code(failure.snippet)] if failure.snippet else []
    blocks.append(doc.Paragraph(f"{source} {count}, of the laws {', '.join(finding.laws)}."))
    # One example for each other function, since a merge is only a guess at the cause.
    others = {(x.adapter, *x.suspects): x for x in reversed(finding.cases)}
    rows = [
        [literal(x.adapter.name), x.failure.severity, literal(example(x.failure))]
        for x in finding.cases[1:]
        if others[x.adapter, *x.suspects] is x
    ]
    if rows:
        table = doc.Table(["Copula", "Severity", "Example"], rows[:FIRST])
        blocks.append(doc.Details("Merged with it", [table]))
    heading = literal(f"{number}. ({_badge(finding).label}) {title(finding)}")
    return [doc.Section(heading, f"finding-{number}", blocks)]


def _coverage(library: Library, results: Sequence[Result]) -> doc.Section:
    laws = []
    for law in LAWS:
        if own := [result for result in results if result.law == law.name]:
            laws.append([law.name, law.statement, law.needs, _tally(own)])
    copulas = [
        [literal(x.name), literal("; ".join(map(str, x.parameters[:3]))), _tally(own)]
        for x in library.adapters
        if (own := [result for result in results if result.adapter == x.name])
    ]
    blocks: list[doc.Block] = [doc.Paragraph(library.scope)] if library.scope else []
    blocks += [
        doc.Details("By law", [doc.Table(["Law", "Statement", "Skipped without", "Result"], laws)]),
        doc.Details("By copula", [doc.Table(["Copula", "First parameters", "Result"], copulas)]),
    ]
    return doc.Section("What was checked", "checked", blocks)


def _reading(library: Library, budget: Budget) -> doc.Section:
    versions = ", ".join(f"{name} {number}" for name, number in library.versions.items())
    paragraphs = [
        f"The search tried about {budget.examples} parameter values for each law, from seed "
        f"{budget.seed}. It seeks out hard inputs, up to 1e-{DEPTH} from the edges of the unit "
        "square and from the ends of each range, and then moves each failure to the most ordinary "
        "input at which it still fails. Failures of one function, or in one place, are merged. "
        "A pass means that the search found nothing.",
        "A law fails only if correct code could not give the result. Unless its adapter says "
        f"otherwise, correct code is within {ACCURACY:g} × max(1, |value|) of the true function, "
        "at arguments within 9e-16 of those given. That is our standard, and no promise of the "
        "library's. Chance enters only the law of sampling, where it fails a correct sample with "
        f"probability below {FALSE_ALARM:g}. Exact values below 1e-20 are shown as 0.",
        literal(f"Versions: {versions}."),
    ]
    return doc.Section("How to read this", "reading", [doc.Paragraph(p) for p in paragraphs])
