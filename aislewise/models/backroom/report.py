"""The backroom's section of a report."""

from typing import Any

from aislewise.drawing import Drawing
from aislewise.drawing.parts import Figure, Heading, Part, Table, Text
from aislewise.models.backroom.draw import routes_drawing
from aislewise.models.backroom.geometry.spots import Spot, current_spots, spots_of
from aislewise.models.backroom.objective import daily_walk, door_loads, frozen_spread, trip_lengths
from aislewise.models.backroom.problem import BackroomProblem
from aislewise.models.result import Result

_IGNORED = {
    "nothing": "nothing (the proposal)",
    "sales_floor": "where goods stand on the sales floor",
    "frozen_grouping": "keeping frozen rooms together",
    "trip_counts": "how often each room is visited",
    "door_limits": "the doors' limits",
}
Layouts = dict[str, list[Spot]]


def explain(problem: BackroomProblem, result: Result, sales_floor: Drawing | None) -> list[Part]:
    current = current_spots(problem)
    layouts = ({"Current": current} if current else {}) | {"Proposed": spots_of(problem, result.layouts[0])}
    parts: list[Part] = [Heading("Replenishment routes"), Text(_summary(problem, layouts, result))]
    parts += [
        Figure(
            f"{name}: {daily_walk(problem, spots):,.0f} {problem.unit} a day",
            routes_drawing(problem, spots, sales_floor),
        )
        for name, spots in layouts.items()
    ]
    parts += [_doors(problem, layouts), _departments(problem, layouts)]
    if scenarios := result.details.get("scenarios"):
        parts += [Heading("What each concern is worth"), *_scenarios(scenarios)]
    return parts


def _summary(problem: BackroomProblem, layouts: Layouts, result: Result) -> str:
    after = daily_walk(problem, layouts["Proposed"])
    text = f"Restocking takes {after:,.0f} {problem.unit} of walking a day in the proposed room"
    if "Current" in layouts and (before := daily_walk(problem, layouts["Current"])):
        text += f", against {before:,.0f} {problem.unit} in the current one ({after / before - 1:+.1%})"
        text += ", with the same sales floor"
    text += ". Each trip counts one way, measured along x and y; the drawings show it as straight lines."
    if spread := frozen_spread(problem, layouts["Proposed"]) * problem.frozen_weight:
        text += f" The objective adds {spread:,.0f} for the distance between frozen rooms."
    if result.status == "optimal":
        return f"{text} No valid layout has a lower objective."
    if result.gap is not None:
        text += f" No valid layout has an objective below {result.bound:,.0f}, which is {result.gap:.1%} less."
    return text


def _doors(problem: BackroomProblem, layouts: Layouts) -> Table:
    loads = [door_loads(problem, spots) for spots in layouts.values()]
    rows = [
        [door.name, "none" if door.max_trips is None else f"{door.max_trips:,g}"]
        + [f"{load[door.name]:,.1f}" for load in loads]
        for door in problem.doors
    ]
    return Table("Trips a day through each door", ["Door", "Limit", *layouts], rows)


def _departments(problem: BackroomProblem, layouts: Layouts) -> Table:
    lengths = [trip_lengths(problem, spots) for spots in layouts.values()]
    rows = []
    for k, department in sorted(enumerate(problem.departments), key=lambda pair: -pair[1].daily_trips):
        if department.makes_trips:
            doors = [str(spots[k].door) for spots in layouts.values()]
            walks = [f"{department.daily_trips * length[k]:,.0f}" for length in lengths]
            rows.append([department.name, f"{department.daily_trips:,.1f}", *doors, *walks])
    columns = [*(f"{name} door" for name in layouts), *(f"{name}, {problem.unit} a day" for name in layouts)]
    return Table("Each department's walk", ["Department", "Trips a day", *columns], rows)


def _scenarios(scenarios: list[dict[str, Any]]) -> list[Part]:
    columns = ["Designed ignoring", "Walk, m a day", "Busiest door, trips", "Its own objective"]
    rows = [
        [
            _IGNORED[s["ignores"]],
            f"{s['walk_m']:,.0f}",
            f"{max(s['door_trips'].values()):,.1f}",
            f"{s['objective']:,.0f}",
        ]
        for s in scenarios
    ]
    caption = "The room solved again with one concern ignored"
    if "deviation" not in scenarios[0]:
        return [Table(caption, columns, rows)]
    for row, s in zip(rows, scenarios, strict=True):
        row += [f"{s['as_built_objective']:,.0f}", f"{s['deviation']:.1%}", f"{s['displacement_m']:,.1f}"]
    table = Table(caption, [*columns, "Current room's", "Lower by", "Mean displacement, m"], rows)
    return [table, Text(_neglect(scenarios))]


def _neglect(scenarios: list[dict[str, Any]]) -> str:
    nearest, likest = (
        min(scenarios, key=lambda s: round(abs(s[key]), 6))["ignores"] for key in ("deviation", "displacement_m")
    )
    if nearest == likest == "nothing":
        return "The current room is nearest to the full design, so it shows no sign of neglecting any one concern."
    if nearest == likest:
        return (
            f"In objective and in position, the current room is nearest to a design that ignores {_IGNORED[nearest]}. "
            "That is what it most likely neglects."
        )
    return (
        f"In objective the current room is nearest to the design that ignores {_IGNORED[nearest]}, and in position to "
        f"the one that ignores {_IGNORED[likest]}. No one concern explains it."
    )
