"""Where to draw bays that have no floor: side by side in the order given, with a perimeter bay round them."""

import math
from statistics import median

from shapely import LineString

from aislewise.models.block.problem import BlockProblem


def centre_lines(problem: BlockProblem) -> tuple[dict[str, LineString], float]:
    """A line from the start of each bay, at least as long as it is, and the width to draw them at."""
    in_contact = {name for bay, contact in problem.contacts for name in (bay, contact.bay)}
    longest = max(problem.bays, key=lambda bay: bay.length)
    grid = [bay for bay in problem.bays if bay is not longest]
    if not grid:
        return _folded(longest.name, longest.length)
    is_perimeter = longest.name not in in_contact and longest.length >= 2 * max(bay.length for bay in grid)
    grid = grid if is_perimeter else problem.bays
    depth = max(bay.length for bay in grid)
    pitch = min(median(bay.length for bay in grid) / 3, 3.5 * depth / len(grid))
    pitch = max(pitch, median(bay.length for bay in grid) / 8)
    if is_perimeter:
        pitch = max(pitch, min(depth / 2, (longest.length / 2 - depth) / (len(grid) + 4)))
    lines = {bay.name: LineString([(i * pitch, depth), (i * pitch, depth - bay.length)]) for i, bay in enumerate(grid)}
    if is_perimeter:
        across = (len(grid) - 1) * pitch
        # The two ends stay apart, as the perimeter does not close on itself.
        margin = max(1.25 * pitch, (longest.length + 2 * pitch - 2 * (across + depth)) / 8)
        left, right, front, back = -margin, across + margin, -margin, depth + margin
        corners = [(right, front), (right, back), (left, back), (left, front), (right - pitch, front)]
        lines[longest.name] = LineString(corners)
    return lines, 0.78 * pitch


def _folded(name: str, length: int) -> tuple[dict[str, LineString], float]:
    """A store of one bay winds back and forth."""
    rows = min(8, math.ceil(length / 60))
    across = length / rows
    pitch = across / 14
    corners = [(x, -row * pitch) for row in range(rows) for x in ((across, 0) if row % 2 else (0, across))]
    return {name: LineString(corners)}, 0.7 * pitch
