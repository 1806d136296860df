"""`vinecheck fit`."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import click

from vinecheck.cli.estimates import FORMS, Request
from vinecheck.cli.fitting import (
    Source,
    columns_option,
    errors_option,
    margins_option,
    missing_option,
    read_job,
    refuse_to_replace,
)
from vinecheck.errors import InputError
from vinecheck.files.atomic import check_writable

if TYPE_CHECKING:
    from vinecheck.estimation.estimates import ErrorKind


@click.command(short_help="Fit a vine to a table, with standard errors.")
@click.argument("data", type=click.Path(path_type=Path))
@click.option(
    "--model", type=click.Path(path_type=Path), metavar="MODEL.json",
    help="Refit this structure and these families; JSON or R's .rds.  [default: select them]",
)  # fmt: skip
@margins_option
@errors_option
@columns_option
@missing_option
@click.option(
    "--family", metavar="F,...", help="Select among these families.  [default: twelve usual ones]"
)
@click.option("--trunc", type=click.IntRange(min=0), metavar="T", help="Select only T trees.")
@click.option(
    "--structure", metavar="c|d|MODEL.json",
    help="Select within C- or D-vines, or only the families on this model's structure.",
)  # fmt: skip
@click.option("--rotations", metavar="R,...", help="Select among these of 0, 90, 180 and 270.")
@click.option(
    "--estimate", "estimates", multiple=True, metavar="WHAT",
    help=f"Also give an interval for {FORMS}. May be given several times.",
)  # fmt: skip
@click.option(
    "--out", type=click.Path(path_type=Path), metavar="MODEL.json", help="Save the fitted vine."
)
@click.option("--json", "as_json", is_flag=True, help="Print one JSON document.")
def fit(
    data: Path,
    model: Path | None,
    margins: str,
    errors: "ErrorKind",
    columns: str | None,
    missing: tuple[str, ...],
    family: str | None,
    trunc: int | None,
    structure: str | None,
    rotations: str | None,
    estimates: tuple[str, ...],
    out: Path | None,
    as_json: bool,
) -> None:
    """Fit a vine to DATA tree by tree, and print its estimates with their standard errors.

    DATA is a CSV, TSV, xlsx, Parquet, .npy, .rds or .RData table, compressed or not, with a column
    for each variable. Columns are matched to a model's variables by name if they have its names,
    and otherwise by position. `vinecheck report --data` says how far to trust the result.

    \b
    Examples:
      vinecheck fit returns.csv --out model.json
      vinecheck fit returns.csv --model model.json --margins t --json
      vinecheck fit survey.csv.gz --columns income,rent,age --missing -999
      vinecheck fit returns.csv --errors hac --estimate tail --estimate below:0.05
    """
    guides = {
        "--family": family,
        "--trunc": trunc,
        "--structure": structure,
        "--rotations": rotations,
    }
    if model and (flag := next((x for x, value in guides.items() if value is not None), None)):
        raise InputError(f"{flag} guides the selection of a vine, but {model} gives one. Drop one.")
    requests, turns = [*map(Request.parse, estimates)], _rotations(rotations)
    shape = structure.lower() if structure and structure.lower() in ("c", "d") else None
    pattern = Path(structure) if structure is not None and not shape else None
    if pattern and not pattern.is_file():
        raise InputError(f"--structure must be c, d or a model file, not {structure!r}.")
    if out:
        refuse_to_replace([out], data, model, pattern)
        check_writable(out.parent)
        if out.is_dir() or out.suffix == ".cbor":
            raise InputError(f"Cannot write {out}. Give --out a file name such as model.json.")

    from vinecheck.cli.progress import progress
    from vinecheck.files.models import read_noted_model, write_model
    from vinecheck.report.output import json_text
    from vinecheck.trust.notes import summary_with_data_notes

    file = model or pattern
    vine, notes = read_noted_model(file, clip=True) if file else (None, ())
    job = read_job(Source(data, columns, missing), margins, vine, family, trunc, model_notes=notes)
    job = replace(
        job.on_its_structure() if pattern else replace(job, structure=shape),
        errors=errors,
        rotations=turns,
    )
    for request in requests:
        request.check(
            job.table.columns
            if job.table.has_header
            else (vine and vine.names) or job.table.columns
        )
    with progress(2) as step:
        step(job.step)
        result = job.fit()
        step("standard errors")
        summary = summary_with_data_notes(job.table, result)
    # The model is saved first, so that nothing that follows can lose it.
    if out:
        write_model(job.to_save(result), out)
    summary = replace(
        summary, measures=tuple(row for each in requests for row in each.rows(result))
    )
    click.echo(json_text(summary.to_dict()) if as_json else f"{summary}\n", nl=False)
    if out:
        click.echo(f"Wrote {click.format_filename(out)}.", err=as_json)


def _rotations(text: str | None) -> list[int] | None:
    if text is None:
        return None
    words = [word.strip() for word in text.split(",")]
    if not set(words) <= {"0", "90", "180", "270"}:
        raise InputError(f"--rotations must list some of 0, 90, 180 and 270, not {text!r}.")
    return list(map(int, words))
