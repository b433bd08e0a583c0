"""Payoffs and floors as the page takes them."""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from aislewise.evidence.record import Payoff
from aislewise.pictures.legible import legible_fixtures
from aislewise.report.figures import break_even, money, weeks
from aislewise.store.floor import Floor
from aislewise.store.floor.fixtures import Fixture
from pipelines.workbench.calls import Json

PIXEL_M = 0.036
"""About what a pixel is when a supermarket fills a laptop's screen."""


def sums(payoff: Payoff, change: float, cost: float) -> Json:
    """A gain, its cost and its payback in the reports' words. They are None where the log has no money."""
    texts = {
        "gain": money(change * payoff.margin, payoff.currency),
        "cost": money(cost, payoff.currency),
        "net": money(change * payoff.margin - cost, payoff.currency),
        "payback": weeks(payoff.payback_weeks(change, cost)),
    }
    return texts if payoff.priced else dict.fromkeys(texts)


def payoff_json(payoff: Payoff) -> Json:
    shares = payoff.model_dump(include={"change", "low", "high", "walk_change", "slots", "hours"})
    sentence = break_even(payoff) if payoff.priced and payoff.slots else ""
    return shares | payoff.in_money() | {"text": sums(payoff, payoff.change, payoff.cost), "break_even_text": sentence}


def points(shape: BaseGeometry, metres: float = 1.0) -> list[list[float]]:
    found: list[list[float]] = np.round(shapely.get_coordinates(shape) * metres, 3).tolist()
    return found


def slots_json(fixtures: list[Fixture], metres: float = 1.0) -> list[Json]:
    """Each slot's corners in metres begin with the two ends of its face."""
    return [
        {"name": s.name, "fixture": s.fixture, "type": s.type, "corners": points(s.geometry, metres)[:4]}
        for fixture in fixtures
        for s in fixture.cut_into_slots()
    ]


def floor_json(floor: Floor) -> Json:
    """Thin shelves are deeper than they are, as in the reports, to be read and touched."""
    doors = {"entrances": floor.entrances, "tills": floor.tills, "exits": floor.exits}
    return {
        "outline": points(floor.geometry, floor.metres),
        "obstacles": [points(obstacle.geometry, floor.metres) for obstacle in floor.obstacles],
        "doors": [{"kind": k, "at": points(d.geometry, floor.metres)[0]} for k, own in doors.items() for d in own],
        "gates": [points(line, floor.metres) for line in floor.gate_lines],
        "slots": slots_json(legible_fixtures(floor, PIXEL_M / floor.metres), floor.metres),
        "runs": [[floor.slots[slot].name for slot in run.slots] for run in floor.runs],
    }
