"""The report's tables about the racetrack's position."""

from collections.abc import Sequence
from typing import Any

from aislewise.drawing.parts import Part, Table
from aislewise.models.aisles.geometry.site import Site

_MEASURES = ["Summed exposure", "Largest regret", "Summed relative regret"]


def corner_text(corner: Sequence[float]) -> str:
    return f"({corner[0]:g}, {corner[1]:g})"


def step_one_tables(details: dict[str, Any], site: Site) -> list[Part]:
    study, plan = details.get("exposure", {}), site.plan

    def position(corner: Sequence[float]) -> str:
        return corner_text(corner) + ", chosen" * (tuple(corner) == site.corner)

    functions = [
        [row["function"].replace("_", ", "), f"{row['total']:,.0f}", *_best(row, "best"), *_best(row, "best_anywhere")]
        for row in study.get("functions", [])
    ]
    best = ["Best position", "Exposure there", "Best if nothing were in the way", "Exposure there"]
    feedback = [
        [position(row["corner"]), *(f"{row[k]:,.0f}" for k in ("total_exposure", "allocation_objective", "objective"))]
        for row in details.get("feedback", [])
    ]
    return [
        Table(
            f"Total exposure under each decay function, falling to {plan.retained:g} at {plan.distance:g} {plan.unit}",
            ["Function", "At the chosen position", *(best if "positions" in study else [])],
            functions,
        ),
        Table(
            "Robustness over the six functions. Regret is the exposure given up against a function's best position",
            ["Position", *_MEASURES],
            [[position(row["corner"]), *_measures(row)] for row in study.get("positions", [])],
        ),
        Table(
            "The most robust position if exposure falls faster or slower",
            [f"Distance ({plan.unit})", "Retained", "Position", *_MEASURES],
            [
                [f"{row['distance']:g}", f"{row['retained']:g}", corner_text(row["corner"]), *_measures(row)]
                for row in study.get("sweep", [])
            ],
        ),
        Table(
            "Positions that were laid out in full, the best by exposure first",
            ["Position", "Total exposure", "Allocation's score", "Final objective"],
            feedback if len(feedback) > 1 else [],
        ),
    ]


def _best(row: dict[str, Any], key: str) -> list[str]:
    return [corner_text(row[key]["corner"]), f"{row[key]['total']:,.0f}"] if key in row else []


def _measures(row: dict[str, Any]) -> list[str]:
    return [f"{row['summed_exposure']:,.0f}", f"{row['largest_regret']:,.0f}", f"{row['summed_relative_regret']:.2%}"]
