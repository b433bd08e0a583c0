"""The visibility model in the shape that all models have."""

import polars as pl

from aislewise.documents import Document
from aislewise.drawing import Drawing
from aislewise.drawing.parts import Part
from aislewise.matrix import Matrix
from aislewise.models.model import Measure, Model, Trial
from aislewise.models.result import Layout, Result
from aislewise.models.store_data import StoreData
from aislewise.models.visibility.data import ProblemData
from aislewise.models.visibility.draw import draw, positions
from aislewise.models.visibility.from_store import derive
from aislewise.models.visibility.problem import VisibilityProblem
from aislewise.models.visibility.report import curve_steps, explain
from aislewise.models.visibility.score import measured, score
from aislewise.models.visibility.scorer import Scorer
from aislewise.models.visibility.solve import Solver
from aislewise.models.visibility.trial import trial
from aislewise.search.budget import Budget
from aislewise.store.description import Store
from aislewise.store.holds import Holds, typed_in
from aislewise.store.moves import Move, shelf_moves

WALK_SLACK = 0.01
"""A proposal lies right at the walk cap, so a little drift in the baskets takes it over. This much may pass."""


class Visibility(Model[VisibilityProblem]):
    name = "visibility"
    title = "Categories on fixtures, for the most exposure"
    credit = "After Gul, Lim and Xu"
    problem_type = VisibilityProblem
    measures = (
        Measure("exposure", "Exposure"),
        Measure(
            "short_route_exposure",
            "Exposure on a short route",
            decides=False,
            doubt="The two shoppers disagree: only one of those who pick in random order and those who take a short "
            "route shows a clear gain. Set short_route_share to optimise for a mix of them.",
        ),
        Measure("walk", "Walk", higher_is_better=False, decides=False),
        Measure("short_route_walk", "Walk on a short route", higher_is_better=False, decides=False),
    )

    def score(self, problem: VisibilityProblem, layout: Layout) -> Layout:
        return score(Scorer(ProblemData.of(problem)), layout)

    def solve(self, problem: VisibilityProblem, budget: Budget, seed: int) -> Result:
        return Solver(problem, seed).solve(budget)

    def solve_on(self, exposure: pl.DataFrame, problem: VisibilityProblem, budget: Budget, seed: int) -> Result:
        stored = Matrix.of_pairs(exposure, "slots_passed", exposure["source"].unique(maintain_order=True).to_list())
        return self.solve(problem.model_copy(update={"exposure": problem.exposure or stored}), budget, seed)

    def current(self, problem: VisibilityProblem) -> Layout | None:
        data = ProblemData.of(problem)
        return measured(Scorer(data), data.current) if data.current else None

    def walk_cap(self, problem: VisibilityProblem) -> float | None:
        data = ProblemData.of(problem)
        return None if data.current is None or data.distance is None else problem.walk_growth

    def lenient(self, problem: VisibilityProblem) -> VisibilityProblem:
        cap = self.walk_cap(problem)
        return problem if cap is None else problem.model_copy(update={"walk_cap": cap + WALK_SLACK})

    def draw(self, problem: VisibilityProblem, layout: Layout) -> Drawing:
        data = ProblemData.of(problem)
        return draw(Scorer(data), data.spots(layout))

    def positions(self, problem: VisibilityProblem, layout: Layout) -> dict[str, tuple[float, float]]:
        data = ProblemData.of(problem)
        return positions(Scorer(data), data.spots(layout))

    def derive(self, section: Document, store_data: StoreData) -> Document:
        return derive(section, store_data)

    def trial(self, problem: VisibilityProblem, layout: Layout, section: Document, held_out: StoreData) -> Trial:
        data = ProblemData.of(problem)
        return trial(Scorer(data), data.spots(layout), held_out.demand)

    def moves(self, problem: VisibilityProblem, current: Layout, proposed: Layout) -> list[Move]:
        data = ProblemData.of(problem)
        return shelf_moves(data.shelves, *(data.holds(data.spots(layout)) for layout in (current, proposed)))

    def layouts_by_step(self, problem: VisibilityProblem, result: Result, store: Store) -> list[Holds]:
        data = ProblemData.of(problem)
        return [store.read(typed_in(data.placements(spots))) for spots in curve_steps(data, result)]

    def explain(self, problem: VisibilityProblem, result: Result, held_out: StoreData | None) -> list[Part]:
        return explain(Scorer(ProblemData.of(problem)), result, held_out)
