import dagster as dg
import pytest

from aislewise.warehouse import take_in
from pipelines.graph import definitions_for
from tests.chain import make_chain, refresh, write_export


@pytest.mark.parametrize(
    ("home", "late", "expected"),
    [
        ("chain/.dagster", "", []),
        ("chain/.dagster", "2", [("refresh_store", "2")]),
        ("chain/.dagster", "12", [("refresh_due_stores", None)]),
        ("another deployment", "12", [("refresh_store", "1"), ("refresh_store", "2")]),
    ],
)
def test_an_intake_is_followed_by_the_stores_that_are_due(tmp_path, home, late, expected):
    chain = make_chain(tmp_path / "chain", per_day=1)
    refresh(chain)
    for store in late:
        write_export(chain, f"late-{store}.csv", store, days=[3], seed=9)
    take_in(chain)
    (tmp_path / home).mkdir()
    sensor = definitions_for(chain.root).resolve_sensor_def("due_stores")
    with dg.DagsterInstance.local_temp(str(tmp_path / home), {"telemetry": {"enabled": False}}) as instance:
        ended = dg.DagsterEvent("PIPELINE_SUCCESS", "intake")
        result = sensor(dg.build_run_status_sensor_context("due_stores", ended, instance, dg.DagsterRun("intake")))
    assert [(request.job_name, request.partition_key) for request in result.run_requests] == expected
    assert result.dynamic_partitions_requests[0].partition_keys == ["1", "2"]
