"""Nothing of the planner's is lost or changed unasked: comments, other stores' plans, and edits made meanwhile."""

import pytest

from aislewise.editing.sketch import Sketch
from aislewise.files import locked
from aislewise.runs.records import History
from aislewise.runs.shelving import Shelving
from aislewise.spreadsheets import write_sheet
from aislewise.store.floor import Floor
from aislewise.workspace import Workspace
from tests.chain import append
from tests.workbench.client import files_in

OWN_FLOOR = """# Surveyed in March
models = ["profit"]

[floor]  # in feet
unit = "ft"
width = 40  # wall to wall
depth = 30
entrances = [{ x = 3, y = 0 }]
tills = [{ x = 30, y = 0 }]
fixtures = [
  # the old gondola
  { name = "G#1", x = 20, y = 15, length = 12, depth = 4, facing = "both", holds = ["a1", "a2", "b1", "b2"] },
]

[profit]
max_moves = 2  # a small crew
"""


def described(workspace, store="1"):
    return Shelving.open(Workspace.open(workspace.root), store).description


def floor_body(client, store="1"):
    floor = client.get("floor", store)
    return {key: floor[key] for key in ("version", "sketch")}


def shortened(client, store="1"):
    body = floor_body(client, store)
    body["sketch"]["fixtures"][0]["length"] -= 1
    return body


def save_goods(client, sheet, name, category, status=200, **cells):
    edits = [{"name": name, "category": category, "cells": cells}]
    body = {"version": client.get("sheets")["versions"]["goods"], "sheet": sheet, "edits": edits}
    return client.post("goods", body, status=status)


def test_a_sketch_is_the_same_floor():
    table = {"unit": "ft", "aisles": 3, "aisle_length": 30, "back_doors": 1, "holds": {"A1": "Tea"}}
    floor, again = (Floor.model_validate(own) for own in (table, Sketch.of(table).table("ft")))
    assert [(s.name, s.holds) for s in again.slots] == [(s.name, s.holds) for s in floor.slots]
    assert all(a.geometry.equals_exact(b.geometry, 1e-4) for a, b in zip(floor.slots, again.slots, strict=True))


def test_a_shared_plan_changes_only_when_the_planner_says_so(client, workspace):
    before, body = files_in(workspace), shortened(client)
    assert client.post("floor", body, status=409)["shared"] == {"others": ["2"], "can_part": True}
    assert files_in(workspace) == before
    client.post("floor", body | {"scope": "store"})
    assert files_in(workspace)["plan.toml"] == before["plan.toml"]
    assert [described(workspace, store).floor.fixtures[0].length for store in "12"] == [5, 6]
    assert described(workspace).holds == described(workspace, "2").holds


def test_stocking_for_all_keeps_a_plan_as_parameters(client, workspace):
    layout = client.get("layout")
    body = {"version": layout["version"], "holds": layout["holds"] | {"A1-3": ["a2", "b1"]}}
    client.post("layout", body, status=409)
    client.post("layout", body | {"scope": "shared"})
    assert described(workspace, "2").holds["A1-3"] == ("a2", "b1")
    assert "aisles = 4" in (workspace.root / "plan.toml").read_text()


def test_stores_that_extend_this_one_are_asked_about_too(client, workspace):
    workspace.store_file("3").write_text('extends = "1.toml"\n')
    body = shortened(client) | {"scope": "store"}
    assert client.post("floor", body, status=409)["shared"] == {"others": ["3"], "can_part": False}


def test_comments_and_units_survive(client, workspace):
    (path := workspace.store_file("1")).write_text(OWN_FLOOR)
    body = floor_body(client)
    assert [(f["facing"], f["length"]) for f in body["sketch"]["fixtures"]] == [("both", 3.6576)]
    body["sketch"]["fixtures"].append({"name": "T", "x": 2, "y": 6, "length": 1, "depth": 1, "facing": "all"})
    client.post("floor", body)
    text, store = path.read_text(), described(workspace)
    for comment in ("Surveyed in March", "in feet", "wall to wall", "the old gondola", "a small crew"):
        assert text.count(f"# {comment}") == 1
    assert store.floor.unit == "ft" and store.floor.fixtures[0].length == 12
    assert store.holds["G#1b-1"] == ("b1",) and "T-1" in store.shelves.names


