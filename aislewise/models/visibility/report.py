"""The model's section of a report."""

from collections.abc import Iterator

from aislewise.drawing.parts import Chart, Heading, Part, Point, Table, Text
from aislewise.errors import InputError
from aislewise.matrix import ENTRANCE, EXIT
from aislewise.models.result import Layout, Result
from aislewise.models.store_data import StoreData
from aislewise.models.visibility.baskets import transitions_of
from aislewise.models.visibility.data import Spots
from aislewise.models.visibility.draw import draw
from aislewise.models.visibility.rules import Confinement, rules_of
from aislewise.models.visibility.score import faults, growth
from aislewise.models.visibility.scorer import Scorer, shares

LEVELS = {
    "strategic": "Whole categories were moved, and each kept the order of its subcategories.",
    "tactical": "Subcategories were moved inside the slots that their category was given.",
    "pooled": "The best few layouts of whole categories were found, and the subcategories ordered inside each.",
    "integrated": "Categories and their subcategories were moved together.",
}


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
    parts += _curve(scorer, proposed, result, held_out)
    return [*parts, _figures(scorer, proposed), _categories(scorer, proposed), *_rules(scorer, proposed)]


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
    if data.shelves.distance is not None:
        label = f"Walk ({data.shelves.floor.unit})" if data.shelves.floor else "Walk"
        for column, spots in zip(columns, layouts.values(), strict=True):
            column[label] = scorer.total(spots, data.shelves.distance)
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
        title: scorer.slot_traffic(spots) / data.baskets for title, spots in layouts.items() if data.shelves.floor
    }
    rows = []
    for category, name in enumerate(data.categories):
        slots = {title: data.slots_of(spots, category) for title, spots in layouts.items()}
        passes = [f"{traffic[slots[title]].mean():.2f}" if slots[title] else "" for title, traffic in passed.items()]
        rows.append([name, *map(data.shelves.describe, slots.values()), *passes])
    columns = ["Category", *layouts, *(f"Passes, {title.lower()}" for title in passed)]
    return Table("Where each category stands" + ", and how often a visit passes it" * bool(passed), columns, rows)


def _rules(scorer: Scorer, proposed: Spots) -> Iterator[Table]:
    """Every category has a rule on fixtures, so those are listed only where one is broken or the category is pinned."""
    categories, layouts, rows = scorer.data.problem.categories, _layouts(scorer, proposed), []
    for rule in rules_of(scorer):
        kept = [rule.kept(scorer, spots) for spots in layouts.values()]
        if not (isinstance(rule, Confinement) and all(kept) and not categories[rule.category].pinned):
            rows.append([rule.text[0].upper() + rule.text[1:], *("kept" if one else "broken" for one in kept)])
    if rows:
        yield Table("Rules, besides each category's types of fixture", ["Rule", *layouts], rows)


def _curve(scorer: Scorer, proposed: Spots, result: Result, held_out: StoreData | None) -> list[Part]:
    """Steps are measured afresh: the proposal and its curve may come from an earlier night."""
    data, current = scorer.data, scorer.data.current
    try:
        steps = [data.spots(Layout.model_validate(step)) for step in result.details.get("curve", [])]
    except InputError:
        return []
    steps = sorted([*(step for step in steps if step != proposed), proposed], key=scorer.moved)
    if current is None or len(steps) < 2:
        return []
    before, distance = scorer.objective(current), data.shelves.distance
    columns = {"Gain, fitted": [growth(before, scorer.objective(step)) for step in steps]}
    if held_out is not None and len(held_out.demand.baskets):
        columns["Gain, held out"] = _held_out_gains(scorer, current, steps, held_out)
    shown = list(columns)[-1]
    if distance is not None:
        columns["Walk"] = [growth(scorer.total(current, distance), scorer.total(step, distance)) for step in steps]
    rows = [
        [str(scorer.moved(step)), *(f"{column[i]:+.1%}" for column in columns.values())] for i, step in enumerate(steps)
    ]
    points = [
        Point(
            scorer.moved(step),
            100 * gain,
            f"{row[0]} slots changed. "
            + " ".join(f"{title}: {cell}." for title, cell in zip(columns, row[1:], strict=True)),
            draw(scorer, step),
        )
        for step, gain, row in zip(steps, columns[shown], rows, strict=True)
    ]
    caption = "Gain in exposure against slots changed. Select a point to see its layout"
    return [
        Heading("How much to move"),
        Chart(caption, "Slots changed", f"{shown} (%)", points, steps.index(proposed)),
        Table("Set max_moves to propose one of these steps", ["Slots changed", *columns], rows),
    ]


def _held_out_gains(scorer: Scorer, current: Spots, steps: list[Spots], held_out: StoreData) -> list[float]:
    data = scorer.data
    hierarchy = {category.name: category.members for category in data.problem.categories}
    flow = transitions_of(held_out.demand, hierarchy)[0].over([*data.names, ENTRANCE, EXIT])

    def exposure(spots: Spots) -> float:
        chance = shares(spots, len(data.shelves))
        return float((flow * (chance @ scorer.valued_exposure(spots) @ chance.T)).sum())

    return [growth(exposure(current), exposure(step)) for step in steps]
