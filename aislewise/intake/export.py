"""Reading one export: every sheet in it that is a log."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

import polars as pl

from aislewise.errors import InputError
from aislewise.intake.arrangement import Arrangement, NotALog
from aislewise.intake.doubts import Choice, Doubt
from aislewise.intake.exact_reading import arrange_exactly
from aislewise.intake.lines import LineReader
from aislewise.intake.shapes import arrange
from aislewise.intake.spellings import Spellings
from aislewise.settings import Settings
from aislewise.tables.sheet import Sheet
from aislewise.tables.source import open_sheets

BULK_BYTES = 48 << 20
"""From this much text on, the quick parser saves more time than it takes to load."""


class Export:
    """``readers``, ``notes`` and ``doubts`` say how the file was read, once `lines` has been gone through."""

    def __init__(
        self, path: Path, settings: Settings, origin: str = "", label: str | None = None, delivered_bytes: int = 0
    ) -> None:
        """``origin`` is the file's digest, and ``label`` what messages call it.

        ``delivered_bytes`` is the size of all the files that are read along with it.
        """
        self.delivered_bytes = delivered_bytes
        self.path, self.settings, self.origin, self.label = path, settings, origin, label or str(path)
        self.readers: list[LineReader] = []
        self._notes: list[str] = []

    @property
    def notes(self) -> list[str]:
        return list(dict.fromkeys(self._notes))

    @property
    def doubts(self) -> list[Doubt]:
        return list(dict.fromkeys(doubt for reader in self.readers for doubt in reader.doubts))

    @property
    def ends_mid_line(self) -> bool:
        return any(reader.arrangement.sheet.ends_mid_line for reader in self.readers)

    def lines(self, spellings: Spellings | None = None) -> Iterator[pl.DataFrame]:
        """A few hundred thousand at a time, as `LineReader.read` gives them, with the number of their ``sheet``."""
        spellings = spellings or Spellings()
        for number, arrangement in enumerate(self._logs()):
            sheet = arrangement.sheet
            reader = LineReader(arrangement, self.settings, f"{self.origin} {number}", self._notes, spellings)
            self.readers.append(reader)
            with self._naming(sheet):
                for frame in reader.read(arrangement.blocks()):
                    yield frame.with_columns(sheet=pl.lit(number, pl.UInt16))
            if sheet.decoder and sheet.decoder.is_unsure and not self.settings.formats.is_exact:
                pages = dict.fromkeys((sheet.decoder.encoding, "cp932", "gb18030", "cp949", "cp950", "cp1251"))
                cause = f"The text is read as {sheet.decoder.encoding}, but has too few words to be sure of that."
                fitting = [page for page in pages if sheet.decoder.could_be(page)]
                reader.doubts.append(Doubt(cause, tuple(Choice("formats", "encoding", page) for page in fitting)))
            elif sheet.decoder and sheet.decoder.guessed:
                self._notes.append(
                    f"The text is not UTF-8, and was read as {sheet.decoder.encoding}. If names look wrong, set "
                    "`encoding` under [formats]."
                )

    def _logs(self) -> list[Arrangement]:
        formats = self.settings.formats
        with self._naming(None):
            sheets = open_sheets(
                self.path, encoding=formats.encoding, separator=formats.separator, reading=formats.reading or 2
            )
            hidden = [sheet for sheet in sheets if len(sheets) > 1 and sheet.is_hidden]
        for sheet in hidden:
            self._notes.append(f"{sheet.name} is hidden, and was passed over.")
            sheets.remove(sheet)
        logs, others = [], []
        for sheet in sheets:
            try:
                with self._naming(sheet):
                    if sheet.sample and any(sheet.sample[0].cells):
                        exactly = formats.is_exact and arrange_exactly(sheet, self.settings.columns, formats)
                        logs.append(exactly or arrange(sheet, self.settings))
            except NotALog as error:
                others.append((sheet, error))
        if others and not logs:
            if hidden:
                others[0][1].remedy += f". If the log is {hidden[0].name}, which is hidden, show it"
            raise others[0][1]
        # Beside a log with a header, a sheet without one is a note or a summary.
        headed = [log for log in logs if log.shape == "lines"] or logs
        headed = [log for log in headed if not log.by_values & {"product", "receipt", "customer"}] or headed
        for sheet in [sheet for sheet, _ in others] + [log.sheet for log in logs if log not in headed]:
            self._notes.append(f"{sheet.name} is not a log, and was passed over.")
        return [replace(log, is_bulk=self._is_bulk()) for log in headed]

    def _is_bulk(self) -> bool:
        with suppress(OSError):  # reading the file reports it
            return max(self.delivered_bytes, self.path.stat().st_size) >= BULK_BYTES
        return False

    @contextmanager
    def _naming(self, sheet: Sheet | None) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            if sheet and sheet.name:
                error.place = ", ".join(filter(None, (sheet.name, error.place)))
            raise error.in_file(self.label) from None
