"""The page's figures against the command line's, and against the till log."""

import numpy as np
import pytest

from aislewise.runs.inputs import Night
from aislewise.runs.store_inputs import StoreInputs
from aislewise.runs.whatif import what_if
from aislewise.store.layout_sheet import write_layout_sheet
from tests.chain import refresh


def test_a_what_if_does_not_depend_on_those_before_it(client, workspace, tmp_path):
    """Only changed trips are walked again, and the command line starts afresh."""
    layout, store = client.get("layout"), StoreInputs(Night(workspace), "1").description
    holds = layout["holds"]
    for one, other in (("A1-1", "A6-2"), ("A2-1", "A4-1"), ("A1-1", "A3-2")):
        holds = holds | {one: holds[other], other: holds[one]}
        page = client.post("whatif", {"version": layout["version"], "holds": holds})
    write_layout_sheet(tmp_path / "mine.csv", store, holds)
    command = what_if(workspace, "1", tmp_path / "mine.csv")
    expected = command.payoff.in_money() | command.payoff.model_dump(include={"change", "low", "high", "walk_change"})
    assert {key: page[key] for key in expected} == expected
    assert page["broken"] == command.broken != []


def test_many_draws_at_once_give_what_each_gives_alone(workspace):
    yardstick, rng = StoreInputs(Night(workspace), "1").held_out.yardstick, np.random.default_rng(0)
    footfall, usual = yardstick.footfall(yardstick.store.holds | {"A1-3": ("f1",)}), yardstick.assumptions
    weights, shares = rng.random((3, len(footfall.metres))), rng.random((3, len(usual.margin)))
    assert np.allclose(yardstick.margins(footfall, weights), [yardstick.margins(footfall, own) for own in weights])
    together, *alone = (
        yardstick.margins(footfall, None, usual._replace(elasticity=own, unplanned=1 - own))
        for own in (shares, *shares)
    )
    assert np.allclose(together, alone)


def test_the_heat_maps_add_up_to_the_log(client, workspace):
    heat, inputs = client.get("heat"), StoreInputs(Night(workspace), "1")
    maps, a_year = heat["maps"], inputs.baskets.sales.sum() / 45 * 365.25 / 0.01
    assert 2 * sum(maps["sales_per_metre"].values()) == pytest.approx(a_year)
    assert 2 * sum(maps["margin_per_metre"].values()) == pytest.approx(a_year / 4)
    assert maps["reach"].keys() == inputs.description.holds.keys()
    assert maps["traffic"]["A2-1"] == maps["traffic"]["A3-1"] > 0  # they face each other
    assert {"a1", "b1"} in [{pair["a"], pair["b"]} for pair in heat["ratings"]]


def test_a_step_that_is_turned_down_leaves_the_next_recommendation(client, workspace):
    workspace.store_file("2").unlink()
    refresh(workspace)
    first = client.get("decision")
    step, seen = first["proposal"]["steps"][0], {"version": first["version"], "proposal": first["proposal"]["id"]}
    assert client.send("GET", first["proposal"]["links"]["pack"]).status == 200
    client.post("turn-down", seen | {"goods": step["goods"]})
    assert client.get("decision")["is_due"] and client.get("decision")["proposal"]["broken"]
    refresh(workspace)
    second = client.get("decision")
    assert second["proposal"]["steps"]
    assert not set(step["goods"]) & {name for own in second["proposal"]["steps"] for name in own["goods"]}
    replaced = client.post("adopt", seen | {"version": second["version"], "on": "2025-05-01"}, status=409)
    assert "later run" in replaced["error"]
