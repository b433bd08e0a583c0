"""Each shopper's short route from the entrance, by the departments on their list, to the tills."""

import numpy as np

from aislewise.arrays import Bools, Floats
from aislewise.search.compiled import kernel
from aislewise.shoppers.routes import Router, order_stops


@kernel
def walk_lists(lists: Bools, distance: Floats, passing: Floats, router: Router, passed: Floats, walked: Floats) -> None:
    """Fills in each shopper's chance of passing each department, and how far they walk.

    Stops are the departments, then the entrance, then the exit. ``passing`` is stops by stops by departments.
    """
    departments = lists.shape[1]
    route = np.zeros(departments + 2, np.int64)
    for shopper in range(len(lists)):
        count = 0
        for department in range(departments):
            passed[shopper, department] = lists[shopper, department]
            route[count + 1] = department
            count += lists[shopper, department]
        route[0], route[count + 1] = departments, departments + 1
        order_stops(route[: count + 2], distance, router)
        walked[shopper] = 0
        for leg in range(count + 1):
            walked[shopper] += distance[route[leg], route[leg + 1]]
            for department in range(departments):
                chance = passing[route[leg], route[leg + 1], department]
                passed[shopper, department] += (1 - passed[shopper, department]) * chance
