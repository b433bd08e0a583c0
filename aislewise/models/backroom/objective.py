"""What a layout costs, in full or with one concern ignored."""

from dataclasses import dataclass
from itertools import permutations

from aislewise.models.backroom.geometry.room import rectilinear
from aislewise.models.backroom.geometry.spots import Spot, trip_length
from aislewise.models.backroom.problem import BackroomProblem, Department, Door


@dataclass(frozen=True)
class Concerns:
    """What the designer heeds. Each of the paper's four scenarios turns one off."""

    sales_floor: bool = True
    frozen_grouping: bool = True
    trip_counts: bool = True
    door_limits: bool = True

    def weight(self, department: Department) -> float:
        return department.daily_trips if self.trip_counts else float(department.makes_trips)

    def onward(self, department: Department, door: Door) -> float:
        return rectilinear(door.at, department.sales_floor or door.at) if self.sales_floor else 0.0

    def frozen_weight(self, problem: BackroomProblem) -> float:
        return problem.frozen_weight if self.frozen_grouping else 0.0


EVERYTHING = Concerns()


def objective(problem: BackroomProblem, spots: list[Spot], concerns: Concerns = EVERYTHING) -> float:
    """Trips * (department to door + door to sales floor) + frozen_weight * spread: the paper's equation 1."""
    total = concerns.frozen_weight(problem) * frozen_spread(problem, spots)
    for department, spot in zip(problem.departments, spots, strict=True):
        if department.makes_trips:
            door = problem.door(spot.door)
            length = rectilinear(spot.centre, door.at) + concerns.onward(department, door)
            total += concerns.weight(department) * length
    return total


def trip_lengths(problem: BackroomProblem, spots: list[Spot]) -> list[float]:
    return [
        trip_length(department, spot.centre, problem.door(spot.door).at) if department.makes_trips else 0.0
        for department, spot in zip(problem.departments, spots, strict=True)
    ]


def daily_walk(problem: BackroomProblem, spots: list[Spot]) -> float:
    lengths = trip_lengths(problem, spots)
    return sum(department.daily_trips * length for department, length in zip(problem.departments, lengths, strict=True))


def frozen_spread(problem: BackroomProblem, spots: list[Spot]) -> float:
    """The distances between the centres of frozen departments, over ordered pairs."""
    frozen = [spot.centre for d, spot in zip(problem.departments, spots, strict=True) if d.kind == "frozen"]
    return float(sum(rectilinear(a, b) for a, b in permutations(frozen, 2)))


def door_loads(problem: BackroomProblem, spots: list[Spot]) -> dict[str, float]:
    loads = dict.fromkeys((door.name for door in problem.doors), 0.0)
    for department, spot in zip(problem.departments, spots, strict=True):
        if spot.door is not None:
            loads[spot.door] += department.daily_trips
    return loads
