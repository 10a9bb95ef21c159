"""Matching a student's own names to the ones that were asked for, by their spelling alone."""

import difflib
import re
import unicodedata
from collections.abc import Iterable, Sequence

_SAME = {
    r"infinity|infty|oo|∞": "inf",
    r"epsilon": "eps",
    r"lambda|lamda": "lam",
    r"^dot(\w)$": r"\1dot",
    r"surr": "sur",
    r"o$": "0",
}


def plain(name: str) -> str:
    """A name without its case and decoration.

    >>> plain("T_{\\\\infty}"), plain("T_oo"), plain("r_o"), plain("r0")
    ('tinf', 'tinf', 'r0', 'r0')
    """
    word = re.sub(r"[_\\{}'′″ ]", "", "".join(map(_spelled_out, name))).lower()
    for pattern, usual in _SAME.items():
        word = re.sub(pattern, usual, word)
    return word


def _spelled_out(letter: str) -> str:
    name = unicodedata.name(letter, "")
    return "d" if letter == "Δ" else name.split()[-1] if name.startswith("GREEK") else letter


def is_near(name: str, wanted: str) -> bool:
    """Whether ``name`` is ``wanted`` cut short, drawn out or misspelt."""
    short, long = sorted((plain(name), plain(wanted)), key=len)
    alike = difflib.SequenceMatcher(None, short, long).ratio()
    return alike >= 0.8 or (len(short) >= 3 and long.startswith(short))


def pair(theirs: Iterable[str], wanted: Sequence[str]) -> dict[str, str]:
    """For each of ``theirs`` that can only be one of ``wanted``, that one."""
    left, free, paired = list(theirs), list(wanted), {}
    for same in (
        lambda a, b: a == b,
        lambda a, b: a.replace("_", "") == b.replace("_", ""),
        lambda a, b: plain(a) == plain(b) and (len(a) > 1 or len(b) > 1),
    ):
        fits = [(a, b) for a in left for b in free if same(a, b)]
        for a, b in fits:
            if sum(a == other or b == asked for other, asked in fits) == 1:
                paired[a] = b
                left.remove(a)
                free.remove(b)
    return paired
