"""Weka's ARFF: a list of attributes, then a row of values for each record, in full or sparse."""

import io
import re
from collections.abc import Iterator

from aislewise.errors import InputError
from aislewise.tables import limits
from aislewise.tables.encoding import Decoder
from aislewise.tables.sheet import Row, Sheet
from aislewise.tables.text import Chunks

ARFF_START = re.compile(r"(?i)\ufeff?(?:\s*+%[^\n]*+)*+\s*+@relation\s")
_QUOTED = r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*\""""
_ATTRIBUTE = re.compile(rf"(?i)@attribute\s+({_QUOTED}|[^\s{{]+)\s*(.*)")
_VALUE = re.compile(rf"((?:{_QUOTED}|[^,])*),")


class ArffSheet(Sheet):
    """The attributes' names are the header, on the line of ``@data``. A missing value is a blank."""

    form, separator = "ARFF", ","
    decoder: Decoder

    def __init__(self, chunks: Chunks, name: str, decoder: Decoder) -> None:
        self.chunks, self.name, self.decoder = chunks, name, decoder

    def rows(self) -> Iterator[Row]:
        names: list[str] = []
        unstated: list[str] = []  # what a sparse row leaves out: 0, or a nominal attribute's first value
        in_data = False
        for line, text in self._lines():
            if in_data:
                cells = _sparse(text, unstated, line) if text.startswith("{") else _values(text)
                if any(cells):
                    yield Row(line, cells)
            elif attribute := _ATTRIBUTE.fullmatch(text):
                names.append(_unquoted(attribute[1]))
                choices = _values(attribute[2].strip("{}")) if attribute[2].startswith("{") else []
                unstated.append(choices[0] if len(choices) > 1 else "")
                if len(names) > limits.COLUMNS:
                    raise InputError(f"there are more than {limits.COLUMNS:,} attributes", place=f"line {line}")
            elif in_data := text.lower() == "@data" and bool(names):
                yield Row(line, names)
        if not in_data:
            raise InputError("is ARFF with no attributes or no @data line", remedy="Export it again")

    def _lines(self) -> Iterator[tuple[int, str]]:
        for first, block in self.decoder.blocks(self.chunks()):
            for line, text in enumerate(io.StringIO(block.decode(), "\n"), first):
                if (text := text.strip()) and not text.startswith("%"):
                    yield line, text


def _values(text: str) -> list[str]:
    parts = _VALUE.findall(f"{text},") if "'" in text or '"' in text else text.split(",")
    return [_unquoted(part) for part in parts]


def _sparse(text: str, unstated: list[str], line: int) -> list[str]:
    cells = list(unstated)
    for entry in filter(str.strip, _VALUE.findall(text.strip("{}") + ",")):
        index, _, value = entry.strip().partition(" ")
        if not index.isdecimal() or int(index) >= len(cells):
            raise InputError(f"{entry.strip()!r:.40} names no attribute", place=f"line {line}", remedy="Correct it")
        cells[int(index)] = _unquoted(value)
    return cells


def _unquoted(text: str) -> str:
    text = text.strip()
    if len(text) > 1 and text[0] == text[-1] and text[0] in "'\"":
        return re.sub(r"\\(.)", r"\1", text[1:-1]).strip()
    return "" if text == "?" else text
