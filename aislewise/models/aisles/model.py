"""The aisles model in the shape that all models have."""

import polars as pl

from aislewise.documents import Document
from aislewise.drawing import Drawing
from aislewise.drawing.parts import Part
from aislewise.models.aisles import from_store
from aislewise.models.aisles.current import current_layout
from aislewise.models.aisles.draw import draw_floor
from aislewise.models.aisles.moves import moves
from aislewise.models.aisles.problem import AislesProblem
from aislewise.models.aisles.report import explain
from aislewise.models.aisles.score import score
from aislewise.models.model import Measure, Model, Trial
from aislewise.models.result import Layout, Result
from aislewise.models.store_data import StoreData
from aislewise.search.budget import Budget
from aislewise.store.moves import Move


class Aisles(Model[AislesProblem]):
    name = "aisles"
    title = "Aisles and departments"
    credit = "Li (2010): aisle structure, allocation of departments and detailed layout by strips."
    measures = (
        Measure("revenue", "Revenue a day, if it grows with area and exposure as assumed"),
        Measure("adjacency", "Adjacency", decides=False, guards=True),
        Measure(
            "placement",
            "Revenue at today's sizes",
            decides=False,
            doubt="The result depends on revenue growing in step with a department's area.",
        ),
    )
    problem_type = AislesProblem

    def score(self, problem: AislesProblem, layout: Layout) -> Layout:
        return score(problem, layout)

    def solve(self, problem: AislesProblem, budget: Budget, seed: int) -> Result:
        from aislewise.models.aisles.solve import solve

        return solve(problem, budget, seed)

    def solve_on(self, exposure: pl.DataFrame, problem: AislesProblem, budget: Budget, seed: int) -> Result:
        from aislewise.models.aisles.solve import solve

        return solve(problem, budget, seed, exposure)

    def draw(self, problem: AislesProblem, layout: Layout) -> Drawing:
        return draw_floor(problem, layout)

    def derive(self, section: Document, data: StoreData) -> Document:
        return from_store.derive(section, data)

    def trial(self, problem: AislesProblem, layout: Layout, section: Document, held_out: StoreData) -> Trial:
        return from_store.trial(problem, layout, section, held_out)

    def moves(self, problem: AislesProblem, current: Layout, proposed: Layout) -> list[Move]:
        return moves(problem, current, proposed)

    def explain(self, problem: AislesProblem, result: Result, held_out: StoreData | None) -> list[Part]:
        return explain(problem, result)

    def current(self, problem: AislesProblem) -> Layout | None:
        return current_layout(problem)
