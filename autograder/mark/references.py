"""A key's results, kept for the next student who needs the same.

A function or an expression is tried on the same inputs for everyone, and the second pass uses the
same made-up numbers for everyone. So a result is kept under the given numbers that went into it.
"""

from collections import OrderedDict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from autograder.keys.parts import Method, Part
from autograder.keys.values import Working

_MOST_METHODS = 1000
_MOST_RESULTS = 16

Result = tuple[Any, frozenset[str]]
"""What a method gives, and the earlier parts whose answers it used."""


class _Watched(Mapping[str, float]):
    """Given numbers that note which of them are read."""

    def __init__(self, given: Mapping[str, float]) -> None:
        self._given = given
        self.read: dict[str, float] = {}

    def __getitem__(self, name: str) -> float:
        self.read[name] = self._given[name]
        return self.read[name]

    def __contains__(self, name: object) -> bool:
        return name in self._given

    def __iter__(self) -> Iterator[str]:
        return iter(self._given)

    def __len__(self) -> int:
        return len(self._given)


@dataclass
class _Kept:
    owners: tuple[Part, Method]
    """Held so that no other objects can take their ids."""
    results: list[tuple[dict[str, float], Result]] = field(default_factory=list)
    """The most recently used comes last."""


_kept: OrderedDict[tuple[int, int], _Kept] = OrderedDict()


def reference(working: Working, part: Part, method: Method) -> Result:
    """What ``method`` gives for ``part``, on this way through the question."""
    if working.own:
        return _worked(Working(working.question, working.given, working.own), part, method)
    kept = _kept.setdefault((id(part), id(method)), _Kept((part, method)))
    if len(_kept) > _MOST_METHODS:
        _kept.popitem(last=False)
    for index, (read, result) in enumerate(kept.results):
        if all(working.given[name] == value for name, value in read.items()):
            kept.results.append(kept.results.pop(index))
            return result
    given = _Watched(working.given)
    result = _worked(Working(working.question, given, {}), part, method)
    kept.results = [*kept.results[1 - _MOST_RESULTS :], (given.read, result)]
    return result


def _worked(working: Working, part: Part, method: Method) -> Result:
    return part.expected(working.v, method), frozenset(working.used)
