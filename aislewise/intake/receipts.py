"""Which receipt each line is on. A receipt is known by its store, day, till and number."""

import numpy as np
import polars as pl

from aislewise.errors import InputError
from aislewise.intake import reasons
from aislewise.intake.arrangement import RECEIPT_ROLES, Arrangement
from aislewise.intake.block import Block
from aislewise.intake.days import Days
from aislewise.intake.keys import ROUNDED_ID, ROUNDED_NUMBER, clean_ids, clean_names, combined, number_keys, text_keys
from aislewise.intake.runs import for_each_row, run_starts
from aislewise.names import store_key
from aislewise.settings import Settings
from aislewise.tables.sheet import TOTALS
from aislewise.tables.typed import as_text

BASKET_LINES = 20_000
STORE_KEY_BYTES = 200


class Receipts:
    """Neighbouring lines mostly share a receipt, so only the first of each run is parsed."""

    def __init__(self, arrangement: Arrangement, settings: Settings, origin: str, notes: list[str]) -> None:
        """``origin`` tells this sheet from all others. It is part of a receipt only where a row is all there is."""
        self.arrangement, self.settings, self.origin = arrangement, settings, origin
        self.days = Days(arrangement, settings, notes)
        self.stores: set[str] = set()
        roles = arrangement.roles
        self.clean = clean_ids if settings.formats.is_exact else clean_names
        self.rounded = ROUNDED_ID if settings.formats.is_exact else ROUNDED_NUMBER
        self.number_role = "receipt" if "receipt" in roles else "line" if arrangement.row_is_basket else "customer"
        if self.number_role == "customer":
            self.number_role = "customer" if "customer" in roles else "time" if "time" in roles else "date"
            basket = "customer's lines" + " on one day" * ("date" in roles)
            basket = basket if "customer" in roles else "till's lines with one time stamp"
            notes.append(f"There is no receipt number, so a basket is one {basket}.")

    def read(self, raw: Block) -> pl.DataFrame:
        """For each line: ``store``, ``day``, ``receipt``, ``number``, and ``fault`` where it has no receipt."""
        roles, height = [role for role in RECEIPT_ROLES if role in raw], raw.frame.height
        starts = run_starts(*(raw.frame[role] for role in {*roles, self.number_role}))
        heads = raw.frame.select("line", *roles)[starts]
        heads = heads.with_columns(
            self.clean(raw.values[role]).gather(heads[role]) if role in raw.values else self.clean(as_text(heads[role]))
            for role in roles
        )
        if "store" in roles and self.settings.formats.store_case == "upper":
            heads = heads.with_columns(pl.col("store").str.to_uppercase())
        receipts = self._identify(heads, roles)
        self._check(heads.with_columns(receipts["fault"], key=receipts["receipt"], size=np.diff(starts, append=height)))
        run = for_each_row(np.arange(len(starts)), starts, height)
        if receipts["fault"].count():
            return receipts[run]
        return receipts.drop("fault")[run].with_columns(fault=pl.lit(None, pl.String))

    def _identify(self, heads: pl.DataFrame, roles: list[str]) -> pl.DataFrame:
        heads = heads.with_columns(blank=pl.all_horizontal(pl.col(roles).is_null()) if roles else False)
        if "store" not in roles:
            heads = heads.with_columns(store=pl.lit(self.settings.intake.default_store))
        day = pl.Series([None], dtype=pl.Date).new_from_index(0, heads.height)
        if "date" in roles:
            day = self.days.read(heads["date"], heads.get_column("time", default=None), heads["store"])
        number = heads[self.number_role].cast(pl.String)
        parts = [text_keys(heads["store"]), number_keys(day.to_physical()), text_keys(number)]
        if "till" in roles:
            parts.append(text_keys(heads["till"]))
        if self.number_role == "line":
            parts.append(np.repeat(text_keys(pl.Series([self.origin])), heads.height))
        heads = heads.with_columns(day=day, number=number)
        return heads.select(
            "store",
            "day",
            receipt=pl.Series(combined(*parts)),
            number=pl.lit(None, pl.String) if self.number_role == "customer" else pl.col("number"),
            fault=pl.lit(None, pl.String) if self._are_plain(heads, roles) else self._fault(roles),
            blank="blank",
        )

    def _are_plain(self, heads: pl.DataFrame, roles: list[str]) -> bool:
        """A quick test that most blocks pass. Headers and totals have no digit where the receipt's number is."""
        needed = ["store", "number", *(["day"] if "date" in roles else [])]
        if self.settings.intake.stores or any(heads[name].null_count() for name in needed):
            return False
        return not heads["number"].str.contains("^[^0-9]*$").any()

    def _fault(self, roles: list[str]) -> pl.Expr:
        names, wanted = self.arrangement.names, self.settings.intake.stores
        labels = [pl.col(role).str.contains(TOTALS) for role in roles if role != "time"]
        dated = pl.col("date").is_not_null() if "date" in roles else pl.lit(False)
        return (
            pl.when((pl.col("number") == names.get(self.number_role, "")) & ~pl.col("number").str.contains("[0-9]"))
            .then(pl.lit(reasons.REPEATED_HEADER))
            .when(pl.any_horizontal(False, *labels) & (pl.col("day").is_null() | pl.col("number").str.contains(TOTALS)))
            .then(pl.lit(reasons.TOTALS_ROW))
            .when(pl.col("number").is_null())
            .then(pl.lit(reasons.NO_RECEIPT))
            .when(pl.col("store").is_null())
            .then(pl.lit(reasons.NO_STORE))
            .when(~pl.col("store").is_in(wanted) if wanted else False)
            .then(pl.lit(reasons.OTHER_STORE))
            .when(pl.col("day").is_null() & ("date" in roles))
            .then(pl.when(dated).then(pl.lit(reasons.UNREADABLE_DATE)).otherwise(pl.lit(reasons.NO_DATE)))
        )

    def _check(self, heads: pl.DataFrame) -> None:
        if heads["fault"].count():
            heads = heads.filter(pl.col("fault").is_null())
        if "receipt" in heads.columns:
            refuse_rounded_ids(heads, "receipt", self.rounded)
        for store in heads["store"].unique() if "store" in heads.columns else ():
            self.stores.add(store)
            if len(store) * 12 > STORE_KEY_BYTES and len(store_key(store).encode()) > STORE_KEY_BYTES:
                line = heads.filter(pl.col("store") == store)["line"][0]
                cause = f"the store id is longer than the limit of {STORE_KEY_BYTES} bytes as a file name"
                raise InputError(cause, place=f"line {line}", remedy="Check `store` under [columns]")
        # Receipts that share the low bits of their keys are summed together, which is quicker and clears most blocks.
        low_bits = heads["key"].to_numpy().astype(np.uint16)
        if np.bincount(low_bits, heads["size"].to_numpy()).max(initial=0) <= BASKET_LINES:
            return
        sizes = heads.group_by("key").agg(pl.col("size").sum(), pl.col("line").min())
        for _, _, line in sizes.filter(pl.col("size") > BASKET_LINES).sort("line").head(1).iter_rows():
            cause = f"the receipt that starts here has more than the limit of {BASKET_LINES:,} lines"
            raise InputError(cause, place=f"line {line}", remedy="Check that `receipt` under [columns] is right")


def refuse_rounded_ids(frame: pl.DataFrame, role: str, pattern: str) -> None:
    for line, text in frame.filter(pl.col(role).str.contains(pattern)).select("line", role).head(1).iter_rows():
        cause = f"the {role} {text!r} is a long number that a spreadsheet has rounded, so it may stand for several"
        raise InputError(cause, place=f"line {line}", remedy="Export it again with that column as text")
