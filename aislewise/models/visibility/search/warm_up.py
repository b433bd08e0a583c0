"""Compiling or loading the annealing search before it is needed."""

import numpy as np

from aislewise.documents import validate
from aislewise.matrix import ENTRANCE, EXIT, Matrix
from aislewise.models.visibility.data import ProblemData
from aislewise.models.visibility.problem import VisibilityProblem
from aislewise.models.visibility.search.annealer import Annealer
from aislewise.models.visibility.search.goal import Goal
from aislewise.models.visibility.search.space import Space
from aislewise.models.visibility.search.tables import slot_sum


def warm_up() -> None:
    matrix = Matrix(("a", "b", ENTRANCE, EXIT), 1 - np.eye(4))
    shelves = {"locations": [{"name": "bay", "fixture": "shelf", "slots": ["a", "b"]}], "exposure": matrix}
    problem = validate(
        VisibilityProblem, shelves | {"categories": [{"name": "a"}, {"name": "b"}], "transitions": matrix}
    )
    space = Space(ProblemData.of(problem), [])
    Annealer(Goal(space, slot_sum(space, space.data.exposure), 0.0), np.arange(2), 0).walk(0.0, 0)
