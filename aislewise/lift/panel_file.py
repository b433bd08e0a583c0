"""A table of sales by store and date, daily or weekly, as a panel."""

from datetime import timedelta
from pathlib import Path

import polars as pl

from aislewise.errors import InputError
from aislewise.intake.catalogue import commonest
from aislewise.intake.columns import aliases
from aislewise.intake.keys import by_value, fold
from aislewise.lift.columns import CATEGORY, DATE, STORE, Columns, reading
from aislewise.lift.panel import Panel
from aislewise.settings.intake import Formats
from aislewise.tables.sheet import TOTALS
from aislewise.tables.table import column_key

_WEEK_ENDS = ("weekending", "weekendingdate", "weekend", "weekenddate", "weekended")
_NAMES = {
    "store": ["store", *STORE],
    "date": [*DATE, "weekstart", "weekstarting", "weekbeginning", "weekcommencing", "weekof", *_WEEK_ENDS, "week"],
    "sales": ["sales", "weeklysales", "dailysales", *aliases("amount")],
    "category": CATEGORY,
    "baskets": ["baskets", "transactions", "receipts", "customers"],
}


def read_panel(path: Path | str, formats: Formats | None = None, week_ending: bool = False) -> Panel:
    """From ``store``, ``date``, ``sales`` and perhaps ``category`` and ``baskets``.

    The table is weekly if all its dates fall on one weekday. A date is then its week's first day, unless
    ``week_ending`` or the column's name says that it is the last.
    """
    with reading(Path(path)):
        table = Columns(Path(path), _NAMES, ("store", "date", "sales"), formats or Formats())
        rows = pl.DataFrame(
            {"store": _one_spelling(table.ids("store")), "day": table.days("date"), "sales": table.numbers("sales")}
        )
        table.refuse(rows["day"].is_null(), "date", "the cell is empty", "Fill it in, or remove the row")
        if "category" in table.roles:
            rows = rows.with_columns(category=_one_spelling(table.texts("category")))
        if "baskets" in table.roles:
            rows = rows.with_columns(baskets=table.numbers("baskets"))
        _refuse_repeats(table, rows)
        period_days = _period_days(table, rows)
        if week_ending and period_days == 1:
            raise InputError("the dates are days, not weeks", remedy="Leave out --week-ending")
        if period_days == 7 and (week_ending or column_key(table.name("date")) in _WEEK_ENDS):
            rows = rows.with_columns(pl.col("day") - timedelta(6))
        baskets = _baskets(rows) if "baskets" in table.roles else None
        if "category" in table.roles:
            rows = rows.filter(~by_value(rows["category"], lambda names: names.str.contains(TOTALS)))
            rows = _whole_periods(rows) if rows["sales"].has_nulls() else rows
        return Panel.of(rows, period_days, baskets)


def _one_spelling(names: pl.Series) -> pl.Series:
    """Names that differ only in letter case or spacing are one, written as most rows write it."""
    uses = names.alias("name").drop_nulls().value_counts(name="len")
    uses = uses.with_columns(key=fold(uses["name"]))
    if uses["key"].n_unique() == uses.height:
        return names
    return names.replace(uses["name"], commonest(uses, "name", "key"))


def _refuse_repeats(table: Columns, rows: pl.DataFrame) -> None:
    """Adding them up would double the sales of a day that was exported twice."""
    keys = rows.select(pl.exclude("sales", "baskets"))
    if keys.n_unique() == keys.height:
        return
    firsts = keys.with_columns(table.cells["line"]).with_columns(first=pl.min("line").over(keys.columns))
    repeat = firsts.filter(pl.col("line") > pl.col("first")).row(0, named=True)
    cause = f"store {repeat['store']!r} already has a row for {repeat['day']}"
    if "category" in table.roles:
        cause, remedy = f"{cause} and {repeat['category']!r}", "Keep one of the rows, or add them up"
    else:
        remedy = "Keep one of the rows, add them up, or call the column that tells them apart `category`"
    raise InputError(f"{cause}, on line {repeat['first']}", place=f"line {repeat['line']}", remedy=remedy)


def _period_days(table: Columns, rows: pl.DataFrame) -> int:
    days = rows.select("store", "day").unique().sort("store", "day")
    steps = days.select(pl.col("day").diff().dt.total_days().filter(pl.col("store") == pl.col("store").shift()))
    step = steps.select(pl.col("day").quantile(0.25, "lower")).item() or 1
    if step < 6:
        return 1
    if step > 7:
        cause = f"a store's dates are mostly {step:.0f} or more days apart"
        raise InputError(cause, place=f"column {table.name('date')!r}", remedy="Give sales by day or by week")
    weekdays = rows["day"].dt.weekday()
    cause = "the sales are weekly, but {} is on another weekday than most"
    table.refuse(weekdays != weekdays.mode().min(), "date", cause, "Date every week by the same weekday")
    return 7


def _whole_periods(rows: pl.DataFrame) -> pl.DataFrame:
    """An empty cell in a category that the store nearly always sells leaves that period's total unknown."""
    sales = pl.col("sales")
    regular = sales.is_not_null().mean().over("store", "category") >= 0.9
    material = sales.sum().over("store", "category") >= 0.01 * sales.sum().over("store")
    return rows.join(rows.filter(sales.is_null() & regular & material), ["store", "day"], how="anti")


def _baskets(rows: pl.DataFrame) -> pl.DataFrame | None:
    """Categories' baskets overlap and cannot be added up, so they count only if each row repeats the store's."""
    counts = rows.group_by("store", "day").agg(pl.max("baskets"), least=pl.min("baskets"))
    return None if (counts["baskets"] != counts["least"]).any() else counts.drop("least")
