"""A night is three jobs: take in the inbox, refresh each store that is due, write the chain's page."""

from functools import partial
from typing import Any

import dagster as dg

from assets.chain import CHAIN_INPUTS
from assets.reports import chain_report


def console_from(level: str) -> dict[str, Any]:
    """Run config that quiets the console. The UI still gets every event."""
    return {"loggers": {"console": {"config": {"log_level": level}}}}


_job = partial(dg.define_asset_job, config=console_from("WARNING"), run_tags={"dagster/retry_strategy": "ALL_STEPS"})

intake = _job("intake", CHAIN_INPUTS, description="Takes in new exports. The stores that are due follow.")
refresh_store = _job(
    "refresh_store",
    dg.AssetSelection.all() - dg.AssetSelection.assets(*CHAIN_INPUTS, chain_report),
    description="One store, from baskets to its report. For a past date, add the tag aislewise/as_of.",
)
report_chain = _job("report_chain", [chain_report], description="Writes the chain's page.")
