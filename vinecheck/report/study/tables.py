"""results.csv and summary.csv. Neither holds a time, so equal studies give equal bytes."""

import csv
import io
import math
from collections.abc import Iterable, Sequence

from vinecheck.study.cells import Cell
from vinecheck.study.checkpoint import Checkpoint
from vinecheck.study.replication import MEASURES
from vinecheck.study.summary import Summary


def results_csv(checkpoint: Checkpoint) -> str:
    def rows() -> Iterable[Sequence[object]]:
        for cell in checkpoint.study.cells:
            for index, outcome in sorted(checkpoint.outcomes[cell].items()):
                values, failure = ([], outcome) if isinstance(outcome, str) else (outcome, "")
                blanks = [""] * (len(MEASURES) - len(values))
                yield [*_identity(cell), index + 1, *values, *blanks, failure]

    return _csv([*Cell._fields, "replication", *MEASURES, "failure"], rows())


def summary_csv(summary: Summary) -> str:
    columns = [(measure, statistic) for measure in MEASURES for statistic in ("mean", "sd")]
    rows = []
    for x in summary.cells:
        values = [getattr(x.moments.get(measure), name, math.nan) for measure, name in columns]
        texts = ["" if math.isnan(value) else f"{value:.7g}" for value in values]
        if x.done:
            rows.append([*_identity(x.cell), x.done - len(x.failures), *texts, len(x.failures)])
    return _csv([*Cell._fields, "replications", *map("_".join, columns), "failed"], rows)


def _identity(cell: Cell) -> Cell:
    """A spreadsheet would take a leading sign for the start of a formula."""
    return cell._replace(theta=f"({cell.theta})") if cell.theta[0] in "+-" else cell


def _csv(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(header)
    writer.writerows(rows)
    return text.getvalue()
