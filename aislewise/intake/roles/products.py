"""The columns of the product, its name and its groups."""

from math import log

import numpy as np

from aislewise.intake.roles.arithmetic import multiplications
from aislewise.intake.roles.assignment import ENOUGH_ROWS, Assignment
from aislewise.intake.roles.column import Column
from aislewise.intake.roles.groups import Groups
from aislewise.intake.roles.headings import FAINT, LIKELY, PLAIN, USUAL
from aislewise.intake.roles.receipts import is_id


def headed_products(roles: Assignment) -> list[Column]:
    """The columns headed as a product's id or name that could be one, the likeliest first."""

    def fits(column: Column) -> bool:
        usual = max(column.hint["product"], column.hint["name"]) >= USUAL
        return is_id(column) or (usual and column.kind not in ("blank", "rounded"))

    ids = roles.headed("product", fits, LIKELY)
    found = list(
        dict.fromkeys([c for c in ids if c.hint["product"] >= PLAIN] + roles.headed("name", fits, LIKELY) + ids)
    )
    fullest = max((column.filled for column in found), default=0)
    return sorted(found, key=lambda column: (column.filled < 0.97 * fullest, _is_unbelievable(roles, column, found)))


def _is_unbelievable(roles: Assignment, column: Column, others: list[Column]) -> bool:
    """One value in all, or a number for each line."""
    rows = roles.sample.rows
    if rows < ENOUGH_ROWS:
        return False
    repeats = any(1 < other.distinct < 0.8 * other.counts.total() for other in others)
    numbers_lines = column.is_counter or (column.distinct == rows and repeats) or column.is_position
    coarse = any(other.distinct > 3 * column.distinct and other.is_words for other in others) and column.is_count
    return column.distinct == 1 or numbers_lines or coarse


def find_headed_product(roles: Assignment) -> None:
    if not roles.wants("product"):
        return
    if found := headed_products(roles):
        best = found[0]
        if roles.may_guess("product") and _is_unbelievable(roles, best, found) and _pool(roles, best):
            return
        roles.give("product", best)
        close = [c for c in found[1:] if c.hint["product"] >= min(PLAIN, best.hint["product"] or 1) and c.filled > 0.9]
        if rivals := [c for c in close if not _is_unbelievable(roles, c, found) and not _are_related(best, c)]:
            cause = f"{best.heading!r} is taken as the product, and {rivals[0].heading!r} would give other products."
            roles.doubt("product", cause, rivals[0])


def _are_related(one: Column, other: Column) -> bool:
    sides = [(Groups(a.codes), b) for a, b in ((one, other), (other, one))]
    return any(groups.pairs < 3 or groups.agreement(column.codes) > 0.8 for groups, column in sides)


def _pool(roles: Assignment, besides: Column | None = None) -> list[Column]:
    """The columns that vary as products do, and whose heading does not rule it out."""
    receipts = roles.receipts

    def fits(column: Column) -> bool:
        varies = column.distinct > 1 and receipts.agreement(column.codes) < 0.7
        return is_id(column) and column.filled > 0.7 and varies and not (column.is_counter or column.is_position)

    allowed = (c for c in roles.free if not c.hint.is_telling or c.hint["product"] or c.hint["name"])
    return [column for column in allowed if column is not besides and fits(column)]


def find_product_by_values(roles: Assignment) -> None:
    """The product is the finest of the columns that go together: id, name, category and price."""
    if "product" in roles.found:
        return
    pool = _pool(roles) if roles.may_guess("product") else []
    if not pool:
        for column in (headed_products(roles) or roles.headed("product", least=USUAL))[:1]:
            roles.give("product", column)
        if "product" not in roles.found and "name" in roles.found:
            roles.found["product"] = roles.found.pop("name")
        return
    in_sums = {column for found in multiplications(roles.free) for column in found}
    merits = {column: _merit(roles, column, pool) - 3 * (column in in_sums) for column in pool}
    best = max(pool, key=merits.__getitem__)
    if merits[best] < -1:
        return
    labels = [c for c in pool if c not in in_sums and (c.kind == "text" or c.is_code or _is_dense(c))]
    finer = [c for c in labels if c.distinct >= best.distinct and _implies(c, best) and not c.is_count]
    best = max([best, *finer], key=lambda column: (column.distinct, not column.is_words, merits[column]))
    rivals = [c for c in pool if c is not best and merits[c] > max(merits.values()) - 0.8 and not _implies(best, c)]
    roles.give("product", best)
    is_sure = best.is_words or len(pool) == 1 or any(_implies(best, c) for c in roles.free if c.distinct > 2)
    if rivals or not is_sure or any(best.hint[level] >= PLAIN for level in ("category", "subcategory", "department")):
        cause = f"{best.heading!r} is taken as the product by its values alone."
        roles.doubt("product", cause, *(rivals or [column for column in pool if column is not best])[:2])


