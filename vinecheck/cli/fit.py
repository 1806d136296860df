"""`vinecheck fit`."""

from pathlib import Path

import click

from vinecheck.cli.fitting import (
    Source,
    columns_option,
    margins_option,
    missing_option,
    read_job,
    refuse_to_replace,
)
from vinecheck.errors import InputError
from vinecheck.files.atomic import check_writable


@click.command(short_help="Fit a vine to a table, with standard errors.")
@click.argument("data", type=click.Path(path_type=Path))
@click.option(
    "--model", type=click.Path(path_type=Path), metavar="MODEL.json",
    help="Refit this structure and these families; JSON or R's .rds.  [default: select them]",
)  # fmt: skip
@margins_option
@columns_option
@missing_option
@click.option("--family", metavar="F,...", help="Select among these families.  [default: all]")
@click.option("--trunc", type=click.IntRange(min=0), metavar="T", help="Select only T trees.")
@click.option(
    "--out", type=click.Path(path_type=Path), metavar="MODEL.json", help="Save the fitted vine."
)
@click.option("--json", "as_json", is_flag=True, help="Print one JSON document.")
def fit(
    data: Path,
    model: Path | None,
    margins: str,
    columns: str | None,
    missing: tuple[str, ...],
    family: str | None,
    trunc: int | None,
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
    """
    if model and (family is not None or trunc is not None):
        flag = "--trunc" if family is None else "--family"
        raise InputError(f"{flag} guides the selection of a vine, but {model} gives one. Drop one.")
    if out:
        refuse_to_replace([out], data, model)
        check_writable(out.parent)
        if out.is_dir() or out.suffix == ".cbor":
            raise InputError(f"Cannot write {out}. Give --out a file name such as model.json.")

    from vinecheck.cli.progress import progress
    from vinecheck.files.models import read_noted_model, write_model
    from vinecheck.report.output import json_text
    from vinecheck.trust.notes import summary_with_data_notes

    vine, notes = read_noted_model(model, clip=True) if model else (None, ())
    job = read_job(Source(data, columns, missing), margins, vine, family, trunc, model_notes=notes)
    with progress(2) as step:
        step(job.step)
        result = job.fit()
        step("standard errors")
        summary = summary_with_data_notes(job.table, result)
    click.echo(json_text(summary.to_dict()) if as_json else f"{summary}\n", nl=False)
    if out:
        write_model(job.to_save(result), out)
        click.echo(f"Wrote {click.format_filename(out)}.", err=as_json)
