"""The event log keeps a run's file open while its steps run, and the UI must still see each event at once."""

import os

import dagster as dg

from pipelines.instance import home, open_instance
from tests.chain import make_chain
from tests.services import wait_for


def test_another_instance_that_watches_a_run_sees_each_step_start_and_then_every_event(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "environ", os.environ.copy())
    chain, seen = make_chain(tmp_path, []), []

    def started(step):
        return any((entry.step_key, entry.dagster_event_type) == (step, "STEP_START") for entry in seen)

    @dg.op
    def first(context):
        ui.watch_event_logs(context.run_id, None, lambda entry, _: seen.append(entry))
        return 1

    @dg.op
    def second(number):
        wait_for(lambda: started("second"), "the watcher to see this step", 60)
        return number

    @dg.job
    def both():
        second(first())

    with open_instance(chain) as worker, open_instance(chain) as ui:
        run = both.execute_in_process(instance=worker).run_id
        wait_for(lambda: seen and seen[-1].dagster_event_type == "PIPELINE_SUCCESS", "the run's end", 60)
        assert seen == ui.all_logs(run)
    assert [path.name for path in (home(chain) / "history" / "runs").glob(f"{run}*")] == [f"{run}.db"]


def test_a_partition_is_known_from_when_another_instance_adds_it_until_that_deletes_it(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "environ", os.environ.copy())
    chain, key = make_chain(tmp_path, []), "O'Hare 100%"
    with open_instance(chain) as worker, open_instance(chain) as ui:
        assert not worker.has_dynamic_partition("stores", key)
        ui.add_dynamic_partitions("stores", [key])
        asked = [("stores", key), ("stores", key.lower()), ("groups", key)]
        assert [worker.has_dynamic_partition(*pair) for pair in asked] == [True, False, False]
        ui.delete_dynamic_partition("stores", key)
        assert not worker.has_dynamic_partition("stores", key)
