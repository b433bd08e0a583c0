"""Revenue and adjacency efficiency, worked out plainly (Ozgormus and Smith, 2020)."""

import numpy as np

from aislewise.arrays import Bools, Ints
from aislewise.errors import InvalidLayout
from aislewise.models.block.problem import BlockProblem, Department, Place, Places
from aislewise.models.on_floor import breaches
from aislewise.models.problem import placed
from aislewise.models.rel import efficiency
from aislewise.models.result import Layout


def score(problem: BlockProblem, layout: Layout) -> Layout:
    places = placed(layout, problem.names, Place)
    for department in problem.departments:
        _require_allowed(problem, department, places[department.name])
    _require_filled(problem, places)
    touching = adjacent(problem, places)
    for i, j in np.argwhere(touching & problem.forbidden(problem.names)):
        cause = f"{problem.names[i]!r} is next to {problem.names[j]!r}, and they are rated X or XX"
        raise InvalidLayout(cause, place="placements", remedy="Move one of them")
    if problem.contents and (broken := breaches(problem.contents.store, problem.holds(places))):
        raise InvalidLayout("; ".join(broken[:5]), place="placements", remedy="Change the layout or the rule")
    metrics: dict[str, float] = {"adjacency": efficiency(problem.score_matrix(problem.names), touching)}
    if problem.now:
        metrics["modules_moved"] = sum(restocked(place, problem.now.get(name)) for name, place in places.items())
    return layout.model_copy(update={"objective": revenue(problem, places), "metrics": metrics})


def revenue(problem: BlockProblem, places: Places) -> float:
    return sum(
        d.unit_revenue * d.modules_earning(places[d.name].length) for d in problem.departments if d.name in places
    )


def point_of(problem: BlockProblem, places: Places) -> tuple[float, float]:
    """Revenue and adjacency efficiency, whether or not the rules are met."""
    return revenue(problem, places), efficiency(problem.score_matrix(problem.names), adjacent(problem, places))


def restocked(place: Place, before: Place | None) -> int:
    """How many of a department's modules held something else before."""
    return place.length - (place.shared(before) if before else 0)


def adjacent(problem: BlockProblem, places: Places) -> Bools:
    """Which departments follow one another in a bay, or hold modules that are in contact across bays."""
    owners = _owners(problem, places)
    nobody = len(problem.names)
    touching = np.zeros((nobody + 1, nobody + 1), dtype=np.bool_)
    for row in owners.values():
        touching[row[:-1], row[1:]] = True
    for bay, contact in problem.contacts:
        here, there = np.transpose(contact.modules())
        touching[owners[bay][here], owners[contact.bay][there]] = True
    np.fill_diagonal(touching, False)
    return (touching | touching.T)[:nobody, :nobody]


def _owners(problem: BlockProblem, places: Places) -> dict[str, Ints]:
    owners = {bay.name: np.full(bay.length, len(problem.names)) for bay in problem.bays}
    for i, name in enumerate(problem.names):
        if place := places.get(name):
            owners[place.bay][place.start : place.end] = i
    return owners


def _require_allowed(problem: BlockProblem, department: Department, place: Place) -> None:
    name, key = department.name, f"placements[{department.name!r}]"
    problem.require_on_shelves(name, place, key, InvalidLayout)
    if not department.min_length <= place.length <= department.max_length:
        cause = f"{name!r} has {place.length} modules, outside {department.min_length} to {department.max_length}"
        raise InvalidLayout(cause, place=key, remedy="Change its length or its range")
    if not department.may_use(problem.bay[place.bay]):
        raise InvalidLayout(
            f"{name!r} may not stand in bay {place.bay!r}", place=key, remedy="Move it to one of its bays"
        )
    if (pin := problem.pins.get(name)) and pin != place:
        remedy = f"Give it bay {pin.bay!r}, start {pin.start} and length {pin.length}"
        raise InvalidLayout(f"{name!r} is not where it is pinned", place=key, remedy=remedy)


def _require_filled(problem: BlockProblem, places: Places) -> None:
    remedy = "Start each department where the one before it ends, and end the last with the bay"
    for bay in problem.bays:
        row = sorted((p.start, p.end, name) for name, p in places.items() if p.bay == bay.name)
        reached, previous = 0, ""
        for start, end, name in (*row, (bay.length, bay.length, "")):
            if start < reached:
                raise InvalidLayout(f"{name!r} overlaps {previous!r}", place="placements", remedy=remedy)
            if start > reached:
                cause = f"bay {bay.name!r} is empty from {reached} to {start}"
                raise InvalidLayout(cause, place="placements", remedy=remedy)
            reached, previous = end, name
