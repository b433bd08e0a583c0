"""Which stores a night recomputes, and the state that each ends in."""

import json
import shutil
from datetime import timedelta

import polars as pl
import pytest

from aislewise.errors import InputError
from aislewise.models import get_model
from aislewise.models.problem_file import load_problem
from aislewise.runs import inputs, tables
from aislewise.runs.adopt import adopt
from aislewise.runs.draft import ProposalDraft
from aislewise.runs.inputs import Night
from aislewise.runs.layouts import budget_of
from aislewise.runs.mining import flow_error
from aislewise.runs.records import History
from aislewise.runs.stages import work_out
from aislewise.runs.status import statuses
from tests.chain import (
    FIRST_DAY,
    FIXTURES,
    HIERARCHY,
    append,
    copy_of,
    latest,
    make_chain,
    outcome,
    placements,
    refresh,
    write_export,
)


@pytest.fixture(scope="module")
def two_stores(tmp_path_factory):
    workspace = make_chain(tmp_path_factory.mktemp("two-stores"))
    assert refresh(workspace) == ["1", "2"]
    return workspace


@pytest.fixture
def chain(two_stores, tmp_path):
    return copy_of(two_stores, tmp_path / "chain")


def test_only_a_changed_input_makes_a_store_due(chain, monkeypatch):
    assert refresh(chain) == []
    shutil.copy(chain.inbox / "export-0.csv", chain.inbox / "again.csv")
    append(chain.store_file("1"), "# only a comment\n")
    append(chain.settings_file, '[schedule]\ntime = "04:00"\n')
    assert refresh(chain) == []
    write_export(chain, "late.csv", "2", days=[7], seed=9)
    assert refresh(chain) == ["2"]
    write_export(chain, "before the window.csv", "2", days=[-200], seed=10)
    assert refresh(chain) == []
    append(chain.store_file("1"), "[visibility]\nmax_moves = 4\n")
    assert refresh(chain) == ["1"]
    assert latest(chain, "1").headline.slots_moved <= 4
    (chain.reports / "2" / "index.html").unlink()
    assert refresh(chain) == ["2"]
    append(chain.settings_file, "[rules]\nmin_lift = 1.2\n")
    assert refresh(chain) == ["1", "2"]
    monkeypatch.setattr(inputs, "METHOD_VERSION", 0)
    assert refresh(chain) == ["1", "2"]


def test_a_new_product_touches_only_the_stores_that_sold_it(chain):
    append(chain.inbox / "export-1.csv", "2,2025-03-02,new,card-1,p new,1,2.5\n")
    assert refresh(chain) == ["2"]
    append(chain.products_file, "p unsold,a1,a\n")
    assert refresh(chain) == []
    append(chain.products_file, "p new,a1,a\n")
    assert Night(chain).touched_by_products() == refresh(chain) == ["2"]
    append(chain.products_file, "p of a new kind,a3,a\n")  # it may share the slots of its category in any store
    assert Night(chain).due() == ["1", "2"]


def test_stores_that_cannot_have_a_layout_get_a_state_and_none_is_made_up(tmp_path):
    chain = make_chain(tmp_path, ["fine", "planless"])
    chain.store_file("planless").unlink()
    for store, export in {"small": {"per_day": 1}, "stale": {"days": range(20)}, "gone": {"days": [-300]}}.items():
        chain.store_file(store).write_text('extends = "../plan.toml"\n')
        write_export(chain, f"{store}.csv", store, **export)
    refresh(chain)
    found = {status.store: status for status in statuses(chain)}
    states = {"fine": "ready", "planless": "no_plan", "small": "too_few_baskets", "stale": "stale", "gone": "stale"}
    assert {store: status.state for store, status in found.items()} == states
    assert [store for store, status in found.items() if status.proposal.models] == ["fine"]
    assert "45 baskets" in found["small"].reason
    assert "2025-03-20" in found["stale"].reason
    assert "of baskets with a1 also hold b1" in (chain.reports / "planless" / "index.html").read_text()


def test_a_mistake_in_one_store_file_names_it_and_keeps_the_earlier_proposal(chain):
    before = outcome(chain)
    append(chain.store_file("2"), "[visibility]\nmax_move = 4\n")
    with pytest.raises(InputError, match=r"2\.toml, visibility: unknown key 'max_move'. Did you mean 'max_moves'"):
        refresh(chain)
    assert [(status.state, "stores/2.toml" in status.reason) for status in statuses(chain)] == [
        ("ready", False),
        ("failed", True),
    ]
    assert outcome(chain) == before


def test_a_past_date_leaves_today_alone_and_equals_what_that_night_gave(chain, tmp_path):
    today, then = outcome(chain), FIRST_DAY + timedelta(30)
    assert refresh(chain, then) == ["1", "2"]
    assert outcome(chain) == today
    assert "backfill as of 2025-03-31" in (chain.reports / "1" / f"as-of-{then}" / "index.html").read_text()
    nightly = make_chain(tmp_path / "nightly")
    for export in nightly.inbox.iterdir():
        pl.read_csv(export).filter(pl.col("date") <= str(then)).write_csv(export)
    refresh(nightly)
    expected = latest(nightly, "1")
    assert History(chain, "1").get(expected.id).model_dump(exclude={"made"}) == expected.model_dump(exclude={"made"})
    assert placements(chain, "1", expected.id) == placements(nightly, "1")


