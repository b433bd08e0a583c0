"""A sheet's rows as lines: typed, on their receipts, and with the reason if they are no picks."""

from collections import Counter
from collections.abc import Iterator

import polars as pl

from aislewise.errors import InputError, listing
from aislewise.intake import reasons
from aislewise.intake.amounts import LARGEST, NUMBER_ROLES, Numbers
from aislewise.intake.arrangement import Arrangement
from aislewise.intake.bad_cells import USUAL_SHARE, BadCells
from aislewise.intake.doubts import Choice, Doubt
from aislewise.intake.keys import PLACEHOLDERS, are_placeholders, by_value, clean_ids, distinct, fold, text_keys
from aislewise.intake.reasons import UNREADABLE_DATE
from aislewise.intake.receipts import Receipts, refuse_rounded_ids
from aislewise.intake.totals import NOTE, Totals
from aislewise.intake.values import NO
from aislewise.settings import Settings
from aislewise.tables.sheet import FOOTER, TOTALS
from aislewise.tables.typed import as_text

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
_LACKING = {
    reasons.NO_PRODUCT: "product",
    reasons.NO_RECEIPT: "receipt",
    reasons.NO_DATE: "date",
    reasons.NO_STORE: "store",
}
_NO_PRODUCTS = ("unknown", "error")


