"""Making a workspace from a user's exports."""

import os
import shutil
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count
from pathlib import Path

import polars as pl

from aislewise.errors import InputError, listing
from aislewise.files import atomic, file_digest, write_text
from aislewise.intake.catalogue import GROUPS, Catalogue, Exclusions, has_groups
from aislewise.intake.log import placeholder_notes
from aislewise.intake.products import read_products, write_products
from aislewise.settings import Settings
from aislewise.setup.questions import Ask, settled_survey
from aislewise.setup.settings_file import settings_text
from aislewise.setup.survey import Survey
from aislewise.warehouse.inbox import list_inbox
from aislewise.workspace import Workspace

NO_CATEGORIES = (
    "The logs give no categories, so each product is its own. That has a cost: few pairs of single products sell "
    "together often enough to be rated, the evidence for each is thin, and a layout may scatter goods that belong on "
    "one shelf. Fill in subcategory and category in products.csv, which lists the best sellers first. Once any is "
    "filled in, products left blank are left out. Then name the new groups in the plan under stores/."
)


@dataclass(frozen=True, eq=False)
class NewWorkspace:
    workspace: Workspace
    survey: Survey
    hierarchy: dict[str, list[str]]
    weights: dict[str, float]
    """Each subcategory's sales, or its lines where the logs have no amounts."""
    notes: list[str]


def make_workspace(
    folder: Path, logs: Sequence[Path], products: Sequence[Path], settings: Settings, ask: Ask | None = None
) -> NewWorkspace:
    """The inbox, products.csv and aislewise.toml. Nothing is written unless every file can be read."""
    ws = Workspace(folder.resolve())
    if ws.settings_file.exists():
        remedy = f"Copy new exports into {ws.inbox}, or name a new folder"
        raise InputError("there is a workspace here already", file=ws.root, remedy=remedy)
    if ws.root.is_file():
        raise InputError("is a file", file=folder, remedy="Name the workspace's folder first, then the logs")
    products = products or [path for path in [ws.products_file] if path.exists()]
    if ws.products_file.exists() and ws.products_file not in [path.resolve() for path in products]:
        raise InputError("would be overwritten", file=ws.products_file, remedy="Move it, or name a new folder")
    listed = read_products(products, settings.formats.encoding, settings.formats.reading) if products else None
    files = _files(logs, products)
    survey = settled_survey(files, settings, listed, ask)
    if not survey.stores:
        raise InputError("no line is a sale", file=files[0], remedy="See why with `aislewise inspect`")
    catalogue = Catalogue.of(listed, survey.products).without(Exclusions.of(settings.intake.exclude, listed))
    sold = survey.products.join(catalogue.group_of, "product_key", how="left")
    if sold["group"].count() == 0:
        cause = f"none of the logs' products, such as {listing(sold['product'], 3)}, is listed here"
        raise InputError(cause, file=products[0] if products else None, remedy="Use the same ids or names in both")
    own = catalogue.products.sort("category", "subcategory", "product")
    if listed is None and not has_groups(sold):
        own = sold.sort("sales", "lines", "product", descending=[True, True, False], nulls_last=True)
        if own.height > GROUPS:
            write_products(own, ws.products_file)
            cause = (
                f"the logs' {own.height:,} products have no categories, and a layout takes at most {GROUPS:,} groups"
            )
            remedy = "This file lists them, best sellers first. Fill in their categories, and run this command again"
            raise InputError(cause, file=ws.products_file, remedy=remedy)
    made = NewWorkspace(ws, survey, catalogue.hierarchy, _weights(sold, catalogue), _notes(survey, sold, listed))
    for path in files:
        _copy_in(path, ws.inbox)
    if not ws.products_file.exists():
        write_products(own if listed is None else listed, ws.products_file)
    write_text(ws.settings_file, settings_text(survey))
    return made


def _files(logs: Sequence[Path], products: Sequence[Path]) -> list[Path]:
    files = [file for log in logs for file in ([log / name for name in list_inbox(log)] if log.is_dir() else [log])]
    files = [file for file in files if file.resolve() not in [path.resolve() for path in products]]
    if not files:
        raise InputError("holds no exports", file=logs[0], remedy="Name one or more till logs")
    return files


def _weights(sold: pl.DataFrame, catalogue: Catalogue) -> dict[str, float]:
    measure = "sales" if sold["sales"].sum() else "lines"
    sums = dict(sold.group_by("group").agg(pl.sum(measure).round(2)).rows())
    return {name: float(sums.get(i, 0)) for i, name in enumerate(catalogue.groups["subcategory"])}


def _notes(survey: Survey, sold: pl.DataFrame, listed: pl.DataFrame | None) -> list[str]:
    notes = [note for export in survey.exports for note in export.notes] + placeholder_notes(sold["product"])
    if listed is None and not has_groups(sold):
        notes.append(NO_CATEGORIES)
    unknown = sold.filter(pl.col("group").is_null()).sort("sales", "lines", "product", descending=True)
    if unknown.height:
        share = int(unknown["lines"].sum()) / int(sold["lines"].sum())
        notes.append(f"{share:.1%} of lines have a product with no category: {listing(unknown['product'], 5)}.")
    return list(dict.fromkeys(notes))


def _copy_in(path: Path, inbox: Path) -> None:
    """Keeps the file's time, which is its place in the order of delivery."""
    if path.resolve().is_relative_to(inbox):
        return
    name = path.name.lstrip(".")
    for target in (inbox / (f"{n}-{name}" if n > 1 else name) for n in count(1)):
        if not target.exists():
            with atomic(target) as scratch:
                shutil.copyfile(path, scratch)
                os.utime(scratch, ns=(path.stat().st_atime_ns, path.stat().st_mtime_ns))
            return
        if file_digest(target) == file_digest(path):
            return
