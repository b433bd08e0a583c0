"""A store's proposal: its layouts, each weighed on the held-out days."""

from datetime import UTC, datetime
from pathlib import Path

from aislewise.errors import listing
from aislewise.files import digest, write_json
from aislewise.runs.draft import ProposalDraft
from aislewise.runs.inputs import Night
from aislewise.runs.layout_stage import NoLayout, Upstream
from aislewise.runs.layouts import ModelRun
from aislewise.runs.records import ModelRecord, Proposal, read_if_whole
from aislewise.runs.store_inputs import StoreInputs

_FILE = "layout_evidence.json"


def proposal_of(draft: ProposalDraft, upstream: Upstream) -> Proposal:
    """``upstream`` has the baskets and the layouts."""
    night, inputs = draft.night, draft.inputs.on(upstream["baskets"])
    layouts = [upstream[f"{name}_layout"] for name in inputs.plan.models]
    models = {layout.name: layout.record for layout in layouts if isinstance(layout, ModelRun)}
    skipped = [layout.reason for layout in layouts if isinstance(layout, NoLayout) and layout.was_asked_for]
    state, reason = inputs.state
    if state == "ready" and not models:
        state, reason = "no_amounts", " ".join(skipped)
    first_day, last_day = night.held.days(draft.store, night.window.first, night.window.last)
    return Proposal(
        id=draft.id,
        store=draft.store,
        name=inputs.plan.name,
        state=state,
        reason=reason,
        made=datetime.now(UTC),
        as_of=night.window.last,
        first_day=first_day,
        last_day=last_day,
        baskets=len(inputs.baskets),
        illustrative=inputs.plan.illustrative,
        fingerprint=digest(draft.fingerprints),
        inputs=draft.fingerprints,
        standing=draft.standing.id if draft.standing else None,
        settings=night.workspace.settings.model_dump(mode="json", exclude={"alerts"}),
        models=models,
        warnings=[
            *((*inputs.description.notes, *skipped) if models else ()),
            *filter(None, [_shortfall(night, models), coverage_fault(inputs)]),
        ],
    )


def save_proposal(draft: ProposalDraft, proposal: Proposal) -> Path:
    """Beside the run's tables. It comes under proposals/ only when it is published."""
    write_json(draft.tables / _FILE, proposal.model_dump(mode="json"))
    return draft.tables / _FILE


def saved_proposal(draft: ProposalDraft) -> Proposal | None:
    return read_if_whole(draft.tables / _FILE)


def _shortfall(night: Night, models: dict[str, ModelRecord]) -> str | None:
    """For a store that is advised to change, where earlier changes did clearly less than the model said."""
    measured, evidence = night.lift.shortfall, next((own.evidence for own in models.values()), None)
    if not (measured and measured.shortfall and evidence and evidence.verdict == "change"):
        return None
    short, payoff = measured.shortfall, evidence.payoff
    text = (
        f"Earlier resets in {measured.stores} store{'s' * (measured.stores != 1)} brought {short.factor:.2f} times "
        f"the lift that was predicted ({short.low:.2f} to {short.high:.2f})."
    )
    if payoff and payoff.priced:
        pays = "still pays" if payoff.pays_at(short.factor * payoff.change) else "does not pay"
        text += f" At that factor this change {pays} in time."
    return text


def coverage_fault(inputs: StoreInputs) -> str | None:
    held = inputs.held
    if held.unknown_share <= inputs.night.workspace.settings.intake.max_unknown_share:
        return None
    return (
        f"Products that are not in products.csv make up {held.unknown_share:.1%} of this store's trade and "
        f"are left out. Add them; the biggest sellers are {listing(held.unknown['product'], 5)}."
    )
