"""What `fit` and `report --data` share: from the user's files to a fit."""

import csv
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

import click

from vinecheck.cores import local_cores
from vinecheck.errors import InputError

if TYPE_CHECKING:
    from vinecheck.estimation.estimates import ErrorKind
    from vinecheck.estimation.stepwise import Fit
    from vinecheck.files.tables import Table
    from vinecheck.model.structure import Structure
    from vinecheck.model.vine import Vine

margins_option = click.option(
    "--margins", default="ranks", show_default=True, metavar="KIND",
    help="ranks; known, for data on the copula scale; or a SciPy distribution such as t.",
)  # fmt: skip
errors_option = click.option(
    "--errors", type=click.Choice(["independent", "hac"], case_sensitive=False),
    default="independent", show_default=True,
    help="hac gives standard errors for rows that depend on their neighbours in time.",
)  # fmt: skip
columns_option = click.option(
    "--columns", metavar="A,B,...",
    help="Use these columns, by name or by number from 1.  [default: all that hold numbers]",
)  # fmt: skip
missing_option = click.option(
    "--missing", multiple=True, metavar="CODE",
    help="A code for a missing value, such as -999. May be given several times.",
)  # fmt: skip


@dataclass(frozen=True)
class Source:
    """A table's file, with what the user said about it."""

    path: Path
    columns: str | None
    missing: tuple[str, ...]

    def read(self, vine: "Vine | None") -> "Table":
        from vinecheck.files.codes import Codes
        from vinecheck.files.columns import Request
        from vinecheck.files.tables import read_requested

        columns = None
        if self.columns is not None:
            # As in a header, a name with a comma stands in quotation marks.
            line = " ".join(self.columns.splitlines())
            columns = list(filter(None, next(csv.reader([line], skipinitialspace=True))))
        request = Request(columns, Codes.of(self.missing), vine.names if vine else None)
        return read_requested(self.path, request)


@dataclass(frozen=True)
class Job:
    """Data that have passed the quick checks, with a vine or the way to select one."""

    table: "Table"
    margins: str
    vine: "Vine | None"
    families: list[str] | None
    trunc: int | None
    errors: "ErrorKind" = "independent"
    structure: "str | Structure | None" = None
    rotations: list[int] | None = None

    @property
    def step(self) -> str:
        return "fitting" if self.vine else "selecting a vine"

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
            vine = select(
                values,
                families=self.families,
                trunc=self.trunc,
                structure=self.structure,
                rotations=self.rotations,
            )
            check_size(Size.of(vine), len(values))
        # Columns' numbers label the results only where the model has no names to do that.
        labels = names if self.table.has_header or not vine.names else None
        return fit(
            values,
            vine,
            self.margins,
            names=labels,
            selected=self.vine is None,
            errors=self.errors,
            threads=local_cores(),
        )

    def on_its_structure(self) -> "Job":
        """One that selects families on the structure of this one's vine."""
        from vinecheck.model.observations import column_order

        assert self.vine is not None
        order, structure = column_order(self.table.columns, self.vine.names), self.vine.structure
        if order and self.table.has_header:
            structure = structure.relabel([column + 1 for column in order])
        return replace(self, vine=None, structure=structure)

    def to_save(self, result: "Fit") -> "Vine":
        """Columns' numbers are no names, and must not be matched with another table's."""
        if self.table.has_header:
            return result.vine
        return result.vine.with_names(self.vine.names if self.vine else None)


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
    source: Source,
    margins: str,
    vine: "Vine | None",
    family: str | None,
    trunc: int | None,
    replications: int | None = None,
    model_notes: tuple[str, ...] = (),
) -> Job:
    """`family` and `trunc` restrict the selection, where there is no vine."""
    from vinecheck.assumptions.effort import Size
    from vinecheck.files.fitness import check_table
    from vinecheck.trust.limits import check_selection, check_size

    kind, table = margin_kind(margins), source.read(vine)
    if vine and vine.names:
        vine = _with_names_as_read(vine)
        model_notes += _naming_notes(table, vine.names or ())
    table = replace(table, notes=(*model_notes, *table.notes))
    table = check_table(table, kind, vine.dim if vine else None)
    n, dim = table.values.shape
    if vine:
        check_size(Size.of(vine), n, replications)
    else:
        check_selection(dim, n, trunc)
    families = None if family is None else [name.strip() for name in family.split(",")]
    return Job(table, margins, vine, families, trunc)


def _with_names_as_read(vine: "Vine") -> "Vine":
    """A header's names lose their stray blanks, so a model's must too if they are to match."""
    from vinecheck.files.wording import plain

    names = list(map(plain, vine.names or ()))
    return vine.with_names(names) if len(set(names)) == vine.dim else vine


def _naming_notes(table: "Table", variables: tuple[str, ...]) -> tuple[str, ...]:
    """What `fit` cannot say, since it sees no names or refuses the table."""
    from vinecheck.files.wording import listed, quoted

    if len(table.columns) == len(variables):
        if table.has_header:
            return ()
        return (f"The columns were taken, in their order, as {listed(map(quoted, variables))}.",)
    absent = sorted(set(variables) - set(table.columns), key=variables.index)
    return (f"They lack the model's {listed(map(quoted, absent))}.",) if absent else ()


def refuse_to_replace(outputs: list[Path], *inputs: Path | None) -> None:
    for source in filter(None, inputs):
        for output in outputs:
            if output.exists() and source.exists() and output.samefile(source):
                raise InputError(f"The output would replace {source}. Choose another --out.")
