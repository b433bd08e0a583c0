"""Trying the shapes in turn."""

import re
from dataclasses import replace

from aislewise.errors import InputError, listing, suggest
from aislewise.intake.arrangement import Arrangement, NotALog, headings_key
from aislewise.intake.columns import refuse_twins
from aislewise.intake.doubts import Choice, Doubt, how_to_set
from aislewise.intake.keys import PLACEHOLDERS
from aislewise.intake.roles.assign import assign, makes_baskets
from aislewise.intake.roles.assignment import Assignment
from aislewise.intake.roles.column import Column
from aislewise.intake.roles.headings import LIKELY, USUAL
from aislewise.intake.roles.sample import Sample
from aislewise.intake.shapes import baskets, wide
from aislewise.intake.shapes.guesses import as_guessed
from aislewise.intake.shapes.header import header_of, numbered, telling_header
from aislewise.intake.shapes.resplit import resplit
from aislewise.settings import Settings
from aislewise.settings.intake import Columns, Shape
from aislewise.tables.sheet import Sheet
from aislewise.tables.table import column_key, find_header

MOST_WATCHED = 4
_OF_A_LINE = dict.fromkeys(("product", "name", "subcategory", "category", "quantity", "pick"))


def arrange(sheet: Sheet, settings: Settings) -> Arrangement:
    """For a sheet that is not empty. Headings that name a product column win over ``formats.shape``."""
    named, formats = settings.columns, settings.formats
    sheet = resplit(sheet, formats)
    sample = Sample.of(sheet, header_of(sheet, named, formats))
    lines = _assigned(sample, settings) if _has_product_heading(sample, named) or formats.shape == "lines" else None
    if lines and makes_baskets(lines):
        return _as_lines(sheet, lines)
    if numbered_items := baskets.numbered_items(sample):
        return _as_baskets(sheet, numbered_items, settings)
    if arrangement := _as_wide(sheet, sample, settings):
        return arrangement
    # Where lines are expected, a stray file of notes must not pass for baskets.
    expects_lines = formats.shape == "lines" or (bool(named.product) and formats.shape != "baskets")
    block = None if expects_lines else baskets.item_block(sheet, telling_header(sheet, named), formats.header, named)
    lines = lines or _assigned(sample, settings)
    is_log = makes_baskets(lines) and (bool(lines.list_separator) or lines.receipts.size > 1.2)
    if block and not lines.list_separator and baskets.is_baskets(block):
        return _as_baskets(sheet, block, settings)
    if is_log and (formats.shape != "baskets" or lines.list_separator or "receipt" in lines.found):
        return _as_lines(sheet, lines)
    if block and formats.shape == "baskets":
        return _as_baskets(sheet, block, settings)
    if block and not formats.shape and (baskets.is_one_of_each(block) or _is_one_column_of_names(block)):
        cause = "Each row is taken as a basket, and its names as products, for want of a likelier reading."
        return _as_baskets(sheet, block, settings, Doubt(cause, (Choice("formats", "shape", "baskets"),)))
    if makes_baskets(lines):
        return _as_lines(sheet, lines)
    raise _refusal(lines, block)


def _has_product_heading(sample: Sample, named: Columns) -> bool:
    """One such heading, as opposed to a run of them such as Item 1, Item 2."""
    if named.product and any(column_key(c.heading) == column_key(named.product) for c in sample.columns):
        return True
    headed = [c for c in sample.columns[:300] if max(c.hint["product"], c.hint["name"]) >= LIKELY]
    headed = [c for c in headed if not sample.rows or not (wide.holds_marks(c) and wide.absent_share(c) > 0)]
    unnumbered = [column for column in headed if not column.heading[-1].isdigit() or column.hint["product"] >= USUAL]
    # Baskets may run on past a header such as "id,items".
    return (
        bool(unnumbered)
        and (len(sample.columns) > 1 or not sample.header.line)
        and sample.overlong < 0.2
        and not baskets.numbered_items(sample)
    )


