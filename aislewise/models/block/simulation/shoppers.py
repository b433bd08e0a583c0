"""Simulated shoppers, who walk the shortest route to what is on their list and buy on impulse on the way.

After Ozgormus and Smith (2020). A shopper stops at the middle of a department, and passes it by passing there.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np

from aislewise.arrays import Floats
from aislewise.baskets import Baskets
from aislewise.models.block.problem import BlockProblem, Department, Places, Spending
from aislewise.models.block.sales import spend_by_basket
from aislewise.models.block.simulation.routes import walk_lists
from aislewise.shoppers.routes import Router
from aislewise.shoppers.walks import Walks

IMPULSE_CHANCE = np.array([0.1, 0.3, 0.5, 0.7, 0.8])
"""Of buying from a department that is passed, by its impulse rate."""
IMPULSE_MODE = 0.1
"""The likeliest impulse purchase, for each point of the rate, as a share of the department's sales per shopper."""
TRIANGLE = 0.25, 1.0, 2.25
"""The least, likeliest and most spend, as multiples of the likeliest: the shape of the paper's example."""
TRIANGLE_MEAN = sum(TRIANGLE) / 3
FEWEST_BATCHES, LARGEST_BATCH, PILOT = 20, 5000, 4000

Lists = Callable[[np.random.Generator, int], Floats]
"""Draws that many shoppers: what each would spend in each department, impulse included, in the current layout."""


class Takings(NamedTuple):
    """Means over the shoppers of each batch. Batches are independent, and the same for every layout."""

    revenue: Floats
    """Batches by departments, before any response to a change of length."""
    walk_m: Floats


@dataclass(frozen=True, eq=False)
class Simulation:
    """The departments of a problem that have sales and a current place, on their floor."""

    problem: BlockProblem
    walks: Walks

    @cached_property
    def departments(self) -> list[Department]:
        return [d for d in self.problem.departments if d.spending and d.name in self.problem.now]

    @cached_property
    def spendings(self) -> list[Spending]:
        return [department.spending for department in self.departments if department.spending]

    @cached_property
    def chance(self) -> Floats:
        return IMPULSE_CHANCE[[department.impulse_rate - 1 for department in self.departments]]

    @cached_property
    def mode(self) -> Floats:
        """Of an impulse purchase, as a share of sales per shopper."""
        return IMPULSE_MODE * np.array([float(department.impulse_rate) for department in self.departments])

    @cached_property
    def per_shopper(self) -> Floats:
        return np.array([spending.per_shopper for spending in self.spendings])

    def drawn_lists(self, rng: np.random.Generator, count: int) -> Floats:
        """Visits drawn independently, with triangular spend."""
        visits = np.array([spending.visit_share for spending in self.spendings])
        spend = rng.triangular(*TRIANGLE, (count, len(visits))) / TRIANGLE_MEAN * self.per_shopper
        return np.where(rng.random(spend.shape) < visits, spend / np.maximum(visits, 1e-12), 0)

    def real_baskets(self, baskets: Baskets) -> Any:
        return spend_by_basket(baskets, [department.sells for department in self.departments])

    def real_lists(self, baskets: Baskets) -> Lists:
        spend = self.real_baskets(baskets)
        return lambda rng, count: spend[rng.integers(len(baskets), size=count)].toarray()

    def walk(self, places: Places, spend: Floats) -> tuple[Floats, Floats]:
        """Each shopper's chance of passing each department, and their walk in metres."""
        middles = (self.problem.slots_of(places[d.name])[places[d.name].length // 2] for d in self.departments)
        passed, walked = np.zeros(spend.shape), np.zeros(len(spend))
        walk_lists(np.ascontiguousarray(spend != 0), *_legs(self.walks, tuple(middles)), Router.new(), passed, walked)
        return passed, walked

    def planned_share(self, spend: Floats) -> Floats:
        """The calibration: what is left of each department's sales after the current layout's impulse purchases."""
        passed = self.walk(self.problem.now, spend)[0].mean(axis=0)
        return np.asarray(1 - passed * self.chance * self.mode * TRIANGLE_MEAN, dtype=np.float64)

    def response(self, places: Places) -> Floats:
        """The factor by which the revenue formula expects each department's new length to change its sales."""
        now = self.problem.now
        return np.array(
            [d.modules_earning(places[d.name].length) / d.modules_earning(now[d.name].length) for d in self.departments]
        )

    def simulate(self, layouts: list[Places], lists: Lists, shoppers: int, seed: int = 0) -> list[Takings]:
        """Sends the same shoppers, with the same luck, through each layout."""
        rng = np.random.default_rng(seed)
        planned = self.planned_share(lists(rng, max(PILOT, min(shoppers // 5, 5 * LARGEST_BATCH))))
        batches = max(FEWEST_BATCHES, -(-shoppers // LARGEST_BATCH))
        results = [Takings(np.zeros((batches, len(planned))), np.zeros(batches)) for _ in layouts]
        for batch in range(batches):
            spend = lists(rng, (shoppers + batch) // batches)
            luck, whim = rng.random(spend.shape), rng.triangular(*TRIANGLE, spend.shape) * self.mode * self.per_shopper
            for places, takings in zip(layouts, results, strict=True):
                passed, walked = self.walk(places, spend)
                takings.revenue[batch] = (spend * planned + whim * (luck < passed * self.chance)).mean(axis=0)
                takings.walk_m[batch] = walked.mean()
        return results


def simulation_of(problem: BlockProblem, walks: Walks | None) -> Simulation | None:
    """None if the simulation lacks a floor, a current layout or amounts."""
    simulation = Simulation(problem, walks) if walks and problem.is_on_floor else None
    return simulation if simulation and simulation.departments else None


@lru_cache(maxsize=8)
def _legs(walks: Walks, middles: tuple[str, ...]) -> tuple[Floats, Floats]:
    """Between the departments, the entrance and the exit: the metres, and the chance of passing each department."""
    count = len(walks.slots)
    stops = [*map(walks.slots.index, middles), count, count + 1]
    among = np.ix_(stops, stops)
    passing = [walks.weighted_exposure((np.arange(count) == slot) * 1.0)[among] for slot in stops[:-2]]
    return walks.distance.values[among] * walks.metres, np.stack(passing, axis=-1).clip(0, 1)
