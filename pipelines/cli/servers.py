"""``workbench``, ``ui``, ``cluster`` and ``worker``: the planner's pages, and Dagster on one machine or many."""

import re
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

import typer

from aislewise.errors import InputError
from aislewise.machine import cores
from pipelines.cli.output import Folder
from pipelines.garbage import import_for_good


def workbench(
    folder: Folder = Path(),
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes any free one.")] = 3100,
    host: Annotated[str, typer.Option(help="Any address but loopback needs the token that is printed.")] = "127.0.0.1",
) -> None:
    """Serve the planner's workbench, to draw, stock, try and adopt layouts in the browser, until stopped."""
    from aislewise.workspace import Workspace
    from pipelines.workbench.serve import serve

    workspace = Workspace.open(folder)
    _ = workspace.settings
    serve(workspace.root, host, port)


def ui(
    folder: Folder = Path(),
    port: Annotated[int, typer.Option(min=1, max=65535)] = 3000,
    host: Annotated[str, typer.Option(help="Dagster has no login: whoever reaches it can launch runs.")] = "127.0.0.1",
) -> None:
    """Serve the Dagster UI, and run the nightly schedule, until stopped."""
    from aislewise.workspace import Workspace

    workspace = Workspace.open(folder)
    _ = workspace.settings
    import_for_good("pipelines.services")
    from pipelines.services import serve_ui

    raise typer.Exit(serve_ui(workspace, host, port))


def cluster(folder: Folder = Path()) -> None:
    """Set a workspace to spread its stores over Celery workers, with Redis and PostgreSQL."""
    from aislewise.workspace import Workspace
    from pipelines.instance import home, write_dagster_settings

    workspace = Workspace.open(folder)
    if not (find_spec("dagster_celery") and find_spec("dagster_postgres") and find_spec("redis")):
        raise InputError("the extra `cluster` is not installed", remedy='In the checkout: pip install ".[cluster]"')
    path = home(workspace) / "dagster.yaml"
    if path.exists() and re.search("(Celery|Cluster)RunLauncher", path.read_text(encoding="utf-8")):
        return print(f"{path} already names the Celery run launcher.")
    if path.exists():
        print(f"The settings for one machine are kept as {path.replace(path.with_name('local.yaml'))}.")
    print(f"Wrote {write_dagster_settings(workspace, 'cluster.yaml')}.")
    print(
        "Set AISLEWISE_POSTGRES_URL and AISLEWISE_REDIS_URL.\n"
        "Then start `aislewise ui` on one machine, and `aislewise worker` on each."
    )


def worker(
    folder: Folder = Path(),
    slots: Annotated[int | None, typer.Option(min=1, help="Stores at a time. Default: one a core.")] = None,
    name: Annotated[str, typer.Option(help="Needed for a second worker on one machine.")] = "aislewise@%h",
) -> None:
    """Run the stores that a cluster's daemon hands out, until stopped."""
    from aislewise.workspace import Workspace
    from pipelines.services import serve_worker

    serve_worker(Workspace.open(folder), slots or cores(), name)
