"""Comparing names and ids as different systems write them."""

import re
import unicodedata
from functools import lru_cache

_LETTERS = str.maketrans({"ø": "o", "ł": "l", "đ": "d", "ı": "i", "æ": "ae", "œ": "oe"})
_SAFE_ID = re.compile(r"\w[\w.@+' -]{0,127}(?<![. ])")


def fold(text: str) -> str:
    """An id, for comparing: trimmed, case-folded and normalised."""
    return unicodedata.normalize("NFKC", text).strip().casefold()


def words(text: str) -> list[str]:
    """The words of a name, without case, punctuation or Latin accents."""
    plain = unicodedata.normalize("NFKD", fold(text)).translate(_LETTERS)
    plain = re.sub("[\u0300-\u036f'’]", "", plain)
    return "".join(c if unicodedata.category(c)[0] in "LMN" else " " for c in plain).split()


@lru_cache(maxsize=10_000)
def squash(text: str) -> str:
    """A name as one word."""
    return "".join(words(text))


def spellings(name: str) -> set[str]:
    """A name as one word, starting from each of its words: surname first, or last."""
    parts = words(name)
    return {"".join(parts[start:] + parts[:start]) for start in range(len(parts))}


def is_safe_id(text: str) -> bool:
    """Whether ``text`` can name a folder, and stand in a page or a spreadsheet as it is."""
    return _SAFE_ID.fullmatch(text) is not None and len(text.encode()) < 200


def as_id(text: str) -> str:
    """``text`` if it is a safe id, else one made from its words; empty if there is none."""
    if is_safe_id(text) and " " not in text:
        return text
    made = "-".join("".join(re.findall(r"\w", word)) for word in words(text))[:60]
    return unicodedata.normalize("NFC", made) if is_safe_id(made) else ""


def split_name(name: str) -> tuple[str, str]:
    """First and last name, from "Rivera, Ana" or "Ana Rivera"."""
    if "," in name:
        last, _, first = name.partition(",")
    else:
        first, _, last = name.rpartition(" ")
    return first.strip(), last.strip()


def printable(text: str) -> str:
    """``text`` without control characters, which could drive a terminal or end a line."""
    return "".join(c if unicodedata.category(c) not in ("Cc", "Cs") else " " for c in text)
