"""The sensors, in a deployment that has other runs too."""

from contextlib import suppress

import pytest
from dagster._daemon.auto_run_reexecution.auto_run_reexecution import should_retry

from aislewise.errors import InputError
from aislewise.files import locked
from aislewise.runs import inputs
from aislewise.warehouse import take_in
from aislewise.workspace import Workspace
from pipelines import own_runs
from tests.chain import append, make_chain, refresh, write_export
from tests.pipeline.deployments import add_run, instance_in, status_of, tick


@pytest.fixture
def chain(tmp_path):
    workspace = make_chain(tmp_path / "chain", per_day=1)
    take_in(workspace)
    return workspace


def stores_asked(result):
    return [request.partition_key for request in result.run_requests]


@pytest.mark.parametrize(("job", "late"), [("intake", ""), ("intake", "12"), ("refresh_due_stores", "2")])
def test_an_intake_is_followed_once_by_a_run_for_each_store_that_is_due(chain, instance, job, late):
    refresh(chain)
    for store in late:
        write_export(chain, f"late-{store}.csv", store, days=[3], seed=9)
    take_in(chain)
    intake = add_run(instance, job, "START", "SUCCESS", workspace=chain)
    result = tick(chain, instance, "due_stores", '{"__class__": "RunStatusSensorCursor", "record_id": 7}')
    assert stores_asked(result) == list(late)
    assert all(request.tags["aislewise/night"] == intake for request in result.run_requests)
    assert result.dynamic_partitions_requests[0].partition_keys == ["1", "2"]
    assert not tick(chain, instance, "due_stores", result.cursor).run_requests


def test_no_stores_follow_the_command_line_or_anothers_job_called_intake(chain, instance):
    add_run(instance, "intake", "START", "SUCCESS")
    add_run(instance, "intake", "START", "SUCCESS", workspace=chain, aislewise__command="run")
    assert not tick(chain, instance, "due_stores").run_requests


def test_a_night_outlasts_an_exception_in_the_sensor(chain, instance, monkeypatch):
    """As the daemon does, it keeps the cursor of any tick that does not raise."""
    cursor, tried = tick(chain, instance, "due_stores").cursor, []
    add_run(instance, "intake", "START", "SUCCESS", workspace=chain)

    def unreadable(*_):
        tried.append(True)
        raise InputError("the storage is away")

    with monkeypatch.context() as patch, suppress(InputError):
        patch.setattr(inputs.Night, "is_due", unreadable)
        cursor = tick(chain, instance, "due_stores", cursor).cursor
    assert tried and stores_asked(tick(chain, instance, "due_stores", cursor)) == ["1", "2"]


def test_only_this_workspaces_dead_runs_are_ended(chain, instance, tmp_path, monkeypatch):
    monkeypatch.setattr(own_runs, "SECONDS_TO_START", -1)
    runs = {
        "theirs": add_run(instance, "their_etl", "START"),
        "another workspace's": add_run(instance, "refresh_store", "START", workspace=Workspace(tmp_path)),
        "terminated": add_run(instance, "refresh_store", "START", "CANCELING", workspace=chain),
        **{name: add_run(instance, "intake", "START", workspace=chain) for name in ("alive", "killed", "unborn")},
    }
    with locked(chain.lock(f"runs/{runs['alive']}")):
        for name in ("killed", "terminated"):
            chain.lock(f"runs/{runs[name]}").touch()
        tick(chain, instance, "finished_runs")
    ended = {name: status for name, run in runs.items() if (status := status_of(instance, run)) != "STARTED"}
    assert ended == {"terminated": "CANCELED", "killed": "FAILURE", "unborn": "FAILURE"}


@pytest.mark.parametrize("retries", [0, 2])
def test_a_killed_run_is_retried_however_soon_the_daemon_sees_its_failure(tmp_path, monkeypatch, retries):
    """The daemon looks once for each event. Here it does so the moment that the event is stored."""
    with instance_in(tmp_path / "deployment", run_retries={"enabled": True, "max_retries": retries}) as instance:
        run_id, store, seen = add_run(instance, "refresh_store", "START"), instance.event_log_storage.store_event, []

        def store_and_look(event):
            store(event)
            run = instance.get_run_by_id(run_id)
            seen.append((run.status.value, run.tags.get("dagster/will_retry"), should_retry(run, instance)))

        monkeypatch.setattr(instance.event_log_storage, "store_event", store_and_look)
        own_runs.end_dead_run(instance, run_id)
    assert seen == [("FAILURE", "true", True) if retries else ("FAILURE", "false", False)]


def test_others_runs_neither_start_nor_hold_up_the_chains_page(chain, instance):
    add_run(instance, "their_etl", "START", "SUCCESS")
    assert not tick(chain, instance, "finished_runs").run_requests
    add_run(instance, "their_etl", "START")
    add_run(instance, "refresh_store", "START", "SUCCESS", workspace=chain)
    assert tick(chain, instance, "finished_runs").run_requests


def test_a_tick_reads_each_store_file_twice_however_many_groups_there_are(tmp_path, instance, monkeypatch):
    stores = list("123456")
    chain = make_chain(tmp_path / "chain", stores, per_day=1)
    for store in stores:
        append(chain.store_file(store), f'group = "{int(store) % 3}"\n')
    refresh(chain)
    add_run(instance, "intake", "START", "SUCCESS", workspace=chain)
    read, reader = [], inputs.read_store_file
    monkeypatch.setattr(inputs, "read_store_file", lambda path: read.append(path) or reader(path))
    assert not tick(chain, instance, "due_stores").run_requests
    assert len(stores) <= len(read) <= 2 * len(stores)
