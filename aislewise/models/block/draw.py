"""A layout on the store's floor, or on a schematic of its bays."""

from shapely.ops import substring

from aislewise.drawing import Drawing, Shape
from aislewise.drawing.colours import EMPTY, GREY, fills
from aislewise.models.block.problem import BlockProblem, Place, Places
from aislewise.models.block.schematic import centre_lines


def draw(problem: BlockProblem, places: Places) -> Drawing:
    lines, width = centre_lines(problem)

    def outline(place: Place) -> object:
        return substring(lines[place.bay], place.start, place.end).buffer(
            width / 2, cap_style="flat", join_style="mitre"
        )

    colours = fills(problem.names)
    shapes = [
        Shape(
            outline(Place(bay=bay.name, start=0, length=bay.length)), "bays", detail=bay.name, fill=EMPTY, stroke=GREY
        )
        for bay in problem.bays
    ]
    shapes += [Shape(outline(place), "departments", name, fill=colours[name]) for name, place in places.items()]
    return Drawing(shapes, unit="modules")
