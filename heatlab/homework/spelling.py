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
_WORDS = {
    "T": "temp temperature",
    "t": "time thickness",
    "x": "position pos distance depth",
    "r": "radius rad",
    "R": "radius resistance",
    "D": "diameter diam dia d",
    "L": "length thickness height",
    "delta": "thickness",
    "N": "number count",
    "A": "area",
    "P": "perimeter",
    "k": "conductivity cond",
    "h": "htc convection",
    "q": "flux generation",
    "n": "cells nodes N",
    "rho": "density",
    "alpha": "diffusivity absorptivity",
    "eps": "emissivity emis emiss e",
    "Bi": "biot",
    "Fo": "fourier",
    "_s": "surface surf",
    "_sur": "surroundings surrounding surr env environment",
    "_inf": "ambient amb air fluid coolant infinity",
    "_i": "initial init inner inside in",
    "_o": "outer outside out",
    "_b": "base",
}
"""What the field's usual symbols and subscripts stand for."""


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


def stands_for(name: str, symbol: str) -> bool:
    """Whether ``name`` is ``symbol`` in words.

    >>> stands_for("surface_temp", "T_s"), stands_for("T_surface", "T_sur")
    (True, False)
    """
    letter, _, subscript = symbol.partition("_")
    words = {x if len(x) == 1 else x.lower() for x in re.findall(r"[A-Z]?[a-z]+|[A-Z]|\d+", name)}
    return all(
        words & {part.lstrip("_"), *_WORDS.get(part, "").split()}
        for part in (letter, f"_{subscript}")
        if part != "_"
    )


def pair(theirs: Iterable[str], wanted: Sequence[str]) -> dict[str, str]:
    """For each of ``theirs`` that can only be one of ``wanted``, that one."""
    left, free, paired = list(theirs), list(wanted), {}
    for same in (
        lambda a, b: a == b,
        lambda a, b: a.replace("_", "") == b.replace("_", ""),
        lambda a, b: plain(a) == plain(b) and (len(a) > 1 or len(b) > 1),
        stands_for,
    ):
        while True:
            fits = {a: [b for b in free if same(a, b)] for a in left}
            only = [(a, bs[0]) for a, bs in fits.items() if len(bs) == 1]
            if not (sure := [(a, b) for a, b in only if sum(b == x for _, x in only) == 1]):
                break
            for a, b in sure:
                paired[a] = b
                left.remove(a)
                free.remove(b)
    return paired
