"""Where each edge of the free floor would have its walkway: midway to what it faces, or a step out on open floor."""

from typing import NamedTuple

import numpy as np
from shapely.geometry.base import BaseGeometry

from aislewise.arrays import Bools, Floats, Ints, rows_of_runs
from aislewise.store.floor.space import CLEARANCE, WIDEST_AISLE, cast, clusters, edges_of, unit_vectors

# In metres.
SPACING, STEP_OUT, SAME_LINE = 0.5, 1.1, 0.12
PARALLEL = 0.9
"""The cosine within which two directions count as those of one aisle."""


class CentreLine(NamedTuple):
    """A straight line, and the places along it where edges ask for it."""

    origin: Floats
    direction: Floats
    asked: Floats
    """(samples, 2): from where to where along the line."""
    aisle_length: float
    """Of the edges that ask for it as the middle of an aisle."""
    length: float
    """Of all the edges that ask for it."""
    remoteness: float
    """From the middle of the floor. It settles ties in a way that a mirror does not change."""


def centre_lines(roomy: BaseGeometry) -> list[CentreLine]:
    edges = edges_of(roomy)
    spans = edges[:, 1] - edges[:, 0]
    lengths, inward = np.linalg.norm(spans, axis=1), unit_vectors(spans)[:, ::-1] * [-1, 1]
    counts = np.ceil(lengths / SPACING - 1e-3).astype(np.int64)
    edge = np.repeat(np.arange(len(edges)), counts)
    fraction = (rows_of_runs(0, counts) + 0.5) / counts[edge]
    samples, normals = edges[edge, 0] + spans[edge] * fraction[:, None], inward[edge]
    width, opposite = cast(samples, normals, edges)
    squareness = -(normals * inward[opposite]).sum(axis=1)
    in_aisle = (width + 2 * CLEARANCE <= WIDEST_AISLE + 1e-4) & (squareness > PARALLEL)
    # Between sides that are not quite parallel, the centre line is their bisector.
    midway = np.minimum(width, WIDEST_AISLE) * squareness / (1 + np.maximum(squareness, 0))
    points = samples + normals * np.where(in_aisle, midway, STEP_OUT - CLEARANCE)[:, None]
    across = unit_vectors(normals - inward[opposite] * in_aisle[:, None])
    keep = in_aisle | (np.isfinite(width) & (width > 2 * (STEP_OUT - CLEARANCE)))
    points, across, in_aisle = points[keep], across[keep], in_aisle[keep]
    weights = (lengths[edge] / counts[edge])[keep]
    middle = np.array(roomy.centroid.coords[0])
    label = _same_line(points - middle, across, in_aisle)
    groups = [np.flatnonzero(label == i) for i in np.unique(label)]
    return [_mean_line(points[g], across[g], weights[g], bool(in_aisle[g[0]]), middle) for g in groups]


def _same_line(points: Floats, across: Floats, in_aisle: Bools) -> Ints:
    """Labels samples by their line, described so that it does not matter which side of the aisle proposed it."""
    foot = across * (points * across).sum(axis=1, keepdims=True)
    doubled_angle = np.c_[across[:, 0] ** 2 - across[:, 1] ** 2, 2 * across[:, 0] * across[:, 1]]
    distinct, which = np.unique(np.c_[foot, 3 * doubled_angle, in_aisle].round(6), axis=0, return_inverse=True)
    return clusters(distinct, SAME_LINE + 1e-4)[which]


def _mean_line(points: Floats, across: Floats, weights: Floats, in_aisle: bool, middle: Floats) -> CentreLine:
    normal = unit_vectors(weights @ (across * np.sign(across @ across[0])[:, None]))
    origin, direction = weights @ points / weights.sum(), normal[::-1] * [-1, 1]
    asked = ((points - origin) @ direction)[:, None] + np.outer(weights, [-0.5, 0.5])
    length = round(float(weights.sum()), 3)
    return CentreLine(
        origin, direction, asked, length * in_aisle, length, round(float(np.linalg.norm(origin - middle)), 3)
    )
