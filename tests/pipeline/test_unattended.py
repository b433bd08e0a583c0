"""Failed and missing nights, and a history that does not grow for ever."""

import time
from datetime import datetime, timedelta
from pathlib import Path

import dagster as dg
import pytest

from aislewise.errors import InputError
from aislewise.warehouse import take_in
from pipelines import old_runs
from pipelines.graph import definitions_for
from pipelines.jobs import console_from
from tests.builders import cli
from tests.chain import append, make_chain
from tests.pipeline.deployments import add_run, status_of, tick


@pytest.fixture
def chain(tmp_path, webhook):
    settings = f'[schedule]\ntime = "04:15"\n[alerts]\nwebhook = "{webhook.url}"\n'
    return make_chain(tmp_path / "chain", ["1"], settings, per_day=1)


def texts(webhook):
    return [message["text"] for message in webhook.messages]


def test_a_typo_in_the_settings_leaves_the_schedule_a_failed_run_and_an_alert(chain, instance, webhook):
    append(chain.settings_file, "[window]\ndays = = 3\n")
    definitions = definitions_for(chain.root)
    assert definitions.resolve_schedule_def("nightly").cron_schedule == "15 4 * * *"
    cursor = tick(chain, instance, "alert_failures").cursor
    add_run(instance, "their_etl", "START", "FAILURE")
    run = definitions.resolve_job_def("intake").execute_in_process(
        console_from("CRITICAL"), instance, raise_on_error=False
    )
    assert status_of(instance, run.run_id) == "FAILURE"
    for _ in range(2):
        cursor = tick(chain, instance, "alert_failures", cursor).cursor
    (text,) = texts(webhook)
    assert "The job intake: aislewise.toml" in text and "their_etl" not in text
    assert cli("run", chain.root).returncode == 2
    assert "`aislewise run`: aislewise.toml" in texts(webhook)[1]


def test_stores_that_cannot_be_started_and_the_chains_page_both_tell(chain, instance, webhook):
    (chain.inbox / "bad.csv").write_bytes(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)))
    take_in(chain)
    job = definitions_for(chain.root).resolve_job_def("report_chain")
    job.execute_in_process(console_from("CRITICAL"), instance, asset_selection=[dg.AssetKey("chain_report")])
    assert "bad.csv" in texts(webhook)[0]
    add_run(instance, "intake", "START", "SUCCESS", workspace=chain)
    append(chain.settings_file, "[window]\ndyas = 3\n")
    for _ in range(2):
        with pytest.raises(InputError):
            tick(chain, instance, "due_stores")
    (text,) = texts(webhook)[1:]
    assert "The stores wait" in text and "dyas" in text


def test_a_missing_night_is_told_once_a_day(chain, instance, webhook):
    def told_after(hours):
        tick(chain, instance, "alert_missing_night", repr(now - hours * 3600))
        return len(webhook.messages)

    now = time.time()
    assert [told_after(hours) for hours in (29, 31, 31)] == [0, 1, 1]
    add_run(instance, "intake", "START", "SUCCESS", workspace=chain)
    assert told_after(60) == 2 and "report_chain has not succeeded since" in texts(webhook)[1]
    add_run(instance, "report_chain", "START", "SUCCESS", workspace=chain)
    assert told_after(99) == 2


def test_old_runs_go_but_not_others_nor_a_stores_last_success(chain, instance, monkeypatch):
    class NextYear(datetime):
        @classmethod
        def now(cls, zone):
            return datetime.now(zone) + timedelta(365)

    def add(store, *events):
        return add_run(instance, "refresh_store", "START", *events, workspace=chain, dagster__partition=store)

    gone = [add("1", "SUCCESS")]
    kept = [add("1", "SUCCESS"), add("2", "SUCCESS"), add("3"), add_run(instance, "intake", "START", "FAILURE")]
    gone += [add("1", "FAILURE")]
    append(chain.settings_file, "[retention]\nhistory_days = 30\n")
    tick(chain, instance, "prune_history")
    assert set(instance.get_run_ids()) == {*gone, *kept}
    monkeypatch.setattr(old_runs, "datetime", NextYear)
    monkeypatch.setattr(old_runs, "PAGE", 2)
    tick(chain, instance, "prune_history")
    assert set(instance.get_run_ids()) == set(kept)
    assert {path.stem for path in Path(instance.root_directory).rglob("*-*.db")} == set(kept)
