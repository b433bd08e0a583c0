"""What sells together: the REL chart, and its strongest pairs in words."""

from dataclasses import dataclass
from pathlib import Path

from aislewise.affinity.rules import why_no_rules
from aislewise.baskets import LEVELS
from aislewise.drawing.triangle import triangle_svg
from aislewise.runs.mining import ratings_in
from aislewise.runs.store_result import StoreResult
from aislewise.settings.rules import Rating, RuleSettings
from aislewise.spreadsheets import write_sheet

MOST_NAMES, MOST_PAIRS = 40, 8
_STRONGEST_FIRST = ("A", "E", "I", "XX", "X", "O", "U")


@dataclass(frozen=True)
class Affinity:
    method: str
    triangle: str
    """SVG, or nothing if no categories are rated."""
    strongest: dict[str, list[Rating]]
    """By level."""
    apart: list[Rating]
    why_empty: list[str]


def write_affinity(run: StoreResult, download: Path) -> Affinity:
    """Writes every rating to ``download``."""
    is_flat = all(names == [category] for category, names in run.inputs.held.hierarchy.items())
    charts = {
        level: sorted(
            ratings_in(run.rel_chart, "window", level), key=lambda rating: _STRONGEST_FIRST.index(rating.rating)
        )
        for level in (LEVELS[:1] if is_flat else LEVELS)
    }
    rows = [[level, r.a, r.b, r.rating, r.reason] for level, chart in charts.items() for r in chart]
    write_sheet(download, ["level", "a", "b", "rating", "reason"], rows, "REL chart")
    rules, frame, top = run.inputs.rules, run.inputs.frame, charts["category"]
    names = sorted(list(dict.fromkeys(name for r in top for name in (r.a, r.b)))[:MOST_NAMES], key=str.casefold)
    cells = {frozenset((r.a, r.b)): (str(r.rating), r.reason) for r in top if r.rating not in "OU"}

    def why_empty(level: str) -> str:
        if not frame.height:
            return "There are no baskets."
        return why_no_rules(frame, level, rules) if rules.method == "confidence" else "None stands out from chance."

    return Affinity(
        _method(rules),
        triangle_svg(names, cells, "REL chart of the categories") if names else "",
        {level: [r for r in chart if r.rating in "AEI"][:MOST_PAIRS] for level, chart in charts.items()},
        [r for r in top if r.rating.startswith("X")][:MOST_PAIRS],
        [f"No {level} pair is rated. {why_empty(level)}" for level, chart in charts.items() if not chart],
    )


def _method(rules: RuleSettings) -> str:
    if rules.method == "adjusted":
        return (
            "A pair is rated when it is bought together clearly more often than its popularity and the baskets' sizes "
            "explain: A for the strongest, then E and I."
        )
    return (
        f"A pair is rated when a rule between them has a support of {100 * rules.min_support:g}%, a confidence of "
        f"{100 * rules.min_confidence:g}% and a lift of {rules.min_lift:g} or more: A above "
        f"{100 * rules.a_confidence:g}% confidence, E from {100 * rules.e_confidence:g}%, otherwise I. That mostly "
        'finds what is popular; method = "adjusted" under [rules] allows for it.'
    )
