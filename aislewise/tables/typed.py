"""Files that mark their own cells: workbooks, Parquet and JSON Lines."""

import io
import json
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import IO, TYPE_CHECKING, Any

from aislewise.errors import InputError
from aislewise.tables import limits
from aislewise.tables.encoding import Decoder
from aislewise.tables.merged import merged_down
from aislewise.tables.records import flattened, unwrapped
from aislewise.tables.sheet import SAMPLE_ROWS, Row, Sheet
from aislewise.tables.text import Chunks

if TYPE_CHECKING:
    import polars as pl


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

    def __init__(self, book: Any, title: str, name: str, content: bytes | None) -> None:
        """``content`` is the workbook's, for its merged cells. With none, they and hidden sheets are not told apart."""
        self.book, self.title, self.name, self.content = book, title, name, content

    @classmethod
    def all_in(cls, content: bytes, within: str, reading: int) -> list[Sheet]:
        import fastexcel

        try:
            book = fastexcel.read_excel(content)
        except fastexcel.FastExcelError:
            raise _unreadable("workbook") from None
        named = len(book.sheet_names) > 1
        names = {title: f"{within} sheet {title!r}".strip() if named else within for title in book.sheet_names}
        return [cls(book, title, name, content if reading > 1 else None) for title, name in names.items()]

    @property
    def is_hidden(self) -> bool:
        return self.content is not None and self._loaded[1] != "visible"

    @cached_property
    def _loaded(self) -> tuple["pl.DataFrame", str]:
        """The cells, and the sheet's visibility."""
        import fastexcel
        import polars as pl

        try:
            sheet = self.book.load_sheet(self.title, header_row=None, skip_rows=0, dtypes="string")
            text, visible = sheet.to_polars(), sheet.visible
            places = {column.absolute_index: column.name for column in sheet.selected_columns}
            del sheet
            numbers = self.book.load_sheet(self.title, header_row=None, skip_rows=0, dtypes="float").to_polars()
        except fastexcel.FastExcelError:
            raise _unreadable("workbook") from None

        def exact(shown: pl.Series, number: pl.Series) -> pl.Series:
            """The library rounds a number that it gives as text."""
            rounded = shown.cast(pl.Float64, strict=False) != number
            return as_text(number).zip_with(rounded.fill_null(False), shown).fill_null("").alias(shown.name)

        cells = pl.DataFrame([exact(text[name], numbers[name]) for name in text.columns])
        has_blanks = any(column.null_count() for column in text)
        sources: dict[str, list[int]] = {}
        for column, first, last in merged_down(self.content, self.title) if self.content and has_blanks else ():
            if column in places and first < cells.height:
                if places[column] not in sources:
                    sources[places[column]] = list(range(cells.height))
                sources[places[column]][first : last + 1] = [first] * (min(last + 1, cells.height) - first)
        return cells.with_columns(cells[name].gather(rows) for name, rows in sources.items()), visible

    def rows(self) -> Iterator[Row]:
        for line, cells in enumerate(self._loaded[0].iter_rows(), 1):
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
    decoder: Decoder

    def __init__(self, chunks: Chunks, name: str, decoder: Decoder) -> None:
        self.chunks, self.name, self.decoder = chunks, name, decoder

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

    def _is_one_document(self, start: bytes) -> bool:
        """An array, or an object that its first line leaves open."""
        first_line = start.lstrip().partition(b"\n")[0].rstrip()
        return first_line.startswith(b"[") or (self.decoder.reading > 1 and first_line.endswith((b"{", b"[", b",")))

    def _records(self) -> Iterator[tuple[int, dict[str, Any]]]:
        decode = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=lambda _: None).decode
        blocks, reading = self.decoder.blocks(self.chunks()), self.decoder.reading
        for first, block in blocks:
            if first == 1 and self._is_one_document(block):
                texts = [(1, (block + b"".join(rest for _, rest in blocks)).decode())]
            else:
                texts = [pair for pair in enumerate(io.StringIO(block.decode(), "\n"), first) if pair[1].strip()]
            for line, text in texts:
                try:
                    value = decode(text) if reading == 1 else unwrapped(decode(text))
                    for offset, item in enumerate(value if isinstance(value, list) else [value]):
                        if isinstance(item, list) and reading > 1:
                            item = {"items": json.dumps(item, ensure_ascii=False)}
                        if not isinstance(item, dict):
                            raise ValueError
                        yield from ((line + offset, record) for record in flattened(item, reading))
                except (ValueError, RecursionError):
                    remedy = "Write one whole JSON object on each line"
                    raise InputError("this is not a JSON object", place=f"line {line}", remedy=remedy) from None


def _unreadable(form: str) -> InputError:
    return InputError(f"is not a whole {form}: it is damaged, cut short or locked", remedy="Export it again")
