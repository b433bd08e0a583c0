"""Each awkward case gets a plain verdict or its stated treatment, never a confident wrong number."""

from datetime import date
from xml.etree import ElementTree

import polars as pl
import pytest

from aislewise.errors import InputError
from aislewise.lift import Change, Lift, Panel, measure_lift
from aislewise.lift.changes import in_waves
from aislewise.lift.plot import lift_svg
from tests.lift.chains import chain_sales, changes_of, day, planted, rows_of, scaled

CHANGES = changes_of([1, 2, 3, 4], day(30))
PLAIN = chain_sales()
SALES = planted(PLAIN, CHANGES, 0.1)


def measure(sales=SALES, changes=CHANGES, **options):
    return measure_lift(Panel.of(sales), changes, **options)


def until(end, sales=SALES):
    return sales.filter(pl.col("day") < end)


def has_no_figures(found):
    return [found.lift, found.low, found.high, found.detectable, found.series] == [None] * 4 + [[]]


def test_there_is_only_progress_until_the_last_planned_day():
    for end, done in ((day(29), 0), (day(33, 2), 3), (day(38, -1), 7)):
        found = measure(until(end))
        for one in (found, found.waves[0], *found.waves[0].changes):
            assert (one.verdict, one.weeks_done, one.due) == ("too_early", done, day(38, -1)) and has_no_figures(one)
    assert measure(until(day(38))).verdict == "lift"


def test_later_sales_and_later_changes_leave_a_verdict_as_it_was():
    then, now = measure(until(day(38))), measure(changes=[*CHANGES, *changes_of([9], day(38))])
    assert now.waves[0] == then.waves[0] and now.lift == then.lift
    assert now.waves[1].verdict == "too_early" and "not counted here: 1" in now.notes[-1]


def test_a_misdated_row_does_not_end_the_pilot_and_a_shut_sunday_does_not_prolong_it():
    stray = pl.DataFrame({"store": ["7"], "day": [day(60)], "sales": [5.0]})
    assert measure(pl.concat([until(day(35)), stray])).weeks_done == 5
    assert measure(until(day(38)).filter(pl.col("day").dt.weekday() < 7)).verdict == "lift"


def test_a_wave_waits_for_its_last_store():
    found = measure(until(day(39)), [*CHANGES, *changes_of([5], day(33))])
    assert [one.verdict for one in found.waves[0].changes] == ["too_early"] * 5 and found.weeks_done == 6


@pytest.mark.parametrize(("weeks", "sizes"), [(8, [3, 2]), (2, [2, 2, 1])])
def test_waves_are_closed_before_their_first_verdict(weeks, sizes):
    changes = [Change(store=str(days), first_day=day(0, days)) for days in (28, 0, 13, 27, 55)]
    assert [len(wave) for wave in in_waves(changes, weeks)] == sizes


@pytest.mark.parametrize(
    ("verdict", "sales", "changes"),
    [
        ("too_few_controls", SALES.filter(rows_of(range(1, 9))), CHANGES),
        ("too_few_controls", SALES, changes_of(range(1, 31), day(30))),
        ("short_history", SALES.filter(pl.col("day") > day(22)), CHANGES),
        ("short_history", SALES, changes_of([1], day(-2))),
        ("no_data", SALES, changes_of([1], day(-50))),
        ("no_data", SALES, changes_of(["elsewhere"], day(30))),
        ("no_data", SALES.filter(~rows_of([1, 2, 3, 4], day(33))), CHANGES),
        ("undone", SALES, changes_of([1, 2], day(30), end_day=day(33, 6))),
    ],
)
def test_what_cannot_be_measured_says_why(verdict, sales, changes):
    found = measure(sales, changes)
    assert found.verdict == verdict and has_no_figures(found) and lift_svg(found) == ""


def test_a_missing_day_is_not_a_day_of_no_sales():
    """The changed stores lose their best day in most weeks, by no row, a zero or a scrap."""
    saturdays = rows_of([1, 2, 3, 4], day(30), day(36)) & (pl.col("day").dt.weekday() == 6)
    for sales in (SALES.filter(~saturdays), scaled(SALES, saturdays, 0), scaled(SALES, saturdays, 0.02)):
        found = measure(sales)
        assert found.lift == pytest.approx(measure().lift, abs=0.005)
        assert any("missing days" in note and "'4'" in note for note in found.notes)


