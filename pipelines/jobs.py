"""A night is three jobs: take in the inbox, refresh each store that is due, write the chain's page."""

from functools import partial
from typing import Any

import dagster as dg

from assets.chain import CHAIN_INPUTS
from assets.lift import daily_sales, measured_lift, pilot_plan
from assets.reports import chain_report


def console_from(level: str) -> dict[str, Any]:
    """Run config that quiets the console. The UI still gets every event."""
    return {"loggers": {"console": {"config": {"log_level": level}}}}


_job = partial(dg.define_asset_job, config=console_from("WARNING"), run_tags={"dagster/retry_strategy": "ALL_STEPS"})

_BEFORE_STORES, _AFTER_STORES = [*CHAIN_INPUTS, daily_sales, measured_lift], [pilot_plan, chain_report]

intake = _job("intake", _BEFORE_STORES, description="Takes in new exports. The stores that are due follow.")
refresh_store = _job(
    "refresh_store",
    dg.AssetSelection.all() - dg.AssetSelection.assets(*_BEFORE_STORES, *_AFTER_STORES),
    description="One store, from baskets to its report. For a past date, add the tag aislewise/as_of.",
)
report_chain = _job("report_chain", _AFTER_STORES, description="Writes the chain's page.")
