"""Reading a plot's legend: whether its words go with the curves that they are put on."""

import re
from collections.abc import Mapping

_SAME = {
    "half": r"\bhalf\b|\bhalve\w*|/\s*2\b|\b0?\.5(?!\d)|½|\b50 ?%|frac\{\w+\}\{2\}",
    "double": r"\bdoubl\w*|\btwice\b|(?<![\d./_^])2(?![\d.])(?!\s*$)|[x×*]\s*2\b|\b200 ?%",
    "normal": r"\bnormal\w*|\bnominal\b|\bbase(line| case)\b|\boriginal\b|\busual\b",
    "damp": r"\bwet\b",
}
_EMPTY = {"the", "and", "with", "for", "at", "of", "in", "on", "a"}


def mislabelled(legend: Mapping[str, str]) -> list[tuple[str, str]]:
    """Pairs of a curve's name and the name of the curve that its legend describes in its place.

    ``legend`` has the student's words for each of the key's curves. Words that fit no curve, or
    several, are no evidence.

    >>> mislabelled({"dry fill": "wet", "damp fill": "dry"})
    [('dry fill', 'damp fill'), ('damp fill', 'dry fill')]
    """
    words = {name: _words(name) for name in legend}
    telling = {
        name: own.difference(*(theirs for other, theirs in words.items() if other != name))
        for name, own in words.items()
    }
    fits = {name: [x for x in legend if telling[x] & _words(said)] for name, said in legend.items()}
    return [
        (name, found[0])
        for name, found in fits.items()
        if len(found) == 1 and found[0] != name and found[0] not in fits[found[0]]
    ]


def _words(text: str) -> set[str]:
    """The stems of the words, with one word for each way of saying the same."""
    text = text.lower()
    for word, pattern in _SAME.items():
        text = re.sub(pattern, f" {word} ", text)
    found = re.findall(r"[^\W\d_]{2,}|\d+(?:\.\d+)?", text)
    return {word[:4] for word in found if word not in _EMPTY}
