"""The graph in the UI is the graph that runs."""

import dagster as dg
import polars as pl
import pytest

from aislewise.models.result import Result
from aislewise.models.visibility.model import Visibility
from aislewise.runs.records import History
from aislewise.runs.status import statuses
from aislewise.warehouse import take_in
from assets.stage import STAGES
from pipelines.graph import definitions_for
from pipelines.jobs import console_from
from tests.chain import append, copy_of, latest, make_chain, outcome, refresh

QUIET = console_from("CRITICAL")


@pytest.fixture
def chain(tmp_path, instance):
    workspace = make_chain(tmp_path / "chain", ["1"])
    take_in(workspace)
    instance.add_dynamic_partitions("stores", ["1"])
    return workspace


class Materialised:
    """A run of some assets for store 1, and what Dagster's history holds of it."""

    def __init__(self, workspace, instance, *names):
        job = definitions_for(workspace.root).resolve_job_def("refresh_store")
        selection = list(map(dg.AssetKey, names)) or None
        run = job.execute_in_process(QUIET, instance, "1", raise_on_error=False, asset_selection=selection)
        events = [entry.dagster_event for entry in instance.all_logs(run.run_id) if entry.dagster_event]
        made = [event.materialization for event in events if event.is_step_materialization]
        checks = [e.event_specific_data for e in events if e.event_type_value == "ASSET_CHECK_EVALUATION"]
        self.success = run.success
        print(*(event.step_failure_data.error for event in events if event.is_step_failure))
        self.made = {m.asset_key.path[0]: {key: entry.value for key, entry in m.metadata.items()} for m in made}
        self.checks = {(check.asset_key.path[0], check.check_name): check for check in checks}
        assert len(self.made) == len(made)


def test_the_report_alone_records_all_that_it_had_to_compute_and_equals_the_night(chain, instance, tmp_path):
    append(chain.store_file("1"), 'group = "north"\n')
    night = copy_of(chain, tmp_path / "night")
    refresh(night)
    run = Materialised(chain, instance, "store_report")
    assert run.success and set(run.made) == {*STAGES, "store_groups"}
    assert set(run.checks) == {(stage.name, check.name) for stage in STAGES.values() for check in stage.checks}
    assert all(check.passed and check.partition == "1" for check in run.checks.values())
    assert instance.get_materialized_partitions(dg.AssetKey("rel_chart")) == {"1"}
    assert outcome(chain) == outcome(night)
    assert run.made["visibility_layout"]["solve_seconds"] > 0

    assert set(Materialised(chain, instance, "store_report").made) == {"store_report"}
    assert outcome(chain) == outcome(night)
    (chart,) = chain.warehouse.rglob("rel_chart.parquet")
    pl.read_parquet(chart).drop("reason").write_parquet(chart)
    again = Materialised(chain, instance, "visibility_layout").made
    assert set(again) == {"rel_chart", "visibility_layout"}
    assert again["visibility_layout"]["solve_seconds"] == 0


def test_the_chains_page_follows_a_backfill_that_no_intake_preceded(chain, instance):
    run = definitions_for(chain.root).resolve_job_def("report_chain").execute_in_process(QUIET, instance)
    assert instance.get_latest_materialization_event(dg.AssetKey("daily_sales")).run_id == run.run_id
    assert (chain.reports / "index.html").exists()


def test_an_invalid_layout_is_published_by_no_path(chain, instance, monkeypatch):
    solve = Visibility.solve

    def boastful(*arguments):
        result = solve(*arguments)
        result.layouts[0] = result.layouts[0].model_copy(update={"objective": 1e9})
        return result

    monkeypatch.setattr(Visibility, "solve", boastful)
    # The first computes the layout, the second finds it stored, and the third is the night's run.
    for names, is_checked in ((["store_report"], True), (["store_report"], False), ([], True)):
        run = Materialised(chain, instance, *names)
        assert not run.success and "store_report" not in run.made
        assert not is_checked or not run.checks["visibility_layout", "layout_validity"].passed
        assert "claims an objective" in statuses(chain)[0].reason
    assert not History(chain, "1").ids() and not (chain.reports / "1").exists()


@pytest.mark.parametrize(
    ("model", "table", "column"),
    [("visibility", "exposure_matrix", "slots_passed"), ("aisles", "exposure_field", "exposure")],
)
def test_a_layout_searches_on_the_stored_exposure(chain, instance, model, table, column):
    append(chain.store_file("1"), f'models = ["{model}"]\n')
    assert Materialised(chain, instance, f"{model}_layout").success
    (solved,) = chain.proposals.rglob("solved.json")
    (path,) = chain.warehouse.rglob(f"{table}.parquet")
    before = Result.model_validate_json(solved.read_text())
    pl.read_parquet(path).with_columns(pl.col(column).shuffle(0)).write_parquet(path)
    solved.unlink()
    assert set(Materialised(chain, instance, f"{model}_layout").made) == {f"{model}_layout"}
    assert Result.model_validate_json(solved.read_text()).layouts[0] != before.layouts[0]
    assert latest(chain, "1") is None
