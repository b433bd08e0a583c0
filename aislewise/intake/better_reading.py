"""Telling a workspace that keeps reading 1 what reading 2 would make of an export."""

from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import polars as pl

from aislewise.errors import InputError
from aislewise.intake.export import Export
from aislewise.intake.lines import LINE_SCHEMA
from aislewise.settings import Settings
from aislewise.settings.intake import Columns

COMPARED_LINES = 2000


class Outcome(NamedTuple):
    """Of an export's first rows."""

    figures: dict[str, object]
    names: dict[str, str]


def better_reading(path: Path, settings: Settings) -> str | None:
    """What would change and how to take it, or None if both readings agree. ``settings`` are of reading 1."""
    now = _outcome(path, settings)
    # What `init` detected and wrote down is not the user's word, and would hold the new reading to old mistakes.
    detected = _outcome(path, settings.model_copy(update={"columns": Columns()}).with_keys("formats", shape=None))
    written = {role: name for role, name in settings.columns if name and detected and detected.names.get(role) == name}
    newer = settings.with_keys("formats", reading=2)
    better, steps = _outcome(path, newer), ["set `reading = 2` under [formats]"]
    freed = _outcome(path, newer.with_keys("columns", **dict.fromkeys(written))) if written else None
    if freed and (not better or freed.figures != better.figures):
        stale = [f"`{role}`" for role, name in written.items() if freed.names.get(role) != name]
        better = freed
        steps += [f"remove {' and '.join(stale)} from [columns]"] * bool(stale)
    if not better or (now and now.figures == better.figures):
        return None
    change = "could read it"
    if now:
        changes = [
            f"{key} {new}, not {now.figures[key]}" for key, new in better.figures.items() if new != now.figures[key]
        ]
        change = f"would find in its first lines: {'; '.join(changes)}"
    edits = {"products": "list the products in products.csv", "stores": "give each store its file in stores/"}
    then = [edit for key, edit in edits.items() if now and now.figures[key] != better.figures[key]]
    afterwards = f"Then {' and '.join(then)}, or else start afresh with `init`. " if then else ""
    return (
        f"It is read by its exact headings, as this workspace began. The newer reading, by values, {change}. To take "
        f"it, {' and '.join(steps)}: the inbox is then read again, so first put back any export that has left it. "
        f"{afterwards}`reading = 1` keeps things as they are."
    )


def _outcome(path: Path, settings: Settings) -> Outcome | None:
    with suppress(InputError):
        export = Export(path, settings)
        frames = []
        for frame in export.lines():
            frames.append(frame)
            if frame.height and frame["line"][-1] >= COMPARED_LINES:
                break
        if not export.readers:
            return None
        lines = pl.concat([LINE_SCHEMA.to_frame(), *frames], how="diagonal")
        kept = lines.filter(pl.col("flaw").is_null() & (pl.col("line") <= COMPARED_LINES))
        figures = {
            "baskets": kept["receipt"].n_unique(),
            "products": kept["product_key"].n_unique(),
            "stores": kept["store"].n_unique(),
            "days": kept["day"].drop_nulls().n_unique(),
            "sales": f"{kept['sales'].sum():,.2f}" if kept["sales"].count() else "none",
        }
        return Outcome(figures, export.readers[0].arrangement.names)
    return None
