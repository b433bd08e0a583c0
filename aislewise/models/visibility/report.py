"""The model's section of a report."""

from collections.abc import Callable, Iterator

from aislewise.arrays import Floats
from aislewise.drawing.parts import Chart, Heading, Part, Point, Table, Text
from aislewise.errors import InputError
from aislewise.matrix import ENTRANCE, EXIT
from aislewise.models.on_floor import breaches, shelf_changes
from aislewise.models.result import Layout, Result
from aislewise.models.store_data import StoreData
from aislewise.models.visibility.baskets import transitions_of
from aislewise.models.visibility.data import ProblemData, Spots
from aislewise.models.visibility.draw import draw
from aislewise.models.visibility.rules import Confinement, WalkCap, rules_of, store_contacts
from aislewise.models.visibility.score import faults, growth
from aislewise.models.visibility.scorer import Scorer, shares

LEVELS = {
    "strategic": "Whole categories were moved, and each kept the order of its subcategories.",
    "tactical": "Subcategories were moved inside the slots that their category was given.",
    "pooled": "The best few layouts of whole categories were found, and the subcategories ordered inside each.",
    "integrated": "Categories and their subcategories were moved together.",
}
SHOWN_WALK = 5e-4
"""A walk that is over its cap by less than this would be printed as equal to it."""


def explain(scorer: Scorer, result: Result, held_out: StoreData | None) -> list[Part]:
    data, proposed = scorer.data, scorer.data.spots(result.layouts[0])
    meaning = "Exposure is the number of slots that a shopper passes"
    meaning += ", each counted at the impulse value that the planner gave its goods" * bool(data.problem.impulse)
    parts: list[Part] = [Text(f"{meaning}. It is not sales. {LEVELS[data.problem.level]}")]
    if share := data.problem.short_route_share:
        parts.append(
            Text(f"The search assumed that {share:.0%} of shoppers take a short route, and the rest a random one.")
        )
    # No current layout is expected to have its categories where a store group's layout puts them.
    if data.current and not (held_out and held_out.group_locations) and (broken := faults(scorer, data.current)):
        parts.append(Text(f"The current layout does not meet the problem: {'; '.join(broken)}.", warning=True))
    flow = None
    if held_out is not None and len(held_out.demand.baskets):
        flow = transitions_of(held_out.demand, data.hierarchy)[0].over([*data.names, ENTRANCE, EXIT])
    parts += _curve(scorer, curve_steps(data, result), flow)
    parts += [_figures(scorer, proposed), _categories(scorer, proposed), *_rules(scorer, proposed, flow)]
    store = data.problem.description
    return parts + (shelf_changes(store, data.holds(proposed)) if store and data.current else [])


def curve_steps(data: ProblemData, result: Result) -> list[Spots]:
    """The layouts that the report numbers from 1, by the slots that they change. The proposal is the last."""
    proposed = data.spots(result.layouts[0])
    try:
        steps = [data.spots(Layout.model_validate(step)) for step in result.details.get("curve", [])]
    except InputError:
        steps = []
    smaller = [step for step in steps if 0 < len(data.changed(step)) < len(data.changed(proposed))]
    return [*sorted(smaller, key=lambda step: len(data.changed(step))), proposed]


def _layouts(scorer: Scorer, proposed: Spots) -> dict[str, Spots]:
    return ({"Current": scorer.data.current} if scorer.data.current else {}) | {"Proposed": proposed}


def _figures(scorer: Scorer, proposed: Spots) -> Table:
    data, layouts = scorer.data, _layouts(scorer, proposed)
    labels = {
        "exposure": "Slots passed",
        "impulse_exposure": "Impulse value passed",
        "short_route_exposure": "Exposure on a short route",
    }
    columns = [{labels[key]: value for key, value in scorer.parts(spots).items()} for spots in layouts.values()]
    if data.distance is not None:
        label = f"Walk ({data.problem.floor.unit})" if data.problem.floor else "Walk"
        for column, spots in zip(columns, layouts.values(), strict=True):
            column[label] = scorer.total(spots, data.distance)
    rows = [
        [label, *(f"{column[label] / data.baskets:,.1f}" for column in columns)]
        + [f"{growth(columns[0][label], columns[-1][label]):+.1%}"] * (len(columns) - 1)
        for label in columns[0]
    ]
    caption = "For the mean basket, on the data that the search saw"
    return Table(caption, ["Measure", *layouts, *["Change"] * (len(columns) - 1)], rows)


