"""`vinecheck study`."""

import math
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta
from pathlib import Path
from time import monotonic
from typing import TYPE_CHECKING, Any

import click

from vinecheck.cli.show import show_report
from vinecheck.errors import InputError
from vinecheck.files.atomic import check_writable, write_text

if TYPE_CHECKING:
    from vinecheck.study.cells import Cell, Study
    from vinecheck.study.runner import Progress

DEFAULT_PARENT = Path("studies")
SECONDS_BETWEEN_LINES = 30
Flags = dict[str, tuple[str, ...]]


@click.command(short_help="Simulate and refit over a grid of vines.")
@click.argument("file", required=False, type=click.Path(path_type=Path), metavar="[GRID.toml]")
@click.option("--preset", multiple=True, metavar="NAME", help="Such as paper, gaussian or gumbel.")
@click.option("--structure", multiple=True, metavar="S", help="c, d or random.")
@click.option("--family", multiple=True, metavar="F", help="Such as gaussian, gumbel or student.")
@click.option("--theta", multiple=True, metavar="EXPR", help="The parameter in tree t: '0.5^t'.")
@click.option("--dim", multiple=True, metavar="D", help="Variables.")
@click.option("--n", multiple=True, metavar="N", help="Sample size, or 'regimes' for the paper's.")
@click.option("--trunc", multiple=True, metavar="T", help="Keep T trees.  [default: none]")
@click.option("--margins", multiple=True, metavar="M", help="known or ranks.  [default: known]")
@click.option("--replications", type=int, metavar="R", help="For each cell.  [default: 100]")
@click.option("--seed", type=click.IntRange(min=0), metavar="S", help="[default: 0]")
@click.option(
    "--out", type=click.Path(path_type=Path), metavar="DIR",
    help="[default: a folder in studies/ that is the grid's own]",
)  # fmt: skip
@click.option("--workers", type=click.IntRange(1, 1024), metavar="W", help="[default: all cores]")
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster.")
@click.option(
    "--minutes", type=float, default=math.inf, metavar="M",
    help="Begin nothing more after this long; 0 only writes the report.",
)  # fmt: skip
@click.option(
    "--only", multiple=True, metavar="F",
    help="Run just this family's cells for now, or those within 'n<=1000' or 'dim<=50'.",
)  # fmt: skip
@click.option(
    "--compare", type=click.Path(path_type=Path), metavar="CSV",
    help="Give z-scores against this table of means, such as another study's summary.csv.",
)  # fmt: skip
@click.option("--json", "as_json", is_flag=True, help="Print one JSON document.")
def study(
    file: Path | None,
    preset: tuple[str, ...],
    replications: int | None,
    seed: int | None,
    out: Path | None,
    workers: int | None,
    scheduler: str | None,
    minutes: float,
    only: tuple[str, ...],
    compare: Path | None,
    as_json: bool,
    **flags: tuple[str, ...],
) -> None:
    """Simulate from each vine of a grid, refit it, and write the errors and a report.

    Repeat a flag for several values; except in --theta, commas do the same. Flags replace the
    values of a preset or a file. If a run is stopped, the same command resumes it.

    As in the paper, gumbel is the signed family with independence at 0, and student has nu = 4.

    \b
    Examples:
      vinecheck study --structure c,d --family gumbel --theta '0.5^t' --dim 10,25 --n 100,500
      vinecheck study --preset gaussian --preset gaussian-regimes
      vinecheck study grid.toml --minutes 30
    """
    if not minutes >= 0:
        raise InputError(f"--minutes must be at least 0, not {minutes}.")
    if workers and scheduler is not None:
        raise InputError("--workers is for local cores, and --scheduler for a cluster. Drop one.")
    plan = _designed(file, preset, flags, replications, seed, out)
    cells, folder = _chosen(plan, only), out or DEFAULT_PARENT / plan.fingerprint
    check_writable(folder)

    from vinecheck.report.output import write_report
    from vinecheck.report.study.page import study_data, study_document
    from vinecheck.report.study.tables import results_csv, summary_csv
    from vinecheck.study import comparison
    from vinecheck.study.checkpoint import open_checkpoint
    from vinecheck.study.runner import run
    from vinecheck.study.summary import summarise

    reference = comparison.read_reference(compare) if compare else None
    with open_checkpoint(folder, plan) as checkpoint:
        try:
            limit = 60 * minutes
            with _progress(limit) as show:
                run(checkpoint, cells, show, workers=workers, scheduler=scheduler, seconds=limit)
        except KeyboardInterrupt:
            click.echo("Stopped. The same command resumes; --minutes 0 reports.", err=True)
            raise SystemExit(130) from None
        summary = summarise(checkpoint)
        write_text(folder / "results.csv", results_csv(checkpoint))
        write_text(folder / "summary.csv", summary_csv(summary))
        agreements = None if reference is None else comparison.compare(summary, reference)
        source = click.format_filename(compare.name) if compare else ""
        document = study_document(summary, agreements, source)
        data = study_data(summary, agreements)
        page = write_report(document, data, folder)
    show_report(document, data, page, as_json)


