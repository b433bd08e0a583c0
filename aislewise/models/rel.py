"""The REL chart of a problem, and adjacency efficiency."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any, ClassVar

import numpy as np
from pydantic import BeforeValidator, Field, RootModel

from aislewise.affinity.chart import overlay
from aislewise.arrays import Bools, Floats
from aislewise.demand import Demand
from aislewise.documents import Document, validate
from aislewise.drawing.parts import Table
from aislewise.errors import InputError, suggest
from aislewise.models.problem import Problem
from aislewise.names import folded
from aislewise.settings.rules import DEFAULT_SCORES, Letter, Rating


def _read_chart(value: Any) -> Any:
    if not isinstance(value, str | Path):
        return value
    from aislewise.tables import read_table

    table = read_table(Path(value), expect=("a", "b", "rating"))
    columns = {key: table.column(key, required=key != "reason") for key in Rating.model_fields}
    chart: dict[frozenset[str], Rating] = {}
    for line, row in zip(table.lines, table.rows, strict=True):
        cells = {key: row[column] for key, column in columns.items() if column is not None}
        rating = validate(Rating, cells, value, f"line {line}")
        if chart.setdefault(frozenset((rating.a, rating.b)), rating).rating != rating.rating:
            cause = f"{rating.a!r} and {rating.b!r} already have another rating"
            raise InputError(cause, file=value, place=f"line {line}", remedy="Keep one")
    return list(chart.values())


Chart = Annotated[list[Rating], BeforeValidator(_read_chart)]


class _ChartKey(RootModel[Chart]):
    pass


class RelProblem(Problem):
    """A problem with a REL chart: a table of ``a``, ``b`` and ``rating``, or such a list. Other pairs are rated O."""

    default_scores: ClassVar[dict[str, float]] = DEFAULT_SCORES
    rel: Chart = Field(default_factory=list)
    rel_scores: dict[Letter, float] = Field(default_factory=dict)

    def score_matrix(self, names: Sequence[str], chart: Sequence[Rating] | None = None) -> Floats:
        """The symmetric scores of ``rel``, or of another ``chart``. Raises InputError for a name not in ``names``."""
        scores = {**self.default_scores, **{str(letter): score for letter, score in self.rel_scores.items()}}
        matrix = np.full((len(names), len(names)), float(scores["O"]))
        for i, j, rating in indexed(self.rel if chart is None else chart, names):
            matrix[i, j] = matrix[j, i] = scores[rating.rating]
        np.fill_diagonal(matrix, 0)
        return matrix

    def forbidden(self, names: Sequence[str]) -> Bools:
        """The pairs rated X or XX."""
        matrix = np.zeros((len(names), len(names)), dtype=np.bool_)
        for i, j, rating in indexed(self.rel, names):
            matrix[i, j] = matrix[j, i] = i != j and rating.rating in ("X", "XX")
        return matrix

    @classmethod
    def derived_rel(cls, section: Document, demand: Demand, names: Sequence[str]) -> Document:
        """The keys ``rel`` and ``rel_scores`` for a store: its chart over ``names``, under the section's own."""
        written = indexed(validate(_ChartKey, section.get("rel", []), within="rel").root, names)
        chart = overlay(
            demand.ratings(names), (r.model_copy(update={"a": names[i], "b": names[j]}) for i, j, r in written)
        )
        chain_scores = demand.rules.scores if cls.default_scores is DEFAULT_SCORES else {}
        return {"rel": chart, "rel_scores": {**chain_scores, **section.get("rel_scores", {})}}


def indexed(chart: Sequence[Rating], names: Sequence[str]) -> list[tuple[int, int, Rating]]:
    """Each rating with the positions of its two names."""
    position = {folded(name): i for i, name in enumerate(names)} | {name: i for i, name in enumerate(names)}

    def find(name: str) -> int:
        if (index := position.get(name)) is None and (index := position.get(folded(name))) is None:
            raise InputError(f"{name!r} is rated but is not in the problem", place="rel", remedy=suggest(name, names))
        return index

    return [(find(rating.a), find(rating.b), rating) for rating in chart]


def efficiency(scores: Floats, adjacent: Bools) -> float:
    """(Positive scores of adjacent pairs + |negative scores| of pairs kept apart) / all |scores|; 1 for no scores."""
    total = np.abs(scores).sum()
    return float(np.abs(scores[(scores > 0) == adjacent]).sum() / total) if total else 1.0


def wishes_table(chart: Sequence[Rating], names: Sequence[str], layouts: dict[str, Bools]) -> Table:
    """Whether each A, E, X and XX pair is met, with a column for each named adjacency matrix."""
    order = ("A", "E", "XX", "X")
    wishes = sorted((w for w in indexed(chart, names) if w[2].rating in order), key=lambda w: order.index(w[2].rating))
    rows = [
        [
            f"{r.a} and {r.b}",
            r.rating,
            *("met" if a[i, j] == (r.rating in "AE") else "not met" for a in layouts.values()),
        ]
        for i, j, r in wishes
    ]
    return Table("A and E pairs should be adjacent, X and XX pairs apart", ["Pair", "Rating", *layouts], rows)
