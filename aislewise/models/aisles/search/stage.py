"""Step 1's outcome: the racetrack's position and its exposure field, as the pipeline shows and `solve` uses it."""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np
import polars as pl

from aislewise.arrays import Bools, Floats
from aislewise.drawing import Drawing
from aislewise.errors import InputError, Refusal, listing
from aislewise.models.aisles.current import current_site, pinned_polygons
from aislewise.models.aisles.draw import heat_map
from aislewise.models.aisles.geometry.network import crossings, network_of, shape_fault
from aislewise.models.aisles.geometry.plan import Box, Plan
from aislewise.models.aisles.geometry.site import Site, keeping, site_of
from aislewise.models.aisles.problem import AislesProblem
from aislewise.models.aisles.search.position import PositionTotals, totals_by_position
from aislewise.models.aisles.search.room import misfit

NEARBY_LOSS = 0.01
"""The share of step 1's exposure that a position may give up and still be laid out in full."""


@dataclass(frozen=True, eq=False)
class FieldStage:
    site: Site
    positions: PositionTotals | None = None
    """None where the aisles are given as built."""
    allowed: Bools | None = None
    """Those of the positions that avoid the fixed areas and were not found to lack room."""

    @property
    def corner(self) -> tuple[float, float]:
        return self.site.corner

    @property
    def total(self) -> float:
        return self.site.field.total

    @cached_property
    def frame(self) -> pl.DataFrame:
        """One row for each cell with selling floor: its centre and its exposure."""
        field = self.site.field
        column, row = np.nonzero(field.selling > 1e-6 * self.site.plan.cell**2)
        xs, ys = field.grid.centres
        return pl.DataFrame({"x": xs[column], "y": ys[row], "exposure": field.exposure[column, row]})

    def with_field(self, frame: pl.DataFrame) -> "FieldStage":
        """The same position, with the exposure of its selling cells taken from a `frame`."""
        field, site = self.site.field, replace(self.site)
        exposure, (xs, ys) = field.exposure.copy(), field.grid.centres
        exposure[np.searchsorted(xs, frame["x"]), np.searchsorted(ys, frame["y"])] = frame["exposure"].to_numpy()
        vars(site)["field"] = replace(field, exposure=exposure)
        return replace(self, site=site)

    @cached_property
    def drawing(self) -> Drawing:
        return heat_map(self.site)

    @cached_property
    def nearby(self) -> list[Box]:
        """Other racetracks with nearly as much exposure, each as far as can be from those before it."""
        if self.positions is None or self.allowed is None:
            return []
        plan = self.site.plan
        ranked = self.positions.ranked(plan.function, self.allowed)
        totals = self.positions.under(plan.function)[ranked]
        corners = self.positions.corners[ranked[totals >= self.total * (1 - NEARBY_LOSS)]]
        apart, tracks = np.abs(corners - self.corner).sum(axis=1), []
        while len(apart) and apart.max() > 0:
            x, y = corners[apart.argmax()].tolist()
            tracks.append(plan.symmetric((x, y)))
            apart = np.minimum(apart, np.abs(corners - (x, y)).sum(axis=1))
        return tracks


def exposure_field(problem: AislesProblem, stride: int = 1) -> FieldStage:
    """Step 1. It depends on the geometry alone, and is remembered by it."""
    least = tuple((d.name, d.area * d.area_shares(problem.area_flex)[0]) for d in problem.departments if not d.pinned)
    if problem.pinned and (site := current_site(problem)):
        return FieldStage(_held_still(problem, site, dict(least)))
    return _stage(problem.plan, problem.built_track, least, stride)


def _held_still(problem: AislesProblem, site: Site, least: dict[str, float]) -> Site:
    """The current ``site`` round the pinned departments. ``least`` has the smallest areas of the others."""
    kept, pins = pinned_polygons(problem), listing(problem.names[i] for i in problem.pinned)
    for i, polygon in zip(problem.pinned, kept, strict=True):
        problem.departments[i].require_room_for_pin(polygon.area)
    faults = crossings(site.plan, site.network)
    faults += ["racetrack_corner puts the racetrack elsewhere"] * (
        problem.built_track not in (None, site.network.track)
    )
    if faults:
        cause = f"the aisles stay where they are for the pinned {pins}, but {'; '.join(faults)}"
        raise Refusal(cause, place="current", remedy="Correct the one or the other, or unpin them")
    site = keeping(site, kept)
    if least and (error := misfit(site, list(least), np.array(list(least.values())))):
        error.cause = f"beside the pinned {pins}, and {error.cause}"
        raise error
    return site


@lru_cache(maxsize=8)
def _stage(plan: Plan, built: Box | None, departments: tuple[tuple[str, float], ...], stride: int) -> FieldStage:
    names, least = [name for name, _ in departments], np.array([area for _, area in departments])
    if built is None:
        return _best_with_room(plan, totals_by_position(plan, stride), names, least)
    site = site_of(plan, built)
    if fault := shape_fault(plan, site.network) or "; ".join(crossings(plan, site.network)):
        remedy = "Move the racetrack or what is in its way, or leave this key out to have a position found"
        raise InputError(fault, place="racetrack_corner", remedy=remedy)
    if error := misfit(site, names, least):
        raise error
    return FieldStage(site)


def _best_with_room(plan: Plan, positions: PositionTotals, names: list[str], least: Floats) -> FieldStage:
    if not positions.clear.any():
        faults = (crossings(plan, network_of(plan, plan.symmetric((x, y)))) for x, y in positions.corners.tolist())
        fewest = min(faults, key=len)
        cause = f"no position of the racetrack avoids the fixed areas. At best, {'; '.join(fewest)}"
        raise InputError(cause, place="fixed_areas", remedy="Move the fixed area, the door or the cross aisle")
    roomiest = np.where(positions.clear, positions.selling, 0)
    allowed = roomiest >= min(least.sum(), roomiest.max())
    untried, errors = allowed.copy(), []
    for position in positions.ranked(plan.function, allowed):
        if not untried[position]:
            continue
        x, y = positions.corners[position].tolist()
        site = site_of(plan, plan.symmetric((x, y)))
        if (error := misfit(site, names, least)) is None:
            return FieldStage(site, positions, untried)
        errors.append((site.sizes.max(), error))
        # Sub-areas change little from one position to the next, so each failure rules out a wider patch.
        untried &= np.abs(positions.corners - (x, y)).max(axis=1) > plan.cell * (len(errors) // 16 + 0.01)
    error = max(errors, key=lambda failure: failure[0])[1]
    error.cause = f"no position of the racetrack was found that leaves room. For one, {error.cause}"
    raise error