FORMS = {
    "tables of fixtures": """models = ["profit"]
[floor]
width = 9
depth = 9
entrances = [{ x = 1, y = 0 }]
[[floor.fixtures]]  # keep
name = "A1"
x = 4
y = 5
length = 4
depth = 0.6
facing = "left"
[profit]
max_moves = 2
[[floor.tills]]
x = 7
y = 0
""",
    "one line": 'floor = { aisles = 3, aisle_length = 6 }  # keep\nmodels = ["profit"]\n',
    "dotted keys": 'floor.aisles = 3  # keep\nmodels = ["profit"]\nfloor.aisle_length = 6\n',
    "a problem file": 'model = "visibility"  # keep\nwalk_cap = false\n[floor]\naisles = 3\naisle_length = 6\n',
    "on top of a plan": 'extends = "../plan.toml"\r\n[floor.holds]  # keep\r\nA1 = "a2"\r\n[profit]\r\nmax_moves = 2',
    "a sheet": '# keep\n[floor]\nfixtures = "one.csv"\nwidth = 9\ndepth = 9\n',
}


@pytest.mark.parametrize("form", FORMS)
def test_a_floor_in_any_form_can_be_stocked_and_redrawn(client, workspace, form):
    rows = "name,type,x,y,length,depth,facing\nA1,aisle,4,5,4,0.6,left\n,entrance,1,0,,,\n,till,7,0,,,\n"
    (workspace.stores / "one.csv").write_text(rows)
    (path := workspace.store_file("1")).write_bytes(FORMS[form].encode())
    models = Shelving.open(workspace, "1").plan.models
    client.post("layout", {"version": client.get("layout")["version"], "holds": {"A1-1": ["f1"]}})
    assert described(workspace).holds == {"A1-1": ("f1",)}
    assert not client.post("floor", body := shortened(client))["is_draft"]
    assert described(workspace).floor.fixtures[0].length == body["sketch"]["fixtures"][0]["length"]
    assert described(workspace).holds == {"A1-1": ("f1",)}
    assert path.read_text().count("# keep") == 1 and Shelving.open(workspace, "1").plan.models == models


def test_a_shared_plan_is_not_redrawn_under_a_store_that_has_stocked_it(client, workspace):
    layout = client.get("layout", "2")
    client.post("layout", {"version": layout["version"], "holds": {"A1-1": ["f1"]}, "scope": "store"}, "2")
    assert "Store 2 has changes" in client.post("floor", shortened(client) | {"scope": "shared"})["why"]
    client.post("floor", shortened(client, "2"), "2")
    assert not client.post("floor", floor_body(client))["is_draft"]
    assert described(workspace, "2").holds == {"A1-1": ("f1",)}


def test_an_unfinished_floor_is_kept_and_the_runs_keep_the_sound_one(client, workspace):
    body, before = floor_body(client), described(workspace).floor
    first, second = body["sketch"]["fixtures"][:2]
    second["x"], body["sketch"]["tills"] = first["x"], []
    review = client.post("floor/review", body["sketch"])
    causes = [fault["cause"] for fault in review["faults"]]
    assert review["walkways"]
    assert "The floor has no till" in causes and any("overlaps" in cause for cause in causes)
    assert client.post("floor", body)["is_draft"]
    assert client.get("floor")["sketch"] == body["sketch"] and described(workspace).floor == before
    client.post("floor/discard", {"version": client.get("floor")["version"]})
    assert client.get("floor")["sketch"]["tills"]


@pytest.mark.parametrize("outline", [None, [[0, 0], [9, 9], [9, 0], [0, 9]]])
def test_a_draft_with_no_usable_outline_opens_again(client, outline):
    body = floor_body(client)
    body["sketch"]["outline"] = outline
    assert client.post("floor", body)["is_draft"] and client.get("floor")["sketch"] == body["sketch"]


