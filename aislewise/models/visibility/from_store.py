"""A store file's section, completed from the store's floor and baskets."""

from itertools import pairwise

from aislewise.affinity.chart import overlay
from aislewise.affinity.settings import Rating
from aislewise.demand import Demand, written_ratings
from aislewise.documents import Document, validate
from aislewise.errors import InputError, listing
from aislewise.matrix import ENTRANCE, EXIT
from aislewise.models.result import Layout
from aislewise.models.store_data import StoreData
from aislewise.models.visibility.baskets import Hierarchy, regrouped, sampled, transitions_of
from aislewise.models.visibility.data import ProblemData
from aislewise.models.visibility.problem import Category, Choices, VisibilityProblem
from aislewise.models.visibility.scorer import Scorer
from aislewise.models.visibility.shelves import Shelves
from aislewise.models.visibility.standing import Goods, Held
from aislewise.names import Names
from aislewise.shoppers.lists import Lists

NIGHTLY = {"curve_steps": 6, "move_cost": 1e-4, "prove": False}
"""Where a store's defaults differ from a problem file's."""
SAMPLE = 1500
"""The baskets that the short-route shopper is optimised on."""


def derive(section: Document, store_data: StoreData) -> Document:
    document: Document = {**NIGHTLY, **section}
    if "floor" not in document and "locations" not in document and store_data.floor is not None:
        document["floor"] = store_data.floor
    choices = validate(Choices, document, within="visibility")
    shelves, baskets = Shelves.of(choices), store_data.demand.baskets
    listed = [name for name in choices.transitions.names if name not in (ENTRANCE, EXIT)] if choices.transitions else []
    known = Names([*baskets.subcategories, *baskets.categories, *listed], "subcategory")
    goods = Goods.of(baskets.hierarchy, choices.categories, known)
    described = goods.described(shelves)
    held = goods.adopted(choices, shelves) if choices.current_layout else described
    if not (categories := [c for name in goods.members if (c := _category(name, goods, held, shelves))]):
        raise InputError(
            "none of the goods that stand in the store are among the products", remedy="Check the products"
        )
    document |= {key: value for key, value in choices if key in document and key != "current_layout"}
    if store_data.group_locations:
        document["level"] = "tactical"
        categories = [c.model_copy(update={"within": store_data.group_locations.get(c.name)}) for c in categories]
    hierarchy = {category.name: category.members for category in categories}
    document |= {"categories": categories, "current_layout": _layout(held, hierarchy, shelves)}
    if not choices.transitions:
        document["transitions"], by_category = transitions_of(store_data.demand, hierarchy)
        if document.get("level") in ("strategic", "pooled") or baskets.picks is not None:
            document.setdefault("category_transitions", by_category)
    if choices.short_route_share and not choices.baskets:
        document["baskets"] = _lists(store_data.demand, hierarchy)
    document["rel"] = overlay(_ratings(store_data.demand, hierarchy), choices.rel)
    document["notes"] = [
        *choices.notes,
        *_notes(goods, categories, held, store_data.demand, bool(choices.current_layout)),
    ]
    if choices.current_layout and set(described) == set(held):
        document |= _cap_left(validate(VisibilityProblem, document, within="visibility"), described)
    return document


def _category(name: str, goods: Goods, held: Held, shelves: Shelves) -> Category | None:
    """With the subcategories that stand somewhere or are given a size; all of them if the store is bare."""
    sizes, written = goods.sizes(name), goods.written.get(name, Category(name=name))
    members = [member for member in goods.members[name] if member in held or member in sizes or not held]
    if name in held and not any(name in own for own in goods.members.values()):
        members.append(name)
    if not members:
        return None
    parts = [held.get(member, []) for member in members]
    slots = [slot for part in parts for slot in part]
    derived = {
        "fixtures": list(dict.fromkeys(shelves.types[slot] for slot in sorted(slots))) or None,
        "split": any(len(shelves.stretches(part)) > 1 for part in (slots, *parts)),
    }
    needs = [sizes.get(member) or len(part) or 1 for member, part in zip(members, parts, strict=True)]
    own = {key: value for key, value in derived.items() if key not in written.model_fields_set}
    return written.model_copy(update=own | {"subcategories": members, "sizes": needs, "current": None})


