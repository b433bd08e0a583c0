"""The yardstick, against a store worked by hand and against the walks' exact means."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from aislewise.baskets import Baskets
from aislewise.documents import validate
from aislewise.money.cost import cost_of
from aislewise.money.trade import Trade, days_open_a_year
from aislewise.money.yardstick import Yardstick
from aislewise.settings import Money
from aislewise.shoppers.trails import points_of, trails_of
from aislewise.shoppers.trips import DIRECT, RANDOM, WANDERING, _detour
from aislewise.shoppers.walks import walks_of
from aislewise.store.description import Store
from aislewise.store.floor import Floor
from aislewise.store.goods import Goods
from aislewise.store.history import Era
from tests.builders import basket_frame
from tests.store.shops import fixture, floor_of

# One blind aisle, with the door and the till at its mouth. A trip passes every slot up to its furthest stop.
DOOR = [{"x": 1.6, "y": 0}]
WALL = fixture("W", "wall", 0.3, 6, "right", ["a", "b", "c", ""], 2)
CORRIDOR = validate(Floor, {"width": 2.6, "depth": 10, "fixtures": [WALL], "entrances": DOOR, "tills": DOOR})
GOODS = [Goods(name="a", margin=0.5), Goods(name="b", elasticity=0.3), Goods(name="c", unplanned=0.4, margin=0.1)]
STORE = Store(floor=CORRIDOR, goods=GOODS)
BASKETS = [["a"]] * 4 + [["b"]] * 3 + [["c"]] * 2 + [["a", "c"]]
NEW = STORE.read({"W-1": "c", "W-2": "a", "W-3": "b", "W-4": "b"})


def yardstick_of(store=STORE, baskets=BASKETS, eras=(), days=10, trips=1):
    held = Baskets.of(basket_frame(baskets, days=days, price=2.0), store.hierarchy)
    return Yardstick(store, Trade.of(held, store, eras, 100, 10_000), trips)


def test_a_store_worked_by_hand():
    """Ten days of one basket each, and a year of 100 days: a, b and c sell 100, 60 and 60."""
    yardstick = yardstick_of()
    now, new = yardstick.footfall(STORE.holds), yardstick.footfall(NEW)
    assert yardstick.margins(now) == pytest.approx(np.tile([50, 15, 6], (3, 1)))
    # Now all 5 trips without a pass it; b is passed by the 3 trips to c, of 7 without it; nobody else passes c.
    assert yardstick.reach(now)[DIRECT] == pytest.approx([1, 3 / 7, 0])
    # Then a is passed by the 3 trips to b, of 5; nobody else passes b; all pass c.
    assert yardstick.reach(new)[DIRECT] == pytest.approx([3 / 5, 0, 1]) == yardstick.reach(new)[RANDOM]
    by_hand = [50 * (0.65 / 1.05) ** 0.2, 15 * 2**0.3 * (0.05 / (3 / 7 + 0.05)) ** 0.2, 6 * (1.05 / 0.05) ** 0.4]
    assert yardstick.margins(new)[DIRECT] == pytest.approx(by_hand)
    # There and back to y = 3, 5 and 7.
    assert yardstick.walk(now) == pytest.approx((4 * 6 + 3 * 10 + 3 * 14) / 10)


def test_the_cost_is_labour_and_a_dip_in_what_moved():
    money, margins = Money(hours_per_slot=2, hourly_cost=15, dip=0.1, dip_weeks=365.25 / 7 / 2), np.array([50, 15, 6])
    assert cost_of(STORE, STORE.holds, NEW, margins, money) == pytest.approx((4, 8, 120, 71 * 0.1 / 2))
    grown = STORE.holds | {"W-4": ("c",)}
    assert cost_of(STORE, STORE.holds, grown, margins, money) == (1, 2, 30, 0)


def test_sales_made_under_an_earlier_layout_score_as_made_under_it():
    adopted = STORE.changed(current={slot: lot[0] for slot, lot in NEW.items()})
    before = yardstick_of(adopted, eras=[Era(date.min, STORE.holds), Era(date(2026, 1, 1), NEW)])
    assert before.margins(before.footfall(STORE.holds))[WANDERING] == pytest.approx([50, 15, 6])
    assert before.margins(before.footfall(NEW)) == pytest.approx(yardstick_of().margins(before.footfall(NEW)))
    # From the 8th day on, only the three baskets with c were bought: 20 of a and 60 of c.
    both = yardstick_of(adopted, eras=[Era(date.min, STORE.holds), Era(date(2025, 1, 8), NEW)])
    by_hand = [40 * (0.65 / 1.05) ** 0.2 + 10, 15 * 2**0.3 * (0.05 / (3 / 7 + 0.05)) ** 0.2, 6]
    assert both.margins(both.footfall(NEW))[DIRECT] == pytest.approx(by_hand)


GRID = validate(Floor, {"aisles": 5, "aisle_length": 10, "slot_length": 2})
TABLES = floor_of(
    [
        fixture("T", "table", 6, 6, "all", ["", ""], depth=2),
        fixture("W", "wall", 0.3, 6, "right", [""] * 3, 2),
        fixture("E", "wall", 11.7, 6, "left", [""] * 3, 2),
    ]
)


@pytest.mark.parametrize("floor", [GRID, TABLES])
def test_the_sampled_walks_pass_what_the_exact_means_say(floor):
    walks, points = walks_of(floor), points_of(walks_of(floor)).slots
    passed = trails_of(walks).passed[np.ix_(points, points)]
    sampled = np.stack(
        [(passed[..., p >> 6] >> np.uint64(p & 63) & np.uint64(1)).mean(axis=2) for p in points], axis=-1
    )
    plain = [slot for slot in range(len(points)) if slot not in walks.island_nodes]
    exact = walks.passing()[:-2, :-2]
    # The exact means leave out the point that a walk starts from.
    errors = np.where(sampled[range(len(points)), range(len(points))][:, None], 0, sampled - exact)[
        np.ix_(plain, plain)
    ]
    assert exact.max() == pytest.approx(1) and abs(errors.mean()) < 0.005 and np.abs(errors).mean() < 0.03


@pytest.mark.filterwarnings("ignore:overflow")
def test_wandering_adds_28_percent():
    trails, rng, direct, added = trails_of(walks_of(GRID)), np.random.default_rng(0), 0.0, 0.0
    for (a, b), luck in zip(
        rng.choice(trails.shelf_points, (6000, 2)), rng.integers(0, 2**64, 6000, np.uint64), strict=True
    ):
        direct += trails.distance[a, b]
        if (by := _detour(trails, a, b, luck)) >= 0:
            added += trails.distance[a, by] + trails.distance[by, b] - trails.distance[a, b]
    assert added / direct == pytest.approx(0.28, abs=0.015)


def test_a_true_pick_order_is_followed():
    yardstick = yardstick_of(baskets=[["a", "b", "c"]])
    trade = replace(yardstick.trade, item=np.array([2, 0, 1]), in_pick_order=True)
    picked = Yardstick(STORE, trade, 1)
    assert yardstick.walk(yardstick.footfall(STORE.holds)) == pytest.approx(14)
    assert picked.walk(picked.footfall(STORE.holds)) == pytest.approx(7 + 4 + 2 + 5)


def test_closing_days_shorten_the_year_and_missing_days_do_not():
    days = np.arange(70)
    assert days_open_a_year(days[days % 7 != 3]) == pytest.approx(365.25 * 6 / 7)
    assert days_open_a_year(np.delete(days, range(20, 32))) == 365.25 and days_open_a_year(None) is None
