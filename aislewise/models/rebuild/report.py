"""What a rebuild's report says about the rules that bound it."""

from aislewise.drawing.parts import Part, Text
from aislewise.models.rebuild.problem import RebuildProblem

FROM_FLOOR = (
    "The current layout here is the store's floor redrawn round a racetrack, with each category near its slots and "
    "sized by its share of the shelves. The gains are over that drawing, and say nothing of the racetrack itself."
)


def rule_notes(problem: RebuildProblem) -> list[Part]:
    said = []
    if problem.pinned:
        names = ", ".join(problem.names[i] for i in problem.pinned)
        said.append(f"Pinned, and so kept exactly as they are, along with the aisles: {names}.")
    for label, pairs in (("Kept apart", problem.apart), ("Kept together", problem.together)):
        if pairs:
            said.append(f"{label}: {'; '.join(f'{a} and {b}' for a, b in pairs)}.")
    said.append("A department that moves takes its chillers, freezers and other fixtures with it.")
    is_redrawn = problem.current_layout and (problem.current_layout.model_extra or {}).get("from_floor")
    return [Text(" ".join(said)), *([Text(FROM_FLOOR, warning=True)] if is_redrawn else [])]