class LineReader:
    def __init__(self, arrangement: Arrangement, settings: Settings, origin: str, notes: list[str]) -> None:
        self.arrangement, self.settings, self.notes = arrangement, settings, notes
        self.receipts = Receipts(arrangement, settings, origin, notes)
        self.numbers = Numbers(arrangement, settings.formats.decimal)
        self._is_exact = settings.formats.is_exact
        self._statuses = reasons.status_reasons(settings.intake.statuses, is_exact=self._is_exact)
        self._strange_statuses: set[str] = set()
        limit = settings.formats.max_bad_share
        self._bad = BadCells((0 if self._is_exact else USUAL_SHARE) if limit is None else limit)
        self._totals = Totals(arrangement.row_is_basket, DECIMALS)
        self._watched: dict[int, set[str]] = {column: set() for column in arrangement.watched}
        self.doubts = list(arrangement.doubts)
        notes += [*arrangement.notes, *[NOTE] * ("total" in arrangement.roles)]

    def read(self, frames: Iterator[pl.DataFrame]) -> Iterator[pl.DataFrame]:
        """``flaw`` is why the file itself sets a line aside. Lines that are on no receipt have a null ``store``."""
        last, read, lacking = None, 0, Counter[str]()
        for raw in frames:
            if raw.height:
                last, lines = raw.tail(1), self._lines(raw)
                self._watch(raw)
                read += lines.height
                lacking.update(dict(lines["flaw"].drop_nulls().value_counts().rows()))
                yield lines
        width = len(self.arrangement.header.cells)
        if last is not None and self.arrangement.sheet.ends_mid_line and 0 < last["cells"][0] < width:
            raise self._ragged(last["line"][0], last["cells"][0])
        self._bad.refuse_too_many(read)
        self.notes += filter(None, [self._bad.remark()])
        self._doubt_losses(read, lacking)
        if self._strange_statuses:
            self.notes.append(
                f"Lines with the status {listing(sorted(self._strange_statuses))} count as sales. If they are not, "
                "list them under [intake.statuses]."
            )

    def _doubt_losses(self, read: int, flaws: Counter[str]) -> None:
        """Many lines set aside mean a wrong column more often than a bad export."""
        names, named = self.arrangement.names, self.settings.columns
        marks = {reason: role for role, reason in reasons.FLAGS.items() if role in names}
        for reason, role in (_LACKING | marks).items():
            if flaws[reason] > max(1, read / (5 if reason in _LACKING else 2)) and role in names:
                cause = f"Over a fifth of the lines are set aside as {reason!r}, going by {names[role]!r}."
                if self._is_exact or getattr(named, role):
                    self.notes.append(f"{cause} Check [columns].")
                else:
                    values = (names[role], *([""] if role not in ("product", "receipt") else []))
                    self.doubts.append(Doubt(cause, tuple(Choice("columns", role, value) for value in values)))
        if not read and self.arrangement.shape != "lines" and len(self.arrangement.sheet.sample) > 2:
            self.doubts.append(Doubt("The sheet has rows, but no product is found in any of them."))
        furniture = flaws[reasons.TOTALS_ROW] + flaws[reasons.REPEATED_HEADER] + flaws[reasons.OTHER_STORE]
        if flaws.total() == read > furniture + 2 and not self.doubts and not self._is_exact:
            self.doubts.append(
                Doubt(f"Every line is set aside, most as {flaws.most_common(1)[0][0]!r}. Check [columns].")
            )

    def _watch(self, raw: pl.DataFrame) -> None:
        """A long log may be sorted by store, so that the sample shows only one."""
        for column, seen in list(self._watched.items()):
            cells = raw[f"watched {column}"]
            heading = self.arrangement.header.cells[column]
            seen.update(
                as_text(cells.head(1) if (cells == cells[0]).all() else cells.unique()).drop_nulls().str.strip_chars()
            )
            if len(values := sorted(seen - {"", heading})) > 1:
                cause = f"{heading!r} ({listing(values[:3])}) could be the store, and the log is read as one store."
                self.doubts.append(Doubt(cause, (Choice("columns", "store", ""), Choice("columns", "store", heading))))
                del self._watched[column]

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

    def _lines(self, raw: pl.DataFrame) -> pl.DataFrame:
        self._refuse_ragged(raw)
        receipts = self.receipts.read(raw)
        values, codes = distinct(as_text(raw["product"]))
        products = clean_ids(values)
        if products.str.contains(self.receipts.rounded).any():
            refuse_rounded_ids(raw.with_columns(product=products.gather(codes)), "product", self.receipts.rounded)
        numeric = (*NUMBER_ROLES, "pick") if self.settings.intake.pick_order else NUMBER_ROLES
        numbers = [self.numbers.read(raw[role]) for role in numeric if role in raw.columns]
        lines = receipts.with_columns(
            *numbers,
            *(by_value(as_text(raw[role]), self.receipts.clean) for role in DESCRIPTIONS if role in raw.columns),
            raw["line"],
            raw["cells"],
            product=products.gather(codes),
            product_key=pl.Series(text_keys(fold(products))).gather(codes),
            marked=self._marked(raw, products, codes),
        )
        if lines["fault"].null_count() < lines.height or products.null_count():
            lines = self._without_furniture(lines)
        return self._with_meaning(self._with_bad_cells_marked(lines, raw, [column.name for column in numbers]))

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

    def _marked(self, raw: pl.DataFrame, products: pl.Series, codes: pl.Series) -> pl.Expr:
        """The reason that the status, the flags or the product's name give. ``codes`` index ``products``."""

        def from_status(values: pl.Series) -> pl.Series:
            keys = {value: reasons.status_key(value) for value in values}
            strange = (v for v, key in keys.items() if key not in self._statuses and key not in reasons.SALE_WORDS)
            self._strange_statuses |= set(strange) - {self.arrangement.names["status"]}
            return pl.Series([self._statuses.get(key) for key in keys.values()], dtype=pl.String)

        def is_set(values: pl.Series) -> pl.Series:
            return ~values.str.strip_chars().str.to_lowercase().is_in([*NO, "none", "0.00", "0,00", *unset])

        def from_name(names: pl.Series) -> pl.Series:
            return (
                names.str.extract(reasons.MARK_IN_NAME)
                .str.to_lowercase()
                .replace_strict(self._statuses, default=None, return_dtype=pl.String)
            )

        unset = () if self._is_exact else (*PLACEHOLDERS, "0000-00-00", "0000-00-00 00:00:00", "não", "nao", "nej")

        marks: list[pl.Expr] = [
            pl.when(by_value(as_text(raw[role]), is_set)).then(pl.lit(reason))
            for role, reason in reasons.FLAGS.items()
            if role in raw.columns
        ]
        if "status" in raw.columns:
            marks.append(pl.lit(by_value(as_text(raw["status"]), from_status)))
        if not self._is_exact:
            if products.str.contains(reasons.MARK_IN_NAME).any():
                marks.append(pl.lit(from_name(products).gather(codes)))
            if "name" in raw.columns and (names := as_text(raw["name"])).str.ends_with(")").any():
                marks.append(pl.lit(by_value(names, from_name)))
            if (placeholders := are_placeholders(products, *_NO_PRODUCTS)).any():
                marks.append(pl.when(placeholders.gather(codes)).then(pl.lit(reasons.NO_PRODUCT)))
        return pl.coalesce(marks) if marks else pl.lit(None, pl.String)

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
        flaw = lines["fault"].clone().scatter(flawed, lines[flawed].select(why).to_series())
        return lines.select(
            pl.when(pl.col("fault").is_null()).then("store").alias("store") if lines["fault"].count() else "store",
            *("day", "receipt", "number", "line", "product", "product_key", "units", "sales"),
            *(role for role in DESCRIPTIONS if role in lines.columns),
            *([optional("pick").cast(pl.Int64, strict=False)] if "pick" in lines.columns else []),
            flaw=flaw,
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

    def _with_bad_cells_marked(self, lines: pl.DataFrame, raw: pl.DataFrame, numbers: list[str]) -> pl.DataFrame:
        counted = pl.col("fault").is_null() & pl.col("product").is_not_null()
        tests = {role: counted & (pl.col(role).abs() > LARGEST) for role in numbers}  # NaN is larger than all
        wrong = lines.select(**tests, date=pl.col("fault") == UNREADABLE_DATE)
        if not any(column.any() for column in wrong):
            return lines
        wrong = wrong.fill_null(False)
        days = self.receipts.days
        if wrong["date"].any():
            dates = raw.select("line", as_text(raw["date"]).str.strip_chars()).filter(
                pl.col("line").is_in(lines["line"].filter(wrong["date"]).implode())
            )
            for line, text in dates.unique("date", keep="first", maintain_order=True).iter_rows():
                if days.fits_another_order(text):  # then the dates that do fit are wrong too
                    raise self._bad_cell("date", line, text)
        is_bad = wrong.select(pl.any_horizontal(pl.all())).to_series()
        at = is_bad.arg_true()[0]
        role, line = next(column.name for column in wrong if column[at]), lines["line"][at]
        text = raw.filter(pl.col("line") == line)[role][int((lines["line"].head(at) == line).sum())]
        self._bad.add(int(is_bad.sum()), self._bad_cell(role, line, str(text).strip()))
        return lines.with_columns(
            *(pl.when(~wrong[role]).then(role).alias(role) for role in numbers),
            marked=pl.coalesce("marked", pl.when(is_bad).then(pl.lit(reasons.UNREADABLE_NUMBER))),
        )

    def _bad_cell(self, role: str, line: int, text: str) -> InputError:
        order = self.receipts.days.order_used
        kind = "a number" if role != "date" else f"a date in the order {order!r}" if order else "a date"
        place = f"line {line}, column {self.arrangement.names.get(role, role)!r}"
        return InputError(
            f"{text!r:.40} is not {kind}", place=place, remedy="Correct it, or check [columns] and [formats]"
        )