def test_the_saved_problem_repeats_the_search(chain):
    problem = load_problem(History(chain, "1").folder / latest(chain, "1").id / "visibility" / "problem.toml")
    result = get_model("visibility").solve(problem, budget_of(chain.settings), chain.settings.search.seed)
    assert result.layouts[0].placements == placements(chain, "1", file="solved.json")


def test_a_proposal_stands_through_noise_and_gives_way_to_a_new_pattern(tmp_path):
    chain = make_chain(tmp_path, ["1"], "[window]\ndays = 45\n")
    refresh(chain)
    first = latest(chain, "1")
    for day in range(45, 50):
        write_export(chain, f"day-{day}.csv", "1", days=[day], seed=day)
        assert refresh(chain) == ["1"]
        assert latest(chain, "1").models["visibility"].origin == first.id
    assert placements(chain, "1") == placements(chain, "1", first.id)
    pattern = [(source, target) for source in ("a1", "b2", "c1", "d2") for target in ("e1", "f2")]
    write_export(chain, "new season.csv", "1", days=range(50, 95), seed=99, together=pattern)
    refresh(chain)
    assert placements(chain, "1") != placements(chain, "1", first.id)


def test_adopting_makes_the_proposal_current_and_touches_no_other_store(tmp_path):
    chain = make_chain(tmp_path, per_day=60)
    refresh(chain)
    append(chain.store_file("1"), "# the planner's note\n")
    proposed, plan = placements(chain, "1"), (chain.root / "plan.toml").read_text()
    assert latest(chain, "1").headline.verdict == "change"
    adopt(chain, "1")
    assert refresh(chain) == ["1"]
    assert placements(chain, "1") == proposed
    assert (latest(chain, "1").headline.verdict, latest(chain, "1").headline.moves) == ("keep", 0)
    assert "# the planner's note" in chain.store_file("1").read_text()
    assert (chain.root / "plan.toml").read_text() == plan
    with pytest.raises(InputError, match="there is no proposal 'nope'"):
        adopt(chain, "1", "nope")


def test_an_alternative_model_starts_from_the_adopted_layout(tmp_path):
    chain = make_chain(tmp_path, ["1"])
    append(chain.store_file("1"), 'models = ["visibility", "block"]\n')
    refresh(chain)
    adopted = {(p["category"], p["slot"].split("-")[0]) for p in placements(chain, "1")}
    assert adopted != set(zip(HIERARCHY, FIXTURES, strict=True))
    assert adopt(chain, "1").models == ["visibility"]
    with ProposalDraft.open(Night(chain), "1") as draft:
        block = work_out(draft).models[1]
        assert {(p["name"], p["bay"]) for p in block.model.current(block.problem).placements} == adopted


def test_a_group_shares_its_categories_places(tmp_path):
    chain = make_chain(tmp_path)
    write_export(chain, "export-1.csv", "2", seed=1, together=[("a1", "f1"), ("e2", "f2")])
    for store in "12":
        append(chain.store_file(store), 'group = "north"\n')
    refresh(chain)
    first, second = ({(p["category"], p["slot"]) for p in placements(chain, store)} for store in "12")
    assert first == second
    assert latest(chain, "1").headline.moves > 0
    saved = History(chain, "1").folder / latest(chain, "1").id / "visibility" / "problem.toml"
    assert load_problem(saved).level == "tactical"
    assert refresh(chain) == []
    adopt(chain, "1")
    assert refresh(chain) == ["1", "2"]
    kept = [json.loads(path.read_text()) for path in (chain.proposals / ".groups" / "north").iterdir()]
    assert len(kept) == 2 and kept[0]["locations"] == kept[1]["locations"]


def test_the_checks_fail_on_tampered_results(chain):
    with ProposalDraft.open(Night(chain), "1") as draft:
        result = work_out(draft)
        counts = tables.TRANSITION_COUNTS.read(draft.tables)
        assert flow_error(result.inputs, counts) < 1e-6
        assert flow_error(result.inputs, counts.filter(pl.col("target") != "a1")) > 1
        (layout,) = result.models
        saved = layout.folder / "result.json"
        saved.write_text(saved.read_text().replace('"A1-1"', '"A2-1"'))
        assert "A2-1" in layout.fault


def test_customer_ids_go_no_further_than_the_inbox(chain):
    files = [path for path in chain.root.rglob("*") if path.is_file() and chain.inbox not in path.parents]
    texts = [str(pl.read_parquet(p).rows()).encode() if p.suffix == ".parquet" else p.read_bytes() for p in files]
    assert any(b"p a1" in text for text in texts)
    assert not any(b"card-" in text for text in texts)
