"""A first pass over a user's logs, in little memory: how they are written, and what they sell."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import polars as pl

from aislewise.intake.arrangement import headings_key
from aislewise.intake.catalogue import Exclusions
from aislewise.intake.days import AmbiguousDates
from aislewise.intake.doubts import Doubt, store_spelling_doubts
from aislewise.intake.export import Export
from aislewise.intake.lines import LINE_SCHEMA, LineReader
from aislewise.intake.log import described, matched_by_name
from aislewise.settings import Settings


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
            return cls.of(logs, settings.with_keys("formats", date_order=order), listed)
        by_name = matched_by_name(exports[0], sold, listed)
        return cls.of(logs, by_name, listed) if by_name else survey

    @property
    def readers(self) -> list[LineReader]:
        return [reader for export in self.exports for reader in export.readers]

    @property
    def doubts(self) -> list[Doubt]:
        own = dict.fromkeys(doubt for export in self.exports for doubt in export.doubts)
        return [*own, *store_spelling_doubts(self.stores, self.settings.formats)]

    @property
    def _doubted(self) -> set[str]:
        """The keys that stay out of the settings, since setting one settles its doubt."""
        return {choice.key for doubt in self.doubts for choice in doubt.choices}

    def columns(self) -> dict[str, str]:
        """Those that every log has beyond doubt, by the first log's names, and those that the user gave."""
        first, *others = (reader.arrangement for reader in self.readers)
        shared = {
            role: name
            for role, name in first.names.items()
            if role not in self._doubted
            and all(other.names.get(role) == name or role in other.names.keys() - other.by_values for other in others)
        }
        given = self.settings.columns.model_dump(exclude_none=True)
        return {
            role: name for role, _ in self.settings.columns if (name := given.get(role, shared.get(role))) is not None
        }

    def guessed(self) -> dict[str, dict[str, str]]:
        """For each set of headings, what `columns` leaves open and a later export could decide otherwise."""
        named, guessed = self.columns(), dict[str, dict[str, str]]()
        for arrangement in (reader.arrangement for reader in self.readers if not self.settings.formats.is_exact):
            names = arrangement.names
            own = {role: name for role, name in names.items() if role in self._doubted | arrangement.by_values}
            if arrangement.shape == "lines" and len(names) < len(arrangement.header.cells):
                own |= {role: "" for role in ("store", "date", "till", "receipt") if role not in names}
            if own := {role: name for role, name in own.items() if role not in named}:
                guessed.setdefault(headings_key(arrangement.header), own)
        return guessed

    def formats(self) -> dict[str, Any]:
        """What the logs agree on, and what the user gave."""
        sheets = [reader.arrangement.sheet for reader in self.readers]
        found: dict[str, set[Any]] = {
            "shape": {reader.arrangement.shape for reader in self.readers},
            "date_order": {reader.receipts.days.order_used for reader in self.readers},
            "decimal": {reader.numbers.proved_mark() for reader in self.readers},
            "encoding": {
                s.decoder.encoding for s in sheets if s.decoder and s.decoder.guessed and not s.decoder.is_unsure
            },
        }
        agreed = {key: (values - {None}).pop() for key, values in found.items() if len(values - {None}) == 1}
        if len(separators := {reader.arrangement.list_separator for reader in self.readers}) == 1:
            agreed["list_separator"] = separators.pop()
        agreed = {"reading": 2} | {key: value for key, value in agreed.items() if value and key not in self._doubted}
        return agreed | self.settings.formats.model_dump(exclude_defaults=True)


def _by_product(lines: pl.DataFrame) -> pl.DataFrame:
    return described(lines).join(lines.group_by("product_key").agg(pl.sum("lines", "sales")), "product_key")
