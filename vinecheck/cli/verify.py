"""`vinecheck verify`."""

from collections import Counter

import click

from vinecheck.errors import InputError

SCHEMA = "vinecheck.verify/1"


@click.command(short_help="Check the paper's claims.")
@click.argument("selectors", nargs=-1, metavar="[SELECTOR]...")
@click.option("--symbolic", is_flag=True, help="Run only the exact checks.")
@click.option(
    "--examples", type=click.IntRange(10, 10**6), default=200, show_default=True, metavar="N",
    help="Cases in each search.",
)  # fmt: skip
@click.option("--seed", type=click.IntRange(min=0), default=0, show_default=True, metavar="S")
@click.option("--json", "as_json", is_flag=True, help="Print one JSON document.")
@click.option("--list", "list_only", is_flag=True, help="Name the claims without running them.")
def verify(
    selectors: tuple[str, ...],
    symbolic: bool,
    examples: int,
    seed: int,
    as_json: bool,
    list_only: bool,
) -> None:
    """Check the claims of Gauss and Nagler's paper, and print a verdict for each.

    A SELECTOR is a claim's id, a number (lemma-12), a LaTeX label, or a group: theorems,
    propositions, lemmas, text, gaussian, fgm, errata. The exit status is 1 if a verdict is not the
    one on record; a known erratum that is refuted again gives 0.

    \b
    Example:
      vinecheck verify lemmas --symbolic
    """
    from rich.console import Console

    from vinecheck.checking.claims import installed_paper
    from vinecheck.checking.evidence import Budget
    from vinecheck.checking.runner import run_claim
    from vinecheck.cli.progress import progress
    from vinecheck.report.claims import claim_data, claim_lines, tally
    from vinecheck.report.output import json_text

    if list_only and (as_json or symbolic):
        raise InputError("--list cannot be combined with --json or --symbolic. Drop one of them.")
    claims = installed_paper().select(selectors)
    width = max(len(claim.id) for claim in claims)
    if list_only:
        for claim in claims:
            click.echo(f"{claim.id:{width}}  {claim.role:11}  {claim.source}")
        return

    console, results = Console(highlight=False, soft_wrap=True), []
    with progress(len(claims), shown=as_json) as step:
        for claim in claims:
            step(claim.id)
            if outcome := run_claim(claim, Budget(examples, seed), only_exact=symbolic):
                results.append((claim, outcome))
                if not as_json:
                    console.print(claim_lines(claim, outcome, width))
    if not results:
        raise InputError("None of these claims has an exact check. Run them without --symbolic.")
    surprises = sum(not outcome.as_recorded for _, outcome in results)
    if as_json:
        data = [claim_data(*result) for result in results]
        click.echo(json_text({"schema": SCHEMA, "claims": data}), nl=False)
    else:
        counts = Counter(outcome.evidence.verdict for _, outcome in results)
        record = f"{surprises} not as on record." if surprises else "All as on record."
        click.echo(f"\n{tally(counts)}. {record}")
    if surprises:
        raise SystemExit(1)
