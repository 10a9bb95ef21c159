"""From a CSV file or a workbook, however it was saved, to rows of clean text."""

import contextlib
import csv
import io
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Iterable
from datetime import datetime, time
from pathlib import Path
from typing import Any

from autograder.course.errors import CourseError
from autograder.course.roster.decoding import decode

MAX_BYTES = 50_000_000

Rows = list[tuple[int, list[str]]]
"""Each row that holds anything, with its line number."""


def read_tables(
    path: Path, encoding: str | None = None, hints: Iterable[str] = ()
) -> tuple[list[Rows | CourseError], str]:
    """The ways to read ``path`` (one for each worksheet or separator), and a note on encoding."""
    try:
        if path.stat().st_size > MAX_BYTES:
            raise CourseError(f"{path.name} is over {MAX_BYTES // 10**6} MB: it is no class list.")
        data = path.read_bytes()
    except OSError as error:
        raise CourseError(f"Could not read {path}: {error.strerror}.") from error
    if data.startswith(b"PK\x03\x04"):
        return list(_worksheets(data, path.name)), ""
    if data.startswith((b"\xd0\xcf\x11\xe0", b"%PDF")):
        raise CourseError(
            f"{path.name} is a PDF, or an old or password-protected Excel workbook. "
            "Save the class list as .xlsx or CSV."
        )
    text, note = decode(data, path.name, encoding, hints)
    text = re.sub(r"\r+\n?", "\n", text).rstrip("\x1a\0")
    if not text.strip():
        raise CourseError(f"{path.name} is empty.")
    return [_split(text, separator, path.name) for separator in ",;\t|"], note


def _split(text: str, separator: str, name: str) -> Rows | CourseError:
    # An empty last line shows whether a quote was left open, and swallowed the rest of the file.
    lines = io.StringIO(f"{text}\n\n")
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    try:
        rows = [(reader.line_num, row) for row in reader]
    except csv.Error as error:
        return CourseError(f"{name} cannot be read at line {reader.line_num}: {error}.")
    if rows[-1][1]:
        line = rows[-2][0] + 1 if len(rows) > 1 else 1
        return CourseError(f"{name}, line {line}, has a quote that is not closed.")
    return _tidy(rows)


def _worksheets(data: bytes, name: str) -> list[Rows]:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_BYTES:
                raise ValueError(f"it unpacks to over {MAX_BYTES // 10**6} MB")
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(data), data_only=True, read_only=True)
            tables = []
            for sheet in sorted(book.worksheets, key=lambda sheet: sheet is not book.active):
                sheet.reset_dimensions()  # some programs state a size that is too small
                tables.append(_tidy(enumerate((map(_shown, row) for row in sheet.rows), 1)))
            return tables
    except Exception as error:  # openpyxl has no error class of its own for a damaged file
        raise CourseError(
            f"{name} cannot be read as an Excel workbook: {error}. Save it as .xlsx or CSV."
        ) from error


def _shown(cell: Any) -> str:
    """A cell as Excel shows it, which for an id may be a number padded with zeros."""
    value = cell.value
    if isinstance(value, int | float) and not isinstance(value, bool) and value == int(value):
        padded = re.fullmatch("0+", cell.number_format or "")
        return str(int(value)).zfill(len(padded[0]) if padded else 0)
    if isinstance(value, datetime) and value.time() == time() and "h" not in cell.number_format:
        return str(value.date())
    return "" if value is None else str(value)


def _tidy(rows: Iterable[tuple[int, Iterable[str]]]) -> Rows:
    cleaned = ((line, [_clean(cell) for cell in row]) for line, row in rows)
    return [(line, row) for line, row in cleaned if any(row)]


def _clean(cell: str) -> str:
    with contextlib.suppress(UnicodeError):
        # UTF-8 that Excel opened as Western text and saved again: "JosÃ©".
        cell = cell.encode("cp1252").decode("utf-8")
    cell = re.sub("[\ufeff\u200b\u200e\u200f\u2060]", "", cell).replace("\xa0", " ").strip()
    # The two ways in which people keep Excel from dropping leading zeros.
    if kept := re.fullmatch(r"=\"([^\"]*)\"|'(\d+)", cell):
        cell = kept[1] or kept[2] or ""
    return unicodedata.normalize("NFC", cell)
