"""The model's stored parameters against the data."""

from collections.abc import Sequence

from vinecheck.files.wording import listed
from vinecheck.report.document import Badge, Block, Finding, Paragraph, Section, Table, literal
from vinecheck.report.model.parts import Part, counted, number
from vinecheck.trust.stored import LARGE_GAIN, NEGLIGIBLE_GAIN, StoredCheck

MOST_ROWS = 12
REFITTED = "The rest of this report is about the refitted values."
HEADER = ("tree", "edge", "family", "stored", "refitted", "shift", "equation", "gain")


def stored_part(check: StoredCheck | None) -> Part:
    if check is None or not check.edges:
        return Part([], [], {"stored": None})
    blocks: list[Block] = [
        Paragraph(
            f"The log-likelihood is {check.loglik:,.2f} at the stored parameters and "
            f"{check.refitted_loglik:,.2f} after the stepwise refit. Each edge was also refitted "
            "alone, with the stored values in the trees below it. It is listed if that gains more "
            f"than {NEGLIGIBLE_GAIN} in log-likelihood, which is a tenth of a standard error."
            + ("" if check.off else " None does.")
        )
    ]
    if check.off:
        rows = [
            [
                str(edge.tree),
                literal(edge.edge),
                literal(edge.family),
                _values(edge.stored),
                _values(edge.refitted),
                number(edge.shift, 2),
                number(edge.score, 2),
                number(edge.gain),
            ]
            for edge in check.off[:MOST_ROWS]
        ]
        caption = (
            "Shift: from stored to refitted, in standard errors. Equation: the edge's estimating "
            "equation at the stored values, which should be 0, in its own standard errors. Both "
            "are the largest over the edge's parameters. Gain: in the edge's log-likelihood."
        )
        if len(check.off) > MOST_ROWS:
            caption += f" These are the worst {MOST_ROWS}; `report.json` has them all."
        blocks.append(Table(HEADER, rows, caption))
    section = Section("Stored parameters", "stored", blocks)
    return Part([_finding(check)], [section], {"stored": check})


def _finding(check: StoredCheck) -> Finding:
    if not check.off:
        title = "The stored parameters solve the estimating equations on these data"
        text = f"No edge gains more than {NEGLIGIBLE_GAIN} in log-likelihood. {REFITTED}"
        return Finding(Badge("solved", "good"), title, text)
    worst = check.off[0]
    title = (
        f"The stored parameters miss the stepwise solution on {len(check.off):,} of "
        f"{counted(check.edges, 'edge')}"
    )
    moves = f" The full refit moves it by {number(worst.shift, 2)} standard errors."
    text = (
        f"Refitted alone, {'the worst, ' * (len(check.off) > 1)}{literal(worst.edge)} "
        f"({literal(worst.family)}) gains {number(worst.gain)} in log-likelihood."
        f"{moves if worst.shift >= 0 else ''} {REFITTED}"
    )
    if not check.far_off:
        return Finding(Badge("refitted", "info"), title, text)
    causes = ["the order of the columns", "`--margins`", "that the model was fitted to these data"]
    advice = (
        f"On {counted(check.far_off, 'edge')} the gain is above {LARGE_GAIN:g}. Check "
        f"{listed(causes)}. `vinecheck fit --model --out` saves the refitted values."
    )
    return Finding(Badge("mismatch", "warn"), title, text, advice)


def _values(values: Sequence[float]) -> str:
    return ", ".join(number(value, 4) for value in values)
