"""Many stores on one machine. The daemon starts a process for each run, and importing would take half the night."""

import dagster as dg

from aislewise.errors import listing
from aislewise.runs.inputs import Night
from pipelines.jobs import console_from


@dg.op(required_resource_keys={"night"})
def refresh_in_workers(context: dg.OpExecutionContext) -> None:
    from pipelines.runner import Runner  # which loads these definitions

    night: Night = context.resources.night
    failed = []
    for outcome in Runner(night.workspace.root, night.as_of).refresh(night.due()):
        context.log.info(f"Store {outcome.store}: {outcome.failure.reason if outcome.failure else 'done'}")
        failed += [outcome.store] if outcome.failure else []
    if failed:
        raise dg.Failure(f"These stores failed: {listing(failed)}. Their own runs say why.", allow_retries=False)


@dg.job(config=console_from("WARNING"))
def refresh_due_stores() -> None:
    """Gives each store that is due its own refresh_store run, in workers that live through many stores."""
    refresh_in_workers()
