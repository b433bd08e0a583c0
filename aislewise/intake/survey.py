"""A first pass over a user's logs, in little memory: how they are written, and what they sell."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import polars as pl

from aislewise.intake.catalogue import Exclusions
from aislewise.intake.days import AmbiguousDates
from aislewise.intake.export import Export
from aislewise.intake.lines import LINE_SCHEMA, LineReader
from aislewise.intake.log import described, matched_by_name
from aislewise.settings import Settings
from aislewise.tables.text import TextSheet


@dataclass(frozen=True, eq=False)
class Survey:
    settings: Settings
    exports: list[Export]
    products: pl.DataFrame
    """As `described`, with ``lines`` and ``sales``. Overlapping exports count twice here."""
    stores: list[str]

    @classmethod
    def of(cls, logs: Sequence[Path], settings: Settings, listed: pl.DataFrame | None) -> "Survey":
        """One log's dates may settle the order of another's."""
        exclusions, stores = Exclusions.of(settings.intake.exclude, listed), set[str]()
        sold = _by_product(LINE_SCHEMA.to_frame().with_columns(lines=pl.lit(0, pl.Int64)))
        exports, ambiguous = [], None
        for path in logs:
            export = Export(path, settings)
            try:
                for frame in export.lines():
                    kept = frame.filter(pl.col("flaw").is_null() & exclusions.reasons(frame).is_null())
                    stores.update(kept["store"].unique())
                    sold = _by_product(pl.concat([sold, kept.with_columns(lines=pl.lit(1, pl.Int64))], how="diagonal"))
            except AmbiguousDates as error:
                ambiguous = ambiguous or error
            exports.append(export)
        survey = cls(settings, exports, sold, sorted(stores))
        if ambiguous:
            if not (order := survey.formats().get("date_order")):
                raise ambiguous
            formats = settings.formats.model_copy(update={"date_order": order})
            return cls.of(logs, settings.model_copy(update={"formats": formats}), listed)
        by_name = matched_by_name(exports[0], sold, listed)
        return cls.of(logs, by_name, listed) if by_name else survey

    @property
    def readers(self) -> list[LineReader]:
        return [reader for export in self.exports for reader in export.readers]

    def columns(self) -> dict[str, str]:
        """Those that every log has, by the first log's names, and those that the user gave."""
        found = [reader.arrangement.names for reader in self.readers]
        shared = {role: name for role, name in found[0].items() if all(role in names for names in found)}
        given = self.settings.columns.model_dump(exclude_none=True)
        return {
            role: name for role, _ in self.settings.columns if (name := given.get(role, shared.get(role))) is not None
        }

    def formats(self) -> dict[str, Any]:
        """What the logs agree on, and what the user gave."""
        sheets = [reader.arrangement.sheet for reader in self.readers]
        found: dict[str, set[Any]] = {
            "shape": {reader.arrangement.shape for reader in self.readers},
            "date_order": {reader.receipts.days.order_used for reader in self.readers},
            "decimal": {reader.numbers.proved_mark() for reader in self.readers},
            "encoding": {s.decoder.encoding for s in sheets if isinstance(s, TextSheet) and s.decoder.guessed},
        }
        agreed = {key: (values - {None}).pop() for key, values in found.items() if len(values - {None}) == 1}
        return agreed | self.settings.formats.model_dump(exclude_defaults=True)


def _by_product(lines: pl.DataFrame) -> pl.DataFrame:
    return described(lines).join(lines.group_by("product_key").agg(pl.sum("lines", "sales")), "product_key")
