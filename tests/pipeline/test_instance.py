"""A workspace's own Dagster settings, and the processes that `aislewise ui` starts."""

import os
import subprocess
import sys

import dagster as dg
import pytest
from dagster._core.launcher import WorkerStatus

from pipelines.instance import home, limit_parallel_runs, open_instance
from pipelines.launcher import WarmRunLauncher
from tests.chain import make_chain
from tests.pipeline.deployments import add_run, status_of

RELEASED = "telemetry:\n  enabled: false\nconcurrency:\n  runs:\n    max_concurrent_runs: 7  # mine\n"
CELERY = (
    "run_launcher:\n  module: dagster_celery.launcher\n  class: CeleryRunLauncher\n  config:\n    broker: memory://\n"
)


@pytest.fixture
def chain(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "environ", os.environ.copy())
    workspace = make_chain(tmp_path, [], "[schedule]\nparallel_stores = 3\n")
    home(workspace).mkdir()
    return workspace


def test_released_settings_gain_the_launcher_and_keep_their_edits(chain):
    (settings := home(chain) / "dagster.yaml").write_text(RELEASED)
    for _ in range(2):
        with open_instance(chain) as instance:
            assert isinstance(instance.run_launcher, WarmRunLauncher)
            by_command = add_run(instance, "intake", "START", aislewise__command="run")
            assert not instance.run_launcher.terminate(by_command) and status_of(instance, by_command) == "STARTED"
    assert settings.read_text().startswith(RELEASED) and settings.read_text().count("run_launcher") == 1
    limit_parallel_runs(chain)
    assert "max_concurrent_runs: 3  # mine" in settings.read_text()


def test_a_run_of_the_command_line_passes_a_released_clusters_health_check(chain):
    (home(chain) / "dagster.yaml").write_text(RELEASED + CELERY)
    with open_instance(chain) as instance:
        health = instance.run_launcher.check_run_worker_health(dg.DagsterRun("refresh_store"))
    assert health.status == WorkerStatus.RUNNING


def test_a_server_stops_when_its_input_closes_where_there_are_no_process_groups(tmp_path):
    """As on Windows. The server here is pytest, with a test that never ends."""
    # Windows wakes a sleeping main thread for a signal that another thread raises. Linux does not, so it only dozes.
    forever = "import time\ndef test():\n    print('up', flush=True)\n    while True: time.sleep(0.05)"
    (tmp_path / "test_forever.py").write_text(forever)
    code = "import os, runpy; del os.killpg; runpy.run_module('pipelines.tethered', run_name='__main__')"
    command = [sys.executable, "-c", code, "pytest", "-qs", str(tmp_path)]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout.readline() == "up\n"
            assert "KeyboardInterrupt" in server.communicate(timeout=120)[0]
        finally:
            server.kill()