def _designed(
    file: Path | None,
    presets: tuple[str, ...],
    flags: Flags,
    replications: int | None,
    seed: int | None,
    out: Path | None,
) -> "Study":
    from vinecheck.study.checkpoint import stored_study
    from vinecheck.study.design import design, preset_grids, read_grids
    from vinecheck.study.presets import FIRST_PRESETS, PRESETS

    given: dict[str, Any] = {
        key: list(texts) if key == "theta" else _split(texts)
        for key, texts in flags.items()
        if texts
    }
    if replications is not None:
        given["replications"] = replications
    grids, file_seed = read_grids(file, given) if file else ([], 0)

    def with_presets(known: dict[str, list[dict[str, Any]]]) -> "Study":
        more = [grid | given for grid in preset_grids(map(str, _split(presets)), known)]
        return design([*grids, *more] or [given], file_seed if seed is None else seed)

    plan = with_presets(PRESETS)
    if presets and stored_study(out or DEFAULT_PARENT / plan.fingerprint) != plan:
        first = with_presets(FIRST_PRESETS)
        if stored_study(out or DEFAULT_PARENT / first.fingerprint) == first:
            click.echo(
                "Resuming with the cells that the preset had when this study began. For its "
                "present cells, choose another --out.", err=True,
            )  # fmt: skip
            return first
    return plan


def _split(texts: tuple[str, ...]) -> list[int | str]:
    words = [word.strip() for text in texts for word in text.split(",")]
    return [int(word) if word.isdecimal() and len(word) < 20 else word for word in words]


def _chosen(plan: "Study", only: tuple[str, ...]) -> list["Cell"]:
    from vinecheck.study.cells import study_family

    families, cells = set(), list(plan.cells)
    for word in map(str, _split(only)):
        if limit := re.fullmatch(r"(n|dim) *<= *(\d{1,18})", word):
            cells = [cell for cell in cells if getattr(cell, limit[1]) <= int(limit[2])]
        else:
            families.add(study_family(word))
    if absent := families - {cell.family for cell in plan.cells}:
        raise InputError(f"The grid has no {min(absent)} cells. Drop that from --only.")
    if not (cells := [cell for cell in cells if cell.family in families or not families]):
        raise InputError("No cell of the grid is within --only. Raise its limits.")
    return cells


@contextmanager
def _progress(limit: float) -> Iterator[Callable[["Progress"], None]]:
    """A bar on a terminal; in a log, a line now and then. The run stops after `limit` seconds."""
    from rich import progress
    from rich.console import Console

    console, next_line, start = Console(stderr=True), -math.inf, monotonic()
    columns = progress.BarColumn(), progress.TaskProgressColumn(), "{task.description}"
    bar = progress.Progress(*columns, console=console, transient=True)
    task = bar.add_task("", total=1.0)

    def show(now: "Progress") -> None:
        nonlocal next_line
        text = f"{now.done:,} of {now.total:,} replications, about {_clock(now.seconds_left)} left"
        share, allowed = now.share, max(0.0, start + limit - monotonic())
        if allowed < now.seconds_left:
            share, text = 1 - allowed / limit, f"{text}; stopping in {_clock(allowed)}"
        bar.update(task, completed=share, description=text)
        if not console.is_terminal and monotonic() >= next_line:
            click.echo(f"{share:4.0%}  {text}", err=True)
            next_line = monotonic() + SECONDS_BETWEEN_LINES

    if console.is_terminal:
        with bar:
            yield show
    else:
        yield show


def _clock(seconds: float) -> timedelta:
    return timedelta(seconds=math.ceil(seconds))
