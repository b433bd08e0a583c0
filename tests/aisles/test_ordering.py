"""Step 3: the dynamic programme against the MIP, and against the polygons that it ends in."""

import numpy as np
import pytest
import shapely

from aislewise.models.aisles.search.cutting import strip_counts, strips_of
from aislewise.models.aisles.search.ordering import Ordering, best_order
from aislewise.models.aisles.search.stage import exposure_field
from aislewise.models.aisles.search.strips import Arranger
from aislewise.models.aisles.terms import Terms
from tests.aisles.builders import small
from tests.aisles.strip_mip import best_by_mip

NOBODY = np.zeros(0, dtype=np.int64)


@pytest.mark.parametrize("seed", range(3))
def test_dynamic_programme_and_mip_agree_on_a_small_store(seed):
    problem = small((130, 80, 60), seed, area_flex=0.3)
    terms, site = Terms.of(problem), exposure_field(problem).site
    ordering = Arranger(terms, site, 30).ordering(1, np.arange(3), NOBODY, np.full(3, None))
    exposure = site.field.mean_over(strips_of(site, 1, 12).polygons) / site.field.mean
    worth = [d.unit_revenue * 30 * (1 + d.impulse_share * (exposure - 1)) for d in problem.departments]
    by_mip = best_by_mip(worth, np.ceil(terms.area * 0.7 / 30), np.floor(terms.area * 1.3 / 30), terms.pair)
    assert best_order(ordering).value == pytest.approx(by_mip)


@pytest.mark.parametrize("seed", range(3))
def test_the_programmes_value_is_the_objective_of_its_polygons(seed):
    """With the neighbours across the aisle and over the middle of the wall held still."""
    problem = small((110, 80, 60, 45, 200, 300), seed, area_flex=0.3)
    terms, site = Terms.of(problem), exposure_field(problem).site
    polygons = np.array([*[None] * 4, shapely.box(14, 12, 26, 28), site.outlines[2]])
    ordering = Arranger(terms, site, 10).ordering(1, np.arange(4), np.array([4, 5]), polygons)
    ordered = best_order(ordering)
    polygons[:4] = site.sub_areas[1].between(ordered.starts * 10.0, ordered.ends * 10.0)
    theirs = terms.revenues(site, polygons)[4:].sum() + terms.pair[4, 5] * site.closeness(polygons, polygons)[4, 5]
    assert ordered.value == pytest.approx(terms.objective(site, polygons) - theirs)


def test_a_crowded_sub_area_is_ordered_within_a_window():
    """Thirty departments, each rewarded for following the last, in a shuffled numbering."""
    chain, pair = np.random.default_rng(0).permutation(30), np.zeros((30, 30))
    pair[chain[:-1], chain[1:]] = pair[chain[1:], chain[:-1]] = 1
    nearly = chain.reshape(10, 3)[:, ::-1].ravel()
    ordered = best_order(Ordering(np.zeros((30, 60, 1)), np.full(30, 2), pair, 60), nearly)
    assert (ordered.value, ordered.exact) == (29, False)
    assert sorted(ordered.starts) == list(range(0, 60, 2))


def test_strips_are_refined_until_every_department_can_stay_in_range():
    count, fewest, most = strip_counts(1000, np.array([126.0, 450]), np.array([154.0, 550]), 100)
    assert (count, fewest.tolist(), most.tolist()) == (20, [3, 9], [3, 11])


def test_areas_with_no_play_are_met_exactly():
    areas = (123.4, 101.7, 134.9)
    problem = small(areas, area_flex=0)
    arranged = Arranger(Terms.of(problem), exposure_field(problem).site, 20).arrange(np.array([1, 1, 1]))
    assert shapely.area(arranged.polygons) == pytest.approx(areas)
