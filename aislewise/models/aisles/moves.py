"""From one layout to another, for the store's staff."""

from typing import Any

from aislewise.models.aisles.geometry.site import Site
from aislewise.models.aisles.layout import homes_of, site_in
from aislewise.models.aisles.problem import AislesProblem
from aislewise.models.geometry import polygons_by_name
from aislewise.models.rebuild.moves import in_building_order
from aislewise.models.result import Layout
from aislewise.store.moves import Move

_SAME = 1e-3
"""The share of a department's floor that may change hands unnoticed."""


def moves(problem: AislesProblem, current: Layout, proposed: Layout) -> list[Move]:
    """The aisles first, and then the departments."""
    old_site, new_site = site_in(problem, current), site_in(problem, proposed)
    old, new = polygons_by_name(current), polygons_by_name(proposed)
    steps = [Move(name, _where(old_site, old[name]), "off the floor") for name in old if name not in new]
    if old_site.network.track != new_site.network.track:
        corners = ("front left corner at ({:g}, {:g})".format(*site.corner) for site in (old_site, new_site))
        steps.append(Move("Racetrack", next(corners), next(corners), note="The entrance and cross aisles follow it."))
    elif old_site.plan.cross_aisles != new_site.plan.cross_aisles:
        steps.append(Move("Cross aisles", "as on the current floor", "as on the proposed floor"))
    waiting = [n for n in new if n not in old or old[n].symmetric_difference(new[n]).area > _SAME * new[n].area]
    for name, clearing in in_building_order(waiting, old, new):
        source, note = "not on the floor", f"{new[name].area:,.0f} sq {problem.unit}."
        if name in old:
            source, note = _where(old_site, old[name]), f"From {old[name].area:,.0f} to {note}"
            note += " It keeps most of its floor." * (new[name].intersection(old[name]).area > new[name].area / 2)
        steps.append(Move(name, source, _where(new_site, new[name]), note=f"{note} {clearing}".strip()))
    return steps


def _where(site: Site, polygon: Any) -> str:
    left, front, right, back = polygon.bounds
    return f"sub-area {homes_of(site, [polygon])[0] + 1}, x {left:.0f} to {right:.0f}, y {front:.0f} to {back:.0f}"
