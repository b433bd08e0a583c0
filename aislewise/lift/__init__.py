"""Pilots, and the lift that a change really gave. docs/lift.md describes the method."""

from aislewise.lift.changes import Change
from aislewise.lift.measure import measure_lift
from aislewise.lift.panel import Panel
from aislewise.lift.pilot import plan_pilot
from aislewise.lift.result import Estimate, Lift, Outcome, Pilot, StoreOutcome, Wave

__all__ = [
    "Change",
    "Estimate",
    "Lift",
    "Outcome",
    "Panel",
    "Pilot",
    "StoreOutcome",
    "Wave",
    "measure_lift",
    "plan_pilot",
]
