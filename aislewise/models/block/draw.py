"""A layout on the store's floor, or on a schematic of its bays."""

import shapely
from shapely.geometry.base import BaseGeometry
from shapely.ops import substring

from aislewise.drawing import Drawing, Shape
from aislewise.drawing.colours import EMPTY, GREY, fills
from aislewise.models.block.moves import where
from aislewise.models.block.problem import BlockProblem, Place, Places
from aislewise.models.block.schematic import centre_lines
from aislewise.pictures.floor import draw_floor
from aislewise.store.floor import Floor


def draw(problem: BlockProblem, places: Places) -> Drawing:
    return (
        _on_floor(problem, problem.floor, places)
        if problem.floor and problem.is_on_floor
        else _schematic(problem, places)
    )


def positions(problem: BlockProblem, places: Places) -> dict[str, tuple[float, float]]:
    """The middle of each department, which also stands for what it sells and for the whole that it is part of."""
    if problem.floor and problem.is_on_floor:
        slots = {slot.name: slot.geometry.centroid for slot in problem.floor.slots}
        middles = {name: slots[problem.slots_of(place)[place.length // 2]] for name, place in places.items()}
    else:
        lines = centre_lines(problem)[0]
        middles = {name: lines[p.bay].interpolate(p.start + p.length / 2) for name, p in places.items()}
    found = {name: (middle.x, middle.y) for name, middle in middles.items()}
    for department in problem.departments:
        if department.name in places:
            for name in (department.part_of or department.name, *department.sells):
                found.setdefault(name, found[department.name])
    return found


def _groups(problem: BlockProblem) -> dict[str, str]:
    return {department.name: department.part_of or department.name for department in problem.departments}


def _detail(problem: BlockProblem, name: str, place: Place) -> str:
    pinned = ", pinned" * (name in problem.pins)
    return f"{name}: {place.length} module{'s' * (place.length > 1)} ({where(problem, place)}){pinned}"


def _on_floor(problem: BlockProblem, floor: Floor, places: Places) -> Drawing:
    in_bays, groups = {slot for bay in problem.bays for slot in bay.slots}, _groups(problem)
    goods = {slot.name: (slot.holds, slot.holds) for slot in floor.slots if slot.holds and slot.name not in in_bays}
    details: dict[str, str] = {}
    changed: set[str] = set()
    for name, place in places.items():
        slots = problem.slots_of(place)
        goods |= dict.fromkeys(slots, (name, groups.get(name, name)))
        details |= dict.fromkeys(slots, _detail(problem, name, place))
        if problem.now:
            changed |= set(slots) - set(problem.slots_of(problem.now[name]) if name in problem.now else ())
    return draw_floor(floor, goods=goods, details=details, marked=changed)


def _schematic(problem: BlockProblem, places: Places) -> Drawing:
    (lines, width), groups = centre_lines(problem), _groups(problem)
    colours = fills(groups.values())

    def outline(bay: str, start: int, end: int) -> BaseGeometry:
        """Less what comes before it, which it would overlap just past a corner."""
        whole, before = (
            substring(lines[bay], *ends).buffer(width / 2, cap_style="flat", join_style="mitre")
            for ends in ((start, end), (0, start))
        )
        return max(shapely.get_parts(whole.difference(before)), key=shapely.area, default=whole)

    shapes = [
        Shape(outline(bay.name, 0, bay.length), "bays", detail=f"Bay {bay.name}: empty here", fill=EMPTY, stroke=GREY)
        for bay in problem.bays
    ]
    shapes += [
        Shape(
            outline(place.bay, place.start, place.end),
            "departments",
            name,
            _detail(problem, name, place),
            colours[groups[name]],
            properties=place.model_dump(),
        )
        for name, place in places.items()
    ]
    for name, line in lines.items():
        (x, y), (next_x, next_y) = line.coords[:2]
        back = 0.4 * width / shapely.Point(x, y).distance(shapely.Point(next_x, next_y))
        tag = shapely.Point(x - (next_x - x) * back, y - (next_y - y) * back).buffer(width * 0.4, cap_style="square")
        shapes.append(
            Shape(tag, "bay names", name if len(name) <= 4 else "start", f"Bay {name} starts here", stroke="none")
        )
    return Drawing(shapes, unit="modules")