def test_a_floor_that_cannot_all_be_read_is_not_opened(client, workspace):
    workspace.store_file("1").write_text(OWN_FLOOR.replace("x = 20", 'x = "twenty"'))
    assert client.send("GET", "/api/floor?store=1").body["error"].startswith("stores/1.toml, floor.fixtures['G#1'].x")


@pytest.mark.parametrize("changed", ["plan.toml", "stores/1.toml"])
def test_a_file_that_changed_meanwhile_is_a_conflict(client, workspace, changed):
    body = shortened(client) | {"scope": "store"}
    append(workspace.root / changed, "# from an editor\n")
    before = files_in(workspace)
    assert client.post("floor", body, status=409)["conflict"] and files_in(workspace) == before


def test_nothing_is_saved_while_the_store_is_being_run(client, workspace):
    body = shortened(client) | {"scope": "store"}
    with locked(History(workspace, "1").lock):
        assert "being run" in client.post("floor", body, status=400)["error"]
    client.post("floor", body)


def test_a_floor_cannot_lose_slots_that_an_adopted_layout_uses(client):
    layout = client.get("layout")
    holds = layout["holds"] | {"A1-3": ["a2"]}
    client.post("adopt-layout", {"version": layout["version"], "holds": holds, "on": "2025-04-01"})
    body = floor_body(client) | {"scope": "store"}
    body["sketch"]["fixtures"][0]["slots"] = 2
    saved = client.post("floor", body)
    assert saved["is_draft"] and "'A1-3'" in saved["why"]
    assert client.get("layout")["holds"] == holds


def test_stocking_reaches_a_waiting_draft(client):
    body = floor_body(client)
    body["sketch"]["tills"] = []
    client.post("floor", body)
    layout = client.get("layout")
    client.post("layout", {"version": layout["version"], "holds": layout["holds"] | {"A1-3": ["a2"]}, "scope": "store"})
    floor = client.get("floor")
    assert floor["sketch"]["fixtures"][0]["holds"] == ["a1", "a2", "a2"] and not floor["is_draft_behind"]


def test_goods_keep_their_notes_and_one_store_gets_its_own_sheet(client, workspace):
    (workspace.root / "goods.csv").write_text("name,margin,note\na,30%,Ask Kim\n")
    stale = client.get("sheets")["versions"]["goods"]
    save_goods(client, "shared", "a", "", unplanned="40%")
    save_goods(client, "store", "a1", "a", margin="10%")
    assert "Ask Kim" in (workspace.root / "goods.csv").read_text()
    found = [described(workspace, store).by_name["a1"] for store in "12"]
    assert [(goods.margin, goods.unplanned) for goods in found] == [(0.1, 0.4), (0.3, 0.4)]
    before = files_in(workspace)
    error = save_goods(client, "shared", "a", "", 400, margin="25")["error"]
    assert error.startswith("goods.csv, line 2 (a), column 'margin'") and "25%" in error
    assert "line 2 (a1), column 'margin'" in save_goods(client, "store", "a1", "a", 400, margin="high")["error"]
    client.post("goods", {"version": stale, "sheet": "shared", "edits": []}, status=409)
    assert files_in(workspace) == before


def test_a_workbook_is_copied_before_it_is_rewritten(client, workspace):
    write_sheet(path := workspace.root / "goods.xlsx", ["name", "margin"], [["a", 0.3]], "Mine")
    original = path.read_bytes()
    save_goods(client, "shared", "b", "", margin="0.5")
    assert [copy.read_bytes() for copy in workspace.root.glob("goods-before-*.xlsx")] == [original]
    assert [described(workspace).by_name[name].margin for name in ("a1", "b1")] == [0.3, 0.5]


def test_costs_reach_the_next_what_if(client):
    layout = client.get("layout")
    tried = {"version": layout["version"], "holds": layout["holds"] | {"A1-3": ["a2"]}}
    body = {"version": client.get("sheets")["versions"]["costs"], "sheet": "store"}
    assert client.post("whatif", tried)["cost"] == 200
    assert "money.dip" in client.post("costs", body | {"values": {"dip": "5"}}, status=400)["error"]
    client.post("costs", body | {"values": {"hourly_cost": "31"}})
    assert [client.post("whatif", tried, store)["cost"] for store in "12"] == [310, 200]
