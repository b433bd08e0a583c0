"""A store's visibility problem, from its description, its baskets and what the planner wrote."""

from itertools import pairwise

from aislewise.affinity.chart import overlay
from aislewise.demand import Demand
from aislewise.documents import Document, validate
from aislewise.errors import InputError, listing
from aislewise.matrix import ENTRANCE, EXIT
from aislewise.models.result import Layout
from aislewise.models.store_data import StoreData
from aislewise.models.visibility.baskets import Hierarchy, regrouped, sampled, transitions_of
from aislewise.models.visibility.data import ProblemData
from aislewise.models.visibility.problem import Category, Section, VisibilityProblem
from aislewise.models.visibility.scorer import Scorer
from aislewise.names import folded
from aislewise.shoppers.lists import Lists
from aislewise.store.describe import Sources, describe
from aislewise.store.description import Store
from aislewise.store.goods import Goods
from aislewise.store.holds import typed_in
from aislewise.store.stretch_limits import slots_wanted

NIGHTLY = {"curve_steps": 6, "move_cost": 1e-4, "prove": False}
"""Where a store's defaults differ from a problem file's."""
SAMPLE = 1500
"""The baskets that the short-route shopper is optimised on."""


def derive(table: Document, data: StoreData) -> Document:
    """The description has read the table's rules and places already, so the problem gets them as its ``store``."""
    section, store, demand = validate(Section, NIGHTLY | table, within="visibility"), data.store, data.demand
    notes = list(section.notes)
    if section.floor or section.locations or store.floor is None:
        store = _on_own_slots(section, table, store)
        notes += store.notes
    if not (categories := _categories(section, store, data)):
        cause = "none of the goods that stand in the store are among the products"
        raise InputError(cause, remedy="Check the products")
    hierarchy = {category.name: category.members for category in categories}
    rated = [name for name in hierarchy if name in demand.baskets.categories]
    document: Document = {key: value for key, value in section if key in NIGHTLY | table} | {
        "floor": store.floor,
        "store": store.changed(floor=None),
        "categories": categories,
        "current_layout": Layout(placements=store.placements(store.holds)) if store.now else None,
        "together": [],
        "rel": overlay(demand.ratings(rated) if rated else [], section.rel),
        "notes": notes + _notes(store, categories, demand),
    }
    if data.group_locations:
        document["level"] = "tactical"
    if not section.transitions:
        document["transitions"], by_category = transitions_of(demand, hierarchy)
        if document.get("level") in ("strategic", "pooled") or demand.baskets.picks is not None:
            document.setdefault("category_transitions", by_category)
    if section.short_route_share and not section.baskets:
        document["baskets"] = _lists(demand, hierarchy)
    if store.holds != store.planned_holds and store.now.keys() == store.slots_of(store.planned_holds).keys():
        document |= _cap_left(validate(VisibilityProblem, document, within="visibility"), store)
    return document


def _on_own_slots(section: Section, table: Document, store: Store) -> Store:
    """The description of a table that has a ``floor`` or ``locations`` of its own, under the goods sheet's rules."""
    listed = section.transitions.names if section.transitions else ()
    others = {name: [name] for name in listed if name not in (ENTRANCE, EXIT) and not store.knows(name)}
    adopted = typed_in(section.current_layout.placements) if section.current_layout else None
    tables = {"visibility": table}
    own = describe(Sources(store.hierarchy | others, section.floor, (), tables, (), adopted, shelves=section.shelves))

    def under_sheet(goods: Goods) -> Goods:
        sheet = store.by_name.get(goods.name, goods)
        written = {key: getattr(sheet, key) for key, file in sheet.sources.items() if not file.endswith("(a guess)")}
        if both := [kind for kind in goods.fixtures or () if kind in written.get("fixtures", ())]:
            written["fixtures"] = both
        return goods.model_copy(update=written)

    apart = [pair for pair in store.apart if all(map(own.knows, pair))]
    return own.changed(goods=[under_sheet(goods) for goods in own.goods], apart=apart)


def _categories(section: Section, store: Store, data: StoreData) -> list[Category]:
    """With the subcategories that stand somewhere or are given a size; all that are sold if the store is bare."""
    unsplit = {folded(c.name) for c in section.categories if "split" in c.model_fields_set and not c.split}
    wanted = {*(store.now or data.demand.baskets.subcategories), *(goods.name for goods in store.goods if goods.slots)}
    categories = []
    for name, all_members in store.hierarchy.items():
        if members := [member for member in all_members if member in wanted]:
            places = [store.now.get(member, []) for member in members]
            split = any(len(store.shelves.stretches(slots)) > 1 for slots in (set[int]().union(*places), *places))
            categories.append(
                Category(
                    name=name,
                    subcategories=members,
                    sizes=[slots_wanted(store, member) for member in members],
                    split=split and folded(name) not in unsplit,
                    within=data.group_locations.get(name),
                )
            )
    return categories


def _lists(demand: Demand, hierarchy: Hierarchy) -> Lists:
    sample = sampled(regrouped(demand.baskets, hierarchy), SAMPLE)[0]
    return Lists([[sample.subcategories[i] for i in sample.item[a:b]] for a, b in pairwise(sample.start)])


def _notes(store: Store, categories: list[Category], demand: Demand) -> list[str]:
    placed = {member for category in categories for member in category.members}
    sold = (demand.baskets.subcategories[i] for i in sorted(set(demand.baskets.item.tolist())))
    cases = {
        "These goods are sold but stand nowhere on the plan, so the layout and the walks leave them out: {}.": [
            name for name in sold if name not in placed
        ],
        "These categories stand in several stretches now, and may keep that many: {}.": [
            category.name for category in categories if category.split
        ],
        "These goods have no current place, so the current layout is scored as if they stood anywhere: {}.": [
            name for name in sorted(placed) if store.now and name not in store.now
        ],
    }
    return [text.format(listing(names)) for text, names in cases.items() if names]


def _cap_left(problem: VisibilityProblem, store: Store) -> Document:
    """The cap counts from the store as its file describes it. Counted from each adopted layout, it would compound."""
    data, cap, planned = ProblemData.of(problem), problem.walk_growth, store.slots_of(store.planned_holds)
    scorer, distance = Scorer(data), data.distance
    if cap is None or distance is None or data.current is None or not (now := scorer.total(data.current, distance)):
        return {}
    first = scorer.total([planned.get(name, []) for name in data.names], distance)
    left = min(max(0.0, first * (1 + cap) / now - 1), 1.0)
    note = (
        f"The adopted layout changed the mean walk by {now / (first or now) - 1:+.1%} from that in the store file. "
        f"The cap of {cap:.1%} counts from there, which leaves {left:.1%}."
    )
    return {"walk_cap": left, "notes": [*problem.notes, note]}
