"""The report's section: each step's evidence."""

from typing import Any

import numpy as np
import shapely

from aislewise.drawing.parts import Figure, Heading, Part, Table, Text
from aislewise.models.aisles.current import current_layout
from aislewise.models.aisles.draw import heat_map, sub_area_map
from aislewise.models.aisles.layout import homes_of, polygons_in, site_in
from aislewise.models.aisles.problem import AislesProblem
from aislewise.models.aisles.report_tables import corner_text, step_one_tables
from aislewise.models.aisles.search.sensitivity import ERROR
from aislewise.models.aisles.terms import Terms
from aislewise.models.geometry import polygons_by_name
from aislewise.models.rebuild.report import rule_notes
from aislewise.models.rel import wishes_table
from aislewise.models.result import Layout, Result


def explain(problem: AislesProblem, result: Result) -> list[Part]:
    layout, details = result.layouts[0], result.details
    site, unit = site_in(problem, layout), f"sq {problem.unit}"
    as_built = ", as built" if problem.built_track or problem.pinned else ""
    unused = max(0.0, site.floor.area - shapely.area(polygons_in(problem, layout)).sum())
    return [
        Heading("The aisles"),
        Text(
            f"The racetrack's front left corner is at {corner_text(site.corner)}"
            f"{as_built}. The floor's total exposure is {site.field.total:,.0f}."
        ),
        Figure("Exposure: how well each spot is seen from its two nearest aisles", heat_map(site)),
        *step_one_tables(details, site),
        Heading("The departments"),
        *rule_notes(problem),
        Figure("The sub-areas", sub_area_map(site)),
        *_allocation(details.get("allocation")),
        *_departments(problem, layout),
        Text(f"Unused floor: {unused:,.0f} {unit}, or {unused / site.floor.area:.1%} of the selling floor."),
        Text(
            "Revenue is taken to grow in step with area, within each department's limits, and the "
            "impulse share of it with exposure. Both are assumptions: baskets cannot confirm them."
        ),
        *_sensitivity(details.get("sensitivity")),
    ]


def _allocation(study: dict[str, Any] | None) -> list[Part]:
    if not study:
        return []
    verdict = "It is proved optimal."
    if study["gap"] > 1e-9:
        verdict = f"None can score over {study['bound']:,.0f} ({study['bound_by']}), a gap of {study['gap']:.1%}."
    return [
        Text(
            f"The best allocation to sub-areas that was found scores {study['best']:,.0f}. {verdict} That score counts "
            "all who share a sub-area as neighbours. The final objective counts only departments that adjoin or face "
            "each other, so the layout may use another allocation that does better by it."
        )
    ]


def _departments(problem: AislesProblem, layout: Layout) -> list[Part]:
    site, polygons, terms = site_in(problem, layout), polygons_in(problem, layout), Terms.of(problem)
    homes, areas, revenues = homes_of(site, polygons), shapely.area(polygons), terms.revenues(site, polygons)
    exposures = terms.relative_exposure(site, polygons)
    rows = [
        [
            problem.names[i],
            str(homes[i] + 1),
            f"{areas[i]:,.0f}",
            f"{areas[i] / terms.area[i] - 1:+.1%}",
            f"{exposures[i] - 1:+.0%}",
            f"{revenues[i]:,.{0 if revenues.max() > 1000 else 2}f}",
        ]
        for i in np.argsort(homes, kind="stable")
    ]
    columns = ["Department", "Sub-area", f"Area (sq {problem.unit})", "Against nominal", "Exposure against mean"]
    close = {"Proposed": site.closeness(polygons, polygons) > 0}
    if current := current_layout(problem):
        by_name = polygons_by_name(current)
        before = np.array([by_name.get(name, shapely.Polygon()) for name in problem.names])
        close = {"Current": site_in(problem, current).closeness(before, before) > 0} | close
    return [Table("Each department", [*columns, "Revenue"], rows), wishes_table(problem.rel, problem.names, close)]


def _sensitivity(study: list[dict[str, Any]] | None) -> list[Part]:
    if not study:
        return []
    rows = []
    for row in study:
        cases = [case for case in row["cases"] if case]
        changes, moved = [case["change"] for case in cases], [case["moved"] for case in cases]
        losses = [case["loss"] for case in cases if case["loss"] is not None]
        rows.append(
            [
                row["input"],
                *(f"{case['change']:+.1%}" if case else "no fit" for case in row["cases"]),
                f"{np.ptp(changes):.1%}" if cases else "",
                f"{min(moved)} to {max(moved)}" if cases else "",
                f"{len(losses)} of {len(row['cases'])}",
                f"{max(losses):.1%}" if losses else "",
            ]
        )
    numbered = [f"Case {number}" for number in range(1, len(study[0]["cases"]) + 1)]
    columns = ["Input", *numbered, "Spread", "Departments moved", "Still fits", "Most lost"]
    return [
        Heading(f"If the inputs are {ERROR:.0%} off"),
        Text(
            f"In each case, every value of an input is raised or lowered by {ERROR:.0%} at random, and the allocation "
            "is solved again. The last two columns say whether the best allocation above would still fit, and what "
            "keeping it would lose. Where that is little, the allocation does not hang on that input."
        ),
        Table("Change in the allocation's score", columns, rows),
    ]
