"""Holding later exports to what `init` guessed, so that a receipt is known by the same columns in all of them."""

from collections.abc import Callable

from aislewise.intake.doubts import Choice, Doubt
from aislewise.intake.roles.assignment import MONEY, Assignment
from aislewise.settings.intake import Columns


def as_guessed(assigned: Callable[[Columns], Assignment], named: Columns, guessed: Columns | None) -> Assignment:
    """The user's columns, then the guessed ones. Where this export's values speak against a guess, that is a doubt."""
    fresh = assigned(named)
    if not guessed:
        return fresh
    taken = {name for _, name in named if name}
    overruled = {
        *(MONEY if any(getattr(named, role) for role in MONEY) else ()),
        *(["customer"] if named.receipt else ()),
    }
    kept = {
        role: name
        for role, name in guessed
        if name is not None and getattr(named, role) is None and name not in taken and role not in overruled
    }
    own = {role: column.heading for role, column in fresh.found.items()}
    differing = [
        role for role, name in kept.items() if (fresh.called(name) if name else None) is not fresh.found.get(role)
    ]
    if not differing:
        return fresh
    held = assigned(named.model_copy(update=kept))
    for role in differing:
        if role in own:
            was = f"{kept[role]!r} is taken as the {role}" if kept[role] else f"The log is read with no {role}"
            cause = f"{was}, as `init` guessed, but this export suggests {own[role]!r}."
            held.doubts.append(Doubt(cause, (Choice("columns", role, kept[role]), Choice("columns", role, own[role]))))
    return held
