"""The racetrack model in the shape that all models have."""

from aislewise.documents import Document
from aislewise.drawing import Drawing
from aislewise.drawing.parts import Part
from aislewise.models.model import Measure, Model, Trial
from aislewise.models.racetrack import from_store
from aislewise.models.racetrack.current import current_geometry
from aislewise.models.racetrack.draw import draw
from aislewise.models.racetrack.geometry import Geometry
from aislewise.models.racetrack.moves import moves
from aislewise.models.racetrack.problem import RacetrackProblem
from aislewise.models.racetrack.report import explain
from aislewise.models.racetrack.score import measured, score
from aislewise.models.result import Layout, Result
from aislewise.models.store_data import StoreData
from aislewise.search.budget import Budget
from aislewise.store.moves import Move


class Racetrack(Model[RacetrackProblem]):
    name = "racetrack"
    title = "Departments round a racetrack"
    credit = "After the dissertation of Yapicioglu (2008) on retail layouts with a racetrack aisle."
    measures = (
        Measure("revenue", "Revenue a day, under the assumed elasticities and zones"),
        Measure("adjacency", "Adjacency efficiency", decides=False, guards=True),
        Measure(
            "by_area",
            "Revenue a day from the new areas alone",
            decides=False,
            doubt="The result for revenue depends on the assumed effect of traffic zones.",
        ),
    )
    problem_type = RacetrackProblem

    def score(self, problem: RacetrackProblem, layout: Layout) -> Layout:
        return score(problem, layout)

    def solve(self, problem: RacetrackProblem, budget: Budget, seed: int) -> Result:
        """Each method is imported on first use: numba and Pyomo are slow to load."""
        if problem.method == "mip":
            from aislewise.models.racetrack.exact.mip import solve_exactly

            return solve_exactly(problem, budget, seed)
        from aislewise.models.racetrack.solve import solve

        return solve(problem, budget, seed)

    def draw(self, problem: RacetrackProblem, layout: Layout) -> Drawing:
        return draw(Geometry.of(problem, layout))

    def derive(self, section: Document, data: StoreData) -> Document:
        return from_store.derive(section, data)

    def trial(self, problem: RacetrackProblem, layout: Layout, section: Document, held_out: StoreData) -> Trial:
        return from_store.trial(Geometry.of(problem, layout), section, held_out)

    def moves(self, problem: RacetrackProblem, current: Layout, proposed: Layout) -> list[Move]:
        return moves(Geometry.of(problem, current), Geometry.of(problem, proposed))

    def explain(self, problem: RacetrackProblem, result: Result, held_out: StoreData | None) -> list[Part]:
        return explain(problem, result, from_sales=held_out is not None)

    def current(self, problem: RacetrackProblem) -> Layout | None:
        now = current_geometry(problem)
        return measured(now) if now else None
