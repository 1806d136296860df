"""The `vinecheck` command. Each subcommand imports its heavy parts only when it runs."""

import re
from pathlib import Path
from typing import Any

import click

from vinecheck import __version__
from vinecheck.cli.conform import conform
from vinecheck.cli.fit import fit
from vinecheck.cli.progress import saying_when_compiling
from vinecheck.cli.report import report
from vinecheck.cli.study import study
from vinecheck.cli.verify import verify
from vinecheck.cores import local_cores, using_threads
from vinecheck.errors import InputError

# Under a cap on memory, this is how loading a library or starting a thread fails.
_NO_MEMORY = re.compile("failed to map segment|Cannot allocate memory|can't start new thread")


class _BadInput(click.ClickException):
    exit_code = 2


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except InputError as error:
            raise _BadInput(str(error)) from None
        except (MemoryError, ImportError, OSError, RuntimeError) as error:
            if not (isinstance(error, MemoryError) or _NO_MEMORY.search(str(error))):
                raise
        # Outside the handler, what the traceback held has been freed.
        raise _BadInput(
            "Ran out of memory. Take fewer rows, columns or trees, or allow more memory."
        )


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="vinecheck")
@click.option(
    "--define", "scripts", multiple=True, type=click.Path(path_type=Path), metavar="FILE.py",
    help="Run this Python file, and accept the families that it makes with define_family.",
)  # fmt: skip
@click.pass_context
def main(context: click.Context, scripts: tuple[Path, ...]) -> None:
    """Check the theory of stepwise maximum likelihood in vine copulas (Gauss and Nagler).

    \b
    Examples:
      vinecheck verify lemmas --symbolic
      vinecheck report --structure d --family gaussian --dim 50 --theta '1/(t+1)'
      vinecheck report model.json --data returns.csv
      vinecheck --define my_family.py fit returns.csv --family amh
    """
    context.with_resource(using_threads(local_cores()))
    context.with_resource(saying_when_compiling())
    if scripts:
        from vinecheck.files.definitions import families_of

        for family in context.with_resource(families_of(scripts)):
            click.echo(family, err=True)


main.add_command(verify)
main.add_command(report)
main.add_command(fit)
main.add_command(study)
main.add_command(conform)
