"""`vinecheck report`."""

import math
import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
from click.core import ParameterSource

from vinecheck.cli.audit import run_audit, timeout_option
from vinecheck.cli.fitting import (
    Source,
    columns_option,
    errors_option,
    margin_kind,
    margins_option,
    missing_option,
    read_job,
    refuse_to_replace,
)
from vinecheck.cli.show import show_report
from vinecheck.errors import InputError
from vinecheck.files.atomic import check_writable
from vinecheck.files.expression import parse_expression, parse_expressions

if TYPE_CHECKING:
    from vinecheck.assumptions.assessment import Assessment, Settings
    from vinecheck.model.vine import Vine

DEFAULT_FOLDER = Path("reports/model")
MOST_VARIABLES = 20_000
SHAPES = {"c": "C-vine", "d": "D-vine", "random": "Random R-vine"}
DESCRIBING = ("structure", "family", "dim", "theta", "trunc")
TUNING = ("n", "alpha", "eps", "samples", "target_margin")
CALIBRATING = ("budget", "replications")


class _Real(click.FloatRange):
    name = "number"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        number = super().convert(value, param, ctx)
        if not math.isfinite(number):
            self.fail(f"{value} is not a finite number.", param, ctx)
        return number


@dataclass(frozen=True)
class _Subject:
    """A model that has passed the quick checks. `given` is what the user wrote."""

    name: str
    given: dict[str, Any]
    vine: Callable[[], "Vine"]
    assess: Callable[["Settings", Callable[[str], None]], "Assessment"]
    notes: tuple[str, ...] = ()


@click.command(short_help="Report on a fit or on a model's assumptions, or audit the paper.")
@click.argument("model", required=False, type=click.Path(path_type=Path), metavar="[MODEL.json]")
@click.option(
    "--data", type=click.Path(path_type=Path), metavar="FILE",
    help="Fit to this table, and say how far to trust the estimates.",
)  # fmt: skip
@margins_option
@errors_option
@columns_option
@missing_option
@click.option(
    "--budget", type=_Real(min=0), metavar="SECONDS",
    help="Time for simulating and refitting, with --data.  [default: 30]",
)  # fmt: skip
@click.option(
    "--replications", type=click.IntRange(1, 10**6), metavar="R",
    help="Refit exactly so often, however long it takes.",
)  # fmt: skip
@click.option("--structure", type=click.Choice(list(SHAPES), case_sensitive=False))
@click.option("--family", metavar="F", help="Such as gaussian, fgm or student.")
@click.option("--dim", type=click.IntRange(2, MOST_VARIABLES), metavar="D", help="Variables.")
@click.option(
    "--theta", metavar="EXPR",
    help="The parameter in tree t, such as '0.5^t'. Separate a family's several by commas.",
)  # fmt: skip
@click.option("--trunc", type=click.IntRange(min=0), metavar="T", help="Keep the first T trees.")
@click.option("--n", type=click.IntRange(1, 10**18), metavar="N", help="Sample size for the rates.")
@click.option("--alpha", metavar="EXPR", help="The weight in tree t.  [default: 1]")
@click.option(
    "--eps", type=_Real(min=1e-9), default=0.005, show_default=True, metavar="E",
    help="Half-width of the box, before alpha scales it.",
)  # fmt: skip
@click.option(
    "--target-margin", type=_Real(min=0, min_open=True), metavar="C",
    help="The margin for the smallest alpha.  [default: half the least curvature]",
)  # fmt: skip
@click.option(
    "--samples", type=click.IntRange(min=100), metavar="N",
    help="Monte Carlo observations.  [default: 5000; fewer for a large vine]",
)  # fmt: skip
@click.option("--seed", type=click.IntRange(min=0), default=0, show_default=True, metavar="S")
@timeout_option
@click.option(
    "--out", type=click.Path(path_type=Path), metavar="DIR",
    help="[default: reports/model, or reports/paper for the audit]",
)  # fmt: skip
@click.option("--json", "as_json", is_flag=True, help="Print one JSON document.")
def report(
    model: Path | None,
    data: Path | None,
    margins: str,
    seed: int,
    out: Path | None,
    as_json: bool,
    **options: Any,
) -> None:
    """Evaluate the paper's assumptions on a model, and write HTML, Markdown and JSON.

    Give a model file, or describe a model by --structure, --family, --dim and --theta. With --data
    the model is refitted, and the report says how far its estimates can be trusted. With --data
    alone a vine is selected first, within --family and --trunc if given. With no model and no
    data, audit the paper. The exit status is 0 even if an assumption is violated.

    \b
    Examples:
      vinecheck report model.json --data returns.csv
      vinecheck report --data returns.csv
      vinecheck report --structure d --family gaussian --dim 50 --theta '1/(t+1)'
      vinecheck report model.json --n 1000
      vinecheck report
    """
    _refuse_conflicts(model, data)
    is_described = bool(_flags_used(("structure", "dim", "theta") if data else DESCRIBING))
    if not (model or data or is_described):
        run_audit(out, seed, as_json, options["timeout"])
        return

    folder = out or DEFAULT_FOLDER
    check_writable(folder)
    outputs = [folder / f"report.{suffix}" for suffix in ("html", "md", "json")]
    refuse_to_replace([*outputs, *folder.glob("figures/*.svg")], model, data)
    given = {"alpha": options["alpha"], "margins": margins}
    if options["alpha"] is not None:
        options["alpha"] = parse_expression(options["alpha"], "--alpha")
        options["alpha"](1)
    kind, subject = margin_kind(margins), None
    if model or is_described:
        if model:
            subject = _from_file(model, is_refitted=data is not None)
        else:
            subject = _described(*map(options.get, DESCRIBING), seed=seed)
        given = subject.given | given

    from vinecheck.assumptions.assessment import Settings
    from vinecheck.cli.model_report import on_data, on_model
    from vinecheck.report.output import write_report

    settings = Settings(seed=seed, **{key: options[key] for key in TUNING})
    if data:
        vine, name = subject.vine() if subject else None, click.format_filename(data.name)
        budget, replications = map(options.get, CALIBRATING)
        source = Source(data, options["columns"], options["missing"])
        job = read_job(
            source, margins, vine, options["family"], options["trunc"], replications,
            subject.notes if subject else (),
        )  # fmt: skip
        job = replace(job, errors=options["errors"])
        title = f"{subject.name if subject else 'A selected vine'} fitted to {name}"
        document, found = on_data(
            job, settings, title, given | {"data": name}, budget, replications
        )
    elif subject:
        for note in subject.notes:
            click.echo(note, err=True)
        title = f"Assumptions of {subject.name}" if model else subject.name
        document, found = on_model(subject.assess, settings, kind, title, given)
    with warnings.catch_warnings():
        # Column names stay text in a figure, so matplotlib need not have their letters.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        page = write_report(document, found, folder)
    show_report(document, found, page, as_json)


