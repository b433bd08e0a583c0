"""Each shopper's shortest route from the entrance, by the departments on their list, to the tills."""

import numpy as np

from aislewise.arrays import Bools, Floats, Ints
from aislewise.search.compiled import kernel

EXACT_UP_TO = 9
"""Stops. Longer lists get a route that no reversal or move of a stop shortens."""


@kernel
def walk_lists(lists: Bools, distance: Floats, passing: Floats, passed: Floats, walked: Floats) -> None:
    """Fills in each shopper's chance of passing each department, and how far they walk.

    Stops are the departments, then the entrance, then the exit. ``passing`` is stops by stops by departments.
    """
    departments = lists.shape[1]
    route, cost = np.zeros(departments + 2, np.int64), np.zeros((1 << EXACT_UP_TO, EXACT_UP_TO))
    stops = route.copy()
    for shopper in range(len(lists)):
        count = 0
        for department in range(departments):
            passed[shopper, department] = lists[shopper, department]
            stops[count] = department
            count += lists[shopper, department]
        route[0], route[count + 1] = departments, departments + 1
        if count <= EXACT_UP_TO:
            _held_karp(distance, stops, count, cost, route)
        else:
            _insert_all(distance, stops, count, route)
            while _turn_round(distance, route, count) or _move_stop(distance, route, count):
                pass
        walked[shopper] = 0
        for leg in range(count + 1):
            walked[shopper] += distance[route[leg], route[leg + 1]]
            for department in range(departments):
                chance = passing[route[leg], route[leg + 1], department]
                passed[shopper, department] += (1 - passed[shopper, department]) * chance


@kernel
def _held_karp(distance: Floats, stops: Ints, count: int, cost: Floats, route: Ints) -> None:
    """Held and Karp's recursion: ``cost[visited, last]`` is the shortest walk over a set of stops."""
    for visited in range(1, 1 << count):
        for last in range(count):
            before = visited & ~(1 << last)
            best = distance[route[0], stops[last]] if before == 0 else np.inf
            if 0 < before < visited:
                for previous in range(count):
                    best = min(best, cost[before, previous] + distance[stops[previous], stops[last]])
            cost[visited, last] = best
    left = (1 << count) - 1
    for position in range(count, 0, -1):
        best, choice = np.inf, 0
        for last in range(count):
            length = cost[left, last] + distance[stops[last], route[position + 1]]
            if length < best - 1e-9:
                best, choice = length, last
        route[position] = stops[choice]
        left &= ~(1 << choice)


@kernel
def _insert_all(distance: Floats, stops: Ints, count: int, route: Ints) -> None:
    route[1] = route[count + 1]
    for placed in range(count):
        _insert(distance, route, placed, stops[placed])


@kernel
def _insert(distance: Floats, route: Ints, count: int, stop: int) -> float:
    """Puts ``stop`` where it adds least to a route of ``count`` stops, and returns what it adds."""
    least, after = np.inf, 0
    for i in range(count + 1):
        detour = distance[route[i], stop] + distance[stop, route[i + 1]] - distance[route[i], route[i + 1]]
        if detour < least:
            least, after = detour, i
    for i in range(count + 1, after, -1):
        route[i + 1] = route[i]
    route[after + 1] = stop
    return least


@kernel
def _turn_round(distance: Floats, route: Ints, count: int) -> bool:
    improved = False
    for first in range(1, count):
        for last in range(first + 1, count + 1):
            a, b, c, d = route[first - 1], route[first], route[last], route[last + 1]
            if distance[a, c] + distance[b, d] < distance[a, b] + distance[c, d] - 1e-6:
                for step in range((last - first + 1) // 2):
                    route[first + step], route[last - step] = route[last - step], route[first + step]
                improved = True
    return improved


@kernel
def _move_stop(distance: Floats, route: Ints, count: int) -> bool:
    improved = False
    for position in range(1, count + 1):
        before, stop, after = route[position - 1], route[position], route[position + 1]
        saved = distance[before, stop] + distance[stop, after] - distance[before, after]
        for i in range(position, count + 1):
            route[i] = route[i + 1]
        improved |= _insert(distance, route, count - 1, stop) < saved - 1e-6
    return improved
