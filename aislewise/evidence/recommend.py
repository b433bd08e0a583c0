"""Putting any layout on a floor on the one yardstick, and the verdict of a model that decides on money."""

from aislewise.evidence.payoff import as_gain, decide_on_money, doubts_about, payoff
from aislewise.evidence.record import Evidence
from aislewise.evidence.verdict import Judge
from aislewise.models.result import Layout
from aislewise.store.rules import broken_rules


def priced(evidence: Evidence, judge: Judge, layout: Layout) -> Evidence:
    """``evidence`` with its payoff, and with a warning if the walk passes its cap on the held-out days."""
    model, problem, store = judge.model, judge.problem, judge.held_out.store
    if not evidence.gains:
        return evidence
    value = payoff(
        judge.held_out, model.holds(problem, layout, store), judge.settings, model.steps(problem, layout) or ()
    )
    margin, evidence = as_gain(value, decides=model.decides_on_money), evidence.model_copy(deep=True)
    evidence.payoff = value
    evidence.warnings += doubts_about(value.change)
    if not model.decides_on_money:
        evidence.gains.append(margin)
    elif value.slots:
        evidence.gains[0] = margin
        evidence.verdict, evidence.reason = decide_on_money(value, judge.settings.min_gain)
    cap, walk = model.walk_cap(problem), next((gain for gain in evidence.gains if gain.key == "walk"), None)
    if cap is not None and walk and walk.change > cap + 5e-4:
        evidence.warnings.append(f"On the held-out days the walk grows by {walk}, which is over its cap of {cap:.1%}.")
        if model.decides_on_money and evidence.verdict == "change" and walk.low > cap:
            evidence.verdict, evidence.reason = "keep", "The best change found makes shoppers walk clearly too far."
    if model.decides_on_money and value.slots and evidence.verdict != "change" and broken_rules(store, store.holds):
        evidence.verdict = "change"
        evidence.reason = "The store breaks one of your rules, and this mends it. It may not pay for itself."
    return evidence