def _refuse_conflicts(model: Path | None, data: Path | None) -> None:
    describing, calibrating = _flags_used(DESCRIBING), _flags_used(CALIBRATING)
    if model and describing:
        raise InputError(f"{describing[0]} describes a model, and so does {model}. Drop one.")
    if calibrating and not data:
        raise InputError(f"{calibrating[0]} is for calibrating a fit. Give --data, or drop it.")
    if not data and (reading := _flags_used(("columns", "missing"))):
        raise InputError(f"{reading[0]} says how to read a table. Give --data, or drop it.")
    if not data and _flags_used(("errors",)):
        raise InputError("--errors is for a fit's standard errors. Give --data, or drop it.")
    if len(calibrating) > 1:
        raise InputError("--budget and --replications both say how long to simulate. Drop one.")
    if data and _flags_used(("n",)):
        raise InputError(f"--n gives a sample size, and so does {data}. Drop --n.")
    if (model or data or describing) and _flags_used(("timeout",)):
        raise InputError("--timeout is for the claims in the audit of the paper. Drop it.")
    if not (model or data or describing) and (tuning := _flags_used((*TUNING, "margins"))):
        raise InputError(
            f"{tuning[0]} needs a model. Give a file, --data, or --structure, --family, --dim and "
            f"--theta; or drop {tuning[0]} to audit the paper."
        )


def _flags_used(names: tuple[str, ...]) -> list[str]:
    source = click.get_current_context().get_parameter_source
    return [f"--{n.replace('_', '-')}" for n in names if source(n) is not ParameterSource.DEFAULT]


def _from_file(path: Path, *, is_refitted: bool) -> _Subject:
    from vinecheck.assumptions.assessment import assess
    from vinecheck.files.models import read_noted_model

    vine, notes = read_noted_model(path, clip=is_refitted)
    name = click.format_filename(path.name)
    return _Subject(name, {"file": name}, lambda: vine, lambda *rest: assess(vine, *rest), notes)


def _described(
    structure: str | None,
    family: str | None,
    dim: int | None,
    theta: str | None,
    trunc: int | None,
    *,
    seed: int,
) -> _Subject:
    if structure is None or family is None or dim is None:
        needed = {"--structure": structure, "--family": family, "--dim": dim}
        missing = " and ".join(flag for flag, value in needed.items() if value is None)
        raise InputError(f"A described model also needs {missing}. See vinecheck report --help.")
    formulas = () if theta is None else parse_expressions(theta, "--theta")
    trees = dim - 1 if trunc is None else min(trunc, dim - 1)
    values = [[formula(tree) for formula in formulas] for tree in range(1, trees + 1)]

    from vinecheck.assumptions.assessment import assess_described
    from vinecheck.assumptions.effort import Size
    from vinecheck.families.registry import family_named
    from vinecheck.files.fitness import MIN_ROWS
    from vinecheck.model.structure import count_edges, described_structure
    from vinecheck.model.vine import Vine
    from vinecheck.trust.limits import check_size

    base = family_named(family)
    if len(formulas) != len(base.parameters):
        names = " and ".join(map(str, base.parameters))
        remedy = f"Give --theta one expression each for {names}, with commas between"
        if len(base.parameters) < 2:
            remedy = f"Give --theta one expression, for {names}" if names else "Drop --theta"
        raise InputError(
            f"The {base.name} family has {len(base.parameters)} parameter(s), "
            f"and {len(formulas)} were given. {remedy}."
        )
    title = f"{SHAPES[structure]} of {base.name} pairs"
    if formulas:
        title += " with θ = " + ", ".join(formula.text for formula in formulas)
    given = dict(zip(DESCRIBING, (structure, base.name, dim, theta, trunc), strict=True))
    model = structure, base.name, dim, lambda tree: values[tree - 1], trunc

    def build() -> "Vine":
        parameters = count_edges(dim, trees) * len(base.parameters)
        check_size(Size(dim, trees, parameters, frozenset([base.name])), MIN_ROWS)
        return Vine.homogeneous(described_structure(structure, dim, trunc, seed), base, model[3])

    return _Subject(title, given, build, lambda *rest: assess_described(*model, *rest))
