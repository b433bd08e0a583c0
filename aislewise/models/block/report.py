"""The block model's section of a report."""

import math
from dataclasses import replace

import numpy as np

from aislewise.drawing.parts import Chart, Heading, Part, Point, Table, Text
from aislewise.models.block.draw import draw
from aislewise.models.block.problem import BlockProblem, Department, Places, places_in
from aislewise.models.block.score import adjacent, point_of
from aislewise.models.on_floor import shelf_changes
from aislewise.models.rel import indexed, wishes_table
from aislewise.models.result import Layout, Result

MOST_DRAWINGS = 8


def explain(problem: BlockProblem, result: Result) -> list[Part]:
    places = places_in(result.layouts[0])
    metres = shelf_changes(problem.contents.store, problem.holds(places)) if problem.contents and problem.now else []
    return [
        *_front(problem, result),
        *_lengths(problem, places),
        *metres,
        *_wishes(problem, places),
        *_assumptions(problem),
    ]


def amount(value: float, scale: float, sign: str = "") -> str:
    """Money, with as many decimals as amounts the size of ``scale`` need."""
    decimals = 0 if abs(scale) >= 10_000 else 2
    return f"{round(value, decimals) + 0.0:{sign},.{decimals}f}"


def _front(problem: BlockProblem, result: Result) -> list[Part]:
    chosen = result.layouts[0]
    front = sorted(result.layouts, key=lambda layout: -layout.objective)
    selected = next(i for i, layout in enumerate(front) if layout is chosen)
    drawn = {selected, *np.linspace(0, len(front) - 1, MOST_DRAWINGS - 1).round().astype(int).tolist()}

    def describe(revenue: float, adjacency: float) -> str:
        return f"revenue {amount(revenue, chosen.objective)}, adjacency {adjacency:.3f}"

    points = [
        Point(
            layout.objective,
            layout.metrics["adjacency"],
            f"Point {i + 1}{' (proposed)' * (i == selected)}: "
            + describe(layout.objective, layout.metrics["adjacency"]),
            draw(problem, places_in(layout)) if i in drawn and len(front) > 1 else None,
        )
        for i, layout in enumerate(front)
    ]
    marks = [Point(*point_of(problem, problem.now), "Current")] if problem.now else []
    summary = f"The proposal has {describe(chosen.objective, chosen.metrics['adjacency'])}"
    summary += f"; the current layout has {describe(marks[0].x, marks[0].y)}." if marks else "."
    if len(front) == 1:
        summary += " No layout was found that trades one for the other."
    else:
        summary += (
            f" Each of the {len(front)} points of the front gives up some of one for more of the other. To propose "
            "another, write its min_adjacency in the problem file, or under [block] in the store file."
        )
    columns = ["Point", "Revenue", "Adjacency", *["Modules restocked"] * bool(marks), "To choose it"]
    rows = [_row(i, layout, chosen) for i, layout in enumerate(front)] if len(front) > 1 else []
    return [
        Heading("Revenue against adjacency"),
        Text(summary),
        Chart("The best layouts found", "Revenue, by the model", "Adjacency efficiency", points, selected, marks),
        Table("The points of the front", columns, rows),
    ]


def _row(index: int, layout: Layout, chosen: Layout) -> list[str]:
    adjacency, moved = layout.metrics["adjacency"], layout.metrics.get("modules_moved")
    key = "proposed" if layout is chosen else f"min_adjacency = {math.floor(adjacency * 1e5 + 1e-6) / 1e5:g}"
    cells = [str(index + 1), amount(layout.objective, chosen.objective), f"{adjacency:.3f}"]
    return [*cells, *([] if moved is None else [str(moved)]), key]


def _lengths(problem: BlockProblem, places: Places) -> list[Part]:
    if not problem.now:
        return []
    changes, total = [], point_of(problem, places)[0]
    for d in problem.departments:
        old, new = problem.now[d.name].length if d.name in problem.now else 0, places[d.name].length
        if old != new:
            gain = d.unit_revenue * (d.modules_earning(new) - d.modules_earning(old))
            changes.append((gain, [d.name, str(old), str(new), f"{new - old:+}", amount(gain, total, "+")]))
    rows = [row for _, row in sorted(changes, reverse=True)]
    table = Table("Lengths in shelf modules", ["Department", "Current", "Proposed", "Change", "Revenue"], rows)
    return [Heading("Changes of length"), table if rows else Text("No department changes its length.")]


def _wishes(problem: BlockProblem, places: Places) -> list[Part]:
    layouts = {"Current": adjacent(problem, problem.now)} if problem.now else {}
    layouts["Proposed"] = adjacent(problem, places)
    rated = indexed(problem.rel, problem.names)
    strong = [(i, j) for i, j, rating in rated if rating.rating in ("A", "E")]
    apart = sum(rating.rating in ("X", "XX") for _, _, rating in rated)
    # A proposal meets every X, so those are listed only where the current layout does not.
    listed = [r for i, j, r in rated if r.rating in ("A", "E") or any(touch[i, j] for touch in layouts.values())]
    met = {name: sum(touching[pair] for pair in strong) for name, touching in layouts.items()}
    text = f"The proposal puts {met['Proposed']} of the {len(strong)} pairs rated A or E next to each other"
    text += f", and the current layout {met['Current']}." if problem.now else "."
    text = text if strong else "No pair is rated A or E."
    text += f" The pairs rated X or XX ({apart}) are all kept apart." * bool(apart and strong)
    table = replace(wishes_table(listed, problem.names, layouts), caption="Each pair, and whether it is met")
    return [Heading("Neighbours"), Text(text), table]


def _assumptions(problem: BlockProblem) -> list[Part]:
    def rule(department: Department) -> str:
        return (
            "pinned"
            if department.pinned
            else ", ".join(department.bays) or ("those that suit its goods" if problem.store else "any")
        )

    low, high = min(d.elasticity for d in problem.departments), max(d.elasticity for d in problem.departments)
    assumed = f"elasticities of {low:g} to {high:g}" if low < high else f"an elasticity of {low:g}"
    text = (
        f"Revenue is the model's estimate, not a measurement. It assumes {assumed}, which no sales data here "
        "confirms: field studies report 0.06 to 0.25. Modules up to a department's minimum earn its unit revenue and "
        "further ones less, so the total is a yardstick for comparing layouts and not a forecast of sales."
    )
    rows = [
        [
            d.name,
            f"{d.min_length} to {d.max_length}",
            f"{d.unit_revenue:,.2f}",
            f"{d.elasticity:g}",
            str(d.impulse_rate),
            rule(d),
        ]
        for d in problem.departments
    ]
    columns = ["Department", "Length", "Unit revenue", "Elasticity", "Impulse rate", "Bays"]
    return [
        Heading("Assumptions"),
        Text(text, warning=high > 0.25),
        *([Text(" ".join(problem.notes))] if problem.notes else []),
        Table("What is assumed of each department", columns, rows),
    ]
