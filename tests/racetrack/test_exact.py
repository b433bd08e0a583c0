"""The MIP. Its optima only put each department in its wanted zone, so the geometry is checked here from scratch."""

import math
from itertools import combinations

import pytest
import shapely
from shapely.geometry import shape

from aislewise.errors import InputError, InvalidLayout
from aislewise.models.geometry import as_geojson
from aislewise.models.racetrack import MODEL
from aislewise.search.budget import Budget
from tests.racetrack.stores import by_name, case, changed, with_department


def revenue_from_geometry(problem, layout, leg=0.0):
    track = shapely.box(*layout.racetrack)
    island, floor = track.buffer(-leg, join_style="mitre"), shapely.box(0, 0, problem.width, problem.depth)
    rooms = [shape(by_name(layout)[name]["geometry"]) for name in problem.names]
    assert all((a & b).area < 1e-5 for a, b in combinations(rooms, 2))
    revenue = 0
    for department, room in zip(problem.departments, rooms, strict=True):
        x0, y0, x1, y1 = room.bounds
        root = math.sqrt(department.area)
        assert room.area == pytest.approx((x1 - x0) * (y1 - y0))
        assert (room - floor).area < 1e-5
        assert 4 * root - 1e-5 <= room.length <= 4.4 * root + 1e-5
        # The limits of the paper's tables: from 2.03 to 4.93 for an area of 10.
        assert all(0.641 * root <= side <= 1.559 * root for side in (x1 - x0, y1 - y0))
        is_inside = (room - island).area < 1e-5
        assert is_inside or (room & track).area < 1e-5
        a, b, c, d = (island if is_inside else track).bounds
        sides = [(1, (a, b), (c, b)), (2, (a, b), (a, d)), (2, (c, b), (c, d)), (3, (a, d), (c, d))]
        zone = min(rank for rank, *ends in sides if (shapely.LineString(ends) & room.buffer(1e-6)).length > 1e-3)
        revenue += department.unit_revenue * department.area / (1 + max(0, zone - department.impulse_rank))
    return revenue


@pytest.mark.parametrize(("name", "optimum"), [("8-10x7", 316), ("10-11x8", 506)])
def test_the_papers_optima(name, optimum):
    problem = case(f"mip/{name}")
    result = MODEL.solve(problem, Budget(), 0)
    layout = result.layouts[0]
    assert (result.status, layout.objective) == ("optimal", pytest.approx(optimum))
    assert revenue_from_geometry(problem, layout) == pytest.approx(optimum)
    for side, at in zip(("left", "front", "right", "back"), layout.racetrack, strict=True):
        low, high = getattr(problem.racetrack_range, side)
        assert low - 1e-6 <= at <= high + 1e-6
    assert len(MODEL.explain(problem, result, None)) > 3


def test_a_short_front_side_forces_a_department_into_a_quieter_zone():
    # The racetrack is too small to hold any, and squares of side 2 fit along its front side of 1 only in twos.
    departments = [{"name": str(r), "area": 4, "unit_revenue": r, "impulse_rank": 1} for r in (1, 2, 3)]
    spans = {"left": (4, 4), "right": (5, 5), "front": (3, 3), "back": (4, 4)}
    problem = case("mip/8-10x7", departments=departments, racetrack_range=spans)
    layout = MODEL.solve(problem, Budget(), 0).layouts[0]
    assert layout.objective == pytest.approx(revenue_from_geometry(problem, layout)) == 12 + 8 + 4 / 2


def test_holds_and_an_aisle():
    problem = case("mip/8-10x7", width=13, depth=10, racetrack_range=None, aisle={"min_width": 0.5, "max_width": 1})
    problem = with_department(with_department(problem, "7", side="back", bay="outer"), "1", bay="island")
    layout = MODEL.solve(problem, Budget(), 0).layouts[0]
    assert by_name(layout)["1"]["bay"] != "outer"
    assert layout.objective == pytest.approx(revenue_from_geometry(problem, layout, 0.5)) == 316 - 80 + 80 / 3


def test_a_proof_that_nothing_fits_is_a_message():
    problem = with_department(case("mip/8-10x7"), "1", side="front", bay="outer")
    with pytest.raises(InputError, match="no rectangles"):
        MODEL.solve(problem, Budget(), 0)


def test_score_holds_an_edited_layout_to_the_mips_rules():
    problem = case("mip/8-10x7")
    layout = MODEL.solve(problem, Budget(), 0).layouts[0]
    with pytest.raises(InvalidLayout, match="out of its range"):
        MODEL.score(changed(problem, racetrack_range={"left": (1, 2)}), layout)
    first, *others = layout.placements
    shrunk = first | {"geometry": as_geojson(shape(first["geometry"]).buffer(-0.3))}
    with pytest.raises(InvalidLayout, match="sides and perimeter"):
        MODEL.score(problem, layout.model_copy(update={"placements": [shrunk, *others]}))
