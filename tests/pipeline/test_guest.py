"""Inside someone else's Dagster deployment."""

import json
import sys

import dagster as dg
from dagster._core.workspace.context import WorkspaceProcessContext
from dagster._core.workspace.load_target import WorkspaceFileTarget

from pipelines.graph import definitions_for
from tests.chain import make_chain
from tests.pipeline.deployments import status_of
from tests.services import wait_for


@dg.asset
def orders():
    return 1


def test_merging_leaves_a_projects_executor_jobs_and_assets_its_own(tmp_path):
    job = dg.define_asset_job("their_etl", [orders])
    for executor, expected in ((None, "multi_or_in_process_executor"), (dg.multiprocess_executor, "multiprocess")):
        resources = {"io_manager": dg.FilesystemIOManager()}
        theirs = dg.Definitions([orders], jobs=[job], executor=executor, resources=resources)
        merged = dg.Definitions.merge(theirs, definitions_for(tmp_path))
        assert merged.resolve_job_def("their_etl").executor_def.name == expected
        for name in ("intake", "refresh_store", "refresh_due_stores", "report_chain"):
            ours = merged.resolve_job_def(name)
            assert ours.executor_def.name == "in_process"
            assert orders.key not in ours.asset_layer.executable_asset_keys


def test_a_code_location_beside_a_project_with_its_own_assets_and_pipelines(tmp_path, instance, monkeypatch):
    """workspace.yaml is as docs/operations.md gives it."""
    chain, project = make_chain(tmp_path / "chain", ["1"], per_day=1), tmp_path / "project"
    for package, code in {
        "assets": "import dagster as dg\n@dg.asset\ndef orders(): ...",
        "pipelines": "import dagster as dg, assets\ndefs = dg.Definitions([assets.orders])",
    }.items():
        (project / package).mkdir(parents=True)
        (project / package / "__init__.py").write_text(code)
    ours = {"module_name": "pipelines.definitions", "location_name": "aislewise"}
    ours |= {"working_directory": str(chain.root), "executable_path": sys.executable}
    theirs = {"module_name": "pipelines", "location_name": "theirs", "working_directory": str(project)}
    (project / "workspace.yaml").write_text(json.dumps({"load_from": [{"python_module": m} for m in (theirs, ours)]}))
    monkeypatch.chdir(project)
    monkeypatch.setenv("AISLEWISE_WORKSPACE", str(chain.root))
    with WorkspaceProcessContext(instance, WorkspaceFileTarget(paths=[str(project / "workspace.yaml")])) as process:
        context = process.create_request_context()
        assert {orders.key, dg.AssetKey("store_report")} < context.asset_graph.get_all_asset_keys()
        location = context.get_code_location("aislewise")
        job = location.get_repository("__repository__").get_full_job("intake")
        run = instance.create_run_for_job(
            definitions_for(chain.root).resolve_job_def("intake"),
            remote_job_origin=job.get_remote_origin(),
            job_code_origin=job.get_python_origin(),
        )
        instance.launch_run(run.run_id, context)
        wait_for(lambda: instance.get_run_by_id(run.run_id).is_finished, "the intake")
    assert status_of(instance, run.run_id) == "SUCCESS"
    assert (chain.warehouse / "manifest.json").exists()
