"""The block model in the shape that all models have."""

from aislewise.documents import Document
from aislewise.drawing import Drawing
from aislewise.drawing.parts import Part
from aislewise.models.block.draw import draw, positions
from aislewise.models.block.moves import moves
from aislewise.models.block.problem import BlockProblem, as_layout, places_in, places_of
from aislewise.models.block.report import explain
from aislewise.models.block.score import score
from aislewise.models.model import Measure, Model, Trial
from aislewise.models.result import Layout, Result
from aislewise.models.store_data import StoreData
from aislewise.search.budget import Budget
from aislewise.store.description import Store
from aislewise.store.holds import Holds
from aislewise.store.moves import Move


class Block(Model[BlockProblem]):
    name = "block"
    title = "Department sizes and places"
    credit = "Ozgormus and Smith (2020), A data-driven approach to grocery store block layout."
    measures = (
        Measure("revenue", "Revenue a day, under the assumed elasticities"),
        Measure("adjacency", "Adjacency efficiency", decides=False, guards=True),
        Measure(
            "simulated",
            "Simulated revenue a shopper",
            decides=False,
            doubt="Of the revenue formula and the simulation, which adds impulse purchases, only one gains clearly.",
        ),
        Measure("walk_m", "Simulated walk, in metres", higher_is_better=False, decides=False),
    )
    problem_type = BlockProblem

    def score(self, problem: BlockProblem, layout: Layout) -> Layout:
        return score(problem, layout)

    def solve(self, problem: BlockProblem, budget: Budget, seed: int) -> Result:
        from aislewise.models.block.solve import solve

        return solve(problem, budget, seed)

    def draw(self, problem: BlockProblem, layout: Layout) -> Drawing:
        return draw(problem, places_in(layout))

    def derive(self, section: Document, data: StoreData) -> Document:
        from aislewise.models.block.from_store import derive

        return derive(section, data)

    def holds(self, problem: BlockProblem, layout: Layout, store: Store) -> Holds:
        places = places_in(layout)
        if problem.contents:
            return problem.holds(places)
        # A problem with no description of its own has the store file's layout as ``current``.
        contents = problem.contents_in(store.changed(current=None), places_of(problem.current or {}))
        return contents.holds({name: problem.slots_of(place) for name, place in places.items()}, by_the_rules=False)

    def adopted_holds(self, layout: Layout, section: Document, store: Store) -> Holds:
        from aislewise.models.block.from_store import adopted_holds

        return adopted_holds(layout, section, store)

    def trial(self, problem: BlockProblem, layout: Layout, section: Document, held_out: StoreData) -> Trial:
        from aislewise.models.block.trial import trial

        return trial(problem, places_in(layout), section, held_out)

    def moves(self, problem: BlockProblem, current: Layout, proposed: Layout) -> list[Move]:
        return moves(problem, places_in(current), places_in(proposed))

    def explain(self, problem: BlockProblem, result: Result, held_out: StoreData | None) -> list[Part]:
        if held_out is None:
            return explain(problem, result)
        from aislewise.models.block.simulation.report import explain_simulation

        return explain(problem, result) + explain_simulation(problem, places_in(result.layouts[0]), held_out)

    def current(self, problem: BlockProblem) -> Layout | None:
        return as_layout(problem, problem.now) if problem.now else None

    def positions(self, problem: BlockProblem, layout: Layout) -> dict[str, tuple[float, float]]:
        return positions(problem, places_in(layout))
