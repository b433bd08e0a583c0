"""Files that mark their own cells: workbooks, Parquet and JSON Lines."""

import io
import json
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import IO, TYPE_CHECKING, Any

from aislewise.errors import InputError
from aislewise.tables import limits
from aislewise.tables.encoding import Decoder
from aislewise.tables.sheet import SAMPLE_ROWS, Row, Sheet
from aislewise.tables.text import Chunks

if TYPE_CHECKING:
    import polars as pl


_ITEM_KEYS = ("items", "lines", "products", "line_items", "lineitems")


def as_text(cells: "pl.Series") -> "pl.Series":
    """Typed cells as a person would write them: ``150040.0`` is ``150040``."""
    import polars as pl

    if cells.dtype.is_nested() or cells.dtype == pl.Duration:
        return pl.Series(cells.name, [None if cell is None else str(cell) for cell in cells.to_list()], pl.String)
    if cells.dtype.is_float():
        cells = cells.fill_nan(None)
        whole = cells.cast(pl.Int64, strict=False)
        return whole.cast(pl.String).zip_with((whole == cells).fill_null(False), cells.cast(pl.String))
    return cells.cast(pl.String, strict=False)


class Worksheet(Sheet):
    form = "workbook"

    def __init__(self, book: Any, title: str, name: str) -> None:
        self.book, self.title, self.name = book, title, name

    @classmethod
    def all_in(cls, content: bytes, within: str) -> list[Sheet]:
        import fastexcel

        try:
            book = fastexcel.read_excel(content)
        except fastexcel.FastExcelError:
            raise _unreadable("workbook") from None
        named = len(book.sheet_names) > 1
        return [
            cls(book, title, f"{within} sheet {title!r}".strip() if named else within) for title in book.sheet_names
        ]

    @cached_property
    def _cells(self) -> "pl.DataFrame":
        import fastexcel
        import polars as pl

        try:
            text, numbers = (
                self.book.load_sheet(self.title, header_row=None, skip_rows=0, dtypes=kind).to_polars()
                for kind in ("string", "float")
            )
        except fastexcel.FastExcelError:
            raise _unreadable("workbook") from None

        def exact(shown: pl.Series, number: pl.Series) -> pl.Series:
            """The library rounds a number that it gives as text."""
            rounded = shown.cast(pl.Float64, strict=False) != number
            return as_text(number).zip_with(rounded.fill_null(False), shown).fill_null("").alias(shown.name)

        return pl.DataFrame([exact(text[name], numbers[name]) for name in text.columns])

    def rows(self) -> Iterator[Row]:
        for line, cells in enumerate(self._cells.iter_rows(), 1):
            if any(trimmed := [cell.strip() for cell in cells]):
                yield Row(line, trimmed)


class ParquetSheet(Sheet):
    """The column names are line 0, so that a line is a record's number."""

    form = "Parquet"

    def __init__(self, opened: Callable[[], IO[bytes]], name: str) -> None:
        self.opened, self.name = opened, name

    def rows(self) -> Iterator[Row]:
        line = 0
        for names, frame in self._batches(None, SAMPLE_ROWS * 4):
            if line == 0:
                yield Row(0, [name.strip() for name in names])
            for cells in zip(*(as_text(column).fill_null("") for column in frame), strict=True):
                line += 1
                if any(trimmed := [cell.strip() for cell in cells]):
                    yield Row(line, trimmed)

    def frames(self, header: Row, columns: Sequence[int]) -> Iterator["pl.DataFrame"]:
        import polars as pl

        line = 1
        for _, frame in self._batches(columns, max(1000, 4_000_000 // len(columns))):
            typed = [c if c.dtype.is_numeric() else as_text(c).fill_null("") for c in frame]
            yield pl.DataFrame([c.alias(str(i)) for i, c in zip(columns, typed, strict=True)]).with_columns(
                line=pl.int_range(line, line + frame.height), cells=pl.lit(len(header.cells), pl.Int32)
            )
            line += frame.height

    def _batches(self, columns: Sequence[int] | None, size: int) -> Iterator[tuple[list[str], "pl.DataFrame"]]:
        import polars as pl
        import pyarrow as pa
        from pyarrow import parquet

        with self.opened() as source:
            try:
                file = parquet.ParquetFile(source)
                names = file.schema_arrow.names
                wanted = names if columns is None else [names[i] for i in columns]
                if not file.metadata.num_rows and columns is None:
                    yield names, pl.DataFrame()
                for batch in file.iter_batches(size, columns=wanted):
                    yield names, pl.DataFrame(batch).select(pl.selectors.by_name(wanted))
            except (pa.ArrowException, pl.exceptions.PolarsError, OSError, ValueError):
                raise _unreadable("Parquet file") from None


class JsonSheet(Sheet):
    """One object a line, or one array of objects. A list inside an object, such as its items, gives a row each."""

    form = "JSON"

    def __init__(self, chunks: Chunks, name: str, code_page: str | None) -> None:
        self.chunks, self.name, self.code_page = chunks, name, code_page

    @cached_property
    def _keys(self) -> list[str]:
        keys: dict[str, Any] = {}
        for line, record in self._records():
            keys.update(record)
            if len(keys) > limits.COLUMNS:
                raise InputError(f"there are more than {limits.COLUMNS:,} keys", place=f"line {line}")
        return list(keys)

    def rows(self) -> Iterator[Row]:
        yield Row(0, [key.strip() for key in self._keys])
        for line, record in self._records():
            cells = ["" if (cell := record.get(key)) is None else str(cell).strip() for key in self._keys]
            if any(cells):
                yield Row(line, cells)

    def _records(self) -> Iterator[tuple[int, dict[str, Any]]]:
        decode = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=lambda _: None).decode
        blocks = Decoder(self.code_page).blocks(self.chunks())
        for first, block in blocks:
            if first == 1 and block.lstrip().startswith(b"["):
                texts = [(1, (block + b"".join(rest for _, rest in blocks)).decode())]
            else:
                texts = [pair for pair in enumerate(io.StringIO(block.decode(), "\n"), first) if pair[1].strip()]
            for line, text in texts:
                try:
                    value = decode(text)
                    for offset, item in enumerate(value if isinstance(value, list) else [value]):
                        if not isinstance(item, dict):
                            raise ValueError
                        yield from ((line + offset, record) for record in _flattened(item))
                except (ValueError, RecursionError):
                    remedy = "Write one whole JSON object on each line"
                    raise InputError("this is not a JSON object", place=f"line {line}", remedy=remedy) from None


def _flattened(item: dict[str, Any]) -> list[dict[str, Any]]:
    if not any(isinstance(value, dict | list) for value in item.values()):
        return [item]
    plain: dict[str, Any] = {}
    lists = {}
    for key, value in item.items():
        if isinstance(value, dict):
            plain |= {f"{key} {inner}": cell for inner, cell in value.items() if not isinstance(cell, dict | list)}
        elif isinstance(value, list):
            lists[key] = value
        else:
            plain[key] = value
    items = next((entries for key, entries in lists.items() if key.lower() in _ITEM_KEYS), None)
    if not items:
        return [plain]
    entries = (_flattened(entry)[0] if isinstance(entry, dict) else {"product": entry} for entry in items)
    return [plain | entry for entry in entries]


def _unreadable(form: str) -> InputError:
    return InputError(f"is not a whole {form}: it is damaged, cut short or locked", remedy="Export it again")
