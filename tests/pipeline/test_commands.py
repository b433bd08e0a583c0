"""The whole asset graph, through the real command."""

import json
import random
import subprocess
import sys
from itertools import pairwise

import dagster as dg
import pytest

from pipelines.graph import definitions_for
from tests.builders import cli
from tests.chain import append, copy_of, make_chain, outcome, refresh, write_export
from tests.commands import json_of
from tests.pipeline.deployments import history_of
from tests.runs.test_faults import assert_report_is_whole
from tests.services import AISLEWISE

KILLED_AT_A_WRITE = """
import os, signal, sys
from pipelines.cli import main
left, fsync = int(sys.argv.pop(1)), os.fsync
def flush(descriptor):
    global left
    if (left := left - 1) == 0:
        os.kill(os.getpid(), signal.SIGKILL)
    fsync(descriptor)
os.fsync = flush
main()
"""


def test_the_graph_has_the_promised_assets_and_lineage(tmp_path):
    definitions = definitions_for(tmp_path)
    dg.Definitions.validate_loadable(definitions)
    graph = definitions.resolve_asset_graph()
    parents = {node.key.path[0]: {key.path[0] for key in node.parent_keys} for node in graph.asset_nodes}
    chains = [
        "inbox receipt_lines baskets association_rules rel_chart block_layout backroom_layout layout_evidence",
        "products baskets transition_counts visibility_layout layout_evidence store_report chain_report",
        "store_plan exposure_matrix visibility_layout backroom_layout",
        "baskets department_sales racetrack_layout store_report",
        "store_plan exposure_field aisles_layout",
        "store_groups visibility_layout",
    ]
    for names in map(str.split, chains):
        assert all(parent in parents[child] for parent, child in pairwise(names))
    assert "duckdb" not in graph.get(dg.AssetKey("baskets")).kinds
    assert all(node.description for node in graph.asset_nodes)
    for node in graph.asset_nodes:
        lineage = node.metadata.get("dagster/column_lineage")
        for source in (dep for deps in lineage.deps_by_column.values() for dep in deps) if lineage else ():
            assert source.asset_key in node.parent_keys
            columns = graph.get(source.asset_key).metadata["dagster/column_schema"].columns
            assert source.column_name in [column.name for column in columns]


def test_a_night_with_odd_ids_a_broken_store_and_a_bad_file_then_a_night_with_nothing_new(tmp_path):
    chain = make_chain(tmp_path / "my chain", ["../x", "Köln 01", "a|b"])
    append(chain.store_file("a|b"), "[floor]\naisels = 3\n")
    append(chain.inbox / "export-0.csv", "../x,2025-03-02,big,card-1,mystery,1,9000\n")
    (chain.inbox / "bad.csv").write_bytes(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)))
    night = cli("run", chain.root, "--json")
    assert night.returncode == 2, night.stderr
    assert "Traceback" not in night.stderr and ".py:" not in night.stderr  # nor a library's warning
    assert "unknown key 'aisels'" in json.loads(night.stdout)["failed"]["a|b"]
    stores = json_of("status", chain.root)["stores"]
    found = {store["store"]: (store["state"], store["baskets"], store["last_day"]) for store in stores}
    last_day = "2025-04-14"
    assert found == {
        "../x": ("ready", 901, last_day),
        "Köln 01": ("ready", 900, last_day),
        "a|b": ("failed", 900, last_day),
    }
    page = (chain.reports / "index.html").read_text(encoding="utf-8")
    assert "aisels" in page and "bad.csv" in page
    assert [path.name for path in tmp_path.iterdir()] == ["my chain"]

    with history_of(chain) as instance:
        events = [entry.dagster_event for run in instance.get_runs() for entry in instance.all_logs(run.run_id)]
    checks = [e.event_specific_data for e in events if e and e.event_type_value == "ASSET_CHECK_EVALUATION"]
    failed = {(check.check_name, check.partition) for check in checks if not check.passed}
    assert failed == {("product_coverage", "%2E%2E%2Fx"), ("exports_readable", None)}
    assert {"line_accounting", "flow_conservation", "layout_validity", "staleness"} < {c.check_name for c in checks}
    made = {
        (m.asset_key.path[0], m.partition): m
        for e in events
        if e and e.is_step_materialization
        for m in [e.materialization]
    }
    assert made["baskets", "Köln 01"].metadata["baskets"].value == 900
    assert made["layout_evidence", "Köln 01"].metadata["gain"].value > 0
    assert "data:image/svg+xml;base64" in made["visibility_layout", "Köln 01"].metadata["drawing"].value

    chain.store_file("a|b").write_text('extends = "../plan.toml"\n')
    refresh(chain)
    part = next((chain.warehouse / "lines").rglob("*.parquet"))
    part.write_bytes(b"damaged")
    again = cli("run", chain.root, "--json")
    assert part.name in again.stderr
    assert (again.returncode, json.loads(again.stdout)["ran"]) == (0, [])


def test_runs_killed_at_seeded_points_then_two_at_once_end_as_a_clean_run(first_night, tmp_path):
    chain = copy_of(first_night, tmp_path / "chain")
    write_export(chain, "new.csv", "1", days=range(45, 50), seed=5)
    clean = copy_of(chain, tmp_path / "clean")
    refresh(clean)
    draw = random.Random(1)
    for point in (draw.randint(2, 5), draw.randint(8, 14), draw.randint(15, 18)):
        killed = subprocess.run([sys.executable, "-c", KILLED_AT_A_WRITE, str(point), "run", chain.root], check=False)
        assert killed.returncode == -9
        assert_report_is_whole(chain, "1")
    assert json_of("status", chain.root)["stores"][0]["state"] == "failed"
    both = [subprocess.Popen([*AISLEWISE, "run", chain.root, "--force"]) for _ in range(2)]
    assert [process.wait() for process in both] == [0, 0]
    assert outcome(chain) == outcome(clean)
    assert not list(chain.root.rglob(".*.tmp"))
    with history_of(chain) as instance:
        assert all(run.is_finished for run in instance.get_runs())


def test_a_newer_warehouse_is_refused_untouched(tmp_path):
    chain = make_chain(tmp_path, ["1"])
    chain.warehouse.mkdir()
    (chain.warehouse / "manifest.json").write_text('{"format": 99}')
    before = sorted(tmp_path.rglob("*"))
    result = cli("run", chain.root)
    assert (result.returncode, sorted(tmp_path.rglob("*"))) == (2, before)
    assert "format 99" in result.stderr


@pytest.mark.parametrize("command", ["run", "status", "ui", "demo"])
def test_a_folder_that_is_no_workspace_gets_one_plain_message(tmp_path, command):
    (tmp_path / "notes.txt").write_text("mine")
    result = cli(command, tmp_path)
    assert (result.returncode, result.stdout, result.stderr.count("\n")) == (2, "", 1)
    assert str(tmp_path) in result.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["notes.txt"]
