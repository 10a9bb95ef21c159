"""Writing CSV in which no cell can run as a formula."""

import csv
import io
import re
from pathlib import Path

from autograder.course.files import write_atomically

_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]|[\t\r]")
_HARMLESS = re.compile(r"-|[+-]?\d+([.,]\d+)?")


def as_text(cell: str) -> str:
    """``cell``, behind an apostrophe if a spreadsheet would evaluate it."""
    if _FORMULA.match(cell) and not _HARMLESS.fullmatch(cell):
        cell = f"'{cell}"
    # Where Excel splits at semicolons or tabs, what follows one starts a cell.
    return re.sub(r"([;\t] *\"?)(?=[=+@]|-\S)", r"\1'", cell)


def write_for_excel(path: Path, rows: list[list[str]]) -> None:
    """Write ``rows`` for people. Excel reads accents rightly only after a byte-order mark."""
    text = to_csv(rows)
    write_atomically(path, text if text.isascii() else f"\ufeff{text}")


def to_csv(rows: list[list[str]], *, quote_all: bool = False) -> str:
    """``rows`` as comma-separated text."""
    stream = io.StringIO()
    writer = csv.writer(stream, quoting=csv.QUOTE_ALL if quote_all else csv.QUOTE_MINIMAL)
    writer.writerows([as_text(cell) for cell in row] for row in rows)
    return stream.getvalue()
