"""`vinecheck conform`."""

import shlex
from pathlib import Path

import click

from vinecheck.errors import InputError
from vinecheck.files.ownership import check_report_folder
from vinecheck.interrupts import stoppable


@click.command(short_help="Check a library's copula code against the laws of copulas.")
@click.argument("name", metavar="LIBRARY")
@click.option(
    "--copula", "copulas", multiple=True, metavar="NAME", help="Only this adapter. Repeatable."
)
@click.option("--law", "laws", multiple=True, metavar="NAME", help="Only this law. Repeatable.")
@click.option(
    "--examples", type=click.IntRange(1, 10**6), default=50, show_default=True, metavar="N",
    help="Parameter values for each law, each with a batch of points.",
)  # fmt: skip
@click.option("--seed", type=click.IntRange(min=0), default=0, show_default=True, metavar="S")
@click.option(
    "--fail-on", type=click.Choice(["ordinary", "edge", "digits"]), default="digits",
    show_default=True, help="The least severity that gives exit status 1.",
)  # fmt: skip
@click.option("--workers", type=click.IntRange(1, 1024), metavar="W", help="[default: all cores]")
@click.option("--out", type=click.Path(path_type=Path), metavar="DIR", help="Write a report there.")
@click.option("--json", "as_json", is_flag=True, help="Print one JSON document.")
def conform(
    name: str,
    copulas: tuple[str, ...],
    laws: tuple[str, ...],
    examples: int,
    seed: int,
    fail_on: str,
    workers: int | None,
    out: Path | None,
    as_json: bool,
) -> None:
    """Search LIBRARY for inputs at which it breaks a law, and rank the faults, worst first.

    LIBRARY is copulae, copulas, openturns, pycop, pyvinecopulib, statsmodels or vinecheck, or
    your own adapters as FILE.py or MODULE:ATTRIBUTE. A fault's severity is ordinary (wrong at an
    everyday input), edge (wrong only at an extreme one) or digits (only inaccurate). The exit
    status is 1 if a law fails that is not declared a known failure, 2 for bad input or a missing
    library, and otherwise 0.

    \b
    Examples:
      vinecheck conform pyvinecopulib --copula bb8 --law score
      vinecheck conform statsmodels --fail-on ordinary --out conformance
    """
    if out:
        check_report_folder(out)

    from rich.console import Console

    from vinecheck.cli.progress import progress
    from vinecheck.cli.show import show_report
    from vinecheck.conformance.findings import findings
    from vinecheck.conformance.libraries import library
    from vinecheck.conformance.results import Severity
    from vinecheck.conformance.suite import law_checks
    from vinecheck.conformance.workers import run_checks
    from vinecheck.cores import local_cores
    from vinecheck.report.conformance import conformance_data, conformance_document
    from vinecheck.report.output import json_text, write_report
    from vinecheck.report.terminal import print_summary

    found = library(name)
    names = [adapter.name for adapter in found.adapters]
    if unknown := [copula for copula in copulas if copula not in names]:
        raise InputError(f"{name} has no copula {unknown[0]!r}. It has {', '.join(names)}.")
    adapters = [adapter for adapter in found.adapters if adapter.name in (copulas or names)]
    checks = law_checks(adapters, laws or None, examples, seed)
    scripts = click.get_current_context().find_root().params.get("scripts", ())
    with stoppable(), progress(len(checks)) as step:
        results = run_checks(found, checks, workers or local_cores(), step, scripts)
    ranked = findings(adapters, results)

    words = ["vinecheck", "conform", name, "--examples", str(examples), "--seed", str(seed)]
    words += [*(f"--copula={copula}" for copula in copulas), *(f"--law={law}" for law in laws)]
    run = found, checks[0].budget, results, ranked, shlex.join(words)
    document, data = conformance_document(*run), conformance_data(*run)
    if out:
        show_report(document, data, write_report(document, data, out), as_json)
    elif as_json:
        click.echo(json_text(data), nl=False)
    else:
        print_summary(document, Console(highlight=False))
        if ranked and (snippet := ranked[0].lead.failure.snippet):
            click.echo(f"\nTo repeat finding 1:\n\n{snippet}", nl=False)
        if ranked:
            click.echo("\nFor every finding, with code that repeats it, add --out DIR or --json.")
    if any(result.fails(Severity(fail_on)) for result in results):
        raise SystemExit(1)
