"""`vinecheck verify`."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from vinecheck import streams
from vinecheck.cli.audit import exit_if_unexpected, timeout_option
from vinecheck.errors import InputError
from vinecheck.files.ownership import check_report_folder

if TYPE_CHECKING:
    from vinecheck.claims.evidence import Budget
    from vinecheck.claims.runner import Outcome
    from vinecheck.claims.statements import Claim, Paper

SCHEMA = "vinecheck.verify/1"
# As a shell reports a program that a closed pipe has ended.
UNREAD = 141


@click.command(short_help="Check the paper's claims, or your own.")
@click.argument("selectors", nargs=-1, metavar="[FILE.py] [SELECTOR]...")
@click.option("--symbolic", is_flag=True, help="Run only the exact checks.")
@click.option(
    "--examples", type=click.IntRange(10, 10**6), default=200, show_default=True, metavar="N",
    help="Cases in each search.",
)  # fmt: skip
@click.option("--seed", type=click.IntRange(min=0), default=0, show_default=True, metavar="S")
@timeout_option
@click.option("--out", type=click.Path(path_type=Path), metavar="DIR", help="Write an audit there.")
@click.option("--json", "as_json", is_flag=True, help="Print one JSON document.")
@click.option("--list", "list_only", is_flag=True, help="Name the claims without running them.")
def verify(
    selectors: tuple[str, ...],
    symbolic: bool,
    examples: int,
    seed: int,
    timeout: float | None,
    out: Path | None,
    as_json: bool,
    list_only: bool,
) -> None:
    """Check the claims of Gauss and Nagler, or those in FILE.py, and print a verdict for each.

    A SELECTOR is a claim's id, a number (lemma-12), a LaTeX label, or a group: theorems,
    propositions, lemmas, text, beyond, gaussian, fgm, errata. The exit status is 1 if a verdict is
    not the one on record; a known erratum that is refuted again gives 0.

    \b
    Examples:
      vinecheck verify lemmas --symbolic
      vinecheck verify my_claims.py --out audit
    """
    files = [name for name in selectors if name.endswith(".py")]
    names = [name for name in selectors if name not in files]
    if len(files) > 1:
        raise InputError("Give one file of claims. It can import the statements of others.")
    if list_only and (as_json or symbolic or out):
        raise InputError("--list runs nothing. Drop it, or --json, --symbolic and --out.")
    if out:
        if names or symbolic:
            raise InputError("An audit covers all claims. Drop --out, or selectors and --symbolic.")
        check_report_folder(out)

    from vinecheck.claims.evidence import Budget, default_timeout
    from vinecheck.claims.papers import installed_paper, paper_in

    paper = paper_in(Path(files[0])) if files else installed_paper()
    claims = paper.select(names)
    budget = Budget(examples, seed, timeout or default_timeout(examples))
    if list_only:
        width = _width(claims)
        for claim in claims:
            click.echo(f"{claim.id:{width}}  {claim.role:11}  {claim.source}")
        return
    results = _run(paper, claims, budget, symbolic, quiet=as_json, is_saved=out is not None)
    outcomes = [outcome for _, outcome in results]
    page = _write_audit(paper, budget, outcomes, out) if out else None
    _conclude(results, as_json)
    if page:
        name = click.format_filename(page)
        click.echo(f"Wrote {name}, with Markdown and JSON beside it.", err=True)
    exit_if_unexpected(outcomes)


def _width(claims: "list[Claim]") -> int:
    return max(len(claim.id) for claim in claims)


def _run(
    paper: "Paper",
    claims: "list[Claim]",
    budget: "Budget",
    only_exact: bool,
    quiet: bool,
    is_saved: bool,
) -> "list[tuple[Claim, Outcome]]":
    from rich.console import Console

    from vinecheck.claims.supervisor import Supervisor
    from vinecheck.cli.progress import progress
    from vinecheck.report.claims import claim_lines

    console, results = Console(highlight=False, soft_wrap=True), []
    width = _width(claims)
    with Supervisor(paper, budget) as supervisor, progress(len(claims), shown=quiet) as step:
        for claim in claims:
            if 1 in streams.failures and not is_saved:
                raise SystemExit(UNREAD)
            step(claim.id)
            if outcome := supervisor.run(claim, only_exact=only_exact):
                results.append((claim, outcome))
                if not quiet:
                    console.print(claim_lines(claim, outcome, width))
    if not results:
        raise InputError("None of these claims has an exact check. Run them without --symbolic.")
    return results


def _conclude(results: "list[tuple[Claim, Outcome]]", as_json: bool) -> None:
    from vinecheck.report.claims import claim_data, tally
    from vinecheck.report.output import json_text

    if as_json:
        data = [claim_data(*result) for result in results]
        click.echo(json_text({"schema": SCHEMA, "claims": data}), nl=False)
        return
    counts = tally(outcome.evidence.standing for _, outcome in results)
    surprises = sum(not outcome.as_recorded for _, outcome in results)
    record = f"{surprises} unexpected." if surprises else "All as on record."
    click.echo(f"\n{counts}. {record}")


def _write_audit(paper: "Paper", budget: "Budget", outcomes: "list[Outcome]", out: Path) -> Path:
    from vinecheck.claims.audit import Audit
    from vinecheck.report.audit.page import audit_data, audit_document
    from vinecheck.report.output import write_report

    audit = Audit(paper, budget, {outcome.id: outcome for outcome in outcomes})
    return write_report(audit_document(audit), audit_data(audit), out)
