"""The MIP of Pires et al. (section 4.2), for small rooms.

It measures frozen pairs between centres, keeps doors clear, and drops the paper's constraints 30 to 39, which force
gaps that our rules do not. So it knows nothing of the aisle: its optimum is a bound, and is the room's optimum only if
its layout passes `score`.
"""

from itertools import combinations
from typing import Any, NamedTuple

import pyomo.environ as pyo

from aislewise.models.backroom.exact.strips import frozen_pairs
from aislewise.models.backroom.geometry.formats import formats_of
from aislewise.models.backroom.geometry.room import Bounds
from aislewise.models.backroom.geometry.spots import Spot
from aislewise.models.backroom.geometry.tracks import required_porches
from aislewise.models.backroom.objective import EVERYTHING
from aislewise.models.backroom.problem import BackroomProblem


class _Box(NamedTuple):
    """Expressions or numbers, for x and for y."""

    low: tuple[Any, Any]
    size: tuple[Any, Any]

    @classmethod
    def fixed(cls, bounds: Bounds) -> "_Box":
        return cls(bounds[:2], (bounds[2] - bounds[0], bounds[3] - bounds[1]))

    def centre(self, axis: int) -> Any:
        return self.low[axis] + self.size[axis] / 2


class PaperModel:
    """``model`` is the Pyomo model; `spots` reads a solution out of it."""

    def __init__(self, problem: BackroomProblem) -> None:
        self.problem, self.model = problem, pyo.ConcreteModel()
        self._bounds = problem.plan.outline.bounds
        self._extent = [self._bounds[axis + 2] - self._bounds[axis] for axis in range(2)]
        self._formats = [formats_of(problem, department) for department in problem.departments]
        self.model.rules = pyo.ConstraintList()
        self.model.choices = pyo.VarList(domain=pyo.Binary)
        self.model.lengths = pyo.VarList(domain=pyo.NonNegativeReals)
        self._shapes = [self._one_of(len(formats)) for formats in self._formats]
        self._walls = [self._one_of(len(problem.plan.walls)) for _ in problem.departments]
        self._doors = {k: self._one_of(len(problem.doors)) for k, d in enumerate(problem.departments) if d.makes_trips}
        self._boxes = [self._box(k) for k in range(len(problem.departments))]
        self._keep_apart()
        self._stand_on_walls()
        self._leave_free_area()
        self._limit_doors()
        self.model.cost = pyo.Objective(expr=self._walk() + self._frozen_spread())

    def spots(self) -> list[Spot]:
        def chosen(options: list[Any]) -> int:
            return max(range(len(options)), key=lambda i: options[i].value)

        spots = []
        for k, box in enumerate(self._boxes):
            (x, y), (w, h) = (round(pyo.value(v), 7) for v in box.low), self._formats[k][chosen(self._shapes[k])]
            door = self.problem.doors[chosen(self._doors[k])].name if k in self._doors else None
            spots.append(Spot((x, y, x + w, y + h), chosen(self._walls[k]), door))
        return spots

    def _one_of(self, count: int) -> list[Any]:
        options = [self.model.choices.add() for _ in range(count)]
        self.model.rules.add(sum(options) == 1)
        return options

    def _box(self, k: int) -> _Box:
        x, y = (self._bounds[axis] + self.model.lengths.add() for axis in range(2))
        w, h = (sum(f[axis] * on for f, on in zip(self._formats[k], self._shapes[k], strict=True)) for axis in range(2))
        return _Box((x, y), (w, h))

    def _keep_apart(self) -> None:
        """Constraints 2 to 7: of two rectangles, one is left of or below the other."""
        fixed = [obstacle.bounds for obstacle in self.problem.obstacles] + required_porches(self.problem)
        pairs = [(a, b, 0.0) for a, b in combinations(self._boxes, 2)]
        for bounds in fixed:
            jutting = max(max(self._bounds[i] - bounds[i], bounds[i + 2] - self._bounds[i + 2], 0) for i in range(2))
            pairs += [(box, _Box.fixed(bounds), jutting) for box in self._boxes]
        for a, b, jutting in pairs:
            ways = [(first, second, axis) for first, second in ((a, b), (b, a)) for axis in range(2)]
            for (first, second, axis), on in zip(ways, self._one_of(4), strict=True):
                unless = (self._extent[axis] + jutting) * (1 - on)
                self.model.rules.add(first.low[axis] + first.size[axis] <= second.low[axis] + unless)

    def _stand_on_walls(self) -> None:
        """Constraints 8, 9, 11 to 14, 25 to 29, 42 and 43, for any convex room."""
        for w, wall in enumerate(self.problem.plan.walls):
            width = sum(abs(wall.outward[axis]) * self._extent[axis] for axis in range(2))
            least_depth = self.model.lengths.add()
            for box, walls in zip(self._boxes, self._walls, strict=True):
                corner = sum(out * box.low[i] + max(out, 0) * box.size[i] for i, out in enumerate(wall.outward))
                unless = width * (1 - walls[w])
                self.model.rules.add(corner <= wall.reach)
                self.model.rules.add(corner >= wall.reach - unless)
                if wall.is_straight:
                    depth = box.size[1 - wall.axis]
                    self.model.rules.add(depth >= least_depth - unless)
                    self.model.rules.add(depth <= least_depth + self.problem.max_wall_step + unless)

    def _leave_free_area(self) -> None:
        """Constraint 10."""
        covered = sum(
            w * h * on
            for formats, shapes in zip(self._formats, self._shapes, strict=True)
            for (w, h), on in zip(formats, shapes, strict=True)
        )
        self.model.rules.add(covered <= self.problem.plan.floor.area - self.problem.min_free_area)

    def _limit_doors(self) -> None:
        """Constraint 20."""
        trips = {k: self.problem.departments[k].daily_trips for k in self._doors}
        for d, door in enumerate(self.problem.doors):
            if door.max_trips is not None and any(trips.values()):
                self.model.rules.add(sum(trips[k] * doors[d] for k, doors in self._doors.items()) <= door.max_trips)

    def _distance(self, a: _Box, b: _Box) -> Any:
        apart = [self.model.lengths.add() for _ in range(2)]
        for axis, length in enumerate(apart):
            self.model.rules.add(length >= a.centre(axis) - b.centre(axis))
            self.model.rules.add(length >= b.centre(axis) - a.centre(axis))
        return sum(apart)

    def _walk(self) -> Any:
        """Constraints 15 to 19. The door's position is a sum over the doors, which needs no big M."""
        total = 0
        for k, doors in self._doors.items():
            department, options = self.problem.departments[k], list(zip(self.problem.doors, doors, strict=True))
            x, y = (sum(door.at[axis] * on for door, on in options) for axis in range(2))
            inside = self._distance(self._boxes[k], _Box((x, y), (0, 0)))
            onward = sum(EVERYTHING.onward(department, door) * on for door, on in options)
            total += department.daily_trips * (inside + onward)
        return total

    def _frozen_spread(self) -> Any:
        """Constraints 21 to 24."""
        total = 0
        for (k, j), least in frozen_pairs(self.problem).items():
            distance = self._distance(self._boxes[k], self._boxes[j])
            self.model.rules.add(distance >= least)
            total += 2 * self.problem.frozen_weight * distance
        return total
