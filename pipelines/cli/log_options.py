"""The options that say how a log is read, for commands that have no workspace to take them from."""

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from aislewise.errors import InputError

if TYPE_CHECKING:
    from aislewise.settings import Settings


class Level(StrEnum):
    product = "product"
    subcategory = "subcategory"
    category = "category"


class Method(StrEnum):
    confidence = "confidence"
    adjusted = "adjusted"


def _reading(text: str, *names: str, metavar: str) -> Any:
    return typer.Option(*names, help=text, metavar=metavar, rich_help_panel="How the log is read", show_default=False)


LogFile = Annotated[Path, typer.Argument(help="A till log: CSV, xlsx, Parquet or JSON Lines, packed or not.")]
Products = Annotated[
    list[Path] | None,
    typer.Option(metavar="FILE", help="Each product's subcategory and category. Repeat it for tables of their names."),
]
SettingsFile = Annotated[Path | None, _reading("An aislewise.toml. Flags override it.", "--settings", metavar="FILE")]
Columns = Annotated[list[str] | None, _reading("Name a column, as in receipt=Bon.", "--column", metavar="ROLE=NAME")]
Formats = Annotated[
    list[str] | None, _reading("Any key of the formats table, as in shape=baskets.", "--format", metavar="KEY=VALUE")
]
DateOrder = Annotated[str | None, _reading("For dates such as 01/02/2025.", metavar="dmy|mdy|ymd")]
Decimal = Annotated[str | None, _reading("The decimal mark in numbers such as 1,250.", metavar=".|,")]
Encoding = Annotated[str | None, _reading("The code page of text that is not Unicode.", metavar="NAME")]
TimeZone = Annotated[str | None, _reading("The stores' zone, such as Europe/Berlin.", metavar="ZONE")]
Exclude = Annotated[list[str] | None, _reading("A product, subcategory or category to set aside.", metavar="NAME")]


def settings_from(
    file: Path | None,
    columns: list[str] | None,
    exclude: list[str] | None,
    time_zone: str | None,
    keys: list[str] | None = None,
    **tables: Any,
) -> "Settings":
    """The file's settings with the flags on top.

    ``keys`` are the ``--format`` flags. ``tables`` holds the others by table and key, None where not given.
    """
    from aislewise.documents import validate
    from aislewise.settings import Settings, read_settings

    document = read_settings(file).model_dump(exclude_unset=True) if file else {}
    for column in columns or ():
        role, equals, name = column.partition("=")
        if not equals:
            raise InputError(f"{column!r} is not ROLE=NAME", place="--column", remedy="Write it as in receipt=Bon")
        document.setdefault("columns", {})[role.strip().lower()] = name.strip()
    for pair in keys or ():
        key, equals, value = pair.partition("=")
        if not equals:
            raise InputError(f"{pair!r} is not KEY=VALUE", place="--format", remedy="Write it as in shape=baskets")
        document.setdefault("formats", {})[key.strip().lower().replace("-", "_")] = value
    if exclude:
        document.setdefault("intake", {}).setdefault("exclude", {}).setdefault("excluded", []).extend(exclude)
    if time_zone:
        document["time_zone"] = time_zone
    for table, flags in tables.items():
        document.setdefault(table, {}).update({key: value for key, value in flags.items() if value is not None})
    return validate(Settings, document)


def as_its_workspace_reads(settings: "Settings", file: Path | None) -> "Settings":
    """A workspace's settings file need not name the reading that the workspace began with."""
    from aislewise.workspace import Workspace

    if not file or settings.formats.reading:
        return settings
    ws = Workspace(file.resolve().parent)
    if ws.settings_file != file.resolve() or not ws.inbox.is_dir():
        return settings
    from aislewise.warehouse.reading import reading_of

    return settings.with_keys("formats", reading=reading_of(ws))


def files_for(log: Path, settings: Path | None, products: list[Path] | None) -> tuple[Path | None, list[Path]]:
    """The settings and products files. A log in a workspace's inbox is read as that workspace reads it."""
    from aislewise.workspace import Workspace

    for ws in map(Workspace, log.absolute().parents):
        if ws.inbox in log.absolute().parents and ws.settings_file.is_file():
            return settings or ws.settings_file, products or [path for path in [ws.products_file] if path.exists()]
    return settings, products or []
