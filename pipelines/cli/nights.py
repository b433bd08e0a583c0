"""``demo``, ``run`` and ``status``: a workspace's nights."""

import sys
from contextlib import suppress
from datetime import date, datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from aislewise.errors import InputError
from pipelines.cli.output import AsJson, Folder, cell_text, print_json, print_table
from pipelines.garbage import import_for_good

if TYPE_CHECKING:
    from concurrent.futures import ProcessPoolExecutor as Pool

    from aislewise.runs.records import Failure
    from aislewise.workspace import Workspace

MOST_ROWS, MOST_GAPS = 30, 3


def demo(folder: Annotated[Path, typer.Argument(metavar="[DIR]")] = Path("demo"), as_json: AsJson = False) -> None:
    """Build a workspace from the Complete Journey logs, and run it."""
    from aislewise.demo.build import build_demo
    from pipelines.workers import compiling_ahead

    with compiling_ahead() as workers:
        build_demo(folder)
        _say(f"The demo's workspace is {folder}")
        _run(folder, [], None, force=False, as_json=as_json, workers=workers)


def run(
    folder: Folder = Path(),
    store: Annotated[list[str] | None, typer.Option(metavar="ID", help="Only this store. Repeat for more.")] = None,
    as_of: Annotated[
        datetime | None, typer.Option(formats=["%Y-%m-%d"], metavar="DATE", help="End the window on this day.")
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="Run stores whose inputs have not changed, too.")] = False,
    as_json: AsJson = False,
) -> None:
    """Take in new exports and refresh the stores whose inputs changed."""
    _run(folder, store or [], as_of.date() if as_of else None, force=force, as_json=as_json)


def _run(
    folder: Path, asked: list[str], as_of: date | None, *, force: bool, as_json: bool, workers: "Pool | None" = None
) -> None:
    from aislewise.warehouse import check_format
    from aislewise.workspace import Workspace

    workspace = Workspace.open(folder)
    try:
        _ = workspace.settings
        check_format(workspace)
    except InputError as error:
        _alert(workspace, str(error))
        raise
    stores, failures = _night(workspace, asked, as_of, force, workers)
    if as_json:
        report = str(workspace.reports / "index.html")
        print_json(
            {"ran": stores, "failed": {name: failure.reason for name, failure in failures.items()}, "report": report}
        )
    else:
        if stores:
            _print_status(workspace, stores[:MOST_ROWS])
        print(f"Report: {workspace.reports / 'index.html'}")
    for name, failure in failures.items():
        _say(f"Error: store {name}: {failure.reason}")
    if failures:
        raise typer.Exit(2 if all(failure.users_mistake for failure in failures.values()) else 1)


def status(folder: Folder = Path(), as_json: AsJson = False) -> None:
    """Show each store's state, the data held and its latest proposal."""
    from aislewise.runs.status import statuses
    from aislewise.warehouse import open_doubts
    from aislewise.workspace import Workspace

    workspace = Workspace.open(folder)
    if as_json:
        return print_json(
            {"stores": [store.as_json() for store in statuses(workspace)], "doubts": open_doubts(workspace)}
        )
    _print_status(workspace)


