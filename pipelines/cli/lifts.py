"""``pilot`` and ``lift``: plan a trial of a new layout, and measure what it did."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from aislewise.errors import InputError
from pipelines.cli.log_options import DateOrder, Decimal, Encoding
from pipelines.cli.output import AsJson, cell_text, print_json, print_table

if TYPE_CHECKING:
    from aislewise.lift import Change, Estimate, Lift, Panel, Pilot
    from aislewise.settings import LiftSettings
    from aislewise.settings.intake import Formats

STORES_SHOWN = 30
Weeks = Annotated[
    int | None,
    typer.Option(
        min=1, max=52, help="How long the pilot runs. Choose it beforehand. Default: 8, or a workspace's own."
    ),
]
Source = Annotated[
    Path, typer.Argument(metavar="[DIR|PANEL]", help="A workspace, or a table of store, date and sales.")
]
WeekEnding = Annotated[bool, typer.Option("--week-ending", help="A weekly table's dates are its weeks' last days.")]
Changes = Annotated[
    Path | None, typer.Option(metavar="FILE", help="A table of store and date, the first day of each new layout.")
]


def pilot(
    source: Source = Path(),
    stores: Annotated[
        int | None, typer.Option(min=1, help="How many to draw. Default: 5, or a workspace's own.")
    ] = None,
    weeks: Weeks = None,
    gain: Annotated[
        str | None, typer.Option(help="The gain to size a pilot for, such as 2%. Default: a workspace's modelled gain.")
    ] = None,
    moved: Annotated[list[str] | None, typer.Option(metavar="CATEGORY", help="Goods that would move.")] = None,
    changes: Changes = None,
    seed: Annotated[int, typer.Option(min=0)] = 0,
    as_json: AsJson = False,
    week_ending: WeekEnding = False,
    date_order: DateOrder = None,
    decimal: Decimal = None,
    encoding: Encoding = None,
) -> None:
    """Draw the stores for a pilot, and say what lift it could detect."""
    from aislewise.lift import plan_pilot
    from aislewise.lift.changes_file import parse_share, read_changes

    try:
        share = None if gain is None else parse_share(gain)
    except InputError as error:
        error.place = "--gain"
        raise
    formats = _formats(date_order, decimal, encoding)
    panel = _panel(source, formats, week_ending)
    gains: dict[str, float] = {}
    if source.is_dir():
        from aislewise.runs.lift import advised_gains, typical_gain
        from aislewise.workspace import Workspace

        gains = advised_gains(Workspace.open(source))
        share = typical_gain(gains) if share is None else share
    settings = _settings(source)
    weeks, stores = weeks or settings.weeks, stores or settings.pilot_stores
    listed = read_changes(changes, panel, formats) if changes else []
    changed = [change.store for change in (*listed, *_adopted(source, weeks))]
    try:
        plan = plan_pilot(
            panel, stores, weeks, gain=share, categories=moved or (), changed=changed, advised=gains, seed=seed
        )
    except InputError as error:
        raise error.in_file(source) from None
    if source.is_dir() and gain is None:
        modelled = "The gain is the median of the gains in sales modelled for the stores that are advised to change."
        plan.notes.append(modelled if share else "No proposal models a gain in sales. Pass --gain to size a pilot.")
    return print_json(plan.model_dump(mode="json")) if as_json else _print_pilot(plan)


def lift(
    source: Source = Path(),
    changes: Changes = None,
    weeks: Weeks = None,
    plot: Annotated[Path | None, typer.Option(metavar="FILE", help="Draw the comparison in this .svg file.")] = None,
    as_json: AsJson = False,
    week_ending: WeekEnding = False,
    date_order: DateOrder = None,
    decimal: Decimal = None,
    encoding: Encoding = None,
) -> None:
    """Measure what new layouts did to sales, against the stores that did not change."""
    from aislewise.files import write_text
    from aislewise.lift import measure_lift
    from aislewise.lift.changes_file import read_changes
    from aislewise.lift.plot import lift_svg

    weeks = weeks or _settings(source).weeks
    adopted = [] if changes else _adopted(source, weeks)
    if not (changes or adopted):
        remedy = "Pass --changes with a table of store and date, the first day of each new layout"
        remedy += ", or record each reset with `aislewise adopt --on DATE`" * source.is_dir()
        raise InputError("nothing says which stores changed", file=source, remedy=remedy)
    if plot and plot.suffix.lower() != ".svg":
        raise InputError("cannot write the plot there", file=plot, remedy="Name a .svg file")
    formats = _formats(date_order, decimal, encoding)
    panel = _panel(source, formats, week_ending)
    found = measure_lift(panel, read_changes(changes, panel, formats) if changes else adopted, weeks)
    if panel.period_days == 7:
        found.notes.append(f"The sales are read as weeks that begin on {panel.first_day:%A}s.")
    if plot and (drawn := lift_svg(found, predicted=found.predicted)):
        write_text(plot, drawn)
    elif plot:
        found.notes.append(f"With no figures, {plot} was not written.")
    return print_json(found.model_dump(mode="json")) if as_json else _print_lift(found)


def _settings(source: Path) -> "LiftSettings":
    from aislewise.settings import LiftSettings
    from aislewise.workspace import Workspace

    return Workspace.open(source).settings.lift if source.is_dir() else LiftSettings()


def _adopted(source: Path, weeks: int) -> list["Change"]:
    if not source.is_dir():
        return []
    from aislewise.runs.inputs import Night
    from aislewise.runs.lift import adopted_changes
    from aislewise.workspace import Workspace

    return adopted_changes(Night(Workspace.open(source)), weeks)


def _formats(date_order: str | None, decimal: str | None, encoding: str | None) -> "Formats":
    from pipelines.cli.log_options import settings_from

    flags = {"date_order": date_order, "decimal": decimal, "encoding": encoding}
    return settings_from(None, None, None, None, formats=flags).formats


def _panel(source: Path, formats: "Formats", week_ending: bool) -> "Panel":
    if not source.is_dir():
        from aislewise.lift.panel_file import read_panel

        return read_panel(source, formats, week_ending)
    from aislewise.lift.daily_sales import workspace_panel
    from aislewise.workspace import Workspace

    return workspace_panel(Workspace.open(source))


def _print_pilot(plan: "Pilot") -> None:
    _print_lines(f"Change stores {', '.join(plan.stores)}, and leave the other {plan.controls:,} as they are.")
    _print_lines(plan.reason)
    if plan.moved_detectable is not None:
        share = f"a change of {plan.moved_detectable:.1%} in the moved goods' share of sales"
        _print_lines(f"It would find {share}, which is no store-wide gain.")
    if plan.needs:
        rows = [[need.weeks, need.stores or "over half the chain", f"{need.detectable:.2%}"] for need in plan.needs]
        print_table(["weeks", "stores", "detectable"], rows, f"To tell {plan.gain:.2%}")
    _print_lines(*plan.notes)


def _print_lift(found: "Lift") -> None:
    def figures(one: "Estimate") -> list[Any]:
        interval = "" if one.lift is None else f"{one.low:+.1%} to {one.high:+.1%}"
        return [_percent(one.lift), interval, one.verdict.replace("_", " ")]

    columns = ["predicted", "lift", "95% interval", "verdict"]
    changes = [one for wave in found.waves for one in wave.changes]
    if found.lift is not None and 1 < len(changes) <= STORES_SHOWN:
        rows = [[one.change.store, one.change.first_day, _percent(one.predicted), *figures(one)] for one in changes]
        print_table(["store", "changed", *columns], rows)
    if len(found.waves) > 1:
        rows = [
            [
                wave.first_day,
                wave.stores,
                f"{wave.weeks_done} of {wave.weeks}",
                _percent(wave.predicted),
                *figures(wave),
            ]
            for wave in found.waves
        ]
        print_table(["wave", "stores", "weeks", *columns], rows)
    _print_lines(*(one.reason for one in (found, found.moved, found.baskets) if one))
    if found.lift is not None:
        _print_lines(
            f"Changed stores: {found.stores:,}. Controls: {found.controls:,}. "
            f"Weeks: {found.weeks_before} before and {found.weeks} after. Detectable lift: {found.detectable:.1%}."
        )
    if found.miss_before is not None:
        _print_lines(f"On the last weeks before the change, the same comparison finds {found.miss_before:+.1%}.")
    _print_lines(*found.notes)


def _percent(share: float | None) -> str:
    return "" if share is None else f"{share:+.1%}"


def _print_lines(*lines: str) -> None:
    for line in lines:
        print(cell_text(line))
