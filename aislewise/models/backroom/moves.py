"""The move list."""

from shapely import box

from aislewise.models.backroom.geometry.spots import Spot
from aislewise.models.backroom.problem import BackroomProblem
from aislewise.models.rebuild.moves import in_building_order
from aislewise.store.moves import Move


def moves_between(problem: BackroomProblem, current: list[Spot], proposed: list[Spot]) -> list[Move]:
    """Changes of door first, since they need no building. Then each room as soon as its new place is vacant."""
    names, pairs = problem.names, list(enumerate(zip(current, proposed, strict=True)))
    moves = [
        Move(names[k], f"door {old.door}", f"door {new.door}", note="The room stays; only its route changes.")
        for k, (old, new) in pairs
        if old.stands_as(new) and old.door != new.door
    ]
    before, after = (
        {name: box(*spot.bounds) for name, spot in zip(names, spots, strict=True)} for spots in (current, proposed)
    )
    for name, note in in_building_order([names[k] for k, (old, new) in pairs if not old.stands_as(new)], before, after):
        k = names.index(name)
        moves.append(Move(name, _described(current[k]), _described(proposed[k]), note=note))
    return moves


def _described(spot: Spot) -> str:
    x0, y0, x1, y1 = (f"{round(edge, 2):g}" for edge in spot.bounds)
    return f"x {x0} to {x1}, y {y0} to {y1}" + ("" if spot.door is None else f", door {spot.door}")
