"""``plan``: draw a floor, to check it by eye."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from aislewise.errors import InputError
from pipelines.cli.output import AsJson, print_json, print_table

if TYPE_CHECKING:
    from aislewise.shoppers.review import Review
    from aislewise.store.floor import Floor


def plan(
    file: Annotated[Path, typer.Argument(help="A store, plan or problem file with a floor table, or a DXF drawing.")],
    out: Annotated[Path, typer.Option(help="The drawing to write: .svg, .dxf or .geojson.")] = Path("plan.svg"),
    goods: Annotated[
        bool, typer.Option("--goods", help="Show what stands there now, not the fixtures' names.")
    ] = False,
    as_json: AsJson = False,
) -> None:
    """Check a floor plan and draw it, with its fixtures and walkways, or with its faults marked."""
    from aislewise.pictures.faults import draw_faults
    from aislewise.pictures.floor import draw_floor
    from aislewise.report.section import write_drawing
    from aislewise.runs.store_file import read_store_file
    from aislewise.shoppers.review import review_floor
    from aislewise.store.floor import Floor
    from aislewise.store.floor.faults import as_one_error

    if out.suffix.lower() not in (".svg", ".dxf", ".geojson") or out.resolve() == file.resolve():
        raise InputError("cannot write the drawing there", file=out, remedy="Name a new .svg, .dxf or .geojson file")
    table = {"drawing": file.resolve()} if file.suffix.lower() in (".dxf", ".dwg") else read_store_file(file).floor
    if table is None:
        raise InputError("there is no [floor] table", file=file, remedy="Add one; docs/stores.md shows three ways")
    review = review_floor(table, file)
    floor, drawing = review.floor, None
    if review.source and out.resolve() == review.source.resolve():
        raise InputError("this is the drawing that the floor is read from", file=out, remedy="Name a new file")
    if isinstance(floor, Floor):
        drawing = draw_floor(floor, goods=_current_goods(file, floor) if goods else None)
    elif not review.is_blank:
        drawing = draw_faults(floor, review.faults, review.has_outline)
    if drawing:
        write_drawing(drawing, out)
    _print_review(review, out if drawing else None, as_json)
    if review.faults:
        raise as_one_error(review.faults)


def _current_goods(file: Path, floor: "Floor") -> dict[str, tuple[str, str]]:
    """Each slot's label and colour group, under the adopted layout if there is one."""
    from aislewise.runs.description import adopted_goods

    held = None if file.suffix.lower() in (".dxf", ".dwg") else adopted_goods(file)
    held = {slot.name: slot.holds for slot in floor.slots if slot.holds} if held is None else held
    return {slot: (text, text) for slot, text in held.items()}


def _print_review(review: "Review", out: Path | None, as_json: bool) -> None:
    """All but the faults' messages for people, which go to standard error."""
    floor = review.floor
    runs = floor.runs if floor.fixtures else []
    if as_json:
        faults = [
            {"message": str(fault), "at": None if fault.at is None else list(fault.at.centroid.coords[0])}
            for fault in review.faults
        ]
        return print_json(
            {
                "fixtures": len(floor.fixtures),
                "slots": len(floor.slots),
                "runs": [{"name": run.name, "slots": [floor.slots[i].name for i in run.slots]} for run in runs],
                "drawing": out and str(out),
                "faults": faults,
                "ignored": review.ignored,
                "notes": review.notes,
            }
        )
    if not review.faults:
        rows = [
            [run.name, ", ".join(dict.fromkeys(floor.slots[i].type for i in run.slots)), len(run.slots)] for run in runs
        ]
        print_table(["run of shelving", "types", "slots"], rows)
    for heading, lines in (("Ignored", review.ignored), ("Assumed", review.notes)):
        if lines:
            print(f"{heading}:", *lines, sep="\n  ")
    counts = f"{len(floor.fixtures)} fixtures with {len(floor.slots)} slots"
    if not review.faults:
        x0, y0, x1, y1 = (edge * floor.metres for edge in floor.geometry.bounds)
        print(f"The floor measures {x1 - x0:.1f} by {y1 - y0:.1f} m.")
        print(f"{counts}, all within reach. Drawn in {out}")
    elif out:
        print(f"Understood {counts}. Drawn in {out}, with the faults marked by their numbers.", flush=True)
