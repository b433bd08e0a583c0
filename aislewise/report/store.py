"""A store's page."""

import shutil
from pathlib import Path
from typing import TYPE_CHECKING

from aislewise.affinity.rules import why_no_rules
from aislewise.affinity.settings import Rating
from aislewise.baskets import LEVELS, Level
from aislewise.drawing.parts import Part, Table, Text
from aislewise.evidence.record import Evidence
from aislewise.files import write_text
from aislewise.report.pages import render
from aislewise.report.section import write_section
from aislewise.runs import tables

if TYPE_CHECKING:
    from aislewise.runs.layouts import ModelRun
    from aislewise.runs.store_run import StoreRun

LARGEST_GRID = 40
MOST_RATINGS = 500
_STRONGEST_FIRST = ("XX", "X", "A", "E", "I", "O", "U")


def write_store_report(run: "StoreRun", folder: Path) -> Path:
    """The downloads go to a folder of this proposal's own and the page is replaced last, so the two always agree."""
    proposal = run.proposal
    sections = [
        {
            "section": write_section(m.model, m.problem, m.result, m.held_out, folder, f"{proposal.id}/{m.name}-"),
            "record": m.record,
            "evidence": _evidence_parts(m),
        }
        for m in run.models
    ]
    page = render(
        "store.html",
        title=proposal.name or f"Store {proposal.store}",
        proposal=proposal,
        sections=sections,
        charts=[_chart(run, level) for level in (LEVELS[:1] if _is_flat(run) else LEVELS)],
        unknown=_unknown_products(run),
        gaps=run.night.gaps(run.store),
        doubts=run.night.doubts,
        is_past=run.is_past,
        group=run.inputs.plan.group if "visibility" in proposal.models else "",
        rules=run.inputs.rules,
        confidence=run.night.workspace.settings.evidence.confidence,
    )
    write_text(folder / "index.html", page)
    for old in folder.iterdir():
        if old.is_dir() and old.name != proposal.id and not old.name.startswith("as-of-"):
            shutil.rmtree(old, ignore_errors=True)
    return folder / "index.html"


def _evidence_parts(run: "ModelRun") -> list[Part]:
    evidence, settings = run.evidence, run.inputs.night.workspace.settings.evidence
    if not evidence.gains:
        return []
    rows = [
        [g.label, _figure(g.current), _figure(g.proposed), f"{g.change:+.1%}", f"{g.low:+.1%} to {g.high:+.1%}"]
        for g in evidence.gains
    ]
    baskets = run.held_out.demand.baskets
    unit = "days" if baskets.days_per_period == 1 else "random lots"
    caption = f"Measured on {evidence.held_out_baskets:,} held-out baskets, in {evidence.held_out_periods} {unit}"
    parts: list[Part] = [
        Table(caption, ["Measure", "Current", "Proposed", "Change", f"{settings.confidence:.0%} interval"], rows)
    ]
    if evidence.fitted_change is not None:
        parts.append(
            Text(
                f"On the baskets that the search saw, its objective changes by {evidence.fitted_change:+.1%}. "
                "A search always finds a gain on its own data, so go by the table."
            )
        )
    return parts + _money(run, evidence)


def _money(run: "ModelRun", evidence: Evidence) -> list[Part]:
    """Exposure becomes money only through the planner's own assumption, which is printed with it."""
    gain, money = evidence.gains[0], run.inputs.night.workspace.settings.evidence.money
    demand = run.held_out.demand
    if gain.key != "exposure" or money is None or demand.baskets.sales is None:
        return []
    ratio, sales = money.sales_change_per_exposure_change, demand.sales_per_day(demand.baskets.categories).sum()
    low, likely, high = (f"{share * ratio * sales:+,.0f} {money.currency}".strip() for share in gain.benefit)
    return [
        Text(
            f"If each 1% of exposure brings {ratio:g}% of sales, as aislewise.toml assumes, then on sales of "
            f"{sales:,.0f} a day the change is worth {likely} a day ({low} to {high}). "
            "Nobody has measured that ratio here."
        )
    ]


def _figure(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.1f}" if abs(value) >= 10 else f"{value:.3f}"


def _is_flat(run: "StoreRun") -> bool:
    return all(names == [category] for category, names in run.inputs.held.hierarchy.items())


def _chart(run: "StoreRun", level: Level) -> dict[str, object]:
    chart = sorted(run.mining.chart("window", level), key=lambda rating: _STRONGEST_FIRST.index(rating.rating))
    names = sorted({name for rating in chart for name in (rating.a, rating.b)}, key=str.casefold)
    cells: dict[tuple[str, str], Rating] = {pair: r for r in chart for pair in ((r.a, r.b), (r.b, r.a))}
    caption = f"Each {level} rating and its reason" + f", the first {MOST_RATINGS}" * (len(chart) > MOST_RATINGS)
    frame = run.mining.get(tables.BASKETS)
    return {
        "level": level,
        "names": names if level == "category" and len(names) <= LARGEST_GRID else [],
        "cells": cells,
        "reasons": Table(
            caption,
            ["Pair", "Rating", "Reason"],
            [[f"{r.a} and {r.b}", r.rating, r.reason] for r in chart[:MOST_RATINGS]],
        ),
        "why_empty": ""
        if chart
        else why_no_rules(frame, level, run.inputs.rules)
        if frame.height
        else "There are no baskets.",
    }


def _unknown_products(run: "StoreRun") -> Table:
    rows = run.inputs.held.unknown.select("product", "lines", "sales").head(50).rows()
    cells = [[product, f"{lines:,}", "" if sales is None else f"{sales:,.2f}"] for product, lines, sales in rows]
    return Table("Products missing from products.csv, biggest sellers first", ["Product", "Lines", "Sales"], cells)
