"""The way from one layout to another, in steps that staff can follow."""

from aislewise.models.visibility.data import ProblemData, Spots
from aislewise.store.moves import Move

CAGE, STOCK = "holding cage", "stock room"


def moves(data: ProblemData, current: Spots, proposed: Spots) -> list[Move]:
    """Goods move only onto shelves that are clear. Where all wait for one another, one lot goes to a holding cage."""
    describe, before, after = data.shelves.describe, data.standing(current), data.standing(proposed)
    waiting = [goods for goods in range(len(current)) if current[goods] != proposed[goods]]
    shelf, caged, steps = before.tolist(), set[int](), list[Move]()

    def in_the_way(goods: int) -> set[int]:
        return {shelf[slot] for slot in proposed[goods]} - {-1, goods}

    def clear(goods: int) -> None:
        for slot in current[goods]:
            shelf[slot] = -1 if shelf[slot] == goods else shelf[slot]

    def worth_caging(goods: int) -> tuple[int, int]:
        """Best is a lot whose leaving lets others move at once, then one that many wait for, and a small one."""
        blocked = [in_the_way(other) for other in waiting]
        return sum((goods in own) + 2 * (own == {goods}) for own in blocked), -len(current[goods])

    while waiting:
        ready = [goods for goods in waiting if not in_the_way(goods)]
        if not ready:
            goods = max((goods for goods in waiting if goods not in caged), key=worth_caging)
            caged.add(goods)
            clear(goods)
            freed = [
                data.names[other] for other in waiting if set(proposed[other]) & set(current[goods]) and other != goods
            ]
            steps.append(
                Move(data.names[goods], describe(current[goods]), CAGE, 0, f"Makes room for {', '.join(freed)}")
            )
            continue
        # Caged goods go back on sale as soon as they can.
        goods = min(ready, key=lambda goods: goods not in caged)
        waiting.remove(goods)
        clear(goods)
        for slot in proposed[goods]:
            shelf[slot] = goods
        emptied = [slot for slot in current[goods] if after[slot] < 0]
        changed = sum(before[slot] != goods for slot in proposed[goods]) + len(emptied)
        source = CAGE if goods in caged else describe(current[goods]) or STOCK
        note = f"{describe(emptied)} stays empty" if emptied else ""
        steps.append(Move(data.names[goods], source, describe(proposed[goods]) or STOCK, int(changed), note))
    return steps
