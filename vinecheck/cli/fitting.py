"""What `fit` and `report --data` share: from the user's files to a fit."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import click

from vinecheck.errors import InputError

if TYPE_CHECKING:
    from vinecheck.estimation.stepwise import Fit
    from vinecheck.files.tables import Table
    from vinecheck.model.vine import Vine

margins_option = click.option(
    "--margins", default="ranks", show_default=True, metavar="KIND",
    help="ranks; known, for data on the copula scale; or a SciPy distribution such as t.",
)  # fmt: skip


@dataclass(frozen=True)
class Job:
    """Data that have passed the quick checks, with a vine or the way to select one."""

    table: "Table"
    margins: str
    vine: "Vine | None"
    families: list[str] | None
    trunc: int | None

    @property
    def step(self) -> str:
        return "fitting" if self.vine else "selecting a vine; --family or --trunc would be quicker"

    def fit(self) -> "Fit":
        from vinecheck.assumptions.effort import Size
        from vinecheck.estimation.selection import select
        from vinecheck.estimation.stepwise import fit
        from vinecheck.model.structure import Structure
        from vinecheck.model.vine import Vine
        from vinecheck.trust.limits import check_size

        values, names, vine = self.table.values, self.table.columns, self.vine
        if vine is None:
            # A margin that cannot be fitted is refused before the long wait.
            no_trees = Vine.homogeneous(Structure.d_vine(len(names), 0), "independence")
            fit(values, no_trees, self.margins, names=names)
            vine = select(values, families=self.families, trunc=self.trunc)
            check_size(Size.of(vine), len(values))
        return fit(values, vine, self.margins, names=names, selected=self.vine is None)


def margin_kind(margins: str) -> str:
    """One of "ranks", "known" and "parametric". Refuses a distribution that cannot serve."""
    if margins in ("ranks", "known"):
        return margins
    from vinecheck.estimation.distributions import distributions, support_and_held

    try:
        (distribution,) = distributions(margins, 1)
    except InputError:
        raise InputError(
            "--margins must be ranks, known, or the name of a continuous SciPy distribution such "
            f"as norm or t; not {margins!r}."
        ) from None
    support_and_held(distribution)
    return "parametric"


def read_job(
    data: Path,
    margins: str,
    vine: "Vine | None",
    family: str | None,
    trunc: int | None,
    replications: int | None = None,
) -> Job:
    """`family` and `trunc` restrict the selection, where there is no vine."""
    from vinecheck.assumptions.effort import Size
    from vinecheck.files.fitness import check_table
    from vinecheck.files.tables import read_table
    from vinecheck.trust.limits import check_selection, check_size

    table = check_table(read_table(data), margin_kind(margins), vine.dim if vine else None)
    n, dim = table.values.shape
    if vine:
        check_size(Size.of(vine), n, replications)
    else:
        check_selection(dim, n, trunc)
    families = None if family is None else [name.strip() for name in family.split(",")]
    return Job(table, margins, vine, families, trunc)


def refuse_to_replace(outputs: list[Path], *inputs: Path | None) -> None:
    for source in filter(None, inputs):
        for output in outputs:
            if output.exists() and source.exists() and output.samefile(source):
                raise InputError(f"The output would replace {source}. Choose another --out.")
