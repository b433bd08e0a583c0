"""A store's baskets, and the tables counted from them."""

import dagster as dg
import polars as pl

from aislewise.affinity.rules import why_no_rules
from aislewise.runs import mining, tables
from aislewise.runs.draft import ProposalDraft
from aislewise.runs.floor_tables import rules_in
from aislewise.runs.proposing import coverage_fault
from assets.metadata import preview
from assets.stage import Check, StageOutput
from assets.store_asset import table_asset, table_output

FLOW_TOLERANCE = 1e-4
_WARN = dg.AssetCheckSeverity.WARN


@table_asset(
    tables.BASKETS,
    "baskets",
    {"polars"},
    Check("product_coverage", "Products missing from products.csv stay under intake.max_unknown_share."),
    Check("staleness", "The store's last sale is within window.stale_after_days of the window's end."),
    Check("days_complete", "No trading day of the window is missing, or has a fraction of the usual receipts."),
    deps=tables.BASKETS.upstream,
)
def baskets(draft: ProposalDraft) -> StageOutput:
    inputs, night, window = draft.inputs, draft.night, draft.night.window
    held, gaps = inputs.held, " ".join(night.gaps(draft.store))
    checks = [
        dg.AssetCheckResult(
            check_name="product_coverage",
            passed=not coverage_fault(inputs),
            metadata={"unknown_share": float(held.unknown_share), "unknown_products": preview(held.unknown, 25)},
        ),
        dg.AssetCheckResult(
            check_name="staleness",
            passed=not night.is_stale(draft.store),
            severity=_WARN,
            metadata={"age_days": window.age(draft.store, night.held)},
        ),
        dg.AssetCheckResult(check_name="days_complete", passed=not gaps, severity=_WARN, description=gaps),
    ]
    return table_output(
        tables.BASKETS,
        inputs.frame,
        checks,
        baskets=inputs.frame["receipt"].n_unique(),
        window=f"{window.first} to {window.last}" if window.last else "all",
        **({"repaired": " ".join(inputs.repairs)} if inputs.repairs else {}),
    )


@table_asset(tables.ASSOCIATION_RULES, "affinity", {"duckdb", "mlxtend"})
def association_rules(draft: ProposalDraft, baskets: pl.DataFrame, store_plan: pl.DataFrame) -> StageOutput:
    settings = rules_in(store_plan)
    rules = mining.association_rules(draft.inputs.on(baskets), settings)
    if rules.is_empty() and baskets.height:
        return table_output(tables.ASSOCIATION_RULES, rules, why_empty=why_no_rules(baskets, "subcategory", settings))
    return table_output(tables.ASSOCIATION_RULES, rules)


@table_asset(tables.REL_CHART, "affinity", {"polars"})
def rel_chart(
    draft: ProposalDraft, baskets: pl.DataFrame, association_rules: pl.DataFrame, store_plan: pl.DataFrame
) -> StageOutput:
    chart = mining.rel_chart(draft.inputs.on(baskets), association_rules, rules_in(store_plan))
    return table_output(tables.REL_CHART, chart)


@table_asset(tables.DEPARTMENT_SALES, "baskets", {"numpy"})
def department_sales(draft: ProposalDraft, baskets: pl.DataFrame) -> StageOutput:
    return table_output(tables.DEPARTMENT_SALES, mining.department_sales(draft.inputs.on(baskets)))


@table_asset(
    tables.TRANSITION_COUNTS,
    "traffic",
    {"scipy"},
    Check("flow_conservation", "The walks into and out of each stop equal the baskets that hold it."),
)
def transition_counts(draft: ProposalDraft, baskets: pl.DataFrame) -> StageOutput:
    inputs = draft.inputs.on(baskets)
    counts = mining.transition_counts(inputs)
    error = float(mining.flow_error(inputs, counts))
    check = dg.AssetCheckResult(
        check_name="flow_conservation", passed=error <= FLOW_TOLERANCE, metadata={"worst_error_baskets": error}
    )
    return table_output(tables.TRANSITION_COUNTS, counts, [check])
