"""The command line, run in this process. `tests.builders.cli` starts a new one, which takes a second or more."""

import json

from typer.testing import CliRunner

from pipelines.cli import app


def run(*arguments, answers=None):
    return CliRunner().invoke(app, list(map(str, arguments)), input=answers, catch_exceptions=False)


def json_of(*arguments):
    return json.loads(run(*arguments, "--json").stdout)


def inspect(*arguments):
    return json_of("inspect", *arguments)
