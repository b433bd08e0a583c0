"""The TOML and JSON files that people type, and their validation with plain messages."""

import json
import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ConfigDict, PlainValidator, ValidationError, model_validator

from aislewise.errors import InputError, suggest

Document = dict[str, Any]
FILE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".parquet", ".json", ".jsonl", ".gz", ".zip", ".dxf", ".toml")
DEEPEST = 100


class Strict(BaseModel):
    """Base of everything read from a user's document: frozen, finite, and with no unknown keys."""

    model_config = ConfigDict(
        extra="forbid", frozen=True, allow_inf_nan=False, arbitrary_types_allowed=True, coerce_numbers_to_str=True
    )

    @model_validator(mode="before")
    @classmethod
    def _name_unknown_keys(cls, data: Any) -> Any:
        if isinstance(data, Mapping):
            known = [field.alias or name for name, field in cls.model_fields.items()]
            for key in data:
                if key not in known:
                    raise ValueError(f"unknown key {key!r}. {suggest(str(key), known)}")
        return data


S = TypeVar("S", bound=BaseModel)


def validate(kind: type[S], document: Any, file: Path | str | None = None, within: str = "") -> S:
    """``document`` as a ``kind``. Validators raise ValueError or InputError; either ends as an InputError."""
    try:
        return kind.model_validate(document)
    except InputError as error:
        raise (error.in_file(file) if file else error) from None
    except ValidationError as errors:
        first = errors.errors(include_url=False)[0]
        place = ".".join(part for part in (within, _place(document, first["loc"], first["type"] == "missing")) if part)
        if first["type"] == "missing":
            raise InputError("this key is missing", file=file, place=place, remedy="Add it") from None
        if first["type"] == "value_error":
            raise InputError(first["msg"].removeprefix("Value error, "), file=file, place=place) from None
        cause = f"{first['msg'].replace('Input should', 'the value should')}, but it is {first['input']!r:.60}"
        raise InputError(cause, file=file, place=place, remedy="Correct it") from None


def _place(document: Any, steps: tuple[int | str, ...], missing: bool) -> str:
    """A key path in the user's terms: list entries go by their name, or else by position from 1."""
    place = ""
    for step in steps:
        if isinstance(step, int) and isinstance(document, list | tuple) and step < len(document):
            document = document[step]
            name = document.get("name") if isinstance(document, Mapping) else None
            place += f"[{name!r}]" if name else f"[{step + 1}]"
        elif isinstance(document, Mapping) and step in document:
            document, place = document[step], f"{place}.{step}"
        elif missing and step == steps[-1]:
            place += f".{step}"
    return place.lstrip(".")


def read_text(path: Path) -> str:
    """A small text file, as any usual editor saves it."""
    try:
        raw = path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot be read ({error.strerror})", file=path, remedy="Check the path") from None
    if raw.isascii() and not any(byte in raw for byte in b"\0\r\x1a"):
        return raw.decode()
    from aislewise.tables.encoding import Decoder

    decoder, remedy = Decoder(), "Save it as UTF-8 text"
    try:
        text = b"".join(block for _, block in decoder.blocks([raw])).decode()
    except InputError as error:
        raise InputError(error.cause, file=path, place=error.place, remedy=remedy) from None
    if decoder.guessed and len(text) < len(raw.replace(b"\r\n", b"\n").rstrip(b"\x1a")):
        raise InputError("is in a two-byte code page, which a few words do not identify", file=path, remedy=remedy)
    return text


def read_toml(path: Path) -> Document:
    try:
        # Text copied from a web page brings no-break spaces.
        document = tomllib.loads(
            re.sub(r"(?m)^[\w \xa0.-]*=[ \xa0]*", lambda key: key[0].replace("\xa0", " "), read_text(path))
        )
    except tomllib.TOMLDecodeError as error:
        remedy = 'Correct that line: text goes in "straight quotes", and decimals take a point'
        raise InputError(f"is not valid TOML: {error}", file=path, remedy=remedy) from None
    except RecursionError:
        raise _too_deep(path) from None
    _refuse_deep(document, path)
    return document


def read_json(path: Path) -> Any:
    try:
        document = json.loads(read_text(path))
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"is not valid JSON: {error.msg}", file=path, place=place, remedy="Correct it") from None
    except RecursionError:
        raise _too_deep(path) from None
    _refuse_deep(document, path)
    return document


def _refuse_deep(document: Any, path: Path) -> None:
    """Dotted keys nest without troubling the parser, and would overflow the stack of whatever walks them next."""
    level = [document]
    for _ in range(DEEPEST + 1):
        inner = (
            value.values() if isinstance(value, dict) else value for value in level if isinstance(value, dict | list)
        )
        if not (level := [value for values in inner for value in values]):
            return
    raise _too_deep(path)


def _too_deep(path: Path) -> InputError:
    cause = f"has tables or lists nested more than {DEEPEST} deep"
    return InputError(cause, file=path, remedy="Check that this is the right file, and remove the extra levels")


def anchored(value: Any, folder: Path) -> Any:
    """``value`` with every file name in it made a `Path`, taken from the ``folder`` of the document that names it."""
    if isinstance(value, dict):
        return {key: item if key == "name" else anchored(item, folder) for key, item in value.items()}
    if isinstance(value, str) and value.lower().endswith(FILE_SUFFIXES):
        return folder / value.replace("\\", "/")
    return value


def read_from_file(kind: Any, holding: str) -> PlainValidator:
    """For a key that names a file, which ``kind.read`` reads. A ``kind`` already in hand passes as it is."""

    def read(value: Any) -> Any:
        if isinstance(value, kind):
            return value
        if isinstance(value, str | Path):
            return kind.read(Path(value))
        raise ValueError(f"give the name of a CSV or xlsx file {holding}")

    return PlainValidator(read)
