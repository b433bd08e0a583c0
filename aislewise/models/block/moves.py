"""The moves from one layout to another."""

from aislewise.errors import listing
from aislewise.models.block.problem import BlockProblem, Place, Places
from aislewise.models.block.score import restocked
from aislewise.store.moves import Move


def where(problem: BlockProblem, place: Place) -> str:
    """For staff, who count modules from 1 and know the slots by name."""
    if slots := problem.slots_of(place):
        return slots[0] if place.length == 1 else f"{slots[0]} to {slots[-1]}"
    modules = f"module {place.end}" if place.length == 1 else f"modules {place.start + 1} to {place.end}"
    return f"bay {place.bay}, {modules}"


def moves(problem: BlockProblem, before: Places, after: Places) -> list[Move]:
    """Each step takes the department whose new place is most nearly clear, so that little waits on trolleys."""
    waiting = [name for name in after if before.get(name) != after[name]]
    on_shelves = {name: before[name] for name in waiting if name in before}

    def in_the_way(name: str) -> dict[str, int]:
        return {other: n for other, place in on_shelves.items() if other != name and (n := place.shared(after[name]))}

    steps = []
    while waiting:
        name = min(waiting, key=lambda name: sum(in_the_way(name).values()))
        old, new, blockers = before.get(name), after[name], in_the_way(name)
        notes = [f"From {old.length} to {new.length} modules."] if old and old.length != new.length else []
        if blockers:
            notes.append(f"First clear {listing(blockers)} from there.")
        source = where(problem, old) if old else "not in the store"
        steps.append(Move(name, source, where(problem, new), restocked(new, old), " ".join(notes)))
        waiting.remove(name)
        on_shelves.pop(name, None)
    return steps
