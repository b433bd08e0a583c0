"""A store's baskets, and the tables counted from them."""

from typing import Any

import dagster as dg

from aislewise.affinity.rules import why_no_rules
from aislewise.runs import tables
from aislewise.runs.store_run import StoreRun
from assets.metadata import preview
from assets.store_asset import Check, Made, made_table, table_asset

FLOW_TOLERANCE = 1e-4


@table_asset(
    tables.BASKETS,
    "baskets",
    {"duckdb"},
    Check("product_coverage", "Products missing from products.csv stay under intake.max_unknown_share."),
    Check("staleness", "The store's last sale is within window.stale_after_days of the window's end."),
    Check("days_complete", "No trading day of the window is missing, or has a fraction of the usual receipts."),
)
def baskets(run: StoreRun) -> Made:
    made, held, window = made_table(run, tables.BASKETS), run.inputs.held, run.night.window
    made.metadata.update(
        baskets=len(run.inputs.baskets), window=f"{window.first} to {window.last}" if window.last else "all"
    )
    if run.inputs.repairs:
        made.metadata["repaired"] = " ".join(run.inputs.repairs)
    coverage: dict[str, Any] = {
        "unknown_share": float(held.unknown_share),
        "unknown_products": preview(held.unknown, 25),
    }
    made.checks.append(
        dg.AssetCheckResult(check_name="product_coverage", passed=not run.coverage_fault(), metadata=coverage)
    )
    made.checks.append(
        dg.AssetCheckResult(
            check_name="staleness",
            passed=not run.night.is_stale(run.store),
            severity=dg.AssetCheckSeverity.WARN,
            metadata={"age_days": window.age(run.store, run.night.held)},
        )
    )
    gaps = " ".join(run.night.gaps(run.store))
    made.checks.append(
        dg.AssetCheckResult(
            check_name="days_complete", passed=not gaps, severity=dg.AssetCheckSeverity.WARN, description=gaps
        )
    )
    return made


@table_asset(tables.ASSOCIATION_RULES, "affinity", {"duckdb", "mlxtend"})
def association_rules(run: StoreRun) -> Made:
    made = made_table(run, tables.ASSOCIATION_RULES)
    if not made.metadata["dagster/row_count"] and len(run.inputs.baskets):
        made.metadata["why_empty"] = why_no_rules(run.inputs.frame, "subcategory", run.inputs.rules)
    return made


@table_asset(tables.REL_CHART, "affinity", {"polars"})
def rel_chart(run: StoreRun) -> Made:
    return made_table(run, tables.REL_CHART)


@table_asset(tables.DEPARTMENT_SALES, "baskets", {"polars"})
def department_sales(run: StoreRun) -> Made:
    return made_table(run, tables.DEPARTMENT_SALES)


@table_asset(
    tables.TRANSITION_COUNTS,
    "traffic",
    {"scipy"},
    Check("flow_conservation", "The walks into and out of each stop equal the baskets that hold it."),
)
def transition_counts(run: StoreRun) -> Made:
    made = made_table(run, tables.TRANSITION_COUNTS)
    error = float(run.mining.flow_error())
    made.checks.append(dg.AssetCheckResult(passed=error <= FLOW_TOLERANCE, metadata={"worst_error_baskets": error}))
    return made
