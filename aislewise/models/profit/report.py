"""The model's section of a report. A store's page shows the steps itself, with their held-out figures."""

from aislewise.drawing.parts import Part, Table, Text
from aislewise.models.profit.score import Scorer
from aislewise.models.result import Layout


def explain(scorer: Scorer, layout: Layout, *, with_steps: bool) -> list[Part]:
    problem, metrics = scorer.problem, layout.metrics
    rows = [
        ["Margin, for the wandering shopper", f"{metrics['gain']:+.1%}"],
        ["Margin, for a shopper who does not wander", f"{metrics['direct_gain']:+.1%}"],
        ["Margin, for one who picks in random order", f"{metrics['random_order_gain']:+.1%}"],
        ["Mean walk", f"{metrics['walk_change']:+.1%}"],
        ["Slots changed", f"{metrics['slots_moved']} of at most {problem.most_moves}"],
    ]
    parts: list[Part] = [Table("Modelled on the baskets that the search saw", ["Measure", "Change"], rows)]
    if with_steps:
        parts.insert(0, _steps_table(layout, problem.money.currency))
    note = (
        "The search keeps categories together, keeps every rule of the store, and counts a gain only as far as it "
        "holds for all three shoppers. It does not prove that no better change exists."
    )
    return [*parts, Text(note)]


def _steps_table(layout: Layout, currency: str) -> Table:
    def money(value: float | None) -> str:
        return "" if value is None else f"{value:,.0f} {currency}".strip()

    rows = [
        [
            str(i),
            step["title"],
            step["why"],
            f"{step['gain']:+.2%}",
            money(step.get("gain_per_year")),
            money(step.get("cost")),
        ]
        for i, step in enumerate((layout.model_extra or {}).get("steps", []), 1)
    ]
    return Table(
        "The steps, best payback first", ["Step", "What", "Why", "Margin", "Modelled gain a year", "Cost"], rows
    )
