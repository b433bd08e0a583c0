"""The column of the money: a line's amount, a unit's price or a receipt's total."""

import re
from typing import NamedTuple

import numpy as np

from aislewise.intake.doubts import Choice
from aislewise.intake.roles.arithmetic import Arithmetic, multiplications
from aislewise.intake.roles.assignment import MONEY, Assignment
from aislewise.intake.roles.column import Column
from aislewise.intake.roles.groups import closeness
from aislewise.intake.roles.headings import FAINT, LIKELY, PLAIN, USUAL
from aislewise.intake.roles.quantity import find_quantity

_MEANINGS = {"amount": "the line's amount", "price": "the price of one unit", "total": "the receipt's total"}


def find_money(roles: Assignment) -> None:
    sums = Arithmetic(roles)
    if roles.wants("quantity"):
        find_quantity(roles, sums)
    if roles.found.keys() & set(MONEY):
        return _check_named(roles, sums)
    options = [option for column in roles.free if (option := _option(roles, sums, column))]
    options = [option for option in options if option.role not in roles.settled]
    if any(getattr(roles.named, role) for role in MONEY) or "amount" in roles.settled:
        options = [option for option in options if option.strength >= LIKELY]
    if not options:
        return _keep_unreadable(roles)
    best = max(options, key=lambda option: _rank(sums, option))
    if best.strength < FAINT:
        best = _after_discount(sums, best, options)
    roles.give(best.role, best.column)
    if re.search(r"(?i)(?<![a-z])(cents|pence|minor)", best.column.heading):
        roles.notes.append(f"Sales are in the unit of {best.column.heading!r}, which seems to be hundredths.")
    if best.strength >= LIKELY:
        roles.by_values.discard(best.role)
    _doubt(roles, sums, best, [option for option in options if option is not best])


def find_total(roles: Assignment) -> None:
    """Where a row is a basket, any money is the receipt's."""
    for role in ("amount", "price"):
        if role in roles.found:
            roles.found.setdefault("total", roles.found.pop(role))
            roles.settled.add("total")
    if not roles.wants("total") or "amount" in roles.settled:
        return

    def strength(column: Column) -> float:
        return max(column.hint["amount"], column.hint["total"], 0.7 * column.hint["price"])

    headed = sorted((c for c in roles.free if strength(c) >= FAINT and c.is_number), key=strength, reverse=True)
    if headed := [column for column in headed if column.filled > 0.5 and not column.is_count]:
        roles.found["total"] = headed[0]
        if headed[0].hint.concepts & {"cost", "total"} == {"cost"}:
            roles.doubt("total", f"{headed[0].heading!r} is taken as {_MEANINGS['total']}, for want of another.", None)
    elif plain := roles.unheaded(lambda column: column.kind == "decimal" and column.filled > 0.5):
        plain.sort(key=lambda column: -np.nansum(column.numbers))
        roles.give("total", plain[0])
        cause = f"{plain[0].heading!r} is taken as {_MEANINGS['total']} by its values alone."
        roles.doubt("total", cause, *plain[1:3], None)


class Option(NamedTuple):
    """One way to get the sales."""

    role: str
    column: Column
    strength: float
    """Of its heading."""
    shown: str | None
    """The role that its values show, if any."""


def _option(roles: Assignment, sums: Arithmetic, column: Column) -> Option | None:
    hint = column.hint
    strength = max(hint[role] for role in MONEY)
    if not roles.sample.rows:
        return Option(max(MONEY, key=hint.__getitem__), column, strength, None) if strength >= LIKELY else None
    if (hint.is_telling and not strength) or not column.is_number or column.is_counter:
        return None
    if strength < USUAL and (column.share(r"^[^1-9]*$") > 0.6 or column.share(r"^0\d|^\d{10}") > 0.2):
        return None
    if sums.is_of_receipt(column):
        is_money = strength >= FAINT or (column.kind == "decimal" and not column.is_serial_date)
        return Option("total", column, strength, "total") if is_money else None
    if (column.filled < 0.5 and strength < USUAL) or (
        column.distinct == 1 and column.kind == "whole" and strength < FAINT
    ):
        return None
    shown: str | None = sums.behaviour(column)
    for found in (
        multiplications([*roles.free, *filter(None, [roles.found.get("quantity")])])
        if not shown and hint["amount"] < USUAL
        else ()
    ):
        shown = "price" if column is found.price else "amount" if column is found.amount else shown
    if strength < FAINT:
        is_round = column.share(r"[059]$") > 0.8 and not column.is_count
        plausible = column.kind == "decimal" or shown == "amount" or is_round
        role = shown or ("price" if "quantity" in roles.found and sums.adds_up("price", column) else "amount")
        return Option(role, column, strength, shown) if plausible or sums.adds_up(role, column) else None
    headed = "price" if hint["price"] > hint["amount"] else "amount"
    is_explicit = "unit" in hint.concepts or hint["amount"] >= USUAL or column.distinct == 1
    return Option(headed if is_explicit else shown or headed, column, strength, shown)