def _layout(held: Held, hierarchy: Hierarchy, shelves: Shelves) -> Layout | None:
    named = {name: [shelves.names[slot] for slot in sorted(slots)] for name, slots in held.items()}
    placements = [
        {"name": name, "slot": named[name][0], "slots": named[name], "category": category}
        for category, members in hierarchy.items()
        for name in members
        if name in named
    ]
    return Layout(placements=placements) if placements else None


def _ratings(demand: Demand, hierarchy: Hierarchy) -> list[Rating]:
    """The categories' chart, and the pairs of subcategories that the planner keeps apart beyond it."""
    categories = [name for name in hierarchy if name in demand.baskets.categories]
    chart = demand.ratings(categories) if categories else []
    apart = {frozenset((rating.a, rating.b)) for rating in chart if rating.rating in ("X", "XX")}
    category_of = {member: name for name, members in hierarchy.items() for member in members}
    return chart + [
        rating
        for rating in written_ratings(demand.baskets.hierarchy, "subcategory", demand.rules)
        if rating.rating in ("X", "XX") and rating.a in category_of and rating.b in category_of
        if frozenset((category_of[rating.a], category_of[rating.b])) not in apart
    ]


def _lists(demand: Demand, hierarchy: Hierarchy) -> Lists:
    sample, _ = sampled(regrouped(demand.baskets, hierarchy), SAMPLE)
    return Lists([[sample.subcategories[i] for i in sample.item[a:b]] for a, b in pairwise(sample.start)])


def _notes(goods: Goods, categories: list[Category], held: Held, demand: Demand, adopted: bool) -> list[str]:
    baskets, placed = demand.baskets, {member for category in categories for member in category.members}
    merged = {name for name in baskets.categories if name in placed and name not in baskets.subcategories}
    sold = (i for i in sorted(set(baskets.item.tolist())) if baskets.categories[baskets.parent[i]] not in merged)
    cases = {
        "These goods are sold but stand nowhere on the plan, so the layout and the walks leave them out: {}.": [
            baskets.subcategories[i] for i in sold if baskets.subcategories[i] not in placed
        ],
        "The plan names only the category for the slots of {}. Their subcategories are taken to share those slots "
        "in the products' order, which is a guess.": [] if adopted else goods.assumed,
        "These categories move without their subcategories being told apart: {}.": sorted(merged),
        "These categories stand in several stretches now, and may keep that many: {}.": [
            category.name for category in categories if category.split
        ],
        "These goods have no current place, so the current layout is scored as if they stood anywhere: {}.": [
            name for name in sorted(placed) if held and name not in held
        ],
    }
    return [*goods.notes, *(text.format(listing(names)) for text, names in cases.items() if names)]


def _cap_left(problem: VisibilityProblem, described: Held) -> Document:
    """The cap counts from the store as its file describes it. Counted from each adopted layout, it would compound."""
    scorer, cap = Scorer(ProblemData.of(problem)), problem.walk_growth
    data, distance = scorer.data, scorer.data.shelves.distance
    if cap is None or distance is None or data.current is None or not (now := scorer.total(data.current, distance)):
        return {}
    first = scorer.total([described.get(name, []) for name in data.names], distance)
    left = min(max(0.0, first * (1 + cap) / now - 1), 1.0)
    note = (
        f"The adopted layout changed the mean walk by {now / (first or now) - 1:+.1%} from that in the store file. "
        f"The cap of {cap:.1%} counts from there, which leaves {left:.1%}."
    )
    return {"walk_cap": left, "notes": [*problem.notes, note]}
