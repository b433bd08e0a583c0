"""The ``aislewise`` command. Commands import what they need when they run, so that ``--help`` is quick."""

import sys

import typer

from aislewise.errors import InputError
from pipelines.cli import logs, problems

app = typer.Typer(
    help="From a retailer's till logs to a better layout for each store.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
for command in (logs.init, logs.inspect, logs.rules, problems.solve, problems.score):
    app.command()(command)


def main() -> None:
    try:
        app(prog_name="aislewise")
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)
    except OSError as error:
        print(f"Error: {error.filename or 'a file'}: {error.strerror or error}.", file=sys.stderr)
        sys.exit(2)
