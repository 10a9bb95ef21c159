"""Judging one student's answers to one question, in order, with follow-through."""

import itertools
import warnings
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from autograder.course.errors import CourseError
from autograder.data.mark import Mark, Verdict
from autograder.keys.key import Key, cell_id, judged
from autograder.keys.numbers import Number
from autograder.keys.parts import Method, Part
from autograder.keys.question import Question
from autograder.keys.requirements import Design
from autograder.keys.values import Values, Working
from autograder.mark import untrusted
from autograder.mark.marker import Finding
from autograder.mark.markers import marker_of
from autograder.mark.tolerance import three_figures
from heatlab.homework.reading import Blank, Unusable
from heatlab.homework.sampling import FORMAT
from heatlab.homework.variants import normalise

_MOST_MIXED = 4
"""With more earlier answers than this, not every mix of own and right ones is tried."""


@dataclass(frozen=True)
class _Road:
    """The reference as worked from some of the student's own earlier answers."""

    v: Values
    expected: Any
    wrong: tuple[str, ...] = ()
    """Those of them that were wrong, and those in which the numbers were misread."""


@dataclass(frozen=True)
class _Outcome:
    finding: Finding
    road: _Road
    verdict: Verdict
    method: Method | None = None
    """What explains the answer, if anything does."""
    section: str = ""


class Judge:
    """Marks a question's parts. Give it each in turn; it remembers what may be carried on."""

    def __init__(self, question: Question, given: Mapping[str, float]) -> None:
        self._truth = Working(question, given, {})
        self._own: dict[str, Any] = {}
        self._wrong: set[str] = set()
        self._misread: dict[str, Mapping[str, float]] = {}
        """By part, the given numbers that the student took for others there."""

    def mark(self, part: Part, sample: Any) -> Mark:
        """The mark for one part. Its ``section`` is still the book's bare label."""
        with warnings.catch_warnings(), np.errstate(all="ignore"):
            warnings.simplefilter("ignore")
            try:
                return self._mark(part, sample)
            except Exception as error:
                raise CourseError(
                    f"The key fails on {part.name} for the numbers {self._truth.given}: "
                    f"{type(error).__name__}: {error}"
                ) from error

    def _mark(self, part: Part, sample: Any) -> Mark:
        self._truth.used = set()
        truth = _Road(self._truth.v, part.expected(self._truth.v, part.method))
        needs = [name for name in self._truth.parts if name in self._truth.used]
        nothing = Mark(
            part.title,
            0.0,
            float(part.points),
            "unusable",
            "",
            expected=marker_of(part).show_expected(truth.expected),
            section=part.section,
        )
        try:
            answer = marker_of(part).read(_opened(sample))
        except Unusable as problem:
            verdict: Verdict = "blank" if isinstance(problem, Blank) else "unusable"
            reason = f"Your answer {part.name} {str(problem).rstrip('.')}."
            return replace(nothing, verdict=verdict, reason=reason)
        outcome = self._weigh(part, answer, truth, needs)
        self._remember(part, answer, outcome)
        return replace(
            nothing,
            points=min(round(part.points * float(outcome.finding.share), 2), nothing.max_points)
            if outcome.finding.share < 1
            else nothing.max_points,
            verdict=outcome.verdict,
            reason=_reason(part, answer, outcome),
            answer=marker_of(part).show(answer),
            misconception=outcome.finding.misconception,
            ratio=marker_of(part).ratio(answer, truth.expected),
            section=outcome.section or part.section,
        )

    def _weigh(self, part: Part, answer: Any, truth: _Road, needs: list[str]) -> _Outcome:
        """The right answer is tried first, so a wrong method that agrees with it costs nothing."""
        roads = []
        for road in itertools.chain([truth], self._roads(part, needs)):
            if finding := marker_of(part).match(answer, road.expected):
                verdict: Verdict = "follow_through" if road.wrong else "right"
                return _Outcome(
                    finding, road, verdict if finding.share == 1 else "partial", part.method
                )
            roads.append(road)
        for road in roads:
            fitting = []
            for mistake in part.mistakes.values():
                wrong = _attempt(part.expected, road.v, mistake.method)
                if wrong is not None and (finding := marker_of(part).match(answer, wrong)):
                    fitting.append((marker_of(part).distance(answer, wrong), mistake, finding))
            if fitting:
                _, mistake, finding = min(fitting, key=lambda fit: fit[0])
                finding = Finding(mistake.credit * finding.share, mistake.explanation, mistake.name)
                return _Outcome(finding, road, "diagnosed", mistake.method, mistake.section)
        for road in roads:
            if finding := marker_of(part).slip(answer, road.expected, road.v):
                return _Outcome(finding, road, "diagnosed", part.method)
        finding, road = max(
            ((marker_of(part).otherwise(answer, road.expected, road.v), road) for road in roads),
            key=lambda pair: pair[0].share,
        )
        verdict = "right" if finding.share == 1 else "partial" if finding.share else "wrong"
        return _Outcome(finding, road, "diagnosed" if finding.misconception else verdict)

    def _roads(self, part: Part, needs: list[str]) -> Iterator[_Road]:
        starts: list[tuple[Mapping[str, float], dict[str, Any], list[str]]]
        starts = [(self._truth.given, own, []) for own in self._mixes(needs)]
        if self._misread:
            changed = {k: x for numbers in self._misread.values() for k, x in numbers.items()}
            misread = {**self._truth.given, **changed}
            starts += [(misread, own, list(self._misread)) for own in ({}, *self._mixes(needs))]
        for given, own, blamed in starts:
            working = Working(self._truth.question, given, self._truth.own | own)
            expected = _attempt(part.expected, working.v, part.method)
            # An earlier answer that makes this one impossible or trivial earns nothing here.
            if expected is not None and _attempt(part.faults, expected, working.v) == []:
                wrong = [n for n in working.parts if n in self._wrong and n in (*own, *blamed)]
                yield _Road(working.v, expected, tuple(wrong))

    def _mixes(self, needs: list[str]) -> Iterator[dict[str, Any]]:
        """What the student may have worked from, with the fewest wrong answers first."""
        numbers = {n: p for n in needs if isinstance(p := self._truth.parts[n], Number)}
        if numbers:
            yield {n: three_figures(self._truth.answer(n), p.unit) for n, p in numbers.items()}
        mine = [name for name in needs if name in self._own]
        sizes = range(1, len(mine) + 1) if len(mine) <= _MOST_MIXED else (1, len(mine))
        mixes = [mix for size in sizes for mix in itertools.combinations(mine, size)]
        for mix in sorted(mixes, key=lambda mix: len(self._wrong.intersection(mix))):
            yield {name: self._own[name] for name in mix}

    def _remember(self, part: Part, answer: Any, outcome: _Outcome) -> None:
        road = outcome.road
        mistake = part.mistakes.get(outcome.finding.misconception)
        if mistake and mistake.misread:
            self._misread[part.name] = mistake.misread(self._truth.v)
            self._wrong.add(part.name)
        own = marker_of(part).own(answer, road.expected, road.v, outcome.method)
        if own is None:
            return
        if isinstance(part, Design):  # there is no right design for the student's to differ from
            self._truth.own[part.name] = own
            return
        if outcome.verdict != "right":
            self._wrong.add(part.name)
        elif not self._wrong and np.allclose(own, self._truth.answer(part.name), rtol=1e-9, atol=0):
            return
        self._own[part.name] = own