def _is_dense(column: Column) -> bool:
    """Whole numbers that leave few out, as a shop's own product numbers do and prices do not."""
    return column.kind == "whole" and bool(np.nanmax(column.numbers) - np.nanmin(column.numbers) < 2 * column.distinct)


def _implies(one: Column, other: Column) -> bool:
    groups = Groups(one.codes)
    return one is not other and groups.pairs > 2 and groups.agreement(other.codes) > 0.9


def _merit(roles: Assignment, column: Column, pool: list[Column]) -> float:
    most = max(other.distinct for other in pool)
    explains = any(_implies(column, other) for other in roles.free if other.distinct > 2)
    looks = 1.2 * column.is_words + 0.6 * (column.kind == "text" or column.is_code) - 0.7 * column.is_count
    is_round = column.kind == "whole" and column.share(r"[05]$") > 0.8
    is_unique = column.distinct == roles.sample.rows >= ENOUGH_ROWS
    spread = log(column.distinct) / log(most) - 2 * roles.receipts.agreement(column.codes)
    return looks + spread + explains - is_round - 1.5 * is_unique + 2 * max(column.hint["product"], column.hint["name"])


def find_descriptions(roles: Assignment) -> None:
    """The name, subcategory and category that go with the product."""
    product = roles.found["product"]
    groups = Groups(product.codes)

    def goes_with(column: Column) -> bool:
        return column.kind != "blank" and (groups.pairs < 5 or groups.agreement(column.codes) > 0.8)

    if roles.wants("name"):
        names = roles.headed("name", lambda c: c.hint["name"] >= USUAL and c.kind != "blank", USUAL)
        if not product.is_words:
            fit = [c for c in roles.free if c.kind == "text" and goes_with(c) and c.distinct > 0.7 * product.distinct]
            fit = [c for c in fit if c.hint["name"] > FAINT or (c.is_words and c.hint["product"] >= LIKELY)] or [
                c for c in fit if c.is_words and not c.hint.is_telling and groups.pairs > 2
            ]
            names += sorted(fit, key=lambda column: -column.hint["name"])
        for column in names[:1]:
            roles.give("name", column)
    _find_levels(roles, [c for c in roles.free if goes_with(c) or max(c.hint.roles.values(), default=0) >= USUAL])


def _find_levels(roles: Assignment, fitting: list[Column]) -> None:
    product, levels = roles.found["product"], []
    for level in ("subcategory", "category", "department"):
        headed = roles.headed(level, lambda c: c in fitting and c.kind != "blank", LIKELY)
        headed = [c for c in headed if c.hint[level] >= PLAIN or c.distinct < product.distinct]
        levels += [(level, column) for column in headed[:1] if level not in roles.found]
        if level == "category" and headed:
            # Two levels may both be headed as a category, such as a group and a type.
            levels += [("", c) for c in headed[1:] if c.is_words and c.distinct != headed[0].distinct][:1]
    if not levels and not roles.found.keys() & {"subcategory", "category"} and Groups(product.codes).pairs > 9:
        plain = roles.unheaded(
            lambda c: c.is_words and 1 < c.distinct < 0.7 * product.distinct and _implies(product, c)
        )
        levels = [("", column) for column in sorted(plain, key=lambda column: column.distinct)[:2]]
    given = dict(levels)
    if "" in given and "subcategory" not in given and "department" not in given:
        coarse, *finer = sorted((column for _, column in levels), key=lambda column: column.distinct)
        nested = [column for column in finer if _implies(column, coarse)]
        given = {"subcategory": nested[0], "category": coarse} if nested else {"category": levels[0][1]}
    if "department" in given:
        if "category" in given and "subcategory" not in given and roles.wants("subcategory"):
            given["subcategory"] = given.pop("category")
        given.setdefault("category", given["department"])
    for level in ("subcategory", "category"):
        if level in given and roles.wants(level):
            roles.give(level, given[level])
            if given[level].hint.is_telling:
                roles.by_values.discard(level)
