"""The demo's workspace: the Complete Journey logs in the inbox, and made-up floors for its busiest stores."""

import shutil
from pathlib import Path

import polars as pl

from aislewise.demo.products import demo_data, demo_products
from aislewise.errors import InputError
from aislewise.files import atomic, write_text
from aislewise.workspace import Workspace

FILES = Path(__file__).with_name("plans")
EXPORT = "complete-journey.parquet"
BUSIEST = 12
_MARK = "# The aislewise demo."


def build_demo(folder: Path) -> Workspace:
    """Writes only what is missing, so running the demo again keeps the user's edits."""
    workspace, source = Workspace(folder.resolve()), demo_data("transactions")
    settings = workspace.settings_file
    is_demo = settings.is_file() and settings.read_bytes().startswith(_MARK.encode())
    if not is_demo and folder.is_dir() and any(not path.name.startswith(".") for path in folder.iterdir()):
        raise InputError("this folder is in use, and not by the demo", file=folder, remedy="Name a new or empty one")
    stores = _busiest(source)
    texts = {settings: _packaged("aislewise.toml").replace("stores = []", f"stores = {stores}".replace("'", '"'))}
    texts[workspace.root / "goods.csv"] = _packaged("goods.csv")
    texts |= _plans(workspace.root / "plans") | _store_files(workspace, stores)
    for path, text in texts.items():
        if not path.exists():
            write_text(path, text)
    if not workspace.products_file.exists():
        with atomic(workspace.products_file) as scratch:
            demo_products().write_csv(scratch)
    if not (workspace.inbox / EXPORT).exists():
        with atomic(workspace.inbox / EXPORT) as scratch:
            shutil.copyfile(source, scratch)
    return workspace


def _busiest(source: Path) -> list[str]:
    """The busiest by lines or by receipts, in order of lines."""
    counts = pl.scan_parquet(source).group_by("store_id").agg(lines=pl.len(), receipts=pl.n_unique("basket_id"))
    top = pl.any_horizontal(pl.col("lines", "receipts").rank("min", descending=True) <= BUSIEST)
    return [str(store) for store in counts.filter(top).sort("lines", descending=True).collect()["store_id"]]


def _plans(folder: Path) -> dict[Path, str]:
    supermarket = _packaged("supermarket.toml").replace('["profit"]', '["profit", "visibility", "block", "backroom"]')
    additions = [_packaged(f"{model}.toml").replace("illustrative = true\n", "") for model in ("block", "backroom")]
    return {
        folder / "supermarket.toml": "\n".join([supermarket, *additions]),
        folder / "racetrack.toml": _packaged("racetrack.toml"),
        folder / "aisles.toml": _packaged("aisles.toml"),
    }


def _store_files(workspace: Workspace, stores: list[str]) -> dict[Path, str]:
    """Supermarkets, the last two of them in a group; then a racetrack store and a department store."""
    supermarket = 'extends = "../plans/supermarket.toml"\n'
    texts = [supermarket] * (len(stores) - 4) + [f'{supermarket}group = "twins"\n'] * 2
    texts += [f'extends = "../plans/{plan}.toml"\n' for plan in ("racetrack", "aisles")]
    return {workspace.store_file(store): text for store, text in zip(stores, texts, strict=True)}


def _packaged(name: str) -> str:
    return (FILES / name).read_text(encoding="utf-8")
