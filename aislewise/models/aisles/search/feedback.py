"""Beyond the paper: positions near step 1's are laid out in full too, and the final objective decides."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import count
from typing import Any

from aislewise.errors import InvalidLayout, Refusal, listing
from aislewise.models.aisles.current import current_layout
from aislewise.models.aisles.geometry.network import crossings
from aislewise.models.aisles.geometry.plan import Box, Plan
from aislewise.models.aisles.geometry.site import Site, site_of
from aislewise.models.aisles.layout import homes_of, polygons_in, site_in
from aislewise.models.aisles.problem import AislesProblem
from aislewise.models.aisles.score import score
from aislewise.models.aisles.search.candidates import Position
from aislewise.models.aisles.search.stage import FieldStage
from aislewise.models.aisles.terms import Terms
from aislewise.models.rebuild.problem import APART
from aislewise.models.result import Layout
from aislewise.search.budget import Budget, Clock

ROUNDS = 6
"""At effort 1. Each searches one position of the racetrack."""
FIRST_RUNS, LATER_RUNS, LAID_OUT = 15, 6, 2
WORTH_REBUILDING = 0.01
"""The least gain for which the aisles are moved."""
_MOST_ROUNDS = 1_000_000  # Keeps the rounds of different seeds apart.


class Feedback:
    def __init__(self, problem: AislesProblem, stage: FieldStage) -> None:
        self.problem, self.stage, self.terms = problem, stage, Terms.of(problem)
        self.today: Layout | None = None
        """The current layout, scored, if it is valid."""
        self.as_built: Position | None = None
        """Today's aisles, if they may stay."""
        self._positions: dict[tuple[Plan, Box], Position] = {}
        self._position(stage.site)

    def run(self, budget: Budget, seed: int) -> Position:
        """The position to propose. It has a layout."""
        clock = budget.start(ROUNDS)
        self._start_from_today()
        rounds = enumerate(self._rounds())
        for _ in clock.batches(1):
            self._play(*next(rounds), seed, budget, clock)
        for _ in range(ROUNDS):  # Any layout is worth going over the budget for.
            if self._leader() is None:
                self._play(*next(rounds), seed, budget, clock)
        if leader := self._leader():
            return leader
        arranger, names = self._position(self.stage.site).arranger, self.problem.names
        for fault in self.problem.pair_faults(arranger.broken == (self.terms.rules == APART)):
            raise Refusal(
                f"no layout was found that keeps the pairs. In the last, {fault.cause}",
                place=fault.place,
                remedy=fault.remedy,
            )
        raise Refusal(
            f"no order of strips gives each of {listing(names[i] for i in arranger.stuck)} its area on an aisle",
            place="departments",
            remedy="Reduce the areas, raise area_flex, or move the fixed areas that hide floor from the aisles",
        )

    def deepen(self, position: Position, budget: Budget, seed: int) -> None:
        """Spends a time budget on one position."""
        clock = Clock(None, budget.seconds)
        for number in count(_MOST_ROUNDS // 2):
            if clock.done:
                return
            self._play(number, position, seed, budget, clock)

    def summary(self) -> list[dict[str, Any]]:
        """Step 1's position first."""
        return [
            {
                "corner": list(position.site.corner),
                "total_exposure": position.site.field.total,
                "allocation_objective": position.allocation.value(position.homes),
                "objective": position.best.arranged.objective,
            }
            for position in self._positions.values()
            if position.best
        ]

    def _play(self, number: int, position: Position, seed: int, budget: Budget, clock: Clock) -> None:
        position.search(LATER_RUNS if number else FIRST_RUNS, seed * _MOST_ROUNDS + number, budget, clock)
        position.lay_out(LAID_OUT, clock)

    def _position(self, site: Site) -> Position:
        key = site.plan, site.network.track
        if key not in self._positions:
            self._positions[key] = Position(self.terms, site, self.problem.coarsest_strip)
        return self._positions[key]

    def _rounds(self) -> Iterator[Position]:
        """Now and then a round returns to the leader, so that its allocation is searched well."""
        first = list(self._positions.values())
        yield from first
        plan = self.stage.site.plan
        others = (track for track in self.stage.nearby if (plan, track) not in self._positions)
        for number in count(len(first) + 1):
            track = next(others, None) if number % ROUNDS else None
            yield self._position(site_of(plan, track)) if track else self._leader() or first[0]

    def _start_from_today(self) -> None:
        if (layout := current_layout(self.problem)) is None:
            return
        site = site_in(self.problem, layout)
        if crossings(site.plan, site.network) or self.problem.built_track not in (None, site.network.track):
            return
        self.as_built = self._position(site)
        site = self.as_built.site
        with suppress(InvalidLayout):
            self.today = score(self.problem, layout)
        with suppress(InvalidLayout):
            polygons = polygons_in(self.problem, layout)
            self.as_built.start_from(homes_of(site, polygons), polygons if self.today else None)

    def _leader(self) -> Position | None:
        """The position with the best final objective, unless today's aisles come close."""
        reached = {p: best.arranged.objective for p in self._positions.values() if (best := p.best)}
        leader = max(reached, key=lambda position: reached[position], default=None)
        if leader and self.as_built and self.as_built in reached:
            gain = reached[leader] - reached[self.as_built]
            return leader if gain > WORTH_REBUILDING * abs(reached[self.as_built]) else self.as_built
        return leader
