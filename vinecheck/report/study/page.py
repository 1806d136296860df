"""A study's first screen, its order of sections, and its JSON."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from vinecheck import __version__
from vinecheck.files.wording import counted, listed
from vinecheck.report.document import (
    Badge,
    Block,
    Document,
    Facts,
    Finding,
    Section,
    Table,
    literal,
)
from vinecheck.report.model.parts import number
from vinecheck.report.study.sections import (
    agreement_finding,
    comparison_section,
    family_title,
    figure_sections,
    model_text,
    parts,
)
from vinecheck.study.comparison import Agreement
from vinecheck.study.summary import CellSummary, Summary

SCHEMA = "vinecheck.study/1"
MOST_CELLS_SHOWN = 12
METHOD = {
    "errors": "Estimate minus truth, over all parameters; for Student's t, over "
    r"$\rho$ and over $\nu$ apart. Figures and comparisons use complete cells only.",
    "maximum error": r"Times $\sqrt{n / \ln d}$, its mean levels off in $d$ if the rate of "
    "Theorems 1 and 3 holds along that regime.",
    "sum of errors": r"Times $\sqrt{n} / d$, it is centred at 0 with a stable spread if Theorems 2 "
    "and 4 apply.",
    "regimes": "$n = 25 d$, $n = 0.125 d^2$, and $n = 0.003 (d - 50)^3$ from $d = 75$ on; for "
    "Student's t the last is $n = 0.005 d^3$.",
    "Gumbel": r"The paper's signed family: Gumbel$(1 + \theta)$, rotated by 90 degrees for "
    r"$\theta < 0$. The estimate is the better of the maxima on the two sides of 0.",
}


def study_document(
    summary: Summary, agreements: Sequence[Agreement] | None = None, source: str = ""
) -> Document:
    cells = summary.cells
    subtitle = (
        f"{sum(x.done for x in cells):,} of {sum(x.planned for x in cells):,} replications in "
        f"{counted(len(cells), 'cell')}. Seed {summary.study.seed}, study "
        f"{summary.study.fingerprint}."
    )
    first: list[Block] = [*_warnings(summary), _coverage(summary)]
    if len(cells) <= MOST_CELLS_SHOWN and any(x.moments for x in cells):
        first[-1] = _means(cells)
    sections = list(figure_sections(summary))
    if agreements:
        first += map(agreement_finding, agreements)
        sections.append(comparison_section(agreements, literal(source)))
    elif agreements is not None:
        title = f"{literal(source)} has none of this study's complete cells"
        advice = "Cells match by family, structure, trunc, the text of theta, margins, dim and n."
        first.append(Finding(Badge("not compared", "neutral"), title, advice=advice))
    has_gumbel = any(x.cell.family == "signed-gumbel" for x in cells)
    method = [item for item in METHOD.items() if has_gumbel or item[0] != "Gumbel"]
    sections.append(Section("Reading the figures", "method", [Facts(method)]))
    return Document("Simulation study", subtitle, first, sections)


def study_data(summary: Summary, agreements: Sequence[Agreement] | None = None) -> dict[str, Any]:
    scores = {(x.cell, x.measure): x.z for group in agreements or () for x in group.scores}
    cells = []
    for x in (x for x in summary.cells if x.done):
        row = x.cell._asdict() | {"planned": x.planned, "done": x.done, "failed": len(x.failures)}
        row["cpu_seconds"] = round(x.cpu_seconds, 3)
        for measure, found in x.moments.items():
            row |= {f"{measure}_mean": _short(found.mean), f"{measure}_sd": _short(found.sd)}
            if (x.cell, measure) in scores:
                row[f"{measure}_z"] = round(scores[x.cell, measure], 2)
        cells.append(row)
    regimes = [
        x.cell._asdict()
        | {"regime": x.regime, "measure": x.measure, "direct": _short(x.direct)}
        | {"extrapolated" if x.is_extrapolated else "interpolated": _short(x.interpolated)}
        for x in summary.regimes
    ]
    return {
        "schema": SCHEMA,
        "vinecheck": __version__,
        "run_by": summary.releases,
        "seed": summary.study.seed,
        "study": summary.study.fingerprint,
        "planned": sum(x.planned for x in summary.cells),
        "done": sum(x.done for x in summary.cells),
        "cells": cells,
        "regimes": regimes,
    }


def _short(value: float | None) -> float | None:
    return None if value is None else float(f"{value:.7g}")


def _warnings(summary: Summary) -> Iterator[Finding]:
    if unfinished := sum(not x.is_complete for x in summary.cells):
        title = f"{unfinished} of {counted(len(summary.cells), 'cell')} are not complete"
        advice = "The same command resumes. Drop `--minutes` and `--only` to run them all."
        yield Finding(Badge("partial", "info"), title, advice=advice)
    if failures := Counter(reason for x in summary.cells for reason in x.failures):
        text = f"The commonest cause: {literal(failures.most_common(1)[0][0])}"
        advice = "The means leave them out, and so may be biased. `results.csv` has each cause."
        title = f"{counted(failures.total(), 'replication')} failed"
        yield Finding(Badge("failures", "bad"), title, text, advice)
    if len(summary.releases) > 1:
        title = f"Releases {literal(listed(summary.releases))} each ran a part"
        text = "A single release may not give the same digits again."
        yield Finding(Badge("resumed", "info"), title, text)


def _coverage(summary: Summary) -> Table:
    rows = []
    for part, cells in parts(summary).items():
        complete = [x.cell for x in cells if x.is_complete]
        unfinished = min((x.cell.dim for x in cells if not x.is_complete), default=None)
        whole = [x.dim for x in complete if unfinished is None or x.dim < unfinished]
        rows.append(
            [
                part.title,
                f"{len(complete)} of {len(cells)}",
                str(max(whole, default="—")),
                str(max((x.dim for x in complete), default="—")),
                f"{sum(x.done for x in cells):,}",
                f"{sum(x.cpu_seconds for x in cells):,.0f}",
            ]
        )
    header = ["what was run", "cells", "all to $d$", "some to $d$", "fits", "CPU s"]
    return Table(header, rows)


def _means(cells: Sequence[CellSummary]) -> Table:
    rows = []
    for x in cells:
        found = [x.moments.get(measure) for measure in ("sum_error", "max_norm_error")]
        model = f"{family_title(x.cell.family)} {model_text(x.cell)}, {x.cell.margins}"
        means = [f"{number(m.mean)} ± {number(m.standard_error, 2)}" if m else "—" for m in found]
        rows.append([model, str(x.cell.dim), str(x.cell.n), str(x.done), *means])
    header = ["model", "$d$", "$n$", "fits", "sum of errors", "maximum error"]
    return Table(header, rows, "Means with their standard errors, not normalised.")
