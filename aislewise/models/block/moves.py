"""The moves from one layout to another."""

from aislewise.models.block.problem import BlockProblem, Place, Places
from aislewise.models.block.score import restocked
from aislewise.store.moves import CAGE, STOCK, Move, in_order, shelf_moves


def where(problem: BlockProblem, place: Place) -> str:
    """For staff, who count modules from 1 and know the slots by name."""
    if slots := problem.slots_of(place):
        return slots[0] if place.length == 1 else f"{slots[0]} to {slots[-1]}"
    modules = f"module {place.end}" if place.length == 1 else f"modules {place.start + 1} to {place.end}"
    return f"bay {place.bay}, {modules}"


def moves(problem: BlockProblem, before: Places, after: Places) -> list[Move]:
    """Of goods from slot to slot on a store's floor, and elsewhere of whole departments."""
    if problem.contents:
        store = problem.contents.store
        return shelf_moves(
            store.shelves, store.holds if before == problem.now else problem.holds(before), problem.holds(after)
        )
    waiting = [name for name in after if before.get(name) != after[name]]
    in_the_way = {name: {o for o in waiting if o in before and before[o].shared(after[name])} for name in waiting}
    steps, caged = [], set()
    for name, to_cage in in_order(waiting, in_the_way, lambda name: (0, before[name].length)):
        old, new = before.get(name), after[name]
        source = CAGE if name in caged else where(problem, old) if old else STOCK
        if to_cage:
            caged.add(name)
            freed = (other for other in waiting if other != name and name in in_the_way[other])
            steps.append(Move(name, source, CAGE, 0, f"Makes room for {', '.join(freed)}."))
        else:
            note = f"From {old.length} to {new.length} modules." if old and old.length != new.length else ""
            steps.append(Move(name, source, where(problem, new), restocked(new, old), note))
    return steps
