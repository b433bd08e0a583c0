"""Panels and changes as people write them."""

from datetime import date

import numpy as np
import polars as pl
import pytest

from aislewise.errors import InputError
from aislewise.lift import Change, Panel, measure_lift
from aislewise.lift.changes_file import read_changes
from aislewise.lift.panel_file import read_panel
from aislewise.settings.intake import Formats
from tests.lift.chains import chain_sales, changes_of, day, planted

HEADER = "store,date,sales\n"
GOODS = """store,date,category,sales,baskets
007,2025-01-13,"Beer, wine",10,4
007,2025-01-13,Tea,5,4
007,2025-01-13,Total,15,4
North,2025-01-14,tea,2,1
North,2025-01-15,Tea,,
NORTH,2025-01-15,,3,2
"""


@pytest.fixture
def write(tmp_path):
    def write(text, encoding="utf-8"):
        (tmp_path / "table.csv").write_text(text, encoding=encoding)
        return tmp_path / "table.csv"

    return write


def test_a_german_export_with_title_and_totals(write):
    text = "Umsätze\n\nFiliale;Datum;Umsatz\nKöln;13.01.2025;1.234,50 €\n;;\nKöln;15.01.2025;2.000\nSumme;;3.234,50\n"
    panel = read_panel(write(text, "utf-16"))
    assert (panel.stores, panel.first_day, panel.period_days) == (["Köln"], date(2025, 1, 13), 1)
    np.testing.assert_equal(panel.sales, [[1234.5, np.nan, 2000]])


def test_an_empty_cell_in_a_regular_category_is_no_drop_in_sales(write):
    rows = [f"1,{day(0, i)},Tea,{'' if i == 3 else 5}\n1,{day(0, i)},Bread,10\n" for i in range(12)]
    panel = read_panel(write("store,date,category,sales\n" + "".join(rows)))
    np.testing.assert_equal(panel.sales[0, 2:5], [15, np.nan, 15])


def test_categories_add_up_and_baskets_do_not(write):
    panel = read_panel(write(GOODS))
    assert panel.stores == ["007", "North"]
    np.testing.assert_equal(panel.sales, [[15, np.nan, np.nan], [np.nan, 2, 3]])
    np.testing.assert_equal(panel.baskets, [[4, np.nan, np.nan], [np.nan, 1, 2]])
    np.testing.assert_equal(panel.sales_of(["TEA"]), [[5, 0, 0], [0, 2, 0]])
    assert read_panel(write(GOODS.replace("5,4", "5,3"))).baskets is None


@pytest.mark.parametrize(
    ("column", "shift", "flag"), [("date", 0, False), ("date", 6, True), ("Week ending", 6, False)]
)
def test_a_week_that_holds_the_change_is_on_neither_side(tmp_path, column, shift, flag):
    changes = changes_of([1, 2], day(30, 3))
    week = (pl.col("day").dt.truncate("1w") + pl.duration(days=shift)).alias(column)
    daily = planted(chain_sales().with_columns(sales=100.0), changes, 0.2)
    daily.group_by("store", week).agg(pl.sum("sales")).write_parquet(tmp_path / "weeks.parquet")
    found = measure_lift(read_panel(tmp_path / "weeks.parquet", week_ending=flag), changes)
    assert found.lift == pytest.approx(0.2) and (found.weeks_before, found.due) == (30, day(39, -1))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        (HEADER, "no rows"),
        ("store,date,units\n1,2025-01-13,3\n", "header: there is no column 'sales'"),
        ("store,date,sales,Sales\n1,2025-01-13,3,4\n", "two columns are called"),
        (HEADER + "1,2025-01-13,3\n1,2025-01-14,lots\n", "line 3, column 'sales': 'lots' is not a number"),
        (HEADER + "1,2025-01-13,3\n1,2025-02-30,3\n", "line 3, column 'date': '2025-02-30' is not a date"),
        (HEADER + "1,2025-01-13,3\n,2025-01-14,3\n", "line 3, column 'store': the cell is empty"),
        (HEADER + "1,2025-01-13,3\n1,,3\n", "line 3, column 'date': the cell is empty"),
        (HEADER + "1,2025-01-13,3\n1,2025-01-14,3,50\n", "line 3: the row has 4 cells"),
        (HEADER + "1,2025-01-13,3\n1,2025-01-13,3\n", "line 3: store '1' already has a row for 2025-01-13, on line 2"),
        (HEADER + "1,01/02/2025,3\n", "line 2: .* day-first or month-first.*\\. Pass --date-order"),
        (HEADER + "1,2025-01-01,3\n1,2025-02-01,3\n", "by day or by week"),
        (HEADER + "1,2025-01-06,3\n1,2025-01-13,3\n2,2025-01-14,3\n", "line 4.*another weekday"),
        (HEADER + "1,2025-01-13,0\n", "no dated sales"),
    ],
)
def test_a_bad_panel_is_refused_by_file_and_place(write, text, message):
    with pytest.raises(InputError, match=f"table.csv.*{message}"):
        read_panel(write(text))


def test_changes_with_all_their_columns(write):
    panel = read_panel(write(GOODS))
    text = """Store;Date;End;Categories;Predicted
north;01/02/2025;03/04/2025;beer, wine|TEA;2,5 %
007;02/02/2025;;Tea;0,03
007;02/02/2025;;Beer, wine;3%
"""
    goods = ("Beer, wine", "Tea")
    assert read_changes(write(text), panel, Formats(date_order="dmy")) == [
        Change(store="North", first_day=date(2025, 2, 1), end_day=date(2025, 4, 3), categories=goods, predicted=0.025),
        Change(store="007", first_day=date(2025, 2, 2), categories=goods, predicted=0.03),
    ]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("7,2025-02-01,,,", "column 'store': the sales have no store '7'. Did you mean '007'"),
        ("007,,,,", "column 'date': the cell is empty"),
        ("007,2025-02-01,2025-01-01,,", "column 'end': '2025-01-01' is before the change"),
        ("007,2025-02-01,,Teas,", "column 'categories': .* Did you mean 'Tea'"),
        ("007,2025-02-01,,,3", "column 'predicted': '3' would be 300%. Write it with a % sign"),
        ("North,2025-02-01,,,3%", "column 'date': an earlier row"),
    ],
)
def test_a_bad_change_is_refused_by_file_and_place(write, row, message):
    panel = read_panel(write(GOODS))
    with pytest.raises(InputError, match=f"table.csv, line 3, {message}"):
        read_changes(write(f"store,date,end,categories,predicted\nNorth,2025-02-01,,,\n{row}\n"), panel)


def test_more_sales_from_as_many_baskets():
    sales, changes = chain_sales(), changes_of([1, 2, 3], day(30))
    baskets = sales.select("store", "day", baskets=(pl.col("sales") / 20).round())
    found = measure_lift(Panel.of(planted(sales, changes, 0.1), baskets=baskets), changes)
    assert found.verdict == "lift" and found.baskets.low < 0 < found.baskets.high
