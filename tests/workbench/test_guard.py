"""Who is let in, and what is served."""

import pytest

from tests.workbench.client import files_in, serving


def test_other_host_names_are_refused(client):
    """A site whose name has been pointed at this machine must read nothing."""
    assert client.send("GET", "/api/chain", host=f"localhost:{client.port}").status == 200
    for host in ("planner.example", f"127.0.0.1.example:{client.port}", ""):
        assert client.send("GET", "/api/chain", host=host).status == 421


@pytest.mark.parametrize(
    "headers", [{}, {"x_workbench": "1", "origin": "http://other.example"}, {"x_workbench": "1", "origin": "null"}]
)
def test_only_its_own_page_may_write(client, workspace, headers):
    version, before = client.get("sheets")["versions"]["costs"], files_in(workspace)
    body = f'{{"version": "{version}", "sheet": "store", "values": {{"hourly_cost": "1"}}}}'
    assert client.send("POST", "/api/costs?store=1", body, **headers).status == 403
    assert files_in(workspace) == before
    assert client.send("POST", "/api/costs?store=1", body, x_workbench="1", origin=client.url[:-1]).status == 200


def test_a_token_is_needed_for_every_request_once_there_is_one(workspace):
    with serving(workspace, token="open-sesame") as client:
        for path in ("/", "/api/chain", "/?token=guess"):
            assert client.send("GET", path).status == 401
        cookie = client.send("GET", "/?token=open-sesame").headers["set-cookie"]
        assert "httponly" in cookie.lower()
        assert client.send("GET", "/api/chain", cookie=cookie.partition(";")[0]).status == 200


def test_only_reports_and_pictures_are_served_from_the_workspace(client, workspace):
    workspace.reports.mkdir()
    (workspace.reports / "index.html").write_text("A report")
    (workspace.reports / "link.html").symlink_to(workspace.settings_file)
    assert client.send("GET", "/reports/index.html").body == b"A report"
    for path in ("/reports/../aislewise.toml", "/reports/%2e%2e/aislewise.toml", "/reports/link.html", "/../app.py"):
        assert client.send("GET", path).status == 404
    assert "no export holds a store" in client.send("GET", "/api/floor?store=../plan").body["error"]


def test_a_file_outside_the_workspace_is_not_written(client, workspace):
    outside = workspace.root.parent / "plan.toml"
    (workspace.root / "plan.toml").rename(outside)
    for store in "12":
        workspace.store_file(store).write_text('extends = "../../plan.toml"\n')
    before, body = outside.read_text(), {"version": client.get("layout")["version"], "holds": {}, "scope": "shared"}
    assert "outside the workspace" in client.post("layout", body, status=400)["error"]
    assert outside.read_text() == before
