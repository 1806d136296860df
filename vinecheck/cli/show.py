"""Shows a report that has been written."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

if TYPE_CHECKING:
    from vinecheck.report.document import Document


def show_report(document: "Document", data: dict[str, Any], page: Path, as_json: bool) -> None:
    from rich.console import Console

    from vinecheck.report.output import json_text
    from vinecheck.report.terminal import print_summary

    if as_json:
        click.echo(json_text(data), nl=False)
    else:
        print_summary(document, Console(highlight=False))
        click.echo()
    click.echo(
        f"Wrote {click.format_filename(page)}, with Markdown and JSON beside it.", err=as_json
    )