def typed_id(key: Key, samples: Mapping[str, Any]) -> str:
    """The ID in the first sample that has one, normalised. All numbers come from it."""
    for part in key.parts.values():
        sample = samples.get(cell_id(part))
        if isinstance(sample, dict) and isinstance(sample.get("id"), str):
            return normalise(sample["id"][:1000])
    return ""


def judge_samples(key: Key, samples: Mapping[str, Any]) -> dict[str, Mark]:
    """A mark for every test cell, whatever ``samples`` holds or lacks."""
    typed, marks = typed_id(key, samples), {}
    for question in key.questions:
        judge = Judge(question, key.given(question, typed))
        for part in judged(question):
            mark = judge.mark(part, samples.get(cell_id(part)))
            address, heading = key.sections.get(mark.section, ("", ""))
            marks[cell_id(part)] = replace(mark, section=address, section_title=heading)
    return marks


def _opened(sample: Any) -> dict[str, Any]:
    if sample is None:
        raise Blank("was not reached when the notebook ran")
    sample = untrusted.table(sample)
    if sample.get("format") != FORMAT:
        raise Unusable(untrusted.UNREADABLE)
    if "failure" in sample:
        raise Unusable(f"could not be marked: {untrusted.text(sample['failure'])}")
    if "problem" in sample:
        kind = Blank if sample.get("blank") is True else Unusable
        raise kind(untrusted.text(sample["problem"]) or untrusted.UNREADABLE)
    return sample


def _attempt(work: Callable[..., Any], *arguments: Any) -> Any:
    """None if it fails, as a key may on a student's numbers or by a wrong method."""
    try:
        return work(*arguments)
    except Exception:
        return None


def _reason(part: Part, answer: Any, outcome: _Outcome) -> str:
    finding, earlier = outcome.finding, " and ".join(outcome.road.wrong)
    if outcome.verdict == "right":
        return finding.reason or "Right."
    if outcome.verdict == "follow_through":
        return (
            f"{marker_of(part).got(answer)} That follows correctly from your own {earlier}, "
            "so it earns full marks: the earlier mistake is not counted twice."
        ).strip()
    followed = f"This allows for your own {earlier}." if earlier else ""
    sentences = (
        marker_of(part).got(answer),
        finding.reason,
        marker_of(part).remark(answer, outcome.road.v),
        followed,
    )
    return " ".join(filter(None, sentences))
