"""The tags on runs."""

from datetime import date

import dagster as dg

from aislewise.errors import InputError

PARTITION_TAG = "dagster/partition"
WILL_RETRY_TAG = "dagster/will_retry"
WORKSPACE_TAG = "aislewise/workspace"
"""The workspace's folder."""
AS_OF_TAG = "aislewise/as_of"
NIGHT_TAG = "aislewise/night"
"""On a store's run: the id of the run that it follows."""
BY_COMMAND_TAG = "aislewise/command"
"""On the runs of `aislewise run`, which sees its own night through."""


def as_of_in(run: dg.DagsterRun) -> date | None:
    try:
        return date.fromisoformat(run.tags[AS_OF_TAG].strip()) if run.tags.get(AS_OF_TAG) else None
    except ValueError:
        cause = f"{run.tags[AS_OF_TAG]!r} is not a date"
        raise InputError(cause, place=f"run tag {AS_OF_TAG}", remedy="Write it as YYYY-MM-DD") from None
