"""Whether the simulation of the current layout, calibrated on the fitting days, matches the held-out sales."""

from dataclasses import dataclass

import numpy as np
from scipy.special import fdtrc, stdtrit

from aislewise.arrays import Bools, Floats
from aislewise.baskets import Baskets
from aislewise.models.block.sales import spending_of
from aislewise.models.block.simulation.shoppers import Simulation

CONFIDENCE = 0.95


@dataclass(frozen=True)
class Validation:
    """Sales per shopper, for each department and then for all together."""

    actual: Floats
    simulated: Floats
    error: Floats
    """The standard error of their difference: the held-out days, the fitting days and the simulated shoppers."""
    freedom: int

    def reach(self, comparisons: int = 1) -> Floats:
        """Half the width of intervals that hold together over that many comparisons (Bonferroni)."""
        return float(stdtrit(self.freedom, 1 - (1 - CONFIDENCE) / 2 / comparisons)) * self.error

    @property
    def misses(self) -> Bools:
        """The total must be in its own interval. Of dozens of departments, one or two leave theirs by chance."""
        reach = np.r_[self.reach(len(self.actual) - 1)[:-1], self.reach()[-1]]
        return np.asarray(np.abs(self.simulated - self.actual) > reach + 1e-12)


def validated(simulation: Simulation, held_out: Baskets) -> Validation:
    """Lists are drawn from the fitting days' figures, so nothing of the held-out sales reaches the simulation."""
    problem = simulation.problem
    revenue = simulation.simulate([problem.now], simulation.drawn_lists, problem.shoppers)[0].revenue
    revenue = np.c_[revenue, revenue.sum(axis=1)]
    fitted = [spending.standard_error for spending in simulation.spendings]
    fitted.append(problem.spending.standard_error if problem.spending else float(np.linalg.norm(fitted)))
    actual = spending_of(held_out, [department.sells for department in simulation.departments])
    error = np.hypot(np.hypot(fitted, [spending.standard_error for spending in actual]), batch_error(revenue))
    per_shopper = np.array([spending.per_shopper for spending in actual])
    return Validation(per_shopper, revenue.mean(axis=0), error, max(1, held_out.periods - 1))


def batch_error(batches: Floats) -> Floats:
    return np.asarray(batches.std(axis=0, ddof=1) / np.sqrt(len(batches)))


def batch_reach(batches: Floats) -> Floats:
    """Half the width of the interval that the number of simulated shoppers leaves."""
    return float(stdtrit(len(batches) - 1, (1 + CONFIDENCE) / 2)) * batch_error(batches)


def anova(first: Floats, second: Floats) -> tuple[float, float] | None:
    """F and p of a one-way analysis of variance of two groups of one size. None if nothing varies within them."""
    within = (first.var(ddof=1) + second.var(ddof=1)) / 2 if len(first) > 1 else 0
    if not within:
        return None
    statistic = float(len(first) * (first.mean() - second.mean()) ** 2 / 2 / within)
    return statistic, float(fdtrc(1, 2 * len(first) - 2, statistic))
