"""`vinecheck report` with no model: the audit of the paper."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

import click

from vinecheck.cli.progress import progress
from vinecheck.cli.show import show_report
from vinecheck.errors import InputError
from vinecheck.files.ownership import check_report_folder

if TYPE_CHECKING:
    from vinecheck.claims.runner import Outcome

DEFAULT_FOLDER = Path("reports/paper")


def _positive(context: click.Context, option: click.Parameter, value: float | None) -> float | None:
    if value is not None and not value > 0:
        raise click.BadParameter(f"{value:g} is not a positive number of seconds.")
    return value


timeout_option = click.option(
    "--timeout", type=float, callback=_positive, metavar="SECONDS",
    help="Time for each claim, after which it is undecided; inf for no limit.  "
    "[default: 120 for every 200 examples]",
)  # fmt: skip


def run_audit(out: Path | None, seed: int, as_json: bool, timeout: float | None = None) -> None:
    folder = out or DEFAULT_FOLDER
    check_report_folder(folder)

    from vinecheck.claims.audit import audit_paper, count_steps
    from vinecheck.claims.evidence import TIMEOUT, Budget
    from vinecheck.report.audit.page import audit_data, audit_document
    from vinecheck.report.output import write_report

    with progress(count_steps() + 1) as step:
        audit = audit_paper(Budget(seed=seed, timeout=timeout or TIMEOUT), step)
        step("writing")
        document, data = audit_document(audit), audit_data(audit)
        page = write_report(document, data, folder)
    show_report(document, data, page, as_json)
    exit_if_unexpected(audit.surprises)


def exit_if_unexpected(outcomes: "Iterable[Outcome]") -> None:
    """Status 1 is for a wrong verdict, and a killed worker is none."""
    surprises = [outcome for outcome in outcomes if not outcome.as_recorded]
    if not all(outcome.killed for outcome in surprises):
        raise SystemExit(1)
    if surprises:
        raise InputError(
            f"The process that ran {surprises[0].id} was killed twice. The system does that when "
            f"memory runs out: free some, and run: {surprises[0].replay}"
        )
