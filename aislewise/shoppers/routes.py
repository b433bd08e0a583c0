"""Short routes from the entrance, through the stops of a basket, to the exit.

The route is the shortest for a small basket (Held and Karp, 1962). For a larger one it is the nearest neighbour's,
improved by 2-opt (Croes, 1958) and by moving single stops (Or, 1976). Distances may differ by direction.
"""

from typing import NamedTuple

import numpy as np

from aislewise.arrays import Floats, Ints
from aislewise.search.bits import lowest_bit
from aislewise.search.compiled import fast_inner, fast_kernel, inlined

EXACT_STOPS = 7
SHORTER = 1e-7


class Trips(NamedTuple):
    """Basket ``b`` has the entries ``start[b]:start[b + 1]``."""

    start: Ints
    item: Ints
    along: Floats
    """How far along its subcategory's slots each entry's product stands, from 0 to 1. It is the same in any layout."""

    @classmethod
    def of(cls, start: Ints, item: Ints) -> "Trips":
        return cls(start, item, np.random.default_rng(0).random(len(item)))

    def stops(self, spots: list[list[int]], slots: int) -> Ints:
        """The slot of each entry. Goods with no place are taken to stand anywhere."""
        choices = [own or list(range(slots)) for own in spots]
        count = np.array([len(own) for own in choices])
        first = np.cumsum(count) - count
        return np.asarray(np.concatenate(choices)[first[self.item] + (self.along * count[self.item]).astype(np.int64)])


class Router(NamedTuple):
    """The working arrays of `order_stops`. Each thread needs its own."""

    stops: Ints
    length: Floats
    previous: Ints

    @classmethod
    def new(cls) -> "Router":
        subsets = (1 << EXACT_STOPS, EXACT_STOPS)
        return cls(np.zeros(EXACT_STOPS, np.int64), np.zeros(subsets), np.zeros(subsets, np.int64))


@inlined
def _shortest(route: Ints, stops: Ints, distance: Floats, length: Floats, previous: Ints) -> None:
    """``length[seen, last]`` is the shortest way through the set of stops ``seen`` that ends at ``last``."""
    count = len(stops)
    for last in range(count):
        length[1 << last, last], previous[1 << last, last] = distance[route[0], stops[last]], 0
    # Going by the set bits alone leaves the processor far fewer branches to guess.
    for seen in range(1, 1 << count):
        lasts = np.uint64(seen if seen & seen - 1 else 0)
        while lasts:
            last, lasts = lowest_bit(lasts), lasts & lasts - np.uint64(1)
            rest, to = np.uint64(seen ^ 1 << last), np.uint64(stops[last])
            least, before, others = np.inf, 0, rest
            while others:
                other, others = lowest_bit(others), others & others - np.uint64(1)
                way = length[rest, other] + distance[np.uint64(stops[other]), to]
                least, before = (way, other) if way < least - SHORTER else (least, before)
            length[seen, last], previous[seen, last] = least, before
    seen, last, least = (1 << count) - 1, 0, np.inf
    for other in range(count):
        if length[seen, other] + distance[stops[other], route[-1]] < least - SHORTER:
            least, last = length[seen, other] + distance[stops[other], route[-1]], other
    for position in range(count, 0, -1):
        route[position] = stops[last]
        seen, last = seen ^ (1 << last), previous[seen, last]


@inlined
def _nearest_first(route: Ints, distance: Floats) -> None:
    for i in range(1, len(route) - 1):
        nearest = i
        for j in range(i + 1, len(route) - 1):
            if distance[route[i - 1], route[j]] < distance[route[i - 1], route[nearest]] - SHORTER:
                nearest = j
        route[i], route[nearest] = route[nearest], route[i]


@inlined
def _reverse_parts(route: Ints, distance: Floats) -> bool:
    improved = False
    for i in range(1, len(route) - 2):
        turned = 0.0
        for j in range(i + 1, len(route) - 1):
            before, first, last, after = route[i - 1], route[i], route[j], route[j + 1]
            turned += distance[last, route[j - 1]] - distance[route[j - 1], last]
            joins = distance[before, last] + distance[first, after] - distance[before, first] - distance[last, after]
            if joins + turned < -SHORTER:
                for k in range((j - i + 1) // 2):
                    route[i + k], route[j - k] = route[j - k], route[i + k]
                improved, turned = True, -turned
    return improved


@inlined
def _move_stops(route: Ints, distance: Floats) -> bool:
    improved = False
    for i in range(1, len(route) - 1):
        before, stop, after = route[i - 1], route[i], route[i + 1]
        saved = distance[before, stop] + distance[stop, after] - distance[before, after]
        for j in range(len(route) - 1):
            added = distance[route[j], stop] + distance[stop, route[j + 1]] - distance[route[j], route[j + 1]]
            if added < saved - SHORTER and j != i and j != i - 1:
                to, step = (j, 1) if j > i else (j + 1, -1)
                for k in range(i, to, step):
                    route[k] = route[k + step]
                route[to], improved = stop, True
                break
    return improved


@fast_inner
def order_stops(route: Ints, distance: Floats, router: Router) -> None:
    """Puts the stops between the two ends of ``route`` in a short order."""
    count = len(route) - 2
    if count > EXACT_STOPS:
        _nearest_first(route, distance)
        while _reverse_parts(route, distance) or _move_stops(route, distance):
            pass
    elif count > 1:
        for i in range(count):
            router.stops[i] = route[i + 1]
        _shortest(route, router.stops[:count], distance, router.length, router.previous)


@fast_kernel
def _walk_all(
    start: Ints, stops: Ints, matrices: tuple[Floats, Floats], space: Ints, router: Router, totals: Floats
) -> None:
    exposure, distance = matrices
    for basket in range(len(start) - 1):
        route = space[: start[basket + 1] - start[basket] + 2]
        route[0], route[-1] = len(distance) - 2, len(distance) - 1
        for i in range(1, len(route) - 1):
            route[i] = stops[start[basket] + i - 1]
        order_stops(route, distance, router)
        for i in range(len(route) - 1):
            totals[basket, 0] += exposure[route[i], route[i + 1]]
            totals[basket, 1] += distance[route[i], route[i + 1]]


def short_routes(start: Ints, stops: Ints, exposure: Floats, distance: Floats) -> Floats:
    """The exposure and the walk of each basket, whose slots are ``stops[start[b]:start[b + 1]]``."""
    space, totals = np.zeros(np.diff(start).max(initial=0) + 2, np.int64), np.zeros((len(start) - 1, 2))
    matrices = np.ascontiguousarray(exposure), np.ascontiguousarray(distance)
    _walk_all(start, stops, matrices, space, Router.new(), totals)
    return totals