def _night(
    workspace: "Workspace", asked: list[str], as_of: date | None, force: bool, workers: "Pool | None"
) -> tuple[list[str], dict[str, "Failure"]]:
    """Returns the stores that ran, and those that failed."""
    from pipelines.progress import show_compiling

    _say("Reading the inbox")
    import_for_good("pipelines.runner")
    from aislewise.runs.inputs import Night
    from aislewise.runs.status import intake_troubles
    from aislewise.warehouse import intake_state
    from pipelines.runner import Runner

    show_compiling()
    runner = Runner(workspace.root, as_of)
    taken = runner.take_in()
    _require_success(workspace, taken.failure)
    intake, night = intake_state(workspace), Night(workspace, as_of)
    aside = "".join(f", {count:,} {reason}" for reason, count in sorted(intake.set_aside.items()))
    _say(
        f"{intake.lines_read:,} lines held: {intake.lines_kept:,} kept" + (f"; set aside:{aside[1:]}" if aside else "")
    )
    for trouble in [*taken.warnings, *intake_troubles(intake)]:
        _say(f"Warning: {trouble}")
    for name in asked:
        night.require(name)
    stores = [name for name in dict.fromkeys(asked or sorted(night.held.stores)) if force or night.is_due(name)]
    _say(f"{len(stores):,} of {len(asked or night.held.stores):,} stores to refresh")
    failures = {}
    for done, outcome in enumerate(runner.refresh(stores, workers), 1):
        name = str(outcome.store)
        page = f": {night.report_folder(name) / 'index.html'}" if as_of and not outcome.failure else ""
        ending = "failed" if outcome.failure else "done"
        _say(f"[{done}/{len(stores)}] store {name} {ending} in {outcome.seconds:.0f} s{page}")
        for warning in outcome.warnings:
            _say(f"Warning: {warning}")
        if outcome.failure:
            failures[name] = outcome.failure
    reported = runner.report_chain()
    _require_success(workspace, reported.failure)
    for warning in reported.warnings:
        _say(f"Warning: {warning}")
    if not night.held.stores:
        raise InputError("no export with sales has been taken in", file=workspace.inbox, remedy="Put one there")
    return stores, failures


def _alert(workspace: "Workspace", reason: str) -> None:
    """Once a day for the same reason."""
    from aislewise.runs.alerts import Alert, tell

    alert = Alert("failure", f"{date.today()} {reason}", f"`aislewise run`: {reason}")
    with suppress(OSError):  # the full disk that stopped the run must not hide its message
        if unsent := tell(workspace, "command", [alert]):
            _say(f"Warning: {unsent}")


def _require_success(workspace: "Workspace", failure: "Failure | None") -> None:
    if failure:
        _say(f"Error: {failure.reason}")
        _alert(workspace, failure.reason)
        raise typer.Exit(2 if failure.users_mistake else 1)


def _say(text: str) -> None:
    """Progress goes to standard error, which leaves standard output to the result."""
    print(cell_text(text), file=sys.stderr, flush=True)


def _print_status(workspace: "Workspace", only: list[str] | None = None) -> None:
    from aislewise.report.figures import money
    from aislewise.runs.status import statuses
    from aislewise.warehouse import open_doubts

    stores = [store for store in statuses(workspace) if only is None or store.store in only]
    rows = []
    for store in stores:
        evidence = store.proposal.headline if store.proposal and store.state == "ready" else None
        gain = f"{evidence.gains[0].key} {evidence.gains[0]}" if evidence and evidence.gains and evidence.moves else ""
        mark = " *" if gain and store.proposal and store.proposal.illustrative else ""
        verdict = evidence.verdict.replace("_", " ") if evidence else ""
        held = [store.baskets, store.sales, store.last_day]
        payoff = evidence.payoff if evidence and evidence.verdict == "change" else None
        sums = (
            [money(value, payoff.currency) for value in (payoff.per_year, payoff.cost)]
            if payoff and payoff.priced
            else ["", ""]
        )
        rows.append([store.store, store.state.replace("_", " "), *held, verdict, *sums, gain + mark])
    print_table(
        [
            "store",
            "state",
            "baskets",
            "sales",
            "last day",
            "verdict",
            "modelled gain a year",
            "cost",
            "held-out change",
        ],
        rows,
    )
    if any(str(row[-1]).endswith("*") for row in rows):
        print("* The floor and the current layout are illustrative, so the gain is too.")
    gappy = sum(bool(store.gaps) for store in stores)
    is_brief = only is not None and gappy > MOST_GAPS
    for store in stores:
        if store.reason and not (only and store.state == "failed"):
            print(cell_text(f"Store {store.store}: {store.reason}"))
        for gap in () if is_brief else store.gaps:
            print(cell_text(f"Store {store.store}: {gap}"))
    if is_brief:
        print(f"{gappy} stores have days that are missing or thin. `aislewise status` names them.")
    for doubt in open_doubts(workspace):
        print(cell_text(f"In doubt: {doubt}"))
