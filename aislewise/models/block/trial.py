"""A layout's measures on resamples of the held-out days."""

import numpy as np

from aislewise.arrays import Floats
from aislewise.baskets import Baskets
from aislewise.demand import Demand
from aislewise.documents import Document, validate
from aislewise.models.block.assortment import Assortment
from aislewise.models.block.charting import TIE, Charting
from aislewise.models.block.from_store import earning_length, written
from aislewise.models.block.problem import BlockProblem, Places
from aislewise.models.block.sales import per_day, sales_by_period
from aislewise.models.block.score import adjacent
from aislewise.models.block.section import Section
from aislewise.models.block.simulation.shoppers import TRIANGLE_MEAN, Simulation, simulation_of
from aislewise.models.block.stocking import assortment_of
from aislewise.models.model import Trial
from aislewise.models.rel import efficiency
from aislewise.models.store_data import StoreData

MOST_BASKETS = 20_000
"""That are walked through the store. Their periods are resampled, so more would hardly narrow the interval."""


def trial(problem: BlockProblem, places: Places, document: Document, held_out: StoreData) -> Trial:
    section, baskets = validate(Section, document, within="block"), held_out.demand.baskets
    given, per_sale = _revenue_terms(problem, places, assortment_of(section, held_out.store))
    sales = sales_by_period(baskets, [d.sells for d in problem.departments]) if per_sale.any() else None
    charting = Charting(problem.departments, baskets, [r for r in problem.rel if r.reason == TIE], section.rel)
    touching = adjacent(problem, places)
    simulation = simulation_of(problem, held_out.walks) if baskets.sales is not None else None
    shopping = _shopping(simulation, places, baskets) if simulation else None

    def measure(demand: Demand) -> dict[str, float]:
        measures = {
            "revenue": given + (0.0 if sales is None else float(per_day(demand, sales) @ per_sale)),
            "adjacency": efficiency(problem.score_matrix(problem.names, charting.chart(demand)), touching),
        }
        if shopping is not None:
            shoppers, spent, walked = demand.weights @ shopping
            measures |= {"simulated": spent / max(1, shoppers), "walk_m": walked / max(1, shoppers)}
        return measures

    return measure


def _revenue_terms(problem: BlockProblem, places: Places, assortment: Assortment) -> tuple[float, Floats]:
    """The revenue at the planner's own unit revenues, and what a unit of sales adds in each other department."""
    given, per_sale = 0.0, np.zeros(len(problem.departments))
    for i, d in enumerate(problem.departments):
        modules = d.modules_earning(places[d.name].length) if d.name in places else 0.0
        if "unit_revenue" in written(d.name, d.part_of, assortment):
            given += d.unit_revenue * modules
        else:
            per_sale[i] = modules / earning_length(d.min_length, d.max_length, problem.now.get(d.name))
    return given, per_sale


def _shopping(simulation: Simulation, places: Places, baskets: Baskets) -> Floats:
    """For each period: its shoppers, what the simulation expects them to spend, and how far they walk."""
    rows = np.sort(np.random.default_rng(0).permutation(len(baskets))[:MOST_BASKETS])
    spend = simulation.real_baskets(baskets)[rows].toarray()
    passed, walked = simulation.walk(places, spend)
    impulse = passed * simulation.chance * simulation.mode * TRIANGLE_MEAN * simulation.per_shopper
    spent = (spend * simulation.planned_share(spend) + impulse) @ simulation.response(places)
    columns = np.ones(len(rows)), spent, walked
    return np.column_stack([np.bincount(baskets.period[rows], column, baskets.periods) for column in columns])
