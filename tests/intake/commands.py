"""The command line, run in this process."""

import json

from typer.testing import CliRunner

from pipelines.cli import app


def run(*arguments, answers=None):
    return CliRunner().invoke(app, list(map(str, arguments)), input=answers, catch_exceptions=False)


def inspect(*arguments):
    return json.loads(run("inspect", *arguments, "--json").stdout)