def _assigned(sample: Sample, settings: Settings, *, row_is_basket: bool = False) -> Assignment:
    def assigned(named: Columns) -> Assignment:
        named = named.model_copy(update=_OF_A_LINE) if row_is_basket else named
        return assign(Assignment(sample, named, settings.formats, row_is_basket))

    return as_guessed(assigned, settings.columns, settings.intake.guessed.get(headings_key(sample.header)))


def _as_lines(sheet: Sheet, roles: Assignment) -> Arrangement:
    _require_named(roles)
    arrangement = _arranged(sheet, "lines", roles)
    if roles.sample.is_whole or not roles.wants("store"):
        return arrangement
    steady = [c for c in roles.free if c.distinct <= 1 and (c.hint["store"] or (c.distinct and not c.hint.is_telling))]
    steady.sort(key=lambda column: -column.hint["store"])
    return replace(arrangement, watched=tuple(column.index for column in steady[:MOST_WATCHED]))


def _as_wide(sheet: Sheet, sample: Sample, settings: Settings) -> Arrangement | None:
    formats = settings.formats
    if formats.header is not False and sample.header == numbered(len(sample.columns), sample.header.line):
        first = find_header(sheet, set())
        # Products may be headed by their numbers. A row of marks cannot be their header, as it repeats itself.
        if len(set(first.cells)) == len(first.cells):
            sample = Sample.of(sheet, first)
    products = wide.product_columns(sample, settings.columns)
    if not products or not (formats.shape == "wide" or wide.is_wide(sample, products)):
        return None
    others = wide.without(sample, products)
    if formats.shape != "wide" and len(others.columns) > 1:
        # Quantities, discounts and flags can pass for marks, but then the other columns make baskets by themselves.
        lines = _assigned(others, settings)
        if makes_baskets(lines) and lines.receipts.size > 1.2 and lines.found["product"].distinct > len(products):
            return None
    roles = _assigned(others, settings, row_is_basket=True)
    if unused := [c.heading for c in roles.free if column_key(c.heading) not in wide.INDEX_KEYS]:
        roles.notes.append(f"These columns are not taken as products: {listing(unused)}.")
    return _arranged(sheet, "wide", roles)


def _as_baskets(sheet: Sheet, block: baskets.Block, settings: Settings, *doubts: Doubt) -> Arrangement:
    roles = _assigned(block.others, settings, row_is_basket=True)
    if block.beside and block.beside.keys() & {"amount", "price"}:
        roles.found.pop("total", None)
    if roles.wants("receipt") and (repeating := baskets.repeating_id(block)):
        roles.give("receipt", repeating)
    if line := block.sample.header.line:
        roles.notes.append(f"The baskets are taken to start below line {line}.")
    if unused := [column for column in roles.free if column.kind != "blank"]:
        shown = listing(column.heading or column.index + 1 for column in unused)
        roles.notes.append(f"These columns are not taken as products: {shown}.")
    roles.doubts += [*doubts, *_unbelievable_baskets(block, settings)]
    arrangement = _arranged(sheet, "baskets", roles)
    beside = block.beside or {}
    others = frozenset(c.index for c in block.sample.columns if c not in block.items)
    return replace(arrangement, header=block.sample.header, others=others, beside=beside)


def _unbelievable_baskets(block: baskets.Block, settings: Settings) -> list[Doubt]:
    first, *rest = (column for column in block.items if column is block.items[0] or column.kind != "blank")
    if block.sample.rows < 10:
        return []
    if not rest and settings.formats.list_separator is None:
        inner = [separator for separator in ",;| " if first.share(re.escape(separator)) > 0.15]
        choices = (Choice("formats", "list_separator", separator) for separator in ("", *inner[:1]))
        return [Doubt("Every basket has one product.", tuple(choices))]
    if rest and first.distinct > 0.95 * block.sample.rows and rest[0].distinct < 0.6 * rest[0].counts.total():
        cause = f"The first product of each basket, such as {first.examples[0]!r}, is in no other."
        return [Doubt(f"{cause} If it is an id, give it a cell of its own.")]
    return []


