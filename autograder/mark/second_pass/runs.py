"""Asking for a program to be run on several students' numbers, and reading what comes back."""

import math
from collections.abc import Generator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

import numpy as np

from autograder.keys.parts import Part
from autograder.mark.judge import Judge, Road
from autograder.mark.marker import Marker
from heatlab.homework.reading import Unusable
from heatlab.homework.sampling import FORMAT

Result = TypeVar("Result")
Request = dict[str, Any]
Asking = Generator[Request, Any, Result]
"""Work that yields requests for ``replay``, and is sent each one's sample."""


@dataclass
class Case:
    """One student's numbers, the submitter's or a made-up one's, and what the program gave."""

    given: Mapping[str, float]
    judge: Judge
    is_own: bool
    supplied: dict[str, Any] = field(default_factory=dict)
    """Values that replace earlier answers. The right ones go only with made-up numbers."""
    sample: Any = None
    _roads: dict[int, list[Road]] = field(default_factory=dict)

    def roads(self, part: Part) -> list[Road]:
        """The answers that are right, given the earlier ones."""
        if id(part) not in self._roads:
            self._roads[id(part)] = self.judge.roads(part)
        return self._roads[id(part)]

    def error(self, marker: Marker, sample: Any, roads: Sequence[Road] = ()) -> float:
        """By what share a sample is out, on the road on which it is nearest."""
        if not isinstance(sample, dict):
            return math.inf
        try:
            answer = marker.read(sample)
        except Unusable:
            return math.inf
        with np.errstate(all="ignore"):
            errors = [
                marker.error(answer, r.expected, r.v) for r in roads or self.roads(marker.part)
            ]
        return min((error for error in errors if error >= 0), default=math.inf)

    def near(self, marker: Marker, samples: list[Any], share: float) -> list[tuple[int, float]]:
        """The place and the error of each sample that is within ``share``."""
        sieves = [marker.sieve(road.expected, share) for road in self.roads(marker.part)]
        found = []
        for index, sample in enumerate(samples):
            try:
                passes = any(sieve(sample["value"]) for sieve in sieves)
            except (LookupError, TypeError, ValueError, ArithmeticError):
                continue
            if passes and (error := self.error(marker, sample)) <= share:
                found.append((index, error))
        return found


@dataclass
class Reply:
    """What one request gave. The student's process made it, so nothing in it is trusted."""

    samples: list[dict[str, Any]]
    """For each run, by part."""
    trials: list[list[Any]]
    work: int
    cut_short: bool
    """The process failed, or something had to be stopped by the clock."""

    @classmethod
    def read(cls, sent: Any, runs: int) -> "Reply":
        """The reply to a request for ``runs`` runs."""
        found = sent.get("runs") if isinstance(sent, dict) else None
        if not isinstance(found, list) or len(found) != runs:
            return cls([{}] * runs, [[]] * runs, 0, cut_short=True)
        tables = [run if isinstance(run, dict) else {} for run in found]
        samples = [x if isinstance(x := run.get("samples"), dict) else {} for run in tables]
        work = sent.get("work")
        return cls(
            [
                {k: _stamped(x) for k, x in taken.items() if isinstance(x, dict)}
                for taken in samples
            ],
            [x if isinstance(x := run.get("trials"), list) else [] for run in tables],
            max(work, 0) if type(work) is int else 0,
            sent.get("stopped") != 0,
        )


def _stamped(sample: dict[str, Any]) -> dict[str, Any]:
    """Only the value is kept, so no words from the second pass can get into a mark."""
    return {"format": FORMAT, "value": sample.get("value")}
