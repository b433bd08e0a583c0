"""The backroom's search and bounds, beside the paper's MIP in HiGHS.

python -m benchmarks.backroom [store-g | small | other]...
"""

import sys
import time

from aislewise.models.backroom import MODEL
from aislewise.models.backroom.exact.paper_mip import PaperModel
from aislewise.models.backroom.exact.proof import EXACTLY
from aislewise.models.backroom.search.runs import Incumbent
from aislewise.models.problem_file import load_problem
from aislewise.search.budget import Budget
from aislewise.search.highs import run_highs
from tests.backroom.rooms import CASES, packed_room, random_room, searched


def report(name, problem, budget, seed):
    began = time.process_time()
    result = MODEL.solve(problem, budget, seed)
    limit = f"effort {budget.effort:g}" if budget.effort else f"{budget.seconds:g} s"
    print(
        f"{name}, {limit}, seed {seed}: {result.layouts[0].objective:,.1f} {result.status}, bound {result.bound:,.1f} "
        f"({result.gap:.1%}), {result.seconds:.1f} s, {time.process_time() - began:.1f} s of CPU",
        flush=True,
    )


def store_g():
    for case, seeds in (("store-g", 5), ("store-g-sloped", 2)):
        problem = load_problem(CASES / f"{case}.toml")
        for budget in (Budget(), Budget(None, 30)):
            for seed in range(seeds):
                report(case, problem, budget, seed)
    outcome = run_highs(PaperModel(load_problem(CASES / "store-g.toml")).model, 30)
    print(f"store-g, the paper's MIP, 30 s: objective {outcome.objective}, bound {outcome.bound}")


def small():
    """The search alone at effort 1, against the MIP's optimum."""
    proved = valid = matched = 0
    for seed in range(30):
        problem = random_room(100 + seed, 3 + seed % 4, fill=0.2, sloped=seed % 5 == 4, obstacle=seed % 3 == 2)
        paper = PaperModel(problem)
        outcome = run_highs(paper.model, 5, options=EXACTLY)
        proved += outcome.proved
        if outcome.proved and Incumbent(problem).offer(paper.spots()):
            valid, cost = valid + 1, searched(problem).cost
            matched += cost < outcome.objective + 1e-4
            if cost >= outcome.objective + 1e-4:
                print(f"room {seed}: the search has {cost:.2f} and the MIP {outcome.objective:.2f}")
    print(f"30 rooms of 3 to 6: {proved} proved in 5 s, {valid} of those valid, {matched} of those matched")


def other():
    rooms = {
        "15 departments": random_room(1, 15, fill=0.4, obstacle=True),
        "20, sloped walls": random_room(3, 20, fill=0.5, sloped=True, obstacle=True),
        "29 departments": random_room(5, 29, fill=0.45, obstacle=True),
        "14, sloped, grid 0.1": random_room(6, 14, fill=0.4, sloped=True, grid=0.1),
        "16, walls full": packed_room(0),
    }
    for name, problem in rooms.items():
        for budget in (Budget(), Budget(None, 10)):
            report(name, problem, budget, 0)


if __name__ == "__main__":
    parts = {"store-g": store_g, "small": small, "other": other}
    MODEL.solve(random_room(0, 8), Budget(0.01), 0)
    for part in sys.argv[1:] or parts:
        parts[part]()
