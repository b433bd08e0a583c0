"""The racetrack's section of a report."""

from aislewise.drawing.parts import Chart, Figure, Heading, Part, Point, Table, Text
from aislewise.models.racetrack.allotment import adjacency_bound, revenue_bound
from aislewise.models.racetrack.current import current_geometry
from aislewise.models.racetrack.draw import draw, draw_zones
from aislewise.models.racetrack.geometry import Geometry
from aislewise.models.racetrack.problem import RacetrackProblem
from aislewise.models.racetrack.score import measured, revenues
from aislewise.models.racetrack.search.choice import point_of
from aislewise.models.rebuild.report import rule_notes
from aislewise.models.rel import wishes_table
from aislewise.models.result import Result

ASSUMPTIONS = (
    "Revenue here rests on two assumptions that till logs cannot test: how sales grow with area, and that a department "
    "one zone quieter than its impulse rank sells half as much, and two zones quieter a third. Try a change of zone in "
    "one store before you count on it."
)


def explain(problem: RacetrackProblem, result: Result, from_sales: bool) -> list[Part]:
    proposed, now = Geometry.of(problem, result.layouts[0]), current_geometry(problem)
    geometries = {"Now": now, "Proposed": proposed} if now else {"Proposed": proposed}
    zones = "Traffic zones"
    if proposed.zone_shares.min() < 1:
        zones += ". A percentage is the share of its revenue that a department keeps in too quiet a zone"
    parts: list[Part] = [Heading("Revenue and adjacency"), Text(_summary(problem, result)), *rule_notes(problem)]
    if from_sales:
        parts.append(Text(ASSUMPTIONS, warning=True))
    if len(result.layouts) > 1:
        parts.append(_front(problem, result, now))
    parts += [Heading("Zones and areas"), Figure(zones, draw_zones(proposed)), _departments(problem, geometries)]
    wishes = wishes_table(problem.rel, problem.names, {title: s.adjacent for title, s in geometries.items()})
    return [*parts, Heading("Adjacencies"), wishes] if wishes.rows else parts


def _summary(problem: RacetrackProblem, result: Result) -> str:
    revenue, adjacency = point_of(result.layouts[0])
    text = f"The proposal has a revenue of {revenue:,.2f} and an adjacency efficiency of {adjacency:.1%}."
    if problem.method == "mip":
        return text
    return (
        f"{text} No layout can pass {revenue_bound(problem):,.2f}, the revenue with ideal areas and every department "
        f"in a zone that suits it, or an efficiency of {adjacency_bound(problem):.1%}."
    )


def _front(problem: RacetrackProblem, result: Result, now: Geometry | None) -> Chart:
    points = []
    for layout in result.layouts:
        revenue, adjacency = point_of(layout)
        detail = f"Revenue {revenue:,.2f}, adjacency efficiency {adjacency:.1%}"
        points.append(Point(100 * adjacency, revenue, detail, draw(Geometry.of(problem, layout))))
    marks = [Point(100 * y, x, "Now") for x, y in ([point_of(measured(now))] if now else [])]
    caption = "Revenue against adjacency. To propose another of these, set min_adjacency."
    return Chart(caption, "Adjacency efficiency (%)", "Revenue", points, marks=marks)


def _departments(problem: RacetrackProblem, geometries: dict[str, Geometry]) -> Table:
    figures = {
        "Zone": [[str(zone) for zone in s.zones] + [""] for s in geometries.values()],
        "Area": [[f"{area:,.1f}" for area in (*s.areas, s.aisle_area)] for s in geometries.values()],
        "Revenue": [[f"{revenue:,.2f}" for revenue in revenues(s)] for s in geometries.values()],
    }
    columns = {
        "Department": [*problem.names, "The aisle"],
        "Held to": [", ".join(filter(None, (d.side, d.bay, "pinned" * d.pinned))) for d in problem.departments] + [""],
        "Impulse rank": [str(d.impulse_rank) for d in problem.departments] + [""],
    }
    for figure, values in figures.items():
        titles = [f"{figure} {title.lower()}" for title in geometries] if len(geometries) > 1 else [figure]
        columns |= dict(zip(titles, values, strict=True))
    columns = {title: cells for title, cells in columns.items() if any(cells)}
    rows = [list(row) for row in zip(*columns.values(), strict=True)]
    return Table("Each department's zone, area and revenue", list(columns), rows if problem.aisle else rows[:-1])
