"""Large blocks go through numpy, a stretch at a time, and must come out as small ones do."""

import gzip
import re
from itertools import product

import pytest

from aislewise.tables import line_ends, source


def test_every_short_text_in_stretches_of_two(monkeypatch):
    monkeypatch.setattr(line_ends, "_STRETCH", 2)
    for block in (bytes(text) for length in range(7) for text in product(b"a\r\n", repeat=length)):
        assert line_ends.count_lines(block) == block.count(b"\n")
        assert line_ends.with_line_feeds(block) == re.sub(rb"\r{1,3}\n|\r", b"\n", block)


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_rows_are_whole_wherever_a_file_is_cut_into_chunks(tmp_path, monkeypatch, end, encoding, pack):
    """Some lines are longer than the look ahead for a line's end."""
    monkeypatch.setattr(source, "FIRST_CHUNK", 40)
    monkeypatch.setattr(source, "CHUNK", 23)
    rows = [[str(i), "ä" * (1 + i * 7 % 45)] for i in range(60)]
    (tmp_path / "log").write_bytes(pack(end.join(map(",".join, rows)).encode(encoding)))
    (sheet,) = source.open_sheets(tmp_path / "log", separator=",")
    assert list(sheet.rows()) == list(enumerate(rows, 1))
