"""The backroom as the command line and the pipeline see it."""

import numpy as np

from aislewise.demand import Demand
from aislewise.documents import Document
from aislewise.drawing import Drawing
from aislewise.drawing.parts import Part
from aislewise.models.backroom.draw import room_drawing
from aislewise.models.backroom.from_store import Supply, derive
from aislewise.models.backroom.geometry.spots import current_spots, layout_of, spots_of
from aislewise.models.backroom.moves import moves_between
from aislewise.models.backroom.objective import frozen_spread, trip_lengths
from aislewise.models.backroom.problem import BackroomProblem
from aislewise.models.backroom.report import explain
from aislewise.models.backroom.score import score
from aislewise.models.model import Measure, Model, Trial
from aislewise.models.result import Layout, Result
from aislewise.models.store_data import StoreData
from aislewise.search.budget import Budget
from aislewise.store.moves import Move

DOOR_SLACK = 0.05
"""The share by which a standing proposal may pass a door's limit, since trips move a little every night."""


class Backroom(Model[BackroomProblem]):
    name = "backroom"
    title = "Backroom"
    credit = "Pires et al. (2021)"
    measures = (
        Measure("walk", "Metres walked a day", higher_is_better=False),
        Measure("busiest_door", "Trips a day through the busiest door", higher_is_better=False, decides=False),
        Measure("frozen_spread", "Metres between frozen rooms", higher_is_better=False, decides=False),
    )
    problem_type = BackroomProblem

    def score(self, problem: BackroomProblem, layout: Layout) -> Layout:
        return score(problem, layout)

    def solve(self, problem: BackroomProblem, budget: Budget, seed: int) -> Result:
        from aislewise.models.backroom.solve import solve

        return solve(problem, budget, seed)

    def draw(self, problem: BackroomProblem, layout: Layout) -> Drawing:
        return room_drawing(problem, spots_of(problem, layout))

    def derive(self, section: Document, data: StoreData) -> Document:
        return derive(section, data)

    def trial(self, problem: BackroomProblem, layout: Layout, section: Document, held_out: StoreData) -> Trial:
        supply, spots = Supply.of(section, held_out.demand), spots_of(problem, layout)
        lengths, spread = (
            np.array(trip_lengths(problem, spots)) * problem.metres,
            frozen_spread(problem, spots) * problem.metres,
        )
        uses = np.array([[spot.door == door.name for spot in spots] for door in problem.doors], np.float64)

        def measure(demand: Demand) -> dict[str, float]:
            trips = supply.trips(demand)
            measures = {"walk": float(trips @ lengths), "busiest_door": float((uses @ trips).max())}
            return measures | ({"frozen_spread": spread} if spread else {})

        return measure

    def moves(self, problem: BackroomProblem, current: Layout, proposed: Layout) -> list[Move]:
        return moves_between(problem, spots_of(problem, current), spots_of(problem, proposed))

    def explain(self, problem: BackroomProblem, result: Result, held_out: StoreData | None) -> list[Part]:
        return explain(problem, result, held_out.sales_floor.drawing if held_out and held_out.sales_floor else None)

    def current(self, problem: BackroomProblem) -> Layout | None:
        spots = current_spots(problem)
        return layout_of(problem, spots) if spots else None

    def lenient(self, problem: BackroomProblem) -> BackroomProblem:
        doors = [
            door if door.max_trips is None else door.model_copy(update={"max_trips": door.max_trips * (1 + DOOR_SLACK)})
            for door in problem.doors
        ]
        return problem.model_copy(update={"doors": doors})
