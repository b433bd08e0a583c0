"""Small random stores, and a brute force over them that shares no code with the model."""

from itertools import pairwise, permutations, product

import numpy as np

from aislewise.documents import validate
from aislewise.matrix import Matrix
from aislewise.models.visibility import MODEL

DOORS = ("entrance", "exit")
LOCATIONS = [
    {"name": "W", "fixture": "wall", "slots": ["W1", "W2", "W3", "W4"]},
    {"name": "A", "fixture": "aisle", "slots": ["A1", "A2", "A3"], "neighbours": ["E"]},
    {"name": "B", "fixture": "aisle", "slots": ["B1", "B2", "B3"]},
    {"name": "E", "fixture": "endcap", "slots": ["E1"]},
]
CATEGORIES = [
    {"name": "Dairy", "subcategories": ["Milk", "Eggs"], "sizes": [2, 1], "current": ["W1", "W2", "W3"]},
    {"name": "Bakery", "subcategories": ["Bread", "Cake", "Rolls"], "current": ["A1", "A2", "A3"]},
    {"name": "Soap", "sizes": [2], "fixtures": ["aisle", "wall"], "current": ["B1", "B2"]},
    {"name": "Gum", "current": ["E1"]},
]


def members(category):
    return category.get("subcategories", [category["name"]])


def sizes(category):
    return category.get("sizes", [1] * len(members(category)))


def random_matrix(names, rng):
    """Asymmetric, and with a diagonal."""
    return Matrix((*names, *DOORS), rng.uniform(0, 10, (len(names) + 2,) * 2) ** 2)


def document(seed=0, locations=LOCATIONS, categories=CATEGORIES, **keys):
    rng = np.random.default_rng(seed)
    slots = [slot for location in locations for slot in location["slots"]]
    exposure = random_matrix(slots, rng)
    return {
        "model": "visibility",
        "locations": locations,
        "categories": categories,
        "transitions": random_matrix([name for category in categories for name in members(category)], rng),
        "exposure": exposure,
        "distance": Matrix(exposure.names, exposure.values + random_matrix(slots, rng).values / 2),
        "walk_cap": False,
    } | keys


def problem(keys):
    return validate(MODEL.problem_type, keys)


def changed(name, **keys):
    return [category | keys if category["name"] == name else category for category in CATEGORIES]


def laid(category, slots, order=None):
    left, need = iter(slots), dict(zip(members(category), sizes(category), strict=True))
    return {name: [next(left) for _ in range(need[name])] for name in order or need}


def current(keys):
    return {name: slots for c in keys["categories"] for name, slots in laid(c, c["current"]).items()}


def every_layout(keys, reorder=True):
    """Each maps a subcategory to its slots. Only fixtures and unbroken runs are enforced."""

    def ways(category):
        length = sum(sizes(category))
        for location in keys["locations"]:
            if location["fixture"] in category.get("fixtures", [location["fixture"]]):
                for first in range(len(location["slots"]) - length + 1):
                    for order in permutations(members(category)) if reorder else [None]:
                        yield laid(category, location["slots"][first:], order)

    for parts in product(*map(ways, keys["categories"])):
        layout = {name: slots for part in parts for name, slots in part.items()}
        used = [slot for slots in layout.values() for slot in slots]
        if len(used) == len(set(used)):
            yield layout


def total(keys, layout, site="exposure", flow="transitions"):
    stops, flows, sites = layout | {door: [door] for door in DOORS}, keys[flow], keys[site]
    rows = {name: [sites.names.index(slot) for slot in slots] for name, slots in stops.items()}
    return sum(
        flows.values[flows.names.index(a), flows.names.index(b)]
        * sum(sites.values[k, m] for k in rows[a] for m in rows[b])
        / (len(rows[a]) * len(rows[b]))
        for a in stops
        for b in stops
    )


def slots_of(keys, layout, name):
    names = next((members(c) for c in keys["categories"] if c["name"] == name), [name])
    return {slot for member in names for slot in layout[member]}


def touch(keys, layout, a, b):
    by_name = {location["name"]: location["slots"] for location in keys["locations"]}
    pairs = [pair for slots in by_name.values() for pair in pairwise(slots)]
    for location in keys["locations"]:
        pairs += [
            pair for other in location.get("neighbours", []) for pair in product(location["slots"], by_name[other])
        ]
    one, other = slots_of(keys, layout, a), slots_of(keys, layout, b)
    return any((k in one and m in other) or (m in one and k in other) for k, m in pairs)


def moved(before, after):
    old, new = ({slot: name for name, slots in layout.items() for slot in slots} for layout in (before, after))
    return sum(old.get(slot) != new.get(slot) for slot in old | new)


def as_dict(layout):
    return {placement["name"]: placement["slots"] for placement in layout.placements}
