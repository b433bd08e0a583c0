"""A workspace's catalogue: products.csv, and what the logs say of other products."""

from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import polars as pl

from aislewise.intake.catalogue import Catalogue, Exclusions
from aislewise.intake.products import read_products
from aislewise.warehouse.inbox import Stamp
from aislewise.warehouse.manifest import Manifest, snapshot
from aislewise.warehouse.reading import reading_of
from aislewise.warehouse.storage import Stored, get_frame
from aislewise.workspace import Workspace

Exclude = tuple[tuple[str, tuple[str, ...]], ...]


class _ProductsFile(NamedTuple):
    """All that decides what it lists."""

    path: Path
    stamp: Stamp | None
    encoding: str | None
    reading: int


def read_catalogue(ws: Workspace) -> Catalogue:
    """Excluded products are left out, so that they get no place on the floor."""
    return snapshot(ws, lambda manifest: catalogue_of(ws, manifest))


def catalogue_of(ws: Workspace, manifest: Manifest) -> Catalogue:
    exclude = tuple((reason, tuple(names)) for reason, names in ws.settings.intake.exclude.items())
    return _catalogue(_products_file(ws), ws.warehouse, manifest.products, exclude)


def exclusions_of(ws: Workspace) -> Exclusions:
    return Exclusions.of(ws.settings.intake.exclude, _listed(_products_file(ws)))


def products_stamp(ws: Workspace) -> Stamp | None:
    return Stamp.of(ws.products_file.stat()) if ws.products_file.exists() else None


def _products_file(ws: Workspace) -> _ProductsFile:
    reading = reading_of(ws)
    return _ProductsFile(
        ws.products_file, products_stamp(ws), ws.settings.formats.encoding if reading > 1 else None, reading
    )


@lru_cache(maxsize=2)
def _listed(file: _ProductsFile) -> pl.DataFrame | None:
    return read_products([file.path], file.encoding, file.reading) if file.stamp else None


@lru_cache(maxsize=2)
def _catalogue(file: _ProductsFile, folder: Path, logged: Stored | None, exclude: Exclude) -> Catalogue:
    listed = _listed(file)
    catalogue = Catalogue.of(listed, get_frame(folder, logged) if logged else None)
    return catalogue.without(Exclusions.of({reason: list(names) for reason, names in exclude}, listed))