def test_closures_openings_and_a_lost_week_leave_the_lift():
    gone = rows_of([1], day(30), day(32)) | rows_of([2], day(10), day(18)) | rows_of([10, 11], day(31))
    gone |= rows_of([3, 12], end=day(15)) | rows_of([13], day(5), day(6)) | rows_of(range(31), day(34), day(35))
    found = measure(SALES.filter(~gone))
    assert found.stores == 4 and found.low < 0.1 < found.high < 0.14 and found.controls == 23
    assert any("shut" in note for note in found.notes)


def test_a_store_that_cannot_be_measured_is_named_and_left_out():
    found = measure(SALES.filter(~rows_of([2], day(31))))
    assert found.stores == 3 and found.notes[0].endswith("Left out: store '2'.")
    assert found.latest("2")[1].verdict == "no_data" and found.latest("9") is None


def test_an_undone_layout_counts_only_while_it_stood():
    changes = changes_of([1, 2, 3, 4], day(30), end_day=day(35, 3))
    found = measure(planted(PLAIN, changes, 0.2), changes)
    assert found.lift == pytest.approx(0.2, abs=0.025) and found.series[-1].week == 4
    assert any("ended early" in note for note in found.notes)


def test_a_second_change_is_measured_against_the_first():
    first, second = changes_of([1, 2, 3], day(12)), changes_of([1, 2, 3], day(30))
    found = measure(planted(planted(PLAIN, first, 0.3), second, 0.1), first + second)
    assert [wave.lift for wave in found.waves] == pytest.approx([0.3, 0.1], abs=0.03)
    assert found.waves[0].changes[0].change.end_day == day(30) and found.waves[1].weeks_before == 18


def test_a_store_that_changes_is_no_control_from_then_on():
    others = changes_of(range(10, 20), day(36)) + changes_of([20], day(5), end_day=day(6)) + changes_of([21], day(38))
    wave = measure(planted(SALES, others, 0.5), CHANGES + others).waves[1]
    assert wave.controls == 15 and wave.low < 0.1 < wave.high


def test_stores_that_were_already_pulling_away_are_a_poor_fit():
    weeks = (pl.col("day") - day(20)).dt.total_days().clip(0) / 7
    found = measure(scaled(PLAIN, rows_of([1, 2, 3, 4]), 1.02**weeks), changes_of([1, 2, 3, 4], day(30), predicted=0.9))
    assert found.verdict == "poor_fit" and found.miss_before > 0.05 and found.shortfall is None


def test_too_small_a_pilot_is_not_called_no_lift():
    assert measure(PLAIN, changes_of([1, 2], day(30), predicted=0.005)).verdict == "too_small"
    assert measure(PLAIN, changes_of([1, 2], day(30), predicted=0.15)).verdict == "no_lift"


def test_a_lift_clearly_below_the_prediction_gets_its_factor():
    found = measure(changes=changes_of([1, 2, 3, 4], day(30), predicted=0.25))
    assert found.verdict == "lift" and found.shortfall.low < 0.4 < found.shortfall.high < 0.55
    assert f"{found.shortfall.factor:.2f} times" in found.reason
    assert measure(changes=changes_of([1, 2, 3, 4], day(30), predicted=0.105)).shortfall is None


def test_sales_that_only_shift_between_categories_show_in_the_share_alone():
    sales = chain_sales(categories=4)
    for store, gains, loses in ((1, "c0", "c1"), (2, "c1", "c2")):
        for category, factor in ((gains, 1.2), (loses, 0.8)):
            sales = scaled(sales, rows_of([store], day(30)) & (pl.col("category") == category), factor)
    found = measure(sales, changes_of([1], day(30), categories=["C0"]) + changes_of([2], day(30), categories=["c1"]))
    assert found.low < 0 < found.high and 0.17 < found.moved.low < 0.2 < found.moved.high
    assert "no store-wide gain" in found.moved.reason


def test_a_result_is_saved_whole_and_drawn_from_what_was_saved():
    found = measure(changes=changes_of([1, 2, 3, 4], day(30), predicted=0.25))
    saved = Lift.model_validate_json(found.model_dump_json())
    assert saved == found and saved.last_day == date(2023, 10, 8)
    title = "<script>&\x01"
    texts = [node.text for node in ElementTree.fromstring(lift_svg(saved, title, saved.predicted)).iter() if node.text]
    assert f"<script>&\ufffd: {found.lift:+.1%} ({found.low:+.1%} to {found.high:+.1%})" in texts
    assert {"4 changed stores", "From 26 controls", "Predicted +25.0%"} <= set(texts)


def test_two_changes_on_one_day_are_refused():
    with pytest.raises(InputError, match="two changes on"):
        measure(changes=CHANGES + CHANGES[:1])
