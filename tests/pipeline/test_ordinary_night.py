"""An ordinary night through Dagster: one step, and every asset and check in the history."""

import os
import shutil

import dagster as dg

from aislewise.warehouse import take_in
from assets.stage import STAGES
from pipelines.event_log import LeanEventLogStorage
from pipelines.instance import home, open_instance
from tests.chain import append, copy_of, make_chain, outcome, refresh, write_export
from tests.pipeline.deployments import add_run, tick
from tests.pipeline.test_lineage import Materialised


def test_the_sensor_asks_for_the_report_alone_where_only_sales_are_new(tmp_path, instance):
    chain = make_chain(tmp_path / "chain", "123")
    refresh(chain)
    write_export(chain, "next.csv", "1", days=[45], seed=7)
    write_export(chain, "next too.csv", "2", days=[45], seed=8)
    append(chain.store_file("2"), "[visibility]\nmax_moves = 4\n")
    take_in(chain)
    add_run(instance, "intake", "START", "SUCCESS", workspace=chain)
    asked = {
        request.partition_key: request.asset_selection for request in tick(chain, instance, "due_stores").run_requests
    }
    assert asked == {"1": [dg.AssetKey("store_report")], "2": None}


def test_one_step_and_all_steps_record_the_same_and_draw_nothing_again(first_night, tmp_path, instance):
    chain = copy_of(first_night, tmp_path / "chain")
    write_export(chain, "next.csv", "1", days=[45], seed=7)
    take_in(chain)
    instance.add_dynamic_partitions("stores", ["1"])
    other = copy_of(chain, tmp_path / "other")
    short, whole = Materialised(chain, instance, "store_report"), Materialised(other, instance)
    assert set(short.made) == set(whole.made) == set(STAGES) and short.checks.keys() == whole.checks.keys()
    assert all(check.passed for check in short.checks.values()) and outcome(chain) == outcome(other)
    assert short.made["visibility_layout"]["search"].startswith("not needed")
    assert not any("drawing" in metadata for run in (short, whole) for metadata in run.made.values())


def test_the_lean_event_log_and_dagsters_own_read_each_others_runs(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "environ", os.environ.copy())
    chain = make_chain(tmp_path, [])
    home(chain).mkdir()
    (settings := home(chain) / "dagster.yaml").write_text(released := "telemetry:\n  enabled: false\n")
    with dg.DagsterInstance.from_config(str(home(chain))) as own:
        old = add_run(own, "intake", "START", "SUCCESS")
    with open_instance(chain) as lean:
        new = add_run(lean, "intake", "START", "SUCCESS")
        assert len(lean.all_logs(old)) == len(lean.all_logs(new)) == 2
    del os.environ["DAGSTER_HOME"]
    with dg.DagsterInstance.from_config(shutil.copytree(home(chain), str(tmp_path / "moved"))) as moved:
        assert isinstance(moved.event_log_storage, LeanEventLogStorage) and len(moved.all_logs(new)) == 2
    settings.write_text(released)
    with dg.DagsterInstance.from_config(str(home(chain))) as own:
        assert len(own.all_logs(new)) == 2
    sizes = [(home(chain) / "history" / "runs" / f"{run}.db").stat().st_size for run in (old, new)]
    assert sizes[1] < sizes[0] / 2
