"""Step 1, against plain geometry and Li's table 1."""

import numpy as np
import pytest
import shapely

from aislewise.documents import validate
from aislewise.drawing.svg import to_svg
from aislewise.models.aisles.geometry.decay import FUNCTIONS, decay
from aislewise.models.aisles.geometry.site import site_of
from aislewise.models.aisles.problem import AislesProblem
from aislewise.models.aisles.search.stage import exposure_field
from tests.aisles.builders import awkward_document, case, small

DOORS = [
    {"name": "a", "at": [20, 0], "width": 4, "traffic": 300},
    {"name": "b", "at": [60, 20], "width": 8, "traffic": 100},
]


@pytest.mark.parametrize(
    ("function", "gap", "expected"),
    [
        ("linear", 20, 0.57),
        ("linear", 90, 0.14),
        ("exponential_slow", 20, 0.57),
        ("exponential_fast", 10, 0.57),
        ("steps", 11, 1),
        ("steps", 13, 0.83),
        ("steps", 25, 0.57),
        ("steps", 33, 0.14),
        ("piecewise", 28, 0.70),
        ("polynomial", 24, 0.83),
        ("polynomial", 32, 0.57),
    ],
)
def test_decay_passes_through_its_knots(function, gap, expected):
    assert decay(function, np.array([gap]), 40, 0.14)[0] == pytest.approx(expected)


@pytest.mark.parametrize("function", [*FUNCTIONS, "robust"])
def test_decay_falls_from_one_to_the_retained_share(function):
    curve = decay(function, np.linspace(0, 500, 1001), 40, 0.3)
    assert (curve[0], curve[-1]) == pytest.approx((1, 0.3))
    assert (np.diff(curve) <= 1e-12).all()


def test_a_cell_sums_its_two_nearest_aisles_by_their_weights():
    stage = exposure_field(
        small([100], entrances=DOORS, decay={"function": "linear", "distance": 12}, cross_aisles={"front_to_back": [2]})
    )
    aisles = [((10, 8, 50, 12), 1), ((10, 28, 50, 32), 1), ((10, 8, 14, 32), 1), ((46, 8, 50, 32), 1)]
    aisles += [((29, 12, 31, 28), 1), ((18, 0, 22, 8), 1.5), ((50, 16, 60, 24), 0.5)]
    for x, y, exposure in stage.frame.iter_rows():
        gaps = sorted((max(a - x, x - c, 0) + max(b - y, y - d, 0), -weight) for (a, b, c, d), weight in aisles)
        assert exposure == pytest.approx(sum(-weight * max(0.3, 1 - 0.7 * gap / 12) for gap, weight in gaps[:2]))
    assert stage.frame.height == 2400 - (960 - 512) - 32 - 32 - 80
    assert stage.total == pytest.approx(stage.frame["exposure"].sum())


def test_a_wider_aisle_weighs_more_but_not_in_proportion():
    doors = [{"name": "a", "at": [30, 0], "width": 8}]
    site = exposure_field(small(entrances=doors, aisle_weights="width")).site
    assert [aisle.weight for aisle in site.network.aisles] == [1, 1, 1, 1, 1.5]


def test_the_mean_over_a_slanted_polygon_with_a_hole_is_exact():
    field = exposure_field(validate(AislesProblem, awkward_document(2))).site.field
    polygon = shapely.Polygon([(1.3, 0.2), (9.9, 41), (47.5, 30.1), (30, 2.5)], [[(20, 10), (27.7, 13), (22, 21.1)]])
    xs, ys = field.grid.lines
    shares = shapely.area(shapely.box(xs[:-1, None], ys[:-1], xs[1:, None], ys[1:]) & polygon)
    assert field.mean_over([polygon])[0] == pytest.approx((shares * field.exposure).sum() / polygon.area, rel=1e-9)


def test_the_robust_position_has_the_least_summed_regret_of_those_that_avoid_the_tills():
    tills = [{"name": "Tills", "bounds": [14, 0, 26, 10]}]
    keys = {"areas": [50], "racetrack_corner": None, "cell_size": 2, "fixed_areas": tills}
    stage = exposure_field(small(**keys))
    plans = [small(**keys, decay={"function": name, "distance": 12}).plan for name in FUNCTIONS]
    sites = [[site_of(plan, plan.symmetric((x, y))) for plan in plans] for x, y in stage.positions.corners.tolist()]
    sites = [row for row in sites if not row[0].walkways.intersection(shapely.box(14, 0, 26, 10)).area]
    totals = np.array([[site.field.total for site in row] for row in sites])
    assert stage.corner == sites[(1 - totals / totals.max(axis=0)).sum(axis=1).argmin()][0].corner
    assert stage.corner != tuple(stage.positions.corners[stage.positions.under("robust").argmax()])


def test_the_racetrack_gives_way_to_a_department_that_needs_a_larger_island():
    free = {"racetrack_corner": None, "cell_size": 2}
    assert exposure_field(small([100], **free)).site.sizes.max() < 1300 * 0.9
    assert exposure_field(small([1300], **free)).site.sizes.max() >= 1300 * 0.9


def test_kohls_totals_are_within_five_percent_of_table_1():
    best = exposure_field(case("kohls")).positions.totals[:, 0].max(axis=0)
    assert best == pytest.approx([67_009, 70_609, 56_180, 74_540, 81_166, 82_436], rel=0.05)


def test_the_field_is_remembered_by_geometry_and_its_picture_is_small():
    stage = exposure_field(case("kohls"))
    assert exposure_field(case("kohls", adjacency_weight=0.04, rel=[])) is stage
    assert len(to_svg(stage.drawing)) < 25_000
