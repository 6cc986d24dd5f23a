"""From the bytes of a user's file to text, and from their text to something safe to show."""

from __future__ import annotations

import codecs
import os
import re
from collections.abc import Sequence

from crosscheck._core.text import printable

MAX_FILE_BYTES = 64 * 2**20
MAX_LINES = 1_000_000
MAX_LINE_LENGTH = 100_000

_MOST_NAMED = 8
_COLOUR = re.compile(r"\x1b\[[0-9;]{0,30}m")  # in output that was meant for a terminal
# Text that is copied from a web page has spaces that do not break. Between digits they group them.
_NO_BREAK = re.compile(r"\u00a0(?:(?<!\d\u00a0)|(?!\d{3}(?!\d)))")

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_BINARY = {
    b"PK\x03\x04": "a workbook or a zip archive",
    b"\xd0\xcf\x11\xe0": "an Excel workbook",
    b"\x1f\x8b": "compressed with gzip",
    b"\x89HDF": "an HDF5 file",
    b"\x93NUMPY": "a numpy array",
    b"%PDF-": "a PDF",
}


def _encoding(raw: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if raw.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero byte of every digit.
    even, odd = raw[0::2].count(0), raw[1::2].count(0)
    if max(even, odd) > len(raw) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _decode(raw: bytes) -> tuple[str, list[str]]:
    for signature, kind in _BINARY.items():
        if raw.startswith(signature):
            raise ValueError(f"it is {kind}, not text; save the table as CSV")
    encoding = _encoding(raw)
    try:
        return raw.decode(encoding or "utf-8"), []
    except UnicodeDecodeError as error:
        if encoding not in (None, "utf-8"):
            raise ValueError(
                f"it is cut short or damaged: not {encoding} at byte {error.start}"
            ) from None
    # Digits are the same in every legacy code page, so the choice affects only free text.
    note = "The file is not UTF-8: its text was read as Windows-1252, which changes no number."
    return raw.removeprefix(codecs.BOM_UTF8).decode("cp1252", "replace"), [note]


def read_text(path: str | os.PathLike[str]) -> tuple[str, list[str]]:
    """The text of a file in any common encoding, and notes on how it was decoded."""
    try:
        with open(path, "rb") as file:
            too_large = os.fstat(file.fileno()).st_size > MAX_FILE_BYTES
            raw = b"" if too_large else file.read(MAX_FILE_BYTES + 1)  # a pipe has no size
    except OSError as error:
        raise ValueError(f"it cannot be read: {error.strerror}") from error
    if too_large or len(raw) > MAX_FILE_BYTES:
        raise ValueError(f"it is larger than the limit of {MAX_FILE_BYTES >> 20} MB")
    text, notes = _decode(raw)
    # Files joined with `cat` have marks in the middle, and DOS ended its files with Ctrl-Z.
    text = text.replace("\ufeff", "").rstrip("\x1a")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    text = _NO_BREAK.sub(" ", _COLOUR.sub("", text))
    if (position := text.find("\0")) >= 0:
        line = text.count("\n", 0, position) + 1
        raise ValueError(f"line {line}: it holds zero bytes, so this is not a text file")
    return text, notes


def lines_of(text: str) -> list[str]:
    if text.count("\n") > MAX_LINES:
        raise ValueError(f"it has more than the limit of {MAX_LINES:,} lines")
    lines = text.split("\n")
    for number, each in enumerate(lines, start=1):
        if len(each) > MAX_LINE_LENGTH:
            raise ValueError(f"line {number}: longer than {MAX_LINE_LENGTH:,} characters")
    return lines


def shown(text: str, most: int = 80) -> str:
    """One short line that no terminal obeys."""
    text = " ".join(text[: 20 * most].split())
    return printable(text if len(text) <= most else f"{text[: most - 1]}…")


def some(items: Sequence[object]) -> str:
    more = f" and {len(items) - _MOST_NAMED} more" if len(items) > _MOST_NAMED else ""
    return ", ".join(shown(str(each)) for each in items[:_MOST_NAMED]) + more
