"""What stands there now: an adopted layout, or the planner's lists of departments."""

import numpy as np
from shapely.geometry.base import BaseGeometry

from aislewise.errors import InputError, Refusal
from aislewise.models.aisles.geometry.network import shape_fault
from aislewise.models.aisles.geometry.site import Site, site_of
from aislewise.models.aisles.layout import layout_of, site_in, tidied
from aislewise.models.aisles.problem import AislesProblem
from aislewise.models.geometry import polygons_by_name
from aislewise.models.result import Layout


def current_site(problem: AislesProblem) -> Site | None:
    if problem.current_layout:
        return site_in(problem, problem.current_layout)
    if problem.current is None:
        return None
    corner, track = problem.current.racetrack_corner, problem.built_track
    if corner and corner != problem.racetrack_corner:
        track = problem.plan.symmetric(corner)
    assert track, "the problem's validator asks for one corner or the other"
    site = site_of(problem.plan, track)
    if fault := shape_fault(site.plan, site.network):
        raise InputError(fault, place="current.racetrack_corner" if corner else "racetrack_corner", remedy="Move it")
    return site


def current_layout(problem: AislesProblem) -> Layout | None:
    """Typed departments share their sub-area in proportion to their areas, growing by at most ``area_flex``.

    Left at their nominal areas, they would hand every proposal a gain from floor that is not empty in the real store.
    """
    if problem.current_layout or problem.current is None or (site := current_site(problem)) is None:
        return problem.current_layout
    numbered = {str(number): sub_area for number, sub_area in enumerate(site.sub_areas, 1)}
    nominal = {department.name: department.area for department in problem.departments}
    polygons: dict[str, BaseGeometry] = {}
    for number, names in problem.current.sub_areas.items():
        if number not in numbered:
            sizes = ", ".join(f"{key} ({sub_area.size:,.0f})" for key, sub_area in numbered.items())
            remedy = f"With the racetrack there, the sub-areas and their sizes are {sizes}"
            raise InputError(f"there is no sub-area {number!r}", place="current.sub_areas", remedy=remedy)
        if names:
            ends = np.cumsum([nominal[name] for name in names])
            ends *= min(1 + problem.area_flex, numbered[number].size / ends[-1])
            polygons |= dict(zip(names, tidied(numbered[number].between(np.r_[0, ends[:-1]], ends)), strict=True))
    return layout_of(site, problem.names, [polygons[name] for name in problem.names])


def pinned_polygons(problem: AislesProblem) -> tuple[BaseGeometry, ...]:
    """The current polygon of each pinned department."""
    if not problem.pinned or (layout := current_layout(problem)) is None:
        return ()
    polygons, names = polygons_by_name(layout), [problem.names[i] for i in problem.pinned]
    if missing := [name for name in names if name not in polygons]:
        remedy = "Unpin it until a layout that places it is adopted"
        raise Refusal(
            f"{missing[0]!r} is pinned, and has no place in this layout", place="current_layout", remedy=remedy
        )
    return tuple(polygons[name] for name in names)
