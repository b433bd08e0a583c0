"""A planner's loop: the recommendation, a what-if, an adoption, the rest, and an undo."""

import json
from datetime import timedelta

import polars as pl
import pytest

from aislewise.errors import InputError
from aislewise.runs.adopt import adopt, adopt_sheet, undo
from aislewise.runs.shelving import Shelving
from aislewise.runs.whatif import what_if
from aislewise.store.history import LayoutHistory
from aislewise.store.holds import changed_slots
from aislewise.store.layout_sheet import write_layout_sheet
from aislewise.workspace import Workspace
from tests.builders import cli
from tests.chain import FIRST_DAY, append, copy_of, latest, make_profit_chain, refresh, write_export
from tests.commands import run

LAST_DAY = FIRST_DAY + timedelta(44)


def holds_of(workspace, store="1"):
    return Shelving.open(Workspace.open(workspace.root), store).description.holds


@pytest.fixture(scope="module")
def advised(tmp_path_factory):
    workspace = make_profit_chain(tmp_path_factory.mktemp("advised"), ["1"])
    refresh(workspace)
    return workspace


@pytest.fixture
def chain(advised, tmp_path):
    return copy_of(advised, tmp_path / "chain")


def test_sheet_out_whatif_adopt_run_and_undo_give_back_the_first_sheet(chain, tmp_path):
    first, mine, again = (tmp_path / f"{name}.xlsx" for name in ("first", "mine", "again"))
    before = chain.store_file("1").read_text()
    assert cli("layout", chain.root, "--store", 1, "--out", first).returncode == 0
    sheet = pl.read_excel(first)
    changes = {"A1-3": "a2", "A2-1": "c1"}
    sheet.with_columns(
        holds=pl.col("slot").replace_strict(changes, default=pl.col("holds")),
        pinned=pl.when(pl.col("slot") == "A6-1").then(pl.lit("yes")),
    ).write_excel(mine)

    tried = json.loads(cli("whatif", chain.root, "--store", 1, mine, "--json", "--out", tmp_path / "page").stdout)
    assert tried["slots_moved"] == 2 and {"'b1' has no place.", "'c1' is split over A2-1, A3-1."} <= set(
        tried["broken"]
    )
    assert tried["gains"][0]["key"] == "margin" and tried["gains"][0]["low"] < tried["gains"][0]["change"] < 0
    assert "has no place" in (tmp_path / "page" / "index.html").read_text(encoding="utf-8")

    adopted = cli("adopt", chain.root, "--store", 1, "--sheet", mine, "--on", LAST_DAY)
    assert adopted.returncode == 0 and "Warning: 'b1' has no place." in adopted.stdout
    assert refresh(chain) == ["1"] and holds_of(chain)["A2-1"] == ("c1",)
    run("layout", chain.root, "--store", 1, "--out", again)
    assert pl.read_excel(again).equals(pl.read_excel(mine))
    run("plan", chain.store_file("1"), "--goods", "--out", tmp_path / "plan.svg")
    assert ">b1<" not in (drawn := (tmp_path / "plan.svg").read_text(encoding="utf-8")) and ">b2<" in drawn

    assert run("adopt", chain.root, "--store", 1, "--undo").exit_code == 0
    run("layout", chain.root, "--store", 1, "--out", again)
    assert again.read_bytes() == first.read_bytes() and chain.store_file("1").read_text().strip() == before.strip()
    assert "no adoption to undo" in cli("adopt", chain.root, "--store", 1, "--undo").stderr


def test_a_proposals_own_sheet_gets_its_figures_and_a_step_is_exactly_that_step(chain, tmp_path):
    shelving, payoff, start = Shelving.open(chain, "1"), latest(chain, "1").headline.payoff, holds_of(chain)
    assert latest(chain, "1").headline.verdict == "change" and len(payoff.steps) > 2
    write_layout_sheet(tmp_path / "all.csv", shelving.description, shelving.proposed(latest(chain, "1"), "profit"))
    tried = what_if(chain, "1", tmp_path / "all.csv")
    assert tried.broken == [] and tried.payoff == payoff.model_copy(update={"steps": []})

    with pytest.raises(InputError, match="no step 99"):
        adopt(chain, "1", steps=99)
    done = adopt(chain, "1", steps=2, on=LAST_DAY)
    assert set(changed_slots(start, holds_of(chain))) == {*payoff.steps[0].slots, *payoff.steps[1].slots}
    assert done.predicted == pytest.approx(payoff.steps[0].change + payoff.steps[1].change)
    with pytest.raises(InputError, match="Give a later day"):
        adopt(chain, "1", on=FIRST_DAY)
    rest = adopt(chain, "1", on=LAST_DAY + timedelta(3))
    assert (1 + done.predicted) * (1 + rest.predicted) == pytest.approx(1 + payoff.change)
    assert holds_of(chain) == tried.holds
    undo(chain, "1")
    assert len(changed_slots(start, holds_of(chain))) == len(payoff.steps[0].slots + payoff.steps[1].slots)
    assert [(a.on, bool(a.undone)) for a in LayoutHistory(chain, "1").adoptions()] == [
        (LAST_DAY, False),
        (LAST_DAY + timedelta(3), True),
    ]


