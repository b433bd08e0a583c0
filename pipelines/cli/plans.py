"""``plan``: draw a floor, to check it by eye."""

from pathlib import Path
from typing import Annotated

import typer

from aislewise.errors import InputError
from pipelines.cli.output import AsJson, print_json, print_table


def plan(
    file: Annotated[Path, typer.Argument(help="A store, plan or problem file with a floor table, or a DXF drawing.")],
    out: Annotated[Path, typer.Option(help="The drawing to write: .svg, .dxf or .geojson.")] = Path("plan.svg"),
    goods: Annotated[
        bool, typer.Option("--goods", help="Show what stands there now, not the fixtures' names.")
    ] = False,
    as_json: AsJson = False,
) -> None:
    """Check a floor plan and draw it, with its fixtures and walkways."""
    from aislewise.documents import validate
    from aislewise.pictures.floor import draw_floor
    from aislewise.report.section import write_drawing
    from aislewise.runs.store_file import read_store_file
    from aislewise.shoppers.walks import walks_of
    from aislewise.store.floor import Floor

    if out.suffix.lower() not in (".svg", ".dxf", ".geojson") or out.resolve() == file.resolve():
        raise InputError("cannot write the drawing there", file=out, remedy="Name a new .svg, .dxf or .geojson file")
    table = {"drawing": file.resolve()} if file.suffix.lower() == ".dxf" else read_store_file(file).floor
    if table is None:
        raise InputError("there is no [floor] table", file=file, remedy="Add one; docs/stores.md shows three ways")
    floor = validate(Floor, table, file, "floor")
    try:
        walks_of(floor)
    except InputError as error:
        raise error.in_file(file) from None
    held = {slot.name: (slot.holds, slot.holds) for slot in floor.slots if slot.holds}
    write_drawing(draw_floor(floor, goods=held if goods else None), out)
    runs = [{"name": run.name, "slots": [floor.slots[i].name for i in run.slots]} for run in floor.runs]
    if as_json:
        return print_json(
            {"fixtures": len(floor.fixtures), "slots": len(floor.slots), "runs": runs, "drawing": str(out)}
        )
    rows = [
        [run.name, ", ".join(dict.fromkeys(floor.slots[i].type for i in run.slots)), len(run.slots)]
        for run in floor.runs
    ]
    print_table(["run of shelving", "types", "slots"], rows)
    print(f"{len(floor.fixtures)} fixtures with {len(floor.slots)} slots, all within reach. Drawn in {out}")
