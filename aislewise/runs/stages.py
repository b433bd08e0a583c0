"""A store's stages one after another, without Dagster. The assets call the same functions."""

from typing import Any

import polars as pl

from aislewise.models import MODELS
from aislewise.runs import floor_tables, mining, tables
from aislewise.runs.draft import ProposalDraft
from aislewise.runs.field_stage import exposure_field
from aislewise.runs.layout_stage import lay_out, save_layout, upstream_of
from aislewise.runs.proposing import proposal_of
from aislewise.runs.store_result import StoreResult


def work_out(draft: ProposalDraft) -> StoreResult:
    """Stores every table and layout. Nothing is published."""
    values: dict[str, Any] = {}

    def store(table: tables.Table, frame: pl.DataFrame) -> pl.DataFrame:
        values[table.name] = stored = table.conform(frame)
        table.write(draft.tables, stored)
        return stored

    inputs = draft.inputs.on(store(tables.BASKETS, draft.inputs.frame))
    plan = store(tables.STORE_PLAN, floor_tables.store_plan(draft.inputs))
    settings = floor_tables.rules_in(plan)
    rules = store(tables.ASSOCIATION_RULES, mining.association_rules(inputs, settings))
    store(tables.REL_CHART, mining.rel_chart(inputs, rules, settings))
    store(tables.DEPARTMENT_SALES, mining.department_sales(inputs))
    store(tables.TRANSITION_COUNTS, mining.transition_counts(inputs))
    store(tables.EXPOSURE_MATRIX, floor_tables.exposure_matrix(plan))
    field = exposure_field(inputs, values)
    store(tables.EXPOSURE_FIELD, tables.EXPOSURE_FIELD.schema.to_frame() if isinstance(field, str) else field.frame)
    for model in MODELS:
        values[f"{model}_layout"] = layout = lay_out(model, draft, {name: values[name] for name in upstream_of(model)})
        save_layout(model, draft, layout)
    return StoreResult.of(draft, proposal_of(draft, values), values)
