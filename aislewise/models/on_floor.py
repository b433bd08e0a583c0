"""What the published models that stand goods on a store's floor share."""

from collections.abc import Iterator
from contextlib import contextmanager

from aislewise.drawing.parts import Heading, Part, Table
from aislewise.errors import InputError, Refusal
from aislewise.store.description import Store
from aislewise.store.holds import Holds
from aislewise.store.rules import broken_rules, require_room


def breaches(store: Store, holds: Holds) -> list[str]:
    """The rules that a layout breaks, as clauses for a message."""
    return [sentence[0].lower() + sentence[1:-1] for sentence in broken_rules(store, holds)]


@contextmanager
def refusing(store: Store | None) -> Iterator[None]:
    """Makes a failure to find any layout a refusal, which names the rules that the store breaks as it stands."""
    if store is None:
        yield
        return
    require_room(store)
    try:
        yield
    except InputError as error:
        cause = error.cause
        if unnamed := [clause for clause in breaches(store, store.holds)[:3] if clause not in cause]:
            cause += f". As the store stands, {'; '.join(unnamed)}"
        raise Refusal(cause, place=error.place, remedy=error.remedy) from None


def shelf_changes(store: Store, holds: Holds) -> list[Part]:
    """A report's table of the goods whose length of shelf or whose space would change."""
    shelves, rows = store.shelves, []
    for name, slots in store.slots_of(holds).items():
        layouts = (store.now.get(name, []), store.holds), (slots, holds)
        before, after = (sum(shelves.length[s] / len(h[shelves.names[s]]) for s in own) for own, h in layouts)
        old, new = (store.space(*layout) for layout in layouts)
        if shelves.length.any() and max(abs(after - before), abs(new - old)) >= 0.05:
            growth = f"{new / old - 1:+.0%}" if old else "new"
            rows.append((after - before, [name, f"{before:.1f}", f"{after:.1f}", f"{after - before:+.1f}", growth]))
    columns = ["Goods", "Current (m)", "Proposed (m)", "Change (m)", "Change of space"]
    table = Table("Space is length times the fixture's height", columns, [row for _, row in sorted(rows)])
    return [Heading("Changes of shelf"), table] if rows else []
