"""The page of a what-if."""

from pathlib import Path

from aislewise.drawing.parts import Figure
from aislewise.files import write_text
from aislewise.pictures.layout import draw_change, draw_layout
from aislewise.report.assumptions import assumption_tables
from aislewise.report.move_list import moves_table
from aislewise.report.pages import render
from aislewise.report.section import write_drawing
from aislewise.runs.whatif import WhatIf
from aislewise.store.moves import shelf_moves


def write_whatif(tried: WhatIf, title: str, folder: Path) -> None:
    """index.html, and the sheet's layout as layout.svg."""
    store, now = tried.store, tried.store.holds
    floors = [
        Figure("Now", draw_change(store, now, tried.holds)),
        Figure("Your sheet", draw_change(store, tried.holds, now)),
    ]
    moves = moves_table(shelf_moves(store.shelves, now, tried.holds))
    write_drawing(draw_layout(store, tried.holds), folder / "layout.svg")
    write_text(
        folder / "index.html",
        render(
            "whatif.html",
            title=title,
            tried=tried,
            floors=floors,
            moves=moves,
            assumptions=assumption_tables(tried.inputs),
        ),
    )
