"""Between a layout as it is saved, and a site with one polygon for each department."""

from dataclasses import replace
from typing import Any

import numpy as np
import shapely
from pydantic import BaseModel, ConfigDict

from aislewise.arrays import Ints
from aislewise.documents import validate
from aislewise.errors import InvalidLayout
from aislewise.models.aisles.geometry.network import shape_fault
from aislewise.models.aisles.geometry.site import Site, site_of
from aislewise.models.aisles.problem import AislesProblem, Corner
from aislewise.models.geometry import TOUCH, Shaped, as_geojson
from aislewise.models.problem import placed
from aislewise.models.result import Layout


class _Position(BaseModel):
    model_config = ConfigDict(allow_inf_nan=False)

    racetrack_corner: Corner | None = None
    racetrack_far_corner: Corner | None = None


class _Aisles(BaseModel):
    aisles: list[Shaped] = []


def site_in(problem: AislesProblem, layout: Layout) -> Site:
    """The aisles of a layout. Where they lie is the layout's to say; how many and how wide, the problem's."""
    position, plan, track = validate(_Position, layout.metrics, within="metrics"), problem.plan, problem.built_track
    if corner := position.racetrack_corner:
        track = (*corner, *position.racetrack_far_corner) if position.racetrack_far_corner else plan.symmetric(corner)
    if track is None:
        remedy = 'Add "racetrack_corner": [x, y]'
        raise InvalidLayout("this does not say where the racetrack is", place="metrics", remedy=remedy)
    site = site_of(plan, track)
    if fault := shape_fault(plan, site.network):
        raise InvalidLayout(fault, place="metrics.racetrack_corner", remedy="Correct it")
    return _with_cross_aisles(site, aisles_in(layout))


def _with_cross_aisles(site: Site, drawn: list[Any]) -> Site:
    """``site`` with the cross aisles where they are drawn, unless the problem fixes them."""
    plan, network = site.plan, site.network
    lines: dict[str, tuple[float, ...]] = {}
    island = shapely.box(*network.track).buffer(-plan.racetrack_width, join_style="mitre")
    blocks = [
        part.bounds for part in shapely.get_parts(island.difference(shapely.union_all(drawn))) if part.area > 0.01
    ]
    for axis, (key, spans) in enumerate((("front_to_back_at", network.columns), ("left_to_right_at", network.rows))):
        found = sorted(
            {(round(block[axis], 4), round(block[axis + 2], 4)): block[axis::2] for block in blocks}.values()
        )
        if len(found) == len(spans) > 1 and not getattr(plan.cross_aisles, key):
            gaps, usual = (np.ravel(sides)[1:-1].reshape(-1, 2).mean(axis=1) for sides in (found, spans))
            lines |= {} if np.allclose(gaps, usual, rtol=0, atol=TOUCH) else {key: tuple(gaps.tolist())}
    moved = site_of(replace(plan, cross_aisles=plan.cross_aisles.model_copy(update=lines)), network.track)
    return site if shape_fault(plan, moved.network) else moved


def aisles_in(layout: Layout) -> list[Any]:
    return [aisle.geometry for aisle in validate(_Aisles, layout.model_extra or {}).aisles]


def polygons_in(problem: AislesProblem, layout: Layout) -> Any:
    return np.array([placement.geometry for placement in placed(layout, problem.names, Shaped).values()])


def homes_of(site: Site, polygons: Any) -> Ints:
    """The sub-area that holds most of each polygon."""
    shared = shapely.area(shapely.intersection(np.asarray(polygons)[:, None], site.outlines))
    return np.asarray(shared.argmax(axis=1), dtype=np.int64)


def layout_of(site: Site, names: list[str], polygons: Any) -> Layout:
    """Not yet scored."""
    track = site.network.track
    metrics = {"racetrack_corner": list(track[:2])}
    if track != site.plan.symmetric(site.corner):
        metrics["racetrack_far_corner"] = list(track[2:])
    aisles = [{"name": aisle.name, "geometry": as_geojson(shapely.box(*aisle.box))} for aisle in site.network.aisles]
    placements = [{"name": name, "geometry": as_geojson(shape)} for name, shape in zip(names, polygons, strict=True)]
    return Layout.model_validate({"metrics": metrics, "placements": placements, "aisles": aisles})


def tidied(shapes: Any) -> Any:
    """The largest piece of each shape, without the corners that lie on a straight edge."""
    largest = [max(shapely.get_parts(shape), key=lambda part: part.area, default=shape) for shape in shapes]
    return shapely.orient_polygons(shapely.simplify(np.array(largest), 1e-7))
