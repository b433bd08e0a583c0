"""The report's account of the simulated shoppers."""

import numpy as np

from aislewise.arrays import Floats
from aislewise.baskets import Baskets
from aislewise.drawing.parts import Heading, Part, Table, Text
from aislewise.errors import listing
from aislewise.models.block.problem import BlockProblem, Places
from aislewise.models.block.simulation.shoppers import Simulation, simulation_of
from aislewise.models.block.simulation.validation import CONFIDENCE, anova, batch_reach, validated
from aislewise.models.store_data import StoreData

ALL = "All departments"


def explain_simulation(problem: BlockProblem, places: Places, held_out: StoreData) -> list[Part]:
    baskets, simulation = held_out.demand.baskets, simulation_of(problem, held_out.walks)
    parts: list[Part] = [Heading("Simulated shoppers")]
    if simulation is None or baskets.sales is None or not len(baskets):
        needs = "bays that stand on the store's floor, a current layout, and amounts on the held-out receipts"
        return [*parts, Text(f"No shoppers were simulated. That needs {needs}.")]
    return (
        parts
        + _against_actual(simulation, baskets)
        + (_against_current(simulation, places, baskets) if places != problem.now else [])
    )


def _against_actual(simulation: Simulation, baskets: Baskets) -> list[Part]:
    check, count = validated(simulation, baskets), len(baskets)
    names = [*(department.name for department in simulation.departments), ALL]
    missed = [name for name, miss in zip(names, check.misses, strict=True) if miss]
    verdict = "matches the held-out sales within sampling error, in total and in every department"
    if missed:
        where = ["in total"] * (ALL in missed) + [f"in {listing(n for n in missed if n != ALL)}"] * (missed != [ALL])
        verdict = f"does not match the held-out sales within sampling error {' or '.join(where)}"
    result = (
        f"The simulation of the current layout {verdict}. For the {count:,} held-out baskets it gives "
        f"{check.simulated[-1] * count:,.0f} ± {check.reach()[-1] * count:,.0f}, against actual sales of "
        f"{check.actual[-1] * count:,.0f}."
    )
    method = (
        f"{simulation.problem.shoppers:,} shoppers drew their lists and spend from the fitting days alone. The "
        "simulation is calibrated to those days, so a match shows that the calibration carries over to other days. It "
        "cannot show that the impulse rates are right."
    )
    if test := anova(check.actual[:-1], check.simulated[:-1]):
        method += (
            f" The paper's one-way ANOVA of actual against simulated revenue gives F = {test[0]:.3f}, "
            f"p = {test[1]:.2f}. That test is hard to fail, as departments differ so much in size."
        )
    reach = check.reach()
    figures = np.column_stack(
        [check.actual, check.simulated, np.maximum(0, check.simulated - reach), check.simulated + reach]
    )
    rows = [
        [
            name,
            f"{actual:,.0f}",
            f"{simulated:,.0f}",
            f"{low:,.0f} to {high:,.0f}",
            _agreement(name in missed, low <= actual <= high),
        ]
        for name, (actual, simulated, low, high) in zip(names, figures * count, strict=True)
    ]
    columns = ["Department", "Actual", "Simulated", f"{CONFIDENCE:.0%} interval", "Match"]
    table = Table("Simulated against actual revenue, on the held-out days", columns, rows)
    return [Text(result, warning=bool(missed)), Text(method), table]


def _agreement(missed: bool, inside: bool) -> str:
    return "no" if missed else "yes" if inside else "outside, as one of this many may be by chance"


def _against_current(simulation: Simulation, places: Places, baskets: Baskets) -> list[Part]:
    """Real baskets serve as lists here, as what is bought together decides the routes."""
    before, after = simulation.simulate(
        [simulation.problem.now, places], simulation.real_lists(baskets), simulation.problem.shoppers
    )
    old, rerouted, new = (
        np.c_[revenue, revenue.sum(axis=1)]
        for revenue in (before.revenue, after.revenue, after.revenue * simulation.response(places))
    )
    changes, from_routes = _changes(old, new), _changes(old, rerouted)
    text = (
        "Shoppers with real held-out baskets as their lists then walked both layouts, with the same luck in each. "
        f"Revenue changes by {changes[-1]}. Impulse purchases along the new routes account for {from_routes[-1]}, and "
        f"the assumed elasticities for the rest. The mean walk goes from {before.walk_m.mean():.1f} m to "
        f"{after.walk_m.mean():.1f} m. These intervals cover only the simulation's own chance."
    )
    names = [*(department.name for department in simulation.departments), ALL]
    rows = [
        [name, f"{a * 1000:,.0f}", f"{b * 1000:,.0f}", change]
        for name, a, b, change in zip(names, old.mean(axis=0), new.mean(axis=0), changes, strict=True)
    ]
    return [
        Text(text),
        Table("Simulated revenue from 1,000 shoppers", ["Department", "Current", "Proposed", "Change"], rows),
    ]


def _changes(old: Floats, new: Floats) -> list[str]:
    base = np.abs(old.mean(axis=0))
    shares = (new - old) / np.where(base > 0, base, 1)
    return [f"{mean:+.2%} ± {reach:.2%}" for mean, reach in zip(shares.mean(axis=0), batch_reach(shares), strict=True)]
