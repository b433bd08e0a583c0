"""format-1.zip is a workspace as format 1 wrote it: one run, an adoption and another run. Never regenerate it."""

import shutil
from pathlib import Path

import polars as pl
import pytest

from aislewise.models import get_model
from aislewise.models.problem_file import load_problem
from aislewise.models.result import read_layouts
from aislewise.runs.records import History
from aislewise.runs.status import statuses
from aislewise.warehouse import audit, store_baskets
from aislewise.workspace import Workspace
from tests.chain import latest, placements, refresh, write_export

STORE = "Köln 01"


@pytest.fixture
def stored(tmp_path):
    shutil.unpack_archive(Path(__file__).with_name("format-1.zip"), tmp_path)
    return Workspace.open(tmp_path)


def test_the_warehouse_opens_whole_without_its_inbox(stored):
    export = pl.read_csv(stored.inbox / "export-0.csv")
    shutil.rmtree(stored.inbox)
    (status,) = statuses(stored)
    assert (status.store, status.state, status.baskets) == (STORE, "ready", export["receipt"].n_unique())
    assert store_baskets(stored, STORE).frame["sales"].sum() == status.sales == export["amount"].sum()
    assert audit(stored).ok


def test_kept_proposals_still_score_as_they_did(stored):
    history = History(stored, STORE)
    assert len(history.ids()) == 2
    for proposal in map(history.get, history.ids()):
        folder = history.folder / proposal.id / "visibility"
        scored = get_model("visibility").score(
            load_problem(folder / "problem.toml"), read_layouts(folder / "result.json")[0]
        )
        assert scored.objective == pytest.approx(proposal.models["visibility"].objective)


def test_the_next_night_builds_on_it_and_counts_no_receipt_twice(stored):
    before, adopted = latest(stored, STORE), placements(stored, STORE)
    pl.read_csv(stored.inbox / "export-0.csv").write_parquet(stored.inbox / "again.parquet")
    write_export(stored, "next.csv", STORE, days=[30], per_day=12, seed=7)
    assert refresh(stored) == [STORE]
    assert (latest(stored, STORE).baskets, latest(stored, STORE).standing) == (before.baskets + 12, before.id)
    problem = load_problem(History(stored, STORE).folder / latest(stored, STORE).id / "visibility" / "problem.toml")
    assert [p["slots"] for p in problem.current_layout.placements] == [p["slots"] for p in adopted]
