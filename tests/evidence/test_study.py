"""A rebuild is a study, and adjacency alone justifies nothing."""

from dataclasses import replace

import pytest

from aislewise.evidence.record import Evidence, Gain
from aislewise.evidence.study import as_study
from aislewise.evidence.verdict import decide
from aislewise.models import MODELS, get_model
from aislewise.models.store_data import StoreData
from aislewise.settings import Money
from tests.builders import demand_of

DATA = replace(StoreData.of(demand_of([["a"]] * 30, {"a": ["a"]})), money=Money(sample_share=0.5, hourly_cost=30))


def gain(key, change, current=1000.0, **more):
    figures = {"current": current, "proposed": current * (1 + change), "low": change - 0.01, "high": change + 0.01}
    return Gain(
        **{"key": key, "label": key, "higher_is_better": True, "decides": True, "change": change} | figures | more
    )


@pytest.mark.parametrize(("cost", "verdict"), [(None, "keep"), (3_600, "change"), (3_700, "keep")])
def test_a_rebuild_changes_only_if_a_given_cost_is_paid_back_at_the_low_end(cost, verdict):
    """2% of 1,000 a day, at a margin of a quarter on twice the log's trade, is 3,640 in 52 weeks."""
    evidence = as_study(Evidence(verdict="change", reason="", gains=[gain("revenue", 0.03)]), DATA, "racetrack", cost)
    assert evidence.verdict == verdict and evidence.study.per_year == pytest.approx(30 * 0.5 * 365.25)


def test_walking_saved_is_worth_its_hours():
    saved = gain("walk", -0.5, 6000.0, higher_is_better=False)
    study = as_study(Evidence(verdict="change", reason="", gains=[saved]), DATA, "backroom", None).study
    assert study.per_year == pytest.approx(30 * 365.25)


def test_adjacency_can_stop_a_change_and_cannot_justify_one():
    assert not [m for name in MODELS for m in get_model(name).measures if m.key == "adjacency" and m.decides]
    better, worse = (gain("adjacency", change, decides=False, guards=True) for change in (0.3, -0.3))
    assert decide([gain("revenue", 0.0), better], 0.005)[0] == "keep"
    assert [decide([gain("revenue", 0.03), own], 0.005)[0] for own in (better, worse)] == ["change", "keep"]