def _rank(sums: Arithmetic, option: Option) -> tuple[float, ...]:
    """Lines before totals and headings before values. Among values: what adds up, or else what is largest."""
    role, column, strength, _ = option
    if strength >= LIKELY:
        concepts = column.hint.concepts
        return role != "total", 2, role == "amount", ("net" in concepts) - ("gross" in concepts), strength
    size = float(np.nansum(np.abs(sums.lines(role, column))))
    return (
        role != "total",
        strength >= FAINT,
        role != "total" and sums.adds_up(role, column),
        round(size),
        role == "amount",
    )


def _after_discount(sums: Arithmetic, best: Option, options: list[Option]) -> Option:
    """The amount that is left when a mostly empty column is taken off, if the log has one."""
    gross = sums.lines(best.role, best.column)
    for option in options:
        net = option.column.numbers
        lowered = option.role == "amount" and 0.2 < closeness(gross, net) < 0.99 and np.nansum(net) < np.nansum(gross)
        if lowered and sums.differ_by_a_column(gross, net):
            return option
    return best


def _doubt(roles: Assignment, sums: Arithmetic, best: Option, others: list[Option]) -> None:
    role, column, strength, shown = best
    taken = f"{column.heading!r} is taken as {_MEANINGS[role]}"
    if role == "total":
        if strength < LIKELY:
            roles.doubt(role, f"{taken} by its values alone.", None)
        return
    sales, several = sums.lines(role, column), bool((np.abs(sums.units) != 1).any())
    opposite = Choice("columns", "amount" if role == "price" else "price", column.heading)
    others = [option for option in others if option.role != "total"]
    confirmed = sums.adds_up(role, column) or any(
        option.role != role and closeness(sales, sums.lines(option.role, option.column)) > 0.5 for option in others
    )
    rivals = [option for option in others if _is_rival(sums, best, option)]
    choices = [Choice("columns", option.role, option.column.heading) for option in rivals[:2]]
    if shown and shown != role and column.distinct > 1:
        roles.doubt(role, f"{taken}, as its heading says, but its values behave like {_MEANINGS[shown]}.", opposite)
    elif rivals:
        roles.doubt(role, f"{taken}, and {rivals[0].column.heading!r} would give other sales.", *choices)
    elif strength < LIKELY and "cost" in column.hint.concepts:
        roles.doubt(role, f"{taken}, for want of another. It could be what the goods cost the shop.", None)
    elif strength < FAINT and not confirmed:
        roles.doubt(role, f"{taken} by its values alone.", *[opposite] * several, None)
    elif strength >= LIKELY and column.hint[role] < FAINT:
        roles.notes.append(f"{taken}, because it {'follows' if role == 'amount' else 'ignores'} the quantity.")


def _is_rival(sums: Arithmetic, best: Option, other: Option) -> bool:
    """Whether it would give sales of the same order, by a difference that nothing in the log explains."""
    ours, theirs = (sums.lines(option.role, option.column) for option in (best, other))
    total = float(np.nansum(ours))
    if not total or not 0.5 < float(np.nansum(theirs)) / total < 2 or closeness(ours, theirs) > 0.97:
        return False
    if best.strength < FAINT:
        return other.role == best.role or closeness(ours, theirs) < 0.2
    if other.role != best.role or (best.column.hint.concepts | other.column.hint.concepts) & {"net", "gross"}:
        return False
    is_close = other.strength >= min(PLAIN, best.strength) or (
        other.strength < FAINT and other.column.kind == "decimal"
    )
    return is_close and not sums.differ_by_a_column(ours, theirs)


def _check_named(roles: Assignment, sums: Arithmetic) -> None:
    """One source of sales is enough, and the user's word stands. What the values say against it is noted."""
    role = next(role for role in MONEY if role in roles.found)
    for other in MONEY[MONEY.index(role) + 1 :]:
        roles.found.pop(other, None)
    column = roles.found[role]
    if role != "total" and column.is_number and column.distinct > 1:
        shown = "total" if sums.is_of_receipt(column) else sums.behaviour(column)
        if shown and shown != role:
            roles.notes.append(
                f"{column.heading!r} is read as {_MEANINGS[role]}, as named, but its values behave like "
                f"{_MEANINGS[shown]}. If so, name it as `{shown}`."
            )


def _keep_unreadable(roles: Assignment) -> None:
    """So that its values are refused by name, or read further down, rather than the log read as having no money."""
    for role in ("amount", "price"):
        for column in roles.headed(role, lambda c: c.kind in ("text", "blank"), USUAL)[: roles.wants(role)]:
            return roles.give(role, column)
