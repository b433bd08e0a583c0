"""A sheet's rows as lines: typed, on their receipts, and with the reason if they are no picks."""

from collections.abc import Iterator

import polars as pl

from aislewise.errors import InputError
from aislewise.intake import reasons
from aislewise.intake.ahead import ahead
from aislewise.intake.amounts import NUMBER_ROLES, Numbers
from aislewise.intake.arrangement import Arrangement
from aislewise.intake.bad_cells import BadCells
from aislewise.intake.block import Block
from aislewise.intake.keys import clean_ids
from aislewise.intake.marking import Marking
from aislewise.intake.reasons import UNREADABLE_DATE
from aislewise.intake.receipts import Receipts, refuse_rounded_ids
from aislewise.intake.spellings import Spellings
from aislewise.intake.totals import NOTE, Totals
from aislewise.intake.watch import Watch
from aislewise.settings import Settings
from aislewise.settings.intake import DateOrder
from aislewise.tables.sheet import FOOTER, TOTALS

LINE_SCHEMA = pl.Schema(
    {
        "store": pl.String(),
        "day": pl.Date(),
        "receipt": pl.UInt64(),
        "number": pl.String(),
        "product_key": pl.UInt64(),
        "product": pl.String(),
        "name": pl.String(),
        "subcategory": pl.String(),
        "category": pl.String(),
        "units": pl.Float64(),
        "sales": pl.Float64(),
        "pick": pl.Int64(),
        "sheet": pl.UInt16(),
        "line": pl.Int64(),
        "flaw": pl.String(),
    }
)
"""Frames of lines leave out the columns that their log lacks."""
DESCRIPTIONS = ("name", "subcategory", "category")
DECIMALS = 6
"""Amounts and their sums are rounded to this, so that neither a file's form nor the order of adding shows."""
_SHAPES = {"lines": "one row a line", "baskets": "one row a basket", "wide": "one column a product"}
_WITHOUT = {
    "store": "none: the log is one store",
    "date": "none: the log is one period",
    "amount": "none: models that need revenue will not run",
}
_NEEDED = ("store", "date", "till", "receipt", "customer", "product", *NUMBER_ROLES)


