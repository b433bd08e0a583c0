"""The aisles model on Li's two stores, beside the published figures and HiGHS alone.

python -m benchmarks.aisles [exposure] [published] [stores] [--seeds N] [--seconds S]
"""

import argparse
import csv
import time
from pathlib import Path
from typing import Any

import numpy as np

from aislewise.documents import anchored, read_toml, validate
from aislewise.models.aisles import MODEL
from aislewise.models.aisles.allocation import Allocation
from aislewise.models.aisles.exact.mip import homes_in, tightened_model
from aislewise.models.aisles.geometry.decay import FUNCTIONS
from aislewise.models.aisles.problem import AislesProblem
from aislewise.models.aisles.search.position import totals_by_position
from aislewise.models.aisles.search.stage import exposure_field
from aislewise.models.aisles.search.warm_up import warm_up
from aislewise.models.aisles.terms import Terms
from aislewise.search.budget import Budget
from aislewise.search.highs import run_highs

CASES = Path(__file__).parent / "cases" / "aisles"
TABLE_1 = (67_009, 70_609, 56_180, 74_540, 81_166, 82_436)
"""Li (2010), Kohl's at 40 ft and 0.3."""


def case(name: str, **changes: Any) -> AislesProblem:
    return validate(AislesProblem, anchored(read_toml(CASES / f"{name}.toml"), CASES) | changes)


def exposure(seeds: int, budget: Budget) -> None:
    positions = totals_by_position(case("kohls").plan, 1)
    for name, totals, paper in zip(FUNCTIONS, positions.totals[:, 0].T, TABLE_1, strict=True):
        corner = positions.corners[totals.argmax()].tolist()
        print(f"{name}: {totals.max():,.0f} at {corner}, published {paper:,} ({totals.max() / paper - 1:+.1%})")


def published(seeds: int, budget: Budget) -> None:
    """HiGHS alone gets as long as our whole solve took."""
    with (CASES / "kohls.published.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    for weight in (0.04, 0.25):
        problem = case("kohls", racetrack_corner=[32, 26], adjacency_weight=weight)
        allocation = Allocation.of(Terms.of(problem), exposure_field(problem).site)
        theirs = {r["department"]: int(r["sub_area"]) - 1 for r in rows if float(r["adjacency_weight"]) == weight}
        value = allocation.value(np.array([theirs[name] for name in problem.names]))
        print(f"weight {weight}: published {value:,.0f}")
        seconds = max(_solved(problem, budget, seed) for seed in range(seeds))
        model = tightened_model(allocation)
        found = run_highs(model, seconds).objective is not None
        print(f"  HiGHS alone, {seconds:.1f} s:", f"{allocation.value(homes_in(model)):,.0f}" if found else "nothing")


def stores(seeds: int, budget: Budget) -> None:
    for name in ("kohls", "sears"):
        started = time.perf_counter()
        stage = exposure_field(case(name))
        print(f"{name}: step 1 chose {stage.corner} in {time.perf_counter() - started:.1f} s, once for all seeds")
        for seed in range(seeds):
            _solved(case(name), budget, seed)


def _solved(problem: AislesProblem, budget: Budget, seed: int) -> float:
    started = time.process_time()
    result = MODEL.solve(problem, budget, seed)
    layout, metrics = result.layouts[0], result.layouts[0].metrics
    print(
        f"  seed {seed}: {result.seconds:.1f} s ({time.process_time() - started:.1f} of CPU), objective "
        f"{layout.objective:,.0f} at {metrics['racetrack_corner']}, against "
        f"{result.details['feedback'][0]['objective']:,.0f} at step 1's position; allocation "
        f"{metrics['allocation_best']:,.0f} (laid out: {metrics['allocation_objective']:,.0f}), gap "
        f"{metrics['allocation_gap']:.1%} by {result.details['allocation']['bound_by']}"
    )
    return result.seconds


if __name__ == "__main__":
    parts = {part.__name__: part for part in (stores, exposure, published)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=list(parts), help=", ".join(parts))
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--seconds", type=float, help="for each solve; effort 1 if left out")
    arguments = parser.parse_args()
    warm_up()
    for part in arguments.parts:
        parts[part](arguments.seeds, Budget(None, arguments.seconds) if arguments.seconds else Budget())
