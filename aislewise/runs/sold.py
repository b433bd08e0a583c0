"""A fingerprint of the products as far as they bear on one store."""

import json
from contextlib import suppress

import polars as pl

from aislewise.files import digest
from aislewise.names import store_key
from aislewise.runs.window import Window
from aislewise.warehouse import Catalogue, sold_products
from aislewise.workspace import Workspace


def sold_fingerprint(workspace: Workspace, store: str, window: Window, catalogue: Catalogue, data: str) -> str:
    """Of the hierarchy, and of the place in it of each product that the store sold in the window.

    That takes reading the store's lines, so it is remembered for this ``catalogue`` and ``data`` fingerprint.
    """
    note = workspace.warehouse / "derived" / ".sold" / f"{store_key(store)}.json"
    key = digest(catalogue.fingerprint, data)
    with suppress(OSError, ValueError, KeyError, TypeError):
        return str(json.loads(note.read_bytes())[key])
    sold = sold_products(workspace, store, window.first, window.last)
    own = Catalogue(catalogue.products.filter(pl.col("product_key").is_in(sold.implode())))
    fingerprint = digest(catalogue.groups.rows(), own.fingerprint)
    with suppress(OSError):  # A note that is lost or torn is worked out again.
        note.parent.mkdir(parents=True, exist_ok=True)
        note.write_text(json.dumps({key: fingerprint}), encoding="utf-8")
    return fingerprint
