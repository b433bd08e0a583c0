"""Most nights only score the standing proposal. These are the nights that search."""

import json
import re
import shutil
from datetime import timedelta

import pytest

from aislewise.models import get_model
from aislewise.models.problem_file import load_problem
from aislewise.models.profit import groups as profit_groups
from aislewise.models.result import read_layouts
from aislewise.runs.adopt import adopt
from aislewise.runs.records import History
from aislewise.workspace import Workspace
from tests.chain import (
    FIRST_DAY,
    append,
    copy_of,
    latest,
    make_chain,
    make_profit_chain,
    outcome,
    refresh,
    write_export,
)

LAST_DAY = FIRST_DAY + timedelta(44)
NEW_PATTERN = [(source, target) for source in ("a1", "b2", "c1", "d2") for target in ("e1", "f2")]


def night(chain, day, stores="1", **export):
    """Delivers one day and runs it. Returns why the first store's first model searched, or None if it did not."""
    for store in stores:
        write_export(chain, f"day-{day}-{store}.csv", store, days=[day], seed=100 * day + int(store), **export)
    assert refresh(chain) == list(stores)
    proposal = latest(chain, stores[0])
    search = next(iter(proposal.models.values())).search
    return search.reason if search.as_of == proposal.as_of else None


def with_search(chain, keys):
    text = chain.settings_file.read_text(encoding="utf-8").replace("[search]\n", f"[search]\n{keys}\n")
    chain.settings_file.write_text(text, encoding="utf-8")
    return Workspace.open(chain.root)


def forbid_searching(monkeypatch, *models):
    for model in models:
        monkeypatch.setattr(type(get_model(model)), "solve", lambda *_: pytest.fail("It searched."))


@pytest.fixture
def chain(first_night, tmp_path):
    return copy_of(first_night, tmp_path / "chain")


def test_an_ordinary_night_scores_the_recommendation_afresh_and_stores_no_file_again(tmp_path, monkeypatch):
    chain, models = make_profit_chain(tmp_path, ["1"], per_day=60), ["profit", "visibility", "block"]
    append(chain.store_file("1"), f"models = {json.dumps(models)}\n")
    refresh(chain)
    first, history = latest(chain, "1"), History(chain, "1")
    forbid_searching(monkeypatch, *models)
    assert [night(chain, day, per_day=60) for day in range(45, 48)] == [None] * 3
    last = latest(chain, "1")
    assert last.as_of == LAST_DAY + timedelta(3) and last.headline.verdict == "change"
    assert last.headline.held_out_baskets == first.headline.held_out_baskets + 60
    assert last.headline.payoff.per_year != first.headline.payoff.per_year
    for model in models:
        old, new = first.models[model], last.models[model]
        assert (new.evidence == old.evidence) == (model != "profit")
        assert (new.origin, new.since, new.search) == (first.id, LAST_DAY, old.search)
        folder = history.folder / last.id / model
        assert {path.name: path.stat().st_ino for path in folder.iterdir()} == {
            path.name: path.stat().st_ino for path in (history.folder / first.id / model).iterdir()
        }
        scored = get_model(model).score(load_problem(folder / "problem.toml"), read_layouts(folder / "result.json")[0])
        assert scored.objective == pytest.approx(new.objective)
    page = (chain.reports / "1" / "index.html").read_text(encoding="utf-8")
    assert f"last searched on {LAST_DAY}" in page and f"The figures of block are as of {LAST_DAY}" in page
    links = re.findall(r'href="([^"]+)" download', page)
    assert len(links) == 16 and all((chain.reports / "1" / link).stat().st_size for link in links)
    for name in set(history.ids()) - {last.id}:
        shutil.rmtree(history.folder / name)
    assert adopt(chain, "1").proposal == last.id


def test_advice_to_do_nothing_stands_too(tmp_path, monkeypatch):
    chain = make_profit_chain(tmp_path, ["1"])
    append(chain.store_file("1"), "[money]\nhourly_cost = 1e7\n")
    refresh(chain)
    forbid_searching(monkeypatch, "profit")
    assert night(chain, 45) is None
    assert (latest(chain, "1").headline.verdict, latest(chain, "1").headline.moves) == ("keep", 0)


def test_a_planted_shift_is_searched_for_within_a_week(chain):
    assert [night(chain, day) for day in range(45, 52)] == [None] * 7
    reasons = (night(chain, day, together=NEW_PATTERN) for day in range(52, 59))
    assert next(filter(None, reasons)).startswith(f"Demand had moved since {LAST_DAY}: ")


@pytest.mark.parametrize(("days", "searched"), [(3, [False, False, True, False]), (0, [True] * 4)])
def test_a_search_is_made_once_the_stated_time_has_passed(tmp_path, days, searched):
    chain = with_search(make_chain(tmp_path, ["1"]), f"again_after_days = {days}")
    refresh(chain)
    assert [bool(night(chain, day)) for day in range(45, 49)] == searched


def regroup_a_product(chain):
    chain.products_file.write_text(chain.products_file.read_text().replace("p a1,a1,a", "p a1,f2,f\np other,a1,a"))


def damage_the_problem(chain):
    (History(chain, "1").folder / latest(chain, "1").id / "visibility" / "problem-transitions.csv").write_text("")


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (lambda chain: append(chain.store_file("1"), "[visibility]\nmax_moves = 4\n"), "had changed"),
        (lambda chain: append(chain.settings_file, "[window]\ndays = 80\n"), "had changed"),
        (lambda chain: adopt(chain, "1"), "had changed"),
        (lambda chain: write_export(chain, "found.csv", "1", days=[20], seed=9), "had changed"),
        (regroup_a_product, "had changed"),
        (damage_the_problem, "missing or damaged"),
        (lambda chain: write_export(chain, "late.csv", "1", days=[43], per_day=2, seed=9), None),
    ],
)
def test_a_changed_input_is_searched_for_at_once_and_a_late_receipt_is_not(chain, change, reason):
    change(chain)
    found = night(chain, 45)
    assert found is None if reason is None else reason in found
    assert night(chain, 46) is None


def test_a_search_follows_the_end_of_the_rest(tmp_path):
    chain = make_profit_chain(tmp_path, ["1"], per_day=60)
    append(chain.store_file("1"), "[profit]\nrest_weeks = 1\n")
    refresh(chain)
    adopt(chain, "1", on=LAST_DAY)
    assert [bool(night(chain, day, per_day=60)) for day in (45, 50, 51, 52)] == [True, False, True, False]


def test_a_backfill_of_an_ordinary_night_equals_it(chain):
    night(chain, 45)
    then, before = latest(chain, "1"), outcome(chain)
    shutil.rmtree(chain.reports)
    assert refresh(chain) == ["1"] and outcome(chain) == before
    night(chain, 46)
    shutil.rmtree(History(chain, "1").folder / then.id)
    refresh(chain, then.as_of)
    assert History(chain, "1").get(then.id).model_dump(exclude={"made"}) == then.model_dump(exclude={"made"})


def test_a_group_searches_only_when_its_trade_together_has_moved(tmp_path, monkeypatch):
    chain, searches, search = make_profit_chain(tmp_path, ["1", "2"]), [], profit_groups.group_steps
    monkeypatch.setattr(profit_groups, "group_steps", lambda *given: searches.append(1) or search(*given))
    for store in "12":
        append(chain.store_file(store), 'group = "north"\n')
    refresh(chain)
    assert [night(chain, day, "12") for day in (45, 46)] == [None, None] and len(searches) == 1
    for day in range(47, 52):
        night(chain, day, "12", together=NEW_PATTERN)
    assert len(searches) == 2
