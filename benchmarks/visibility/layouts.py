"""Time and quality on stores: the paper's size, the demo's and a hypermarket's."""

import resource
import time
from pathlib import Path

import numpy as np

from aislewise.models.problem_file import load_problem
from aislewise.models.visibility import MODEL
from aislewise.search.budget import Budget
from aislewise.shoppers.walks import walks_of
from benchmarks.visibility import stores

CASE = Path(__file__).parents[1] / "cases" / "visibility" / "integrated.toml"


def levels(seconds: float = 2, seeds: int = 5):
    """The paper's four levels at its size and the default effort; then integrated under a budget of time."""
    problem = load_problem(CASE)
    MODEL.solve(problem, Budget(0.001), 0)
    print("| Level | Status | Objective | Category level | Seconds | CPU seconds |")
    for level in ("strategic", "tactical", "pooled", "integrated"):
        started = time.process_time()
        result = MODEL.solve(problem.model_copy(update={"level": level}), Budget(), 0)
        best = result.layouts[0]
        figures = f"{best.objective:,.2f} | {best.metrics['category_exposure']:,.2f} | {result.seconds:.1f}"
        print(f"| {level} | {result.status} | {figures} | {time.process_time() - started:.1f} |")
    found = [MODEL.solve(problem, Budget(None, seconds), seed).layouts[0].objective for seed in range(seeds)]
    print(f"integrated in {seconds:g} s, seeds 0 to {seeds - 1}: {min(found):,.2f} to {max(found):,.2f}")


def nightly(count: int = 4, effort: float = 10):
    """A night's work on the demo's plan, against a search of more effort. The maximised value includes move_cost."""
    print(f"| Baskets' seed | CPU seconds | Gain | Slots changed | Short of effort {effort:g} |")
    MODEL.solve(stores.problem_of(*stores.supermarket(0)), Budget(0.01), 0)
    for seed in range(count):
        section, data = stores.supermarket(seed)
        started = time.process_time()
        problem = stores.problem_of(section, data)
        found = MODEL.solve(problem, Budget(), 0).layouts[0].metrics
        spent = time.process_time() - started
        longer = MODEL.solve(problem.model_copy(update={"curve_steps": 0}), Budget(effort), 1).layouts[0].metrics
        ours, best = (1 + one["gain"] - problem.move_cost * one["slots_moved"] for one in (found, longer))
        print(f"| {seed} | {spent:.2f} | {found['gain']:.2%} | {found['slots_moved']} | {1 - ours / best:.3%} |")


def hypermarket(seconds: float = 60, effort: float = 0, seed: int = 0, threads: int = 1):
    """60 categories, 300 subcategories and 600 slots under the 6% walk cap. --effort replaces --seconds."""
    section, data = stores.hypermarket()
    started = time.perf_counter()
    slots = len(walks_of(data.floor).exposure.names) - 2
    print(f"exposure matrix of {slots} slots: {time.perf_counter() - started:.2f} s")
    problem, started = stores.problem_of(section, data), time.process_time()
    result = MODEL.solve(problem, Budget(effort, np.inf, threads) if effort else Budget(None, seconds, threads), seed)
    best, peak = result.layouts[0], resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"objective {best.objective:,.0f}, gain {best.metrics['gain']:.2%}, walk {best.metrics['walk_change']:+.2%}")
    print(f"{result.seconds:.1f} s, {time.process_time() - started:.1f} CPU s, {peak:.0f} MB")


def timekeeping(seconds: float = 3):
    """The wall and CPU time that a budget of time really takes, on one thread and on two."""
    case, section, data = load_problem(CASE), *stores.supermarket(0)
    problems = {level: case.model_copy(update={"level": level}) for level in ("strategic", "pooled", "integrated")}
    problems["supermarket, with its curve"] = stores.problem_of(section, data)
    problems["supermarket, two shoppers"] = stores.problem_of(section | {"short_route_share": 0.5}, data)
    print("| Problem | Threads | Seconds | CPU seconds |")
    for name, problem in problems.items():
        MODEL.solve(problem, Budget(None, 0.01), 0)
        for threads in (1, 2):
            wall, cpu = time.perf_counter(), time.process_time()
            MODEL.solve(problem, Budget(None, seconds, threads), 0)
            print(f"| {name} | {threads} | {time.perf_counter() - wall:.2f} | {time.process_time() - cpu:.2f} |")
