"""``layout``, ``whatif`` and ``adopt``: what stands where in one store."""

from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from aislewise.errors import InputError
from pipelines.cli.output import AsJson, Folder, cell_text, print_json, print_table

if TYPE_CHECKING:
    from aislewise.store.history import Adoption

StoreId = Annotated[str, typer.Option("--store", metavar="ID")]
ProposalId = Annotated[str | None, typer.Option("--proposal", help="A kept proposal's id. Default: the latest.")]
Steps = Annotated[int | None, typer.Option("--step", metavar="N", help="Only the proposal's first N steps.")]


def layout(
    store: StoreId,
    out: Annotated[Path, typer.Option(metavar="SHEET", help="The .csv or .xlsx file to write.")],
    folder: Folder = Path(),
    proposed: Annotated[bool, typer.Option("--proposed", help="The proposal, not the current layout.")] = False,
    step: Steps = None,
    proposal: ProposalId = None,
    as_json: AsJson = False,
) -> None:
    """Write what stands in each slot as a sheet, to edit in a spreadsheet."""
    from aislewise.runs.shelving import Shelving
    from aislewise.store.layout_sheet import write_layout_sheet
    from aislewise.workspace import Workspace

    shelving = Shelving.open(Workspace.open(folder), store)
    description, model = shelving.description, shelving.floor_model
    holds = description.holds
    if proposed or proposal or step is not None:
        chosen = shelving.proposal(proposal)
        holds = shelving.proposed(chosen, next(filter(shelving.plan.is_on_floor, chosen.models), model), step)
    write_layout_sheet(out, description, holds)
    if as_json:
        return print_json(
            {"store": store, "slots": len(description.shelves), "sheet": str(out), "notes": description.notes}
        )
    for note in description.notes:
        print(cell_text(f"Note: {note}"))
    print(f"Written to {out}. Edit it, then try it with `aislewise whatif`.")


def whatif(
    store: StoreId,
    paths: Annotated[list[Path], typer.Argument(metavar="[DIR] SHEET", help="The workspace, and a layout sheet.")],
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="A folder for a page with both plans.")] = None,
    as_json: AsJson = False,
) -> None:
    """Score an edited layout sheet beside the current layout, and list the rules that it breaks."""
    from aislewise.report.figures import money_sentence
    from aislewise.runs.whatif import what_if
    from aislewise.workspace import Workspace

    if len(paths) > 2 or paths[-1].is_dir():
        raise InputError("one layout sheet is needed", remedy="Write one with `aislewise layout`, and name it last")
    tried = what_if(Workspace.open(paths[0] if len(paths) > 1 else Path()), store, paths[-1])
    payoff = tried.payoff
    if out:
        from aislewise.report.whatif import write_whatif

        write_whatif(tried, f"Store {store}: {paths[-1].name}", out)
    if as_json:
        gains = [gain.model_dump(include={"key", "change", "low", "high"}) for gain in tried.gains]
        found = {"store": store, "slots_moved": payoff.slots, "broken": tried.broken, "gains": gains}
        return print_json(found | payoff.in_money() | {"notes": tried.store.notes})
    rows = [[g.label, f"{g.change:+.2%}", f"{g.low:+.2%} to {g.high:+.2%}"] for g in tried.gains]
    print_table(["measure", "change", "interval"], rows, f"{payoff.slots} slots change")
    lines = [money_sentence(payoff), *(f"Note: {note}" for note in tried.store.notes)]
    lines += [f"Broken: {text}" for text in tried.broken] or ["It keeps every rule."]
    print(*map(cell_text, filter(None, lines)), sep="\n")
    print(f"Drawn in {out / 'index.html'}" if out else "Add --out DIR to have it drawn.")


def adopt(
    store: StoreId,
    folder: Folder = Path(),
    proposal: ProposalId = None,
    model: Annotated[list[str] | None, typer.Option(help="Only this model's layout. Repeat for more.")] = None,
    step: Steps = None,
    sheet: Annotated[Path | None, typer.Option(help="A layout sheet, in place of a proposal.")] = None,
    on: Annotated[
        datetime | None,
        typer.Option(formats=["%Y-%m-%d"], metavar="DATE", help="The day on which the shelves moved. Default: today."),
    ] = None,
    undo: Annotated[bool, typer.Option("--undo", help="Go back one adoption.")] = False,
    as_json: AsJson = False,
) -> None:
    """Record a proposal, its first steps or a sheet as the store's current layout."""
    from aislewise.runs import adopt as adopting
    from aislewise.workspace import Workspace

    if sum(map(bool, (undo, sheet, proposal or model or step is not None))) > 1:
        raise InputError("these flags do not go together", remedy="Adopt a proposal, or a --sheet, or --undo")
    workspace, day, broken = Workspace.open(folder), on.date() if on else None, list[str]()
    if undo:
        return _say_undone(store, adopting.undo(workspace, store, day), as_json)
    if sheet:
        done, broken = adopting.adopt_sheet(workspace, store, sheet, day)
    else:
        done = adopting.adopt(workspace, store, proposal, model or (), steps=step, on=day)
    if as_json:
        found = {"store": store, "proposal": done.proposal, "models": done.models, "steps": done.steps}
        return print_json(found | {"on": str(done.on), "moved": done.moved, "broken": broken})
    what = f"The sheet {done.sheet}" if sheet else f"Proposal {done.proposal} ({', '.join(done.models)})"
    what += f", up to step {step}," * (step is not None)
    for text in broken:
        print(cell_text(f"Warning: {text}"))
    print(cell_text(f"{what} is now the current layout in {workspace.store_file(store)}, as of {done.on}."))
    print("The next run measures against it." if done.sales_floor or not done.after else "No goods have moved.")


def _say_undone(store: str, undone: "Adoption | None", as_json: bool) -> None:
    if as_json:
        days = {"undone": str(undone.on), "on": str(undone.undone)} if undone else {"undone": None, "on": None}
        return print_json({"store": store, **days})
    print(f"The adoption{f' of {undone.on}' if undone else ''} is undone, and the layout before it is current again.")
    if undone and undone.undone != undone.on:
        print(f"Sales from {undone.on} until {undone.undone} count as made under the undone layout.")
