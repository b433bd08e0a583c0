"""Missing and thin days: which they are, where they are named, and what they count as."""

from datetime import date, timedelta

import pytest

from aislewise.baskets import Baskets
from aislewise.demand import Demand
from aislewise.intake.gaps import find_gaps
from aislewise.report.chain import write_chain_report
from aislewise.runs.status import statuses
from aislewise.warehouse import open_doubts, store_baskets, store_gaps

MONDAY = date(2025, 3, 3)


def day(number):
    return MONDAY + timedelta(number)


def gaps(counts, closed=()):
    receipts = {day(i): count for i, count in enumerate(counts) if count}
    return find_gaps(receipts, day(-30), day(len(counts) - 1), closed)


def test_closing_days_and_quiet_weekdays_are_no_gaps():
    assert gaps([100, 100, 0, 100, 100, 20, 0] * 6).sentences() == []


def test_a_run_of_missing_days_is_one_gap_across_a_closing_day():
    counts = [100, 100, 100, 100, 100, 100, 0] * 6
    counts[11:16], counts[23], counts[30], counts[-2] = [0] * 5, 0, 12, 0
    found = gaps(counts)
    assert found.missing == [(day(11), day(15)), (day(23), day(23)), (day(40), day(40))]
    assert found.thin == {day(30): (12, 100)}
    assert gaps(counts, [day(23), day(30), "Saturday"]).missing == [(day(11), day(15))]


def test_a_holiday_of_every_year_is_no_gap():
    counts = [0 if (day(i).month, day(i).day) == (12, 25) else 50 for i in range(700)]
    assert gaps(counts).missing == []
    assert gaps(counts[:400]).missing == [(date(2025, 12, 25),) * 2]


def test_a_tiny_store_has_empty_days_by_chance_but_not_empty_weeks():
    counts = [1, 0, 2, 1, 0, 0, 1, 3, 1, 0] * 4
    assert gaps(counts[:-1]).sentences() == []
    assert gaps(counts[:-1] + [0] * 18 + [1]).missing == [(day(39), day(56))]


@pytest.mark.parametrize("length", [12, 28], ids=["in lots", "by day"])
def test_gaps_are_named_and_do_not_lower_daily_sales(shop, length):
    counts = [30] * length
    counts[3:5], counts[8] = [0, 0], 3
    shop.deliver("a.csv", *(f"A,{day(i)},{n},tea,2" for i, count in enumerate(counts) for n in range(count)))
    shop.take_in()
    missing, thin = store_gaps(shop.ws, "A", None, None)
    assert "2025-03-06 to 2025-03-07" in missing
    assert "2025-03-11 (3 of about 30)" in thin
    assert statuses(shop.ws)[0].as_json()["gaps"] == [missing, thin]
    assert missing in write_chain_report(shop.ws)[0].read_text(encoding="utf-8")
    held = store_baskets(shop.ws, "A")
    assert Demand.of(Baskets.of(held.frame, held.hierarchy)).sales_per_day(["tea"]) == pytest.approx([60])
    shop.configure('closed_days = [2025-03-06, "2025-03-07", 2025-03-11]')
    assert store_gaps(shop.ws, "A", None, None) == []


def test_store_ids_that_differ_in_case_are_in_doubt_across_files(shop):
    shop.deliver("a.csv", "North,2025-03-03,1,tea,2")
    shop.take_in()
    assert open_doubts(shop.ws) == []
    shop.deliver("b.csv", "NORTH,2025-04-03,1,tea,2")
    shop.take_in()
    assert "'NORTH', 'North' differ only in letter case" in open_doubts(shop.ws)[0]
    assert "letter case" in write_chain_report(shop.ws)[0].read_text(encoding="utf-8")
