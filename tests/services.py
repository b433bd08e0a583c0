"""Starting real servers on loopback, and talking to Dagster's."""

import json
import os
import signal
import socket
import subprocess
import sys
import threading
import time
import urllib.request
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

AISLEWISE = [sys.executable, "-m", "pipelines.cli"]


def require(found, reason):
    """CI sets AISLEWISE_TEST_ALL, so that nothing is skipped there."""
    if not found:
        (pytest.fail if os.environ.get("AISLEWISE_TEST_ALL") else pytest.skip)(reason)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


def wait_for(condition, what, seconds=400):
    """The limit only ends a hung test; it asserts nothing about speed."""
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        with suppress(OSError):
            if found := condition():
                return found
        time.sleep(0.5)
    pytest.fail(f"gave up waiting for {what}")


@contextmanager
def running(command, log, **options):
    with log.open("w") as output:
        process = subprocess.Popen(
            list(map(str, command)), stdout=output, stderr=subprocess.STDOUT, start_new_session=True, **options
        )
    try:
        yield process
    finally:
        process.terminate()
        with suppress(subprocess.TimeoutExpired):
            process.wait(25)
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)


class Dagster:
    def __init__(self, port):
        self.url = f"http://127.0.0.1:{port}"

    def ask(self, query, **variables):
        body = json.dumps({"query": query, "variables": variables}).encode()
        request = urllib.request.Request(f"{self.url}/graphql", body, {"Content-Type": "application/json"})
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request, timeout=120) as response:
            answer = json.load(response)
        assert "errors" not in answer, answer
        return answer["data"]

    def runs(self, job, **tags):
        """Oldest first, each with its tags as a dict. Tags are given with __ for /."""
        query = """query($f: RunsFilter) { runsOrError(filter: $f) {
            ... on Runs { results { id status tags { key value } } } } }"""
        wanted = [{"key": key.replace("__", "/"), "value": value} for key, value in tags.items()]
        results = self.ask(query, f={"pipelineName": job, "tags": wanted})["runsOrError"]["results"]
        return [run | {"tags": {tag["key"]: tag["value"] for tag in run["tags"]}} for run in reversed(results)]

    def stores(self):
        node = self.ask('{ assetNodeOrError(assetKey: {path: ["baskets"]}) { ... on AssetNode { partitionKeys } } }')
        return node["assetNodeOrError"].get("partitionKeys")

    def backfill(self, stores, as_of=None):
        """As the UI does it from the refresh_store job's page."""
        repository = {"repositoryName": "__repository__", "repositoryLocationName": "aislewise"}
        parameters = {
            "selector": {"partitionSetName": "refresh_store_partition_set", "repositorySelector": repository},
            "partitionNames": stores,
            "tags": [{"key": "aislewise/as_of", "value": str(as_of)}] if as_of else [],
        }
        query = """mutation($p: LaunchBackfillParams!) { launchPartitionBackfill(backfillParams: $p) {
            ... on LaunchBackfillSuccess { backfillId } ... on Error { message } } }"""
        answer = self.ask(query, p=parameters)["launchPartitionBackfill"]
        assert "backfillId" in answer, answer
        return answer["backfillId"]

    def launch(self, job):
        selector = {"repositoryName": "__repository__", "repositoryLocationName": "aislewise", "jobName": job}
        query = "mutation($p: ExecutionParams!) { launchRun(executionParams: $p) { __typename } }"
        assert self.ask(query, p={"selector": selector})["launchRun"]["__typename"] == "LaunchRunSuccess"

    def status(self, run):
        return self.ask("query($id: ID!) { runOrError(runId: $id) { ... on Run { status } } }", id=run["id"])[
            "runOrError"
        ]["status"]

    def succeeded(self, job, **tags):
        return {run["tags"].get("dagster/partition") for run in self.runs(job, **tags) if run["status"] == "SUCCESS"}


@contextmanager
def dagster_ui(workspace, **options):
    dagster = Dagster(port := free_port())
    command = [*AISLEWISE, "ui", workspace.root, "--port", port]
    with running(command, workspace.root.with_name("ui.log"), **options) as process:
        wait_for(lambda: dagster.stores() is not None, "the webserver")
        dagster.process = process
        yield dagster


@contextmanager
def mock_webhook():
    """On loopback. It keeps the JSON of each message that it takes, and answers with its `status`."""

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            body = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
            server.messages += [body] * (server.status == 200)
            self.send_response(server.status)
            self.send_header("Location", server.url)
            self.end_headers()

        def log_message(self, *arguments):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.messages, server.status = [], 200
        server.url = f"http://127.0.0.1:{server.server_port}/hooks/s3cret"
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        yield server
        server.shutdown()
