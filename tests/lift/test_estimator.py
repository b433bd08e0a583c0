"""The estimator against refits, enumeration and chains whose true lift is known."""

from itertools import combinations

import numpy as np
import pytest
from scipy import stats

from aislewise.lift import Change, Panel, forecast, measure_lift
from aislewise.lift.comparison import Gap
from aislewise.lift.interval import interval
from aislewise.lift.persistence import covariance, forecast_error
from tests.lift.chains import chain_sales, changes_of, day, planted


@pytest.mark.parametrize("controls", [7, 40])
def test_ridge_equals_plain_refits(monkeypatch, controls):
    monkeypatch.setattr(forecast, "PENALTIES", np.array([0.5]))
    random = np.random.default_rng(0)
    features, outcomes = random.normal(size=(controls + 2, 20)), random.normal(size=controls)
    scales = random.uniform(0.5, 2, controls)

    def predict(rows, at):
        design = np.column_stack([np.ones(len(rows)), features[2:][rows]]) / scales[rows, None]
        penalty = np.diag([0] + [0.5 * 20] * 20)
        return np.append(1, at) @ np.linalg.solve(design.T @ design + penalty, design.T @ (outcomes / scales)[rows])

    weights, placebos = forecast._ridge(features, outcomes, scales)
    everyone = np.arange(controls)
    assert weights @ outcomes == pytest.approx([predict(everyone, at) for at in features[:2]])
    left_out = [predict(np.delete(everyone, i), features[2 + i]) for i in everyone]
    assert placebos == pytest.approx((outcomes - left_out) / scales)


def test_persistence_tells_noise_from_drift():
    """More weeks average noise away, as 1/4 + 1/n. Of a random walk only the last week tells anything."""
    steps, weeks = np.random.default_rng(0).normal(size=(2000, 30)), np.arange(-30, 4)
    noise, walk = (covariance(h - h.mean(axis=1, keepdims=True), weeks) for h in (steps, steps.cumsum(axis=1)))
    assert forecast_error(noise, 30, 30) / forecast_error(noise, 30, 1) == pytest.approx((17 / 75) ** 0.5, rel=0.05)
    assert forecast_error(walk, 30, 30) / forecast_error(walk, 30, 1) == pytest.approx(1, rel=0.05)


def gaps_of(values, placebos):
    return [Gap(value, 1.0, placebos, np.zeros(len(placebos)), *[np.zeros(0)] * 3) for value in values]


def test_the_interval_ends_where_a_full_permutation_test_rejects():
    placebos, values = np.random.default_rng(1).normal(size=14), np.array([9.0, -5.0, 1.0, 2.0])
    placebos -= placebos.mean()
    groups = np.array(list(combinations(range(18), 4)))

    def p_value(lift):
        pool = np.concatenate([values - lift, placebos])
        differences = pool[groups].mean(axis=1) - (pool.sum() - pool[groups].sum(axis=1)) / 14
        return np.mean(differences >= differences[0] - 1e-12), np.mean(differences <= differences[0] + 1e-12)

    found = interval(gaps_of(values, placebos))
    tails = p_value(found.centre - found.reach)[0] + p_value(found.centre + found.reach)[1]
    assert found.centre == 1.75 and 0.02 < tails < 0.06


def test_one_store_with_few_controls_gets_students_interval():
    placebos = np.array([-1.0, 1, -1, 1, -1, 1])
    assert interval(gaps_of([0.0], placebos)).reach == pytest.approx(stats.t.ppf(0.975, 5))


@pytest.mark.parametrize("lift", [-0.2, 0.1])
def test_a_planted_lift_is_found_on_staggered_dates(lift):
    changes = [Change(store=str(store), first_day=day(26, 3 * store)) for store in range(1, 6)]
    found = measure_lift(Panel.of(planted(chain_sales(), changes, lift)), changes)
    assert (found.verdict, found.stores, found.controls) == ("lift" if lift > 0 else "loss", 5, 25)
    assert lift - 0.04 < found.low < lift < found.high < lift + 0.04
    after = [point.changed / point.controls for point in found.series if point.week >= 0]
    assert len(after) == 8 and stats.gmean(after) - 1 == pytest.approx(found.lift, abs=1e-3)


def test_sales_with_no_noise_give_the_exact_lift():
    sales = chain_sales(noise=0)
    changes = changes_of([1, 2], day(30))
    assert measure_lift(Panel.of(planted(sales, changes, 0.05)), changes).lift == pytest.approx(0.05, abs=1e-6)
    assert measure_lift(Panel.of(sales), changes).verdict == "no_lift"


@pytest.mark.parametrize(("stores", "changed"), [(40, 5), (8, 2), (30, 22)])
def test_placebos_are_seldom_called_and_the_interval_is_not_idly_wide(stores, changed):
    changes = changes_of(range(1, changed + 1), day(20))
    found = [measure_lift(Panel.of(chain_sales(stores, 28, seed, lost=0.02)), changes) for seed in range(60)]
    assert sum(not one.low < 0 < one.high for one in found) <= 6
    assert np.median([one.high - one.lift for one in found]) < (4.2 if stores < 10 else 3) * np.std(
        [one.lift for one in found]
    )


def test_a_stores_own_season_is_mostly_foreseen_and_not_called_a_lift():
    """The changed stores are by the sea, and sell 30% more in the same weeks each year, as only one control does."""
    sales, changes = chain_sales(weeks=112), changes_of([1, 2, 3], day(104))
    summers = [change for week in (0, 52, 104) for change in changes_of([1, 2, 3, 4], day(week), end_day=day(week + 8))]
    found = measure_lift(Panel.of(planted(sales, summers, 0.3)), changes)
    assert found.verdict != "lift" and abs(found.lift) < 0.1
