"""The visibility model in the shape that all models have."""

from aislewise.documents import Document
from aislewise.drawing import Drawing
from aislewise.drawing.parts import Part
from aislewise.models.model import Measure, Model, Trial
from aislewise.models.result import Layout, Result
from aislewise.models.store_data import StoreData
from aislewise.models.visibility.derive import derive
from aislewise.models.visibility.draw import draw, positions
from aislewise.models.visibility.explain import explain
from aislewise.models.visibility.measures import Gauge
from aislewise.models.visibility.moves import moves
from aislewise.models.visibility.problem import VisibilityProblem
from aislewise.models.visibility.score import measured, score
from aislewise.models.visibility.solve import Solver
from aislewise.models.visibility.store import Store
from aislewise.models.visibility.trial import trial
from aislewise.search.budget import Budget
from aislewise.store.moves import Move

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
        return score(Gauge(Store.of(problem)), layout)

    def solve(self, problem: VisibilityProblem, budget: Budget, seed: int) -> Result:
        return Solver(problem, seed).solve(budget)

    def current(self, problem: VisibilityProblem) -> Layout | None:
        store = Store.of(problem)
        return measured(Gauge(store), store.current) if store.current else None

    def lenient(self, problem: VisibilityProblem) -> VisibilityProblem:
        store, cap = Store.of(problem), problem.walk_growth
        if cap is None or store.current is None or store.shelves.distance is None:
            return problem
        return problem.model_copy(update={"walk_cap": cap + WALK_SLACK})

    def draw(self, problem: VisibilityProblem, layout: Layout) -> Drawing:
        store = Store.of(problem)
        return draw(Gauge(store), store.spots(layout))

    def positions(self, problem: VisibilityProblem, layout: Layout) -> dict[str, tuple[float, float]]:
        store = Store.of(problem)
        return positions(Gauge(store), store.spots(layout))

    def derive(self, section: Document, data: StoreData) -> Document:
        return derive(section, data)

    def trial(self, problem: VisibilityProblem, layout: Layout, section: Document, held_out: StoreData) -> Trial:
        store = Store.of(problem)
        return trial(Gauge(store), store.spots(layout), held_out.demand)

    def moves(self, problem: VisibilityProblem, current: Layout, proposed: Layout) -> list[Move]:
        store = Store.of(problem)
        return moves(store, store.spots(current), store.spots(proposed))

    def explain(self, problem: VisibilityProblem, result: Result, held_out: StoreData | None) -> list[Part]:
        return explain(Gauge(Store.of(problem)), result, held_out)
