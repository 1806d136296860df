"""Jobs that are refused before they start."""

from math import ceil, comb

from vinecheck.assumptions.effort import Size
from vinecheck.errors import InputError
from vinecheck.model.structure import count_edges, count_trees

MOST_BYTES = 4e9
# Measured as address space: Python with its libraries, and the copies of the table.
BASE_BYTES = 8e8
BYTES_PER_CELL, BYTES_PER_ROW = 40, 100
# J takes this for each entry, and three times as much while it is put together.
BYTES_PER_ENTRY = 12.5
LEAST_BATCH_BYTES = 2.6e8
# The least tape with its adjoints, for each edge and each parameter.
TAPE_BYTES = 1800
# Entries of J, or the equivalent in kernel calls, times rows: about a quarter of an hour.
MOST_SANDWICH_WORK = 3e11
# Edges times rows: about a CPU hour with every family.
MOST_SELECTION_WORK = 5e8
# Pairs of variables times rows, for Kendall's taus of one tree: about as long.
MOST_TAU_WORK = 2e11
# Replications times parameters, all of which are kept.
MOST_RESULTS = 5e7


def needed_bytes(size: Size, n: int) -> float:
    """The peak of a fit with its standard errors."""
    scores, jacobian = 8 * size.parameters * n, BYTES_PER_ENTRY * size.entries
    batch = max(scores, LEAST_BATCH_BYTES)
    # A batch of derivatives is still held while the next is made, and while J is put together.
    sandwich = scores + max(2 * batch + jacobian, batch + 3 * jacobian)
    tape = TAPE_BYTES * (count_edges(size.dim, size.trees) + size.parameters)
    return BASE_BYTES + n * (BYTES_PER_CELL * size.dim + BYTES_PER_ROW) + sandwich + tape


def check_size(size: Size, n: int, replications: int | None = None) -> None:
    """Refuse a vine whose standard errors would take too much memory or time."""
    needed = needed_bytes(size, n)
    job = f"Standard errors for {size.parameters:,} parameters in {size.trees} trees on {n:,} rows"
    remedy = "Truncate the vine, or take fewer rows. In Python, vinecheck.fit gives the estimates."
    if needed > MOST_BYTES:
        raise InputError(
            f"{job} need about {ceil(needed / 1e8) / 10:,.1f} GB, and the limit is "
            f"{MOST_BYTES / 1e9:g}. {remedy}"
        )
    if size.work * n > MOST_SANDWICH_WORK:
        times = size.work * n / MOST_SANDWICH_WORK
        raise InputError(f"{job} are {times:,.1f} times the most work allowed. {remedy}")
    if replications and replications * size.parameters > MOST_RESULTS:
        raise InputError(
            f"{replications:,} replications are too many for this vine. "
            f"Take at most {int(MOST_RESULTS / size.parameters):,}."
        )


def check_selection(dim: int, n: int, trunc: int | None) -> None:
    """Refuse a selection that would take hours, or whose result could not be used."""
    trees = count_trees(dim, trunc)
    if _is_selectable(dim, n, trees):
        return
    most = next(fewer for fewer in range(trees) if not _is_selectable(dim, n, fewer + 1))
    remedy = f"Give --trunc {most} or less" if most else "Take fewer rows or columns"
    raise InputError(
        f"Selecting {count_edges(dim, trees):,} pair copulas on {n:,} rows is too large a job. "
        f"{remedy}, or give a model."
    )


def _is_selectable(dim: int, n: int, trees: int) -> bool:
    edges = count_edges(dim, trees)
    try:
        # Selection gives about three parameters to two edges, and at worst three to each.
        check_size(Size(dim, trees, 3 * edges // 2, frozenset(["student"])), n)
    except InputError:
        return False
    return edges * n <= MOST_SELECTION_WORK and (not trees or comb(dim, 2) * n <= MOST_TAU_WORK)
