"""Bytes in any usual encoding, as blocks of whole UTF-8 lines."""

import codecs
import re
from collections import Counter
from collections.abc import Iterable, Iterator

from aislewise.errors import InputError
from aislewise.tables import limits
from aislewise.tables.east_asian import TWO_BYTE, guess_east_asian
from aislewise.tables.line_ends import count_lines, with_line_feeds

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_ALPHABETS = (
    ("cp1252", ("äöüßé", "àâæçèéêëîïôœùûüÿ", "áéíóúüñ", "áàâãçéêíóôõú", "àèéìòù", "åäöæøé", "áðéíóúýþæö")),
    ("cp1252", ("àâäåçèéêëîïñóôöøüáíúß",)),  # a range with imported goods
    ("cp1250", ("ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "ăâîşţ", "čćđšž")),
    ("cp1254", ("çğıi̇öşüâî",)),
    ("cp1257", ("ąčęėįšųūž", "āčēģīķļņšūž", "äöõüšž")),
    ("cp850", ("äöüßé", "àâçèéêëîïôùû", "áéíóúüñ", "åäöæø")),
    ("mac_roman", ("äöüßé", "àâçèéêëîïôùû", "áéíóúüñ")),
)
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gb18030", "cp949", "cp950"]
_SIGNS = "€£¥°®©™–—‘’“”«»½¼¾×·\u00a0"
_WORD = re.compile(rb"[A-Za-z]{0,30}[\x80-\xff][A-Za-z\x80-\xff]{0,60}")
_UTF8_LETTER = re.compile(rb"[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}")


def wide_encoding(start: bytes) -> str | None:
    """UTF-16 or UTF-32, known by its mark or by the zero bytes of its ASCII characters."""
    for mark, name in _MARKS:
        if start.startswith(mark):
            return name
    even, odd = start[:400:2].count(0), start[1:400:2].count(0)
    if max(even, odd) > len(start[:400]) / 5 and min(even, odd) < max(even, odd) / 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def guess_code_page(raw: bytes) -> str:
    """The code page in which the accented words are spelled with one language's letters. Western wins a tie."""
    lines = [line for line in raw.split(b"\n") if not line.isascii()][:5000]
    words = list(dict.fromkeys(word for line in lines for word in _WORD.findall(line)))[:2000]
    foreign = [word for word in words if re.search(rb"[\x80-\xff]{4}", word)]
    if len(foreign) * 3 > len(words):
        from charset_normalizer import from_bytes

        if best := from_bytes(b" ".join(words), cp_isolation=_OTHER_SCRIPTS, threshold=0.5).best():
            return best.encoding

    def fit(choice: tuple[str, tuple[str, ...]]) -> int:
        text = b" ".join(words).decode(choice[0], "replace")
        seen = Counter(re.sub(rf"(?<![^\W\d])[{_SIGNS}]|[{_SIGNS}](?![^\W\d])|[’®™]", "", text).lower())
        strange = (sum(n for c, n in seen.items() if not c.isascii() and c not in letters) for letters in choice[1])
        return min(strange) + 1000 * seen["\ufffd"]

    return min(_ALPHABETS, key=fit)[0]


class Decoder:
    """Decodes one file. A code page is settled at the first byte that needs one, however far in that is."""

    def __init__(self, code_page: str | None = None, *, reading: int = 2) -> None:
        """Reading 1 guesses without `guess_east_asian`."""
        self.code_page, self.reading = code_page, reading
        self.encoding = "ascii"
        self.guessed = False
        self.is_unsure = False
        """The guess is of a two-byte code page, and another could be right."""
        self._evidence = b""

    def could_be(self, code_page: str) -> bool:
        """Whether the lines that the guess was made from are valid in ``code_page``."""
        return "\ufffd" not in self._evidence.decode(code_page, "replace")

    def blocks(self, chunks: Iterable[bytes]) -> Iterator[tuple[int, bytes]]:
        """Each block's first line number and its lines, ended by ``\\n``. The file's last line may have no end."""
        line, rest = 1, b""
        for chunk in self._narrowed(iter(chunks)):
            raw, rest = _whole_lines(rest, chunk)
            block = self._utf8(raw, line)
            if (count := count_lines(block)) > limits.EMPTY_LINES and b"\n" * limits.EMPTY_LINES in block:
                cause = f"more than the limit of {limits.EMPTY_LINES:,} empty lines follow"
                raise InputError(cause, place=f"line {line}", remedy="Export it again")
            if block:
                yield line, block
            line += count
            if len(rest) > limits.LINE_BYTES:
                raise _too_long(line)
        if rest := rest.rstrip(b"\x1a\0"):
            yield line, self._utf8(rest, line)

    def _narrowed(self, chunks: Iterator[bytes]) -> Iterator[bytes]:
        chunk = next(chunks, b"")
        if not (wide := wide_encoding(chunk)):
            yield chunk.removeprefix(codecs.BOM_UTF8)
            yield from chunks
            return
        self.encoding, decoder = wide, codecs.getincrementaldecoder(wide)()
        try:
            while chunk:
                yield decoder.decode(chunk).encode()
                chunk = next(chunks, b"")
            decoder.decode(b"", final=True)
        except UnicodeError:
            raise InputError(f"is damaged or cut short as {wide} text", remedy="Export it again") from None

    def _utf8(self, block: bytes, line: int) -> bytes:
        block = with_line_feeds(block)
        if (at := block.find(b"\0")) >= 0:
            remedy = "Save it as CSV, xlsx, Parquet or JSON Lines"
            raise InputError("is not text: it holds a zero byte", place=_place(block, at, line), remedy=remedy)
        for start in range(0, len(block) - limits.LINE_BYTES, limits.LINE_BYTES // 8):
            if block.find(b"\n", start, start + limits.LINE_BYTES) < 0:
                raise _too_long(line + block.count(b"\n", 0, start))
        if block.isascii():
            return block
        try:
            if self.encoding == "ascii":
                self._settle(block)
            text = block.decode("utf-8" if self.encoding.startswith("utf") else self.encoding)
        except UnicodeDecodeError as error:
            cause = f"a character is not {self.encoding} like the rest of the file"
            remedy = "Save the file as UTF-8, or set `encoding` under [formats] if it is in one code page"
            raise InputError(cause, place=_place(block, error.start, line), remedy=remedy) from None
        if self.encoding.startswith("utf") and "\ufeff" not in text:
            return block
        return text.replace("\ufeff", "").encode()

    def _settle(self, block: bytes) -> None:
        broken = block.decode("utf-8", "replace").count("\ufffd") - block.count("\ufffd".encode())
        # Two-byte code pages often look like UTF-8 by chance, so one that is set or fits is harder to overrule.
        east_asian = None
        if broken and not self.code_page and self.reading > 1:
            self._evidence = b"\n".join([line for line in block.split(b"\n") if not line.isascii()][:5000])
            east_asian = guess_east_asian(self._evidence)
        if not broken or len(_UTF8_LETTER.findall(block)) >= broken * (5 if self.code_page or east_asian else 1):
            self.encoding = "utf-8"
        elif east_asian:
            self.encoding, self.guessed, self.is_unsure = east_asian.code_page, True, not east_asian.is_sure
        else:
            self.encoding, self.guessed = self.code_page or guess_code_page(block), not self.code_page
            self.is_unsure = self.guessed and self.encoding in TWO_BYTE


def _whole_lines(rest: bytes, chunk: bytes) -> tuple[bytes, bytes]:
    """The two together, cut after their last line end. A final ``\\r`` waits for the ``\\n`` that may follow."""
    if not rest and chunk.endswith(b"\n"):
        return chunk, b""
    if (cut := chunk.rfind(b"\n") + 1) and chunk.find(b"\r", cut) < 0:
        return b"".join((rest, memoryview(chunk)[:cut])), chunk[cut:]  # one copy of the chunk, not two
    raw = rest + chunk
    cut = max(raw.rfind(b"\n"), raw.rfind(b"\r", max(0, len(raw) - limits.LINE_BYTES), len(raw) - 1)) + 1
    return raw[:cut], raw[cut:]


def _place(block: bytes, at: int, line: int) -> str:
    line += block.count(b"\n", 0, at)
    return f"line {line}"


def _too_long(line: int) -> InputError:
    cause = f"the line is longer than the limit of {limits.LINE_BYTES >> 20} MB"
    return InputError(cause, place=f"line {line}", remedy="Check that this is a table with one row a line")