def _categories(scorer: Scorer, proposed: Spots) -> Table:
    data, layouts = scorer.data, _layouts(scorer, proposed)
    passed = {
        title: scorer.slot_traffic(spots) / data.baskets for title, spots in layouts.items() if data.problem.floor
    }
    rows = []
    for category, name in enumerate(data.categories):
        slots = {title: data.slots_of(spots, category) for title, spots in layouts.items()}
        passes = [f"{traffic[slots[title]].mean():.2f}" if slots[title] else "" for title, traffic in passed.items()]
        rows.append([name, *map(data.shelves.describe, slots.values()), *passes])
    columns = ["Category", *layouts, *(f"Passes, {title.lower()}" for title in passed)]
    return Table("Where each category stands" + ", and how often a visit passes it" * bool(passed), columns, rows)


def _rules(scorer: Scorer, proposed: Spots, held_flow: Floats | None) -> Iterator[Table]:
    """Every category has a rule on fixtures, so those are listed only where one is broken or the category is pinned."""
    data, distance, layouts, rows = scorer.data, scorer.data.distance, _layouts(scorer, proposed), []
    if store := data.problem.description:
        shelved = store.changed(apart=[], together=[])
        cells = ("broken" if breaches(shelved, data.holds(spots)) else "kept" for spots in layouts.values())
        rows.append(["The goods keep their pins, fixtures, space and stretches", *cells])
    for rule in (*store_contacts(data), *rules_of(scorer)):
        kept = ["kept" if rule.kept(scorer, spots) else "broken" for spots in layouts.values()]
        if isinstance(rule, WalkCap) and held_flow is not None and distance is not None:
            walk = _held_out_growth(scorer, proposed, held_flow, lambda _: distance)
            if walk > (data.problem.walk_growth or 0) + SHOWN_WALK:
                kept[-1] = f"broken on the held-out days ({walk:+.1%})"
        if not isinstance(rule, Confinement) or "broken" in kept or data.problem.categories[rule.category].pinned:
            rows.append([rule.text[0].upper() + rule.text[1:], *kept])
    if rows:
        yield Table("Rules" + ", besides each category's types of fixture" * (not store), ["Rule", *layouts], rows)


def _curve(scorer: Scorer, steps: list[Spots], held_flow: Floats | None) -> list[Part]:
    """Steps are measured afresh: the proposal and its curve may come from an earlier night."""
    data, current = scorer.data, scorer.data.current
    if current is None or not scorer.moved(steps[-1]) or not (data.problem.curve_steps or len(steps) > 1):
        return []
    steps, before, distance = [current, *steps], scorer.objective(current), data.distance
    columns = {"Gain, fitted": [growth(before, scorer.objective(step)) for step in steps]}
    if held_flow is not None:
        columns["Gain, held out"] = [_held_out_growth(scorer, s, held_flow, scorer.valued_exposure) for s in steps]
    shown = list(columns)[-1]
    if distance is not None:
        columns["Walk, fitted"] = [growth(scorer.total(current, distance), scorer.total(s, distance)) for s in steps]
        if held_flow is not None:
            columns["Walk, held out"] = [_held_out_growth(scorer, s, held_flow, lambda _: distance) for s in steps]
    rows, points = [], []
    for number, step in enumerate(steps):
        moved, cells = scorer.moved(step), {title: f"{column[number]:+.1%}" for title, column in columns.items()}
        rows.append([str(number or "Current"), str(moved), *cells.values()])
        detail = f"Step {number}: {moved} slots changed." if number else "The current layout."
        detail += "".join(f" {title}: {cell}." for title, cell in cells.items())
        points.append(Point(moved, 100 * columns[shown][number], detail, draw(scorer, step)))
    caption = "Gain in exposure against slots changed. Select a point to see its layout"
    how = "Each step is a whole layout, and the last is the proposal"
    if held_flow is not None and data.problem.floor:
        how += ". To take one, run: aislewise adopt DIR --store ID --step N"
    return [
        Heading("How much to move"),
        Chart(caption, "Slots changed", f"{shown} (%)", points, len(steps) - 1),
        Table(how, ["Step", "Slots changed", *columns], rows),
    ]


def _held_out_growth(scorer: Scorer, spots: Spots, flow: Floats, site: Callable[[Spots], Floats]) -> float:
    """From the current layout to ``spots``, of the sum of a layout's ``site`` matrix along the held-out ``flow``."""

    def total(layout: Spots) -> float:
        chance = shares(layout, len(scorer.data.shelves))
        return float((chance.T @ flow @ chance * site(layout)).sum())

    return growth(total(scorer.data.current or spots), total(spots))
