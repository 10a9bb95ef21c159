"""From the bytes of a saved table to its text."""

import codecs
import re
from collections.abc import Iterable
from itertools import pairwise

from autograder.course.errors import CourseError
from autograder.course.roster.names import squash, words

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_CODE_PAGES = (
    *(f"cp{number}" for number in (1252, 1250, 1251, 1253, 1254, 1255, 1256, 1257, 874)),
    *("cp932", "gb18030", "cp949", "cp950", "mac_roman", "cp850"),
)
_FOREIGN_WORD = re.compile(r"[A-Za-z]*[^\x00-\x7f](?:[A-Za-z]|[^\x00-\x7f])*")


def decode(
    data: bytes, name: str, encoding: str | None = None, hints: Iterable[str] = ()
) -> tuple[str, str]:
    """The text of the file ``name``, and a note if its encoding had to be inferred.

    A code page leaves no mark in a file. ``hints`` are names known from elsewhere, which show
    which one it is. Without their help, only text that reads as Western European is accepted.
    """
    encoding = next((kind for mark, kind in _MARKS if data.startswith(mark)), encoding)
    if encoding is None and data[:200].count(0) > 3:
        encoding = "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    try:
        return data.decode(encoding or "utf-8"), ""
    except LookupError:
        raise CourseError(f"There is no encoding {encoding}. Try one like cp1250.") from None
    except UnicodeDecodeError as error:
        line = data[: error.start].count(b"\n") + 1
        if encoding:
            raise CourseError(f"{name} is not valid {encoding}, at line {line}.") from error

    readings = {}
    for page in _CODE_PAGES:
        try:
            readings[page] = data.decode(page)
        except UnicodeDecodeError:
            continue
    known = "|".join(squash(hint) for hint in hints)
    support = {page: _support(text, known) for page, text in readings.items()}
    page = max(support, key=support.__getitem__)
    if page != "cp1252" and not support[page]:
        page = ""
    if page and (_is_western(readings[page]) or (support[page] and page != "cp1252")):
        samples = ", ".join(list(dict.fromkeys(_FOREIGN_WORD.findall(readings[page])))[:4])
        return readings[page], (
            f"{name} is not UTF-8, and was read as {page}, which gives {samples}. "
            "If that is wrong, collect again with --encoding, such as --encoding cp1250."
        )
    choices = ", ".join(
        f"{page} gives {found[0]}"
        for page in ("cp1250", "cp1251", "cp1252", "cp1253", "cp932", "gb18030", "mac_roman")
        if (found := _FOREIGN_WORD.findall(readings.get(page, "")))
    )
    raise CourseError(
        f"{name} is not UTF-8, at line {line}, and does not say which code page it is in "
        f'({choices}). Save it as "CSV UTF-8", or name the encoding with --encoding.'
    )


def _support(text: str, known: str) -> int:
    """How many of the accented words of ``text`` are in known names."""
    found = {
        word for run in _FOREIGN_WORD.findall(text) for word in words(run)[:1] if run.isalpha()
    }
    return sum(len(word) > (3 if word.isascii() else 1) and word in known for word in found)


def _is_western(text: str) -> bool:
    for word in _FOREIGN_WORD.findall(text):
        for part in re.split("[\xa0’–—]", word.strip("‘“”°º…€")):
            accents = sum(not letter.isascii() for letter in part)
            if not accents:
                continue
            capital_inside = any(
                before.islower() and letter.isupper() and not letter.isascii()
                for before, letter in pairwise(part)
            )
            if not part.isalpha() or capital_inside or accents > max(1, 0.6 * len(part)):
                return False
    return True
