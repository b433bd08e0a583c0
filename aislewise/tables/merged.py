"""The merged cells of an xlsx worksheet, which the library that reads its values does not report."""

import io
import re
import zipfile
from typing import NamedTuple
from xml.etree import ElementTree

_MERGE = re.compile(rb'<(?:\w+:)?mergeCell ref="([A-Z]{1,3})(\d{1,9}):[A-Z]{1,3}(\d{1,9})"')


class Merged(NamedTuple):
    """The first column of a range that spans several rows. All count from 0."""

    column: int
    first_row: int
    last_row: int


def column_number(letters: bytes) -> int:
    """A is 1."""
    return sum((letter - ord("@")) * 26**i for i, letter in enumerate(letters[::-1]))


def merged_down(content: bytes, title: str) -> list[Merged]:
    """None are found in other kinds of workbook."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive, archive.open(_member(archive, title)) as stream:
            found, rest = set(), b""
            while chunk := stream.read(1 << 22):
                if b"mergeCell" in (text := rest + chunk):
                    found.update(_MERGE.findall(text))
                rest = text[-100:]
    except (zipfile.BadZipFile, KeyError, ElementTree.ParseError):
        return []
    return sorted(Merged(column_number(c) - 1, int(a) - 1, int(b) - 1) for c, a, b in found if int(b) > int(a))


def _member(archive: zipfile.ZipFile, title: str) -> str:
    sheets = ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
    links = {s.get("name"): value for s in sheets for key, value in s.attrib.items() if key.endswith("}id")}
    targets = {
        r.get("Id"): r.get("Target", "") for r in ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    }
    target = targets[links[title]]
    return target[1:] if target.startswith("/") else f"xl/{target}"
