"""Predicts CPU time. Cells differ by five orders of magnitude, so counting them tells nothing."""

from collections import defaultdict
from collections.abc import Iterable

from vinecheck.study.cells import Cell
from vinecheck.study.checkpoint import Checkpoint

# Rough seconds for each edge and observation. Measured times replace them as a study runs.
SECONDS = {"gaussian": 2e-9, "signed-gumbel": 3.4e-8, "student": 1.2e-7, "gumbel-mixture": 1.8e-7}
OTHER_SECONDS = 2e-7
# The guess counts as this many seconds of evidence, because a worker's first task compiles code.
GUESS_WEIGHT = 5.0


def guessed_seconds(cell: Cell) -> float:
    """For one replication, before any has been timed."""
    each = SECONDS.get(cell.family, OTHER_SECONDS)
    if cell.family != "gaussian":
        return each * (cell.n_edges * (cell.n + 300) + 3000 * cell.n_trees)
    drawn = min(cell.n, cell.dim) if cell.margins == "known" else cell.n
    # A truncated vine is sampled edge by edge, at a cost for each.
    fitted = min(cell.n, cell.dim) if cell.trunc is None else drawn + 4000
    return 1e-4 + each * (cell.n_edges * fitted + 30 * cell.dim * drawn)


def seconds_left(checkpoint: Checkpoint, cells: Iterable[Cell]) -> float:
    """A cell that has begun goes by its own pace; others by that of their family and margins."""
    spent: dict[object, float] = defaultdict(float)
    guessed: dict[object, float] = defaultdict(float)
    for cell, seconds in checkpoint.cpu_seconds.items():
        guess = guessed_seconds(cell) * len(checkpoint.outcomes[cell])
        for kind in _kinds(cell):
            spent[kind] += seconds
            guessed[kind] += guess
    total = 0.0
    for cell in cells:
        if left := checkpoint.study.replications[cell] - len(checkpoint.outcomes[cell]):
            kind = next((x for x in _kinds(cell) if x in spent), None)
            doubt = 0.0 if kind == cell else GUESS_WEIGHT
            pace = (spent.get(kind, 0.0) + doubt) / (guessed.get(kind, 0.0) + doubt)
            total += pace * guessed_seconds(cell) * left
    return total


def _kinds(cell: Cell) -> tuple[object, ...]:
    return cell, (cell.family, cell.margins, cell.trunc), cell.family