def test_after_an_adoption_the_store_rests_and_is_never_sent_back(chain):
    start = holds_of(chain)
    adopt(chain, "1", on=LAST_DAY + timedelta(1))
    adopted = holds_of(chain)
    left = {(slot, start[slot]) for slot in changed_slots(start, adopted) if slot in start}
    assert left
    for number, days in enumerate([range(45, 46), range(46, 128), range(128, 131), range(131, 230)]):
        write_export(chain, f"later-{number}.csv", "1", days=days, seed=10 + number)
        refresh(chain)
        evidence = latest(chain, "1").headline
        assert ("must settle" in evidence.reason) == (number < 2)
        if number < 2:
            assert (evidence.verdict, evidence.moves) == ("keep", 0)
        assert not left & set(Shelving.open(chain, "1").proposed(latest(chain, "1"), "profit").items())


def test_high_costs_mean_keep_and_a_quiet_night_changes_nothing(chain):
    first = latest(chain, "1")
    write_export(chain, "next.csv", "1", days=[45], seed=9)
    refresh(chain)
    second = latest(chain, "1")
    assert second.id != first.id == second.models["profit"].origin
    assert [step.slots for step in second.headline.payoff.steps] == [step.slots for step in first.headline.payoff.steps]
    append(chain.store_file("1"), "[money]\nhourly_cost = 100000\n")
    refresh(chain)
    assert (latest(chain, "1").headline.verdict, latest(chain, "1").headline.moves) == ("keep", 0)


def test_an_edit_to_holds_under_an_adopted_layout_is_said(chain, tmp_path):
    shelving = Shelving.open(chain, "1")
    write_layout_sheet(tmp_path / "s.csv", shelving.description, shelving.description.holds | {"A1-3": ("a2",)})
    adopt_sheet(chain, "1", tmp_path / "s.csv")
    assert Shelving.open(chain, "1").description.notes == []
    plan = chain.root / "plan.toml"
    plan.write_text(plan.read_text().replace('["b1", "b2"]', '["b2", "b1"]'))
    refresh(chain)
    assert "`holds` has been edited since the layout adopted on" in latest(chain, "1").warnings[0]


def test_like_stores_get_the_same_steps_with_their_own_figures(tmp_path):
    chain = make_profit_chain(tmp_path, ["1", "2", "3"])
    for store in "123":
        append(chain.store_file(store), 'group = "like"\n')
    refresh(chain)
    payoffs = [latest(chain, store).headline.payoff for store in "123"]
    assert len({str([step.slots for step in own.steps]) for own in payoffs}) == 1 and payoffs[0].steps
    assert len({own.per_year for own in payoffs}) == 3
    adopt(chain, "1", on=LAST_DAY)
    refresh(chain)
    assert latest(chain, "1").headline.moves == 0
    assert [step.slots for step in latest(chain, "2").headline.payoff.steps] == [
        step.slots for step in payoffs[1].steps
    ]


def test_a_proposal_from_before_the_split_changed_does_not_stand(tmp_path):
    chain = make_profit_chain(tmp_path, ["1"], days=range(13), per_day=60)
    origins = []
    for day in (None, 13, 14, 15):
        if day:
            write_export(chain, f"day-{day}.csv", "1", days=[day], per_day=60, seed=day)
        refresh(chain)
        origins.append(latest(chain, "1").models["profit"].origin)
    assert origins[0] == origins[1] != origins[2] == origins[3]


def test_a_log_with_no_amounts_gets_a_gain_and_no_payback(tmp_path):
    chain = make_profit_chain(tmp_path, ["1"])
    export = chain.inbox / "export-0.csv"
    pl.read_csv(export).drop("amount").write_csv(export)
    refresh(chain)
    evidence = latest(chain, "1").headline
    assert evidence.verdict == "change" and evidence.gains[0].low > 0
    assert set(evidence.payoff.in_money().values()) == {None}
    assert "Pays back" not in (chain.reports / "1" / "index.html").read_text(encoding="utf-8")