class LineReader:
    def __init__(
        self, arrangement: Arrangement, settings: Settings, origin: str, notes: list[str], spellings: Spellings
    ) -> None:
        self.arrangement, self.settings, self.notes, self.spellings = arrangement, settings, notes, spellings
        self.receipts = Receipts(arrangement, settings, origin, notes)
        self.numbers = Numbers(arrangement, settings.formats.decimal, is_exact=settings.formats.is_exact)
        self.doubts = list(arrangement.doubts)
        self._marking = Marking(arrangement.names.get("status"), settings)
        self._bad = BadCells(arrangement.names, self.receipts.days, settings.formats)
        self._totals = Totals(arrangement.row_is_basket, DECIMALS)
        notes += [*arrangement.notes, *[NOTE] * ("total" in arrangement.roles)]

    def read(self, blocks: Iterator[Block]) -> Iterator[pl.DataFrame]:
        """``flaw`` is why the file itself sets a line aside. Lines that are on no receipt have a null ``store``.

        Beside the columns of `LINE_SCHEMA`, each line has the number of its product's ``spelling``.
        """
        last, watch = None, Watch(self.arrangement, self.settings)
        for raw, receipts, date_order in ahead(self._on_receipts(ahead(blocks))):
            last, lines = raw.frame.tail(1), self._lines(raw, receipts, date_order)
            watch.see(raw, lines)
            yield lines
        width = len(self.arrangement.header.cells)
        if last is not None and self.arrangement.sheet.ends_mid_line and 0 < last["cells"][0] < width:
            raise self._ragged(last["line"][0], last["cells"][0])
        self._bad.refuse_too_many(watch.read)
        doubts, notes = watch.findings()
        self.doubts += doubts
        self.notes += [*self._bad.notes(), *notes, *self._marking.notes()]

    def description(self) -> list[tuple[str, str]]:
        """How the sheet was read, for people."""
        arrangement, sheet, names = self.arrangement, self.arrangement.sheet, self.arrangement.names
        form = sheet.form
        if sheet.decoder and form == "text":
            form = f"{sheet.decoder.encoding} text, separated by {sheet.separator!r}"
        listed = f"one row a basket, its products separated by {arrangement.list_separator!r}"
        rows = [("file", form), ("shape", listed if arrangement.list_separator else _SHAPES[arrangement.shape])]
        for role, name in names.items():
            how = ", by its values" * (role in arrangement.by_values)
            rows.append((role, f"column {name!r}{how}" + ", carried down" * (role in arrangement.carried)))
        given = {"amount" if role in ("price", "total") else role for role in names}
        rows += [(role, text) for role, text in _WITHOUT.items() if role not in given]
        found = {"date order": self.receipts.days.order_used, "decimal mark": self.numbers.proved_mark()}
        return rows + [(what, value) for what, value in found.items() if value]

    def _on_receipts(self, blocks: Iterator[Block]) -> Iterator[tuple[Block, pl.DataFrame, DateOrder | None]]:
        """Each block that has rows, the receipt of each row, and the order of dates as it is known by then."""
        for raw in blocks:
            if raw.frame.height:
                self._refuse_ragged(raw.frame)
                yield raw, self.receipts.read(raw), self.receipts.days.order_used

    def _lines(self, raw: Block, receipts: pl.DataFrame, date_order: DateOrder | None) -> pl.DataFrame:
        values, codes = raw.distinct("product")
        products = clean_ids(values)
        if products.str.contains(self.receipts.rounded).any():
            refuse_rounded_ids(raw.frame.with_columns(product=products.gather(codes)), "product", self.receipts.rounded)
        numeric = (*NUMBER_ROLES, "pick") if self.settings.intake.pick_order else NUMBER_ROLES
        numbers = [self.numbers.read_column(raw, role) for role in numeric if role in raw]
        lines = receipts.with_columns(
            *numbers,
            *(raw.by_value(role, self.receipts.clean) for role in DESCRIPTIONS if role in raw),
            *raw.frame.select("line", "cells"),
            *(column.gather(codes) for column in self.spellings.numbered(products)),
            product=products.gather(codes),
            marked=self._marking.reason(raw, products, codes),
        )
        if lines["fault"].null_count() < lines.height or products.null_count():
            lines = self._without_furniture(lines)
        return self._with_meaning(self._bad.marked(lines, raw, [column.name for column in numbers], date_order))

    def _without_furniture(self, lines: pl.DataFrame) -> pl.DataFrame:
        """Drops blank rows, and tells totals and remarks from lines that lack something."""
        fault, product = pl.col("fault"), pl.col("product")
        valued = [pl.col(role).is_not_null() for role in NUMBER_ROLES if role in lines.columns]
        lines = lines.filter(~pl.col("blank") | product.is_not_null() | pl.any_horizontal(False, *valued))
        remark = (pl.col("cells") == 0) | product.str.contains(TOTALS) | product.str.contains(f"^(?:{FOOTER.pattern})")
        return lines.with_columns(
            fault=pl.when(fault.is_not_null() & (fault != reasons.OTHER_STORE) & remark)
            .then(pl.lit(reasons.TOTALS_ROW))
            .when((fault == UNREADABLE_DATE) & product.is_null())
            .then(pl.lit(reasons.NO_PRODUCT))
            .otherwise(fault)
        )

    def _with_meaning(self, lines: pl.DataFrame) -> pl.DataFrame:
        def optional(role: str) -> pl.Expr:
            return pl.col(role).fill_nan(None) if role in lines.columns else pl.lit(None, pl.Float64)

        units = optional("quantity").fill_null(1.0)
        sales = optional("amount") if "amount" in lines.columns else optional("price") * units
        lines = lines.with_columns(units=units.round(DECIMALS), sales=sales.round(DECIMALS))
        if "total" in lines.columns:
            lines = lines.with_columns(sales=self._totals.shared(lines).round(DECIMALS))
        flaws = [
            (pl.col("product").is_null(), reasons.NO_PRODUCT),
            (pl.col("units") < 0, reasons.RETURN),
            (pl.col("units") == 0, reasons.ZERO_QUANTITY),
            (pl.col("sales") < 0, reasons.NEGATIVE_AMOUNT if "quantity" in lines.columns else reasons.RETURN),
        ]
        # Few lines have a flaw, and choosing among texts is slow.
        told = pl.col("fault").is_not_null() | pl.col("marked").is_not_null()
        flawed = lines.select(pl.arg_where(pl.any_horizontal(told, *(test for test, _ in flaws)))).to_series()
        why = pl.coalesce("fault", "marked", *(pl.when(test).then(pl.lit(reason)) for test, reason in flaws))
        found = lines[flawed].select(why).to_series()
        return lines.select(
            pl.when(pl.col("fault").is_null()).then("store").alias("store") if lines["fault"].count() else "store",
            *("day", "receipt", "number", "line", "product", "product_key", "spelling", "units", "sales"),
            *(role for role in DESCRIPTIONS if role in lines.columns),
            *([optional("pick").cast(pl.Int64, strict=False)] if "pick" in lines.columns else []),
            flaw=found.clear(lines.height).scatter(flawed, found),
        )

    def _refuse_ragged(self, raw: pl.DataFrame) -> None:
        """A row with cells too many or too few has its values in the wrong columns."""
        width, cells = len(self.arrangement.header.cells), pl.col("cells")
        if raw["cells"].min() == raw["cells"].max() == width:
            return
        lacking = pl.any_horizontal(pl.col(role).is_null() for role in _NEEDED if role in raw.columns)
        for line, count in raw.filter((cells > width) | (lacking & (cells > 1))).select("line", "cells").iter_rows():
            raise self._ragged(line, count)

    def _ragged(self, line: int, cells: int) -> InputError:
        width, separator = len(self.arrangement.header.cells), self.arrangement.sheet.separator
        remedy = f"Put quotes round any cell that holds {separator!r}" if cells > width else "Complete or remove it"
        return InputError(f"the row has {cells} cells, and the header has {width}", place=f"line {line}", remedy=remedy)
