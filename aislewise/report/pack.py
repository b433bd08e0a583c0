"""The reset pack: what the store's staff need for each step, to print and as a workbook."""

from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

from aislewise.drawing import Drawing
from aislewise.evidence.record import Payoff
from aislewise.files import write_text
from aislewise.money.reasons import title_of
from aislewise.pictures.layout import draw_slots
from aislewise.report.figures import money_sentence
from aislewise.report.pages import render
from aislewise.runs.records import Proposal
from aislewise.spreadsheets import Cell, add_sheet, workbook
from aislewise.store.description import Store
from aislewise.store.holds import Holds, changed_slots, label
from aislewise.store.moves import CAGE, Move, shelf_moves

PAGE, WORKBOOK = "reset-pack.html", "reset-pack.xlsx"
SLOTS_IN_A_STRIP = 7


@dataclass(frozen=True)
class Shelf:
    """One slot, before and after a step."""

    slot: str
    before: str
    after: str


@dataclass(frozen=True)
class PackStep:
    title: str
    why: str
    plan: Drawing
    moves: list[Move]
    strips: list[list[Shelf]]
    """The stretches of shelf that change."""

    @property
    def slots(self) -> int:
        return sum(move.slots for move in self.moves)

    @property
    def cold_chain(self) -> str:
        cold = [move for move in self.moves if move.temperature != "ambient"]
        if not cold:
            return "No chilled or frozen goods move."
        waits = []
        for first, move in enumerate(self.moves, 1):
            if move in cold and move.target == CAGE:
                last = next(
                    n for n, other in enumerate(self.moves, 1) if (other.name, other.source) == (move.name, CAGE)
                )
                room = "freezer" if move.temperature == "frozen" else "cold room"
                waits.append(
                    f"{move.name} is off the shelf from move {first} to move {last}: keep its cage in the {room}."
                )
        kinds = " and ".join(dict.fromkeys(move.temperature for move in cold)).capitalize()
        return " ".join(
            [f"{kinds} goods move: take one shelf at a time, straight across.", *(waits or ["None waits in a cage."])]
        )


def write_pack(store: Store, layouts: list[Holds], payoff: Payoff, proposal: Proposal, folder: Path) -> None:
    """``layouts`` are the current one, and that after each step."""
    whys = [step.why for step in payoff.steps] or [""] * len(layouts)
    steps = [_step(store, *pair, why) for pair, why in zip(pairwise(layouts), whys, strict=False)]
    hours, title = payoff.hours / max(1, payoff.slots), f"Reset pack: {proposal.name or f'store {proposal.store}'}"
    values = {"title": title, "steps": steps, "hours": hours, "payoff": payoff, "proposal": proposal}
    write_text(folder / PAGE, render("pack.html", summary=money_sentence(payoff), **values))
    overview: list[list[Cell]] = [
        [n, step.title, step.why, step.slots, step.slots * hours, step.cold_chain] for n, step in enumerate(steps, 1)
    ]
    moves: list[list[Cell]] = [
        [n, i, m.name, m.source, m.target, round(m.metres, 2), m.slots * hours, m.temperature, m.note]
        for n, step in enumerate(steps, 1)
        for i, m in enumerate(step.moves, 1)
    ]
    shelves: list[list[Cell]] = [
        [n, shelf.slot, shelf.before, shelf.after]
        for n, step in enumerate(steps, 1)
        for strip in step.strips
        for shelf in strip
        if shelf.before != shelf.after
    ]
    with workbook(folder / WORKBOOK) as book:
        add_sheet(book, "Steps", ["Step", "What", "Why", "Slots", "Hours", "Cold chain", "Done on"], overview)
        add_sheet(
            book, "Moves", ["Step", "Move", "Goods", "From", "To", "Metres", "Hours", "Kept", "Note", "Done"], moves
        )
        add_sheet(book, "Slots", ["Step", "Slot", "Before", "After"], shelves)


def _step(store: Store, before: Holds, after: Holds, why: str) -> PackStep:
    """A strip shows one unchanged slot on each side too, to find the place by."""
    shelves, changed = store.shelves, changed_slots(before, after)
    numbers = [shelves.index.find(slot, "") for slot in changed]
    near = {n + step for n in numbers for step in (-1, 0, 1) if shelves.run[n, 0] <= n + step < shelves.run[n, 1]}
    rows = [[shelves.names[n] for n in stretch] for stretch in shelves.stretches(near)]
    strips = [
        [Shelf(slot, label(before.get(slot, ())), label(after.get(slot, ()))) for slot in row[i : i + SLOTS_IN_A_STRIP]]
        for row in rows
        for i in range(0, len(row), SLOTS_IN_A_STRIP)
    ]
    plan = draw_slots(store, set(changed))
    return PackStep(title_of(store, before, after), why, plan, shelf_moves(shelves, before, after), strips)
