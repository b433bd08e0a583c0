"""Sub-areas and closeness."""

import numpy as np
import pytest
import shapely

from aislewise.documents import validate
from aislewise.models.aisles.geometry.site import site_of
from aislewise.models.aisles.problem import AislesProblem
from aislewise.models.aisles.search.cutting import strips_of
from aislewise.models.aisles.search.stage import exposure_field
from tests.aisles.builders import awkward_document, case, small


def test_kohls_has_the_papers_eight_sub_areas():
    site = exposure_field(case("kohls", racetrack_corner=[32, 26])).site
    assert len(site.sizes) == 8
    assert site.sizes[:5] == pytest.approx([3988, 6458, 6458, 3988, 2288], rel=0.02)
    assert site.sub_area_closeness[0].tolist() == [1, 1, 0, 0, 0, 0.5, 0, 0]  # The tills keep it from sub-area 5.
    assert site.sub_area_closeness[6].tolist() == [0, 0.5, 0.5, 0, 0.5, 0.5, 1, 0.5]


@pytest.mark.parametrize("seed", range(12))
def test_sub_areas_tile_the_selling_floor_and_their_strips_are_equal(seed):
    plan = validate(AislesProblem, awkward_document(seed)).plan
    site = site_of(plan, plan.symmetric((9.3, 11.7)))
    assert shapely.union_all(site.outlines).symmetric_difference(site.floor).area < 1e-4
    assert site.sizes.sum() == pytest.approx(site.floor.area)
    assert site.field.selling.sum() == pytest.approx(site.floor.area)
    for home, size in enumerate(site.sizes):
        assert shapely.area(strips_of(site, home, 7).polygons) == pytest.approx(size / 7, abs=1e-5)


def test_every_strip_reaches_an_aisle_even_in_a_corner():
    site = exposure_field(small()).site
    for home in range(5):
        assert (shapely.distance(strips_of(site, home, 40).polygons, site.walkways) < 1e-6).all()


def test_a_run_of_strips_holds_only_in_one_piece_on_an_aisle():
    pillar, kiosk = {"name": "pillar", "bounds": [20, 35, 24, 37]}, {"name": "kiosk", "bounds": [6, 22, 10, 26]}
    site = exposure_field(small([100], fixed_areas=[pillar, kiosk])).site
    strips, cuts = strips_of(site, 1, 30), np.linspace(0, site.sizes[1], 31)
    starts, ends = np.triu_indices(31, 1)
    runs = site.sub_areas[1].between(cuts[starts], cuts[ends])
    expected = [run.geom_type == "Polygon" and run.intersection(site.walkways).length > 1e-4 for run in runs]
    assert strips.holds[starts, ends].tolist() == expected
    assert not all(expected)


@pytest.mark.parametrize(
    ("a", "b", "expected"),
    [
        ((0, 10, 10, 15), (0, 15, 10, 20), 1),
        ((0, 10, 5, 15), (5, 15, 10, 20), 0),  # at a corner only
        ((0, 10, 10, 15), (14, 12, 20, 20), 0.5),
        ((0, 10, 10, 15), (14, 15, 20, 20), 0),  # frontages do not overlap
        ((0, 10, 9, 15), (14, 12, 20, 20), 0),  # one stands back from the aisle
        ((20, 0, 28, 8), (32, 0, 40, 8), 0.5),  # across the entrance aisle
        ((20, 12, 30, 20), (20, 20, 30, 28), 0),  # back to back on the centre wall
        ((40, 12, 46, 20), (40, 20, 46, 28), 1),  # round its end
    ],
)
def test_closeness_worked_by_hand(a, b, expected):
    boxes = np.array([shapely.box(*a), shapely.box(*b)])
    assert exposure_field(small()).site.closeness(boxes, boxes).tolist() == [[0, expected], [expected, 0]]


def test_aisles_as_built_need_be_neither_symmetric_nor_evenly_spaced():
    cross = {"front_to_back": [2], "front_to_back_at": [25]}
    site = exposure_field(small([100], racetrack_far_corner=[54, 30], cross_aisles=cross)).site
    assert [outline.bounds for outline in site.outlines[-2:]] == [(14, 12, 24, 26), (26, 12, 50, 26)]
