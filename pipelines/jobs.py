"""A night is three jobs: take in the inbox, refresh each store that is due, write the chain's page."""

import dagster as dg

from assets.chain import CHAIN_INPUTS
from assets.reports import chain_report

_RETRY_WHOLE = {"dagster/retry_strategy": "ALL_STEPS"}

intake = dg.define_asset_job(
    "intake", CHAIN_INPUTS, description="Takes in new exports. The stores that are due follow.", run_tags=_RETRY_WHOLE
)
refresh_store = dg.define_asset_job(
    "refresh_store",
    dg.AssetSelection.all() - dg.AssetSelection.assets(*CHAIN_INPUTS, chain_report),
    description="One store, from baskets to its report. For a past date, add the tag aislewise/as_of.",
    run_tags=_RETRY_WHOLE,
)
report_chain = dg.define_asset_job(
    "report_chain", [chain_report], description="Writes the chain's page.", run_tags=_RETRY_WHOLE
)
