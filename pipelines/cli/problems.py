"""``solve`` and ``score``: one problem file, with no workspace."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from aislewise.errors import InputError
from pipelines.cli.output import AsJson, cell_text, print_json, print_table

if TYPE_CHECKING:
    from aislewise.models.result import Layout

ProblemFile = Annotated[Path, typer.Argument(help="A problem file.")]


def solve(
    problem: Annotated[Path, typer.Argument(help="A problem file, or a QAPLIB .dat.")],
    seconds: Annotated[float | None, typer.Option(min=0.001, help="Search for this long.")] = None,
    effort: Annotated[
        float | None,
        typer.Option(min=0.001, help="Search this many times as long as a nightly run, repeatably. Default: 1."),
    ] = None,
    seed: Annotated[int, typer.Option(min=0)] = 0,
    threads: Annotated[int, typer.Option(min=1, max=256)] = 1,
    out: Annotated[Path | None, typer.Option(help="A folder for the result, its drawing and exports.")] = None,
    as_json: AsJson = False,
) -> None:
    """Solve one problem file."""
    from aislewise.files import write_json
    from aislewise.models import get_model
    from aislewise.models.problem_file import load_problem
    from aislewise.search.budget import Budget

    budget = Budget(effort or (None if seconds else 1.0), seconds or Budget.seconds, threads)
    if out:
        out.mkdir(parents=True, exist_ok=True)
    try:
        if problem.suffix.lower() == ".dat":
            from aislewise.models.visibility.qaplib import solve_qaplib

            result = solve_qaplib(problem, budget, seed)
        else:
            loaded = load_problem(problem)
            model = get_model(loaded.model)
            result = model.solve(loaded, budget, seed)
            if out:
                from aislewise.report.section import write_solution

                write_solution(model, loaded, result, problem.name, out)
    except InputError as error:
        raise error.in_file(problem) from None
    if out:
        write_json(out / "result.json", result.model_dump())
    if as_json:
        return print_json(result.model_dump())
    _print_placements(result.layouts[0])
    _print_scores(result.layouts)
    bound = "" if result.bound is None else f", bound {result.bound:,.2f}"
    print(f"{result.model}: {result.status}{bound}, in {result.seconds:.1f} s", *result.notes, sep="\n")
    if out:
        print(f"Written to {out}")


def score(
    problem: ProblemFile,
    result: Annotated[Path, typer.Argument(help="A result of `solve --json`, edited or not.")],
    as_json: AsJson = False,
) -> None:
    """Score a given layout: the planner's what-if."""
    from aislewise.models import get_model
    from aislewise.models.problem_file import load_problem
    from aislewise.models.result import Result, read_layouts

    try:
        if problem.suffix.lower() == ".dat":
            from aislewise.models.visibility.qaplib import score_qaplib

            name, layouts = "qap", [score_qaplib(problem, layout) for layout in read_layouts(result)]
        else:
            loaded = load_problem(problem)
            name, layouts = loaded.model, [get_model(loaded.model).score(loaded, one) for one in read_layouts(result)]
    except InputError as error:
        raise error.in_file(result) from None
    if as_json:
        return print_json(Result(model=name, layouts=layouts).model_dump())
    _print_scores(layouts)


def _print_placements(layout: "Layout") -> None:
    keys = list(dict.fromkeys(key for placement in layout.placements for key in placement if key != "geometry"))
    rows = [[placement.get(key) for key in keys] for placement in layout.placements]
    print_table(keys, [[", ".join(map(cell_text, c)) if isinstance(c, list) else c for c in row] for row in rows])


def _print_scores(layouts: list["Layout"]) -> None:
    keys = [key for key, value in layouts[0].metrics.items() if isinstance(value, int | float | str)]
    if len(layouts) == 1:
        rows = [("objective", layouts[0].objective), *((key, layouts[0].metrics[key]) for key in keys)]
        return print_table(["measure", "value"], rows)
    table = [[i, layout.objective, *(layout.metrics.get(key) for key in keys)] for i, layout in enumerate(layouts, 1)]
    print_table(["layout", "objective", *keys], table)