def _is_one_column_of_names(block: baskets.Block) -> bool:
    return len(block.sample.columns) == 1 and block.items[0].distinct < block.sample.rows


def _arranged(sheet: Sheet, shape: Shape, roles: Assignment) -> Arrangement:
    header = roles.sample.header
    columns = {role: roles.found[role].index for role in Columns.model_fields if role in roles.found}
    if shape != "baskets":
        refuse_twins(header.cells, {role: i for role, i in columns.items() if header.cells[i]}, header.line)
    if "receipt" in columns:
        columns.pop("customer", None)
    return Arrangement(
        sheet,
        shape,
        header,
        columns,
        others=frozenset(column.index for column in roles.sample.columns),
        blanks=PLACEHOLDERS | {"0.00", "0,00"},
        list_separator=roles.list_separator,
        carried=frozenset(roles.carried),
        by_values=frozenset(roles.by_values & columns.keys()),
        doubts=tuple(roles.doubts),
        pending=roles.pending,
        notes=tuple(roles.notes),
    )


def _require_named(roles: Assignment) -> None:
    needed = ["product", "receipt", "store", "date", "till"]
    needed += [] if roles.found.keys() & {"amount", "price", "total"} else ["amount", "price", "total"]
    for role in needed:
        if (name := getattr(roles.named, role)) and role not in roles.found:
            remedy = f"Correct the file, or `{role}` under [columns]. {suggest(name, roles.sample.header.cells)}"
            raise InputError(f"there is no {role} column {name!r}", place=_place(roles), remedy=remedy)


def _refusal(roles: Assignment, block: baskets.Block | None) -> InputError:
    headings = roles.sample.header.cells
    missing = [] if "product" in roles.found else ["product"]
    if not roles.found.keys() & {"receipt", "customer"} and not roles.clock:
        missing.append("receipt")
    missing = missing or ["receipt"]
    if roles.found.keys() & {"product", "receipt"} or roles.named.product:
        try:
            _require_named(roles)
        except InputError as error:
            return NotALog(error.cause, place=error.place, remedy=error.remedy)
    if rounded := _rounded(roles, missing):
        cause = (
            f"{rounded.heading!r} holds long numbers that a spreadsheet has rounded, such as {rounded.examples[0]!r}"
        )
        return NotALog(cause, place=_place(roles), remedy="Export it again with that column as text")
    has_header = roles.sample.header != numbered(len(headings), roles.sample.header.line)
    among = f"among {listing((heading[:40] for heading in headings), 12)}" if has_header else "and there is no header"
    cause = f"no {' or '.join(missing)} column is recognised{' ' if has_header else ', '}{among}"
    flags = " ".join(f"--column {role}={'NAME' if has_header else 'NUMBER'}" for role in missing)
    remedy = f"If the log has one, name it with `{flags}` (in aislewise.toml, under [columns])"
    if block and len(block.items) > 1 and all(c.is_words and not c.hint.is_telling for c in block.items if c.filled):
        remedy += f". If each row is a basket, pass {how_to_set(Choice('formats', 'shape', 'baskets'))}"
    for doubt in roles.doubts:
        if doubt.choices[0].key == "list_separator":
            remedy += f". If a cell lists a basket's products, pass {how_to_set(doubt.choices[1])}"
    return NotALog(cause, place=_place(roles), remedy=remedy)


def _rounded(roles: Assignment, missing: list[str]) -> Column | None:
    return next((c for c in roles.free if c.kind == "rounded" and any(c.hint[role] for role in missing)), None)


def _place(roles: Assignment) -> str:
    return f"line {roles.sample.header.line}" if roles.sample.header.line else "header"
