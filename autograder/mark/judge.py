"""Judging one student's answers to one question, in order, with follow-through."""

import contextlib
import itertools
import warnings
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from autograder.course.errors import CourseError
from autograder.course.settings import SLIP_CREDIT
from autograder.data.mark import Mark, Verdict
from autograder.keys.key import Key, cell_id, judged
from autograder.keys.measured import three_figures
from autograder.keys.numbers import Number
from autograder.keys.parts import Method, Part
from autograder.keys.question import Question
from autograder.keys.requirements import Design
from autograder.keys.values import Values, Working, working_of
from autograder.mark import untrusted
from autograder.mark.marker import Finding, Marker
from autograder.mark.markers import marker_of
from autograder.mark.references import reference
from heatlab.homework.reading import Blank, Unusable
from heatlab.homework.sampling import FORMAT
from heatlab.homework.variants import normalise

_MOST_MIXED = 4
"""With more earlier answers than this, not every mix of own and right ones is tried."""

Suspects = Callable[[str], bool]
"""Which diagnoses to consider, by their names."""


@dataclass(frozen=True)
class Road:
    """The reference as worked from some of the student's own earlier answers."""

    v: Values
    expected: Any
    wrong: tuple[str, ...] = ()
    """Those of them that were wrong, and those in which the numbers were misread."""


@dataclass(frozen=True)
class Outcome:
    """A mark, and how the judge came to it."""

    part: Part
    mark: Mark
    road: Road
    answer: Any = None
    """None if the sample could not be read."""
    method: Method | None = None
    """What explains the answer, if anything does."""
    unit: str | None = None
    """The unit in which a bare number was read, if not the one that was asked for."""
    in_other_form: bool = False


class Judge:
    """Marks a question's parts. Give it each in turn; it remembers what may be carried on."""

    def __init__(
        self, question: Question, given: Mapping[str, float], slip_credit: float = SLIP_CREDIT
    ) -> None:
        self.truth = Working(question, given, {})
        self._slip_credit = slip_credit
        self._own: dict[str, Any] = {}
        self._wrong: set[str] = set()
        self._misread: dict[str, Mapping[str, float]] = {}
        """By part, the given numbers that the student took for others there."""

    def mark(self, part: Part, sample: Any) -> Mark:
        """The mark for one part. Its ``section`` is still the book's bare label."""
        outcome = self.weigh(part, sample)
        self.remember(outcome)
        return outcome.mark

    def weigh(self, part: Part, sample: Any, suspects: Suspects = lambda name: True) -> Outcome:
        """What the sample earns. The judge is left as it was."""
        with self._guarded(part):
            outcome = self._weigh(part, sample, suspects)
            if not isinstance(sample, dict) or outcome.answer is None:
                return outcome
            if "as_asked" in sample:  # the comment that names another unit may be about a term
                bare = {key: x for key, x in sample.items() if key != "read"}
                plain = self._weigh(part, bare | {"value": sample["as_asked"]}, suspects)
                if plain.mark.points > outcome.mark.points:
                    return plain
            return replace(outcome, unit=untrusted.text(sample.get("unit"), 60) or None)

    def needs(self, part: Part) -> list[str]:
        """The earlier parts from whose answers the key works this one."""
        with self._guarded(part):
            used = reference(self.truth, part, part.method)[1]
        return [name for name in self.truth.parts if name in used]

    def answer(self, part: Part) -> Any:
        """The right answer, as later parts see it."""
        with self._guarded(part):
            return self.truth.answer(part.name)

    def roads(self, part: Part) -> list[Road]:
        """The right answer, and each answer that follows from wrong earlier ones."""
        with self._guarded(part):
            truth = Road(self.truth.v, reference(self.truth, part, part.method)[0])
            return [truth, *(self._roads(part, wrong_only=True) if self._wrong else ())]

    def road(self, part: Part, own: Mapping[str, Any]) -> Road | None:
        """The answer that follows from the earlier answers so far and from ``own``, if one does."""
        with self._guarded(part):
            return self._road(part, self.truth.given, self._own | dict(own), [])

    def remember(self, outcome: Outcome) -> None:
        """Let later parts follow through from this answer."""
        part, road = outcome.part, outcome.road
        if outcome.answer is None:
            return
        with self._guarded(part):
            mistake = part.mistakes.get(outcome.mark.misconception)
            if mistake and mistake.misread:
                self._misread[part.name] = mistake.misread(self.truth.v)
                self._wrong.add(part.name)
            own = marker_of(part).own(outcome.answer, road.expected, road.v, outcome.method)
            if own is None:
                return
            if isinstance(part, Design):  # no right design exists for the student's to differ from
                self.truth.own[part.name] = own
                return
            if outcome.mark.verdict != "right":
                self._wrong.add(part.name)
            elif not self._wrong and isinstance(part, Number):
                right = reference(self.truth, part, part.method)[0].value
                if np.allclose(own, right, 1e-9, 0):
                    return
            self._own[part.name] = own

    @contextlib.contextmanager
    def _guarded(self, part: Part) -> Iterator[None]:
        with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
            try:
                yield
            except Exception as error:
                if isinstance(error, CourseError) and str(error).startswith("The key fails"):
                    raise
                raise CourseError(
                    f"The key fails on {part.name} for the numbers {self.truth.given}: "
                    f"{type(error).__name__}: {error}"
                ) from error

    def _weigh(self, part: Part, sample: Any, suspects: Suspects) -> Outcome:
        marker = marker_of(part, self._slip_credit)
        truth = Road(self.truth.v, reference(self.truth, part, part.method)[0])
        expected = marker.show_expected(truth.expected)
        mark = Mark(part.title, 0.0, float(part.points), "unusable", "", "", expected)
        mark = replace(mark, section=part.section)
        is_unsure = isinstance(sample, dict) and sample.get("unsure") is True
        try:
            answer = marker.read(_opened(sample))
        except Unusable as problem:
            verdict: Verdict = "blank" if isinstance(problem, Blank) else "unusable"
            words = f"{part.name} {str(problem).rstrip('.')}."
            doubt = f"An ambiguous answer: {words}" if is_unsure else ""
            mark = replace(mark, verdict=verdict, reason=f"Your answer {words}", doubt=doubt)
            return Outcome(part, mark, truth)
        finding, road, verdict, method = self._find(marker, answer, truth, suspects)
        read = untrusted.text(sample.get("read"))
        listed = part.mistakes.get(finding.misconception)
        mark = replace(
            mark,
            points=points_for(part, finding.share),
            verdict=verdict,
            reason=f"{read} {_reason(marker, answer, finding, road, verdict)}".strip(),
            answer=marker.show(answer),
            misconception=finding.misconception,
            ratio=marker.ratio(answer, truth.expected),
            section=listed.section if listed else part.section,
            doubt=f"An ambiguous answer: {read}" if is_unsure else finding.doubt,
        )
        return Outcome(part, mark, road, answer, method, in_other_form=finding.in_other_form)

    def _find(
        self, marker: Marker, answer: Any, truth: Road, suspects: Suspects
    ) -> tuple[Finding, Road, Verdict, Method | None]:
        """The right answer is tried first, so a wrong method that agrees with it costs nothing."""
        part, roads = marker.part, []
        for road in itertools.chain([truth], self._roads(part)):
            if finding := marker.match(answer, road.expected):
                verdict: Verdict = "follow_through" if road.wrong else "right"
                return finding, road, verdict if finding.share == 1 else "partial", part.method
            roads.append(road)
        for road in roads:
            fitting = []
            for mistake in (x for x in part.mistakes.values() if suspects(x.name)):
                wrong = _attempt(reference, working_of(road.v), part, mistake.method)
                if wrong is not None and (finding := marker.match(answer, wrong[0])):
                    fitting.append((marker.distance(answer, wrong[0]), mistake, finding))
            if fitting:
                _, mistake, finding = min(fitting, key=lambda fit: fit[0])
                finding = Finding(mistake.credit * finding.share, mistake.explanation, mistake.name)
                return finding, road, "diagnosed", mistake.method
        for road in roads:
            for finding in marker.slips(answer, road.expected, road.v):
                if suspects(finding.misconception):
                    return finding, road, "diagnosed", part.method
        finding, road = max(
            ((marker.otherwise(answer, road.expected, road.v), road) for road in roads),
            key=lambda pair: pair[0].share,
        )
        verdict = "right" if finding.share == 1 else "partial" if finding.share else "wrong"
        return finding, road, "diagnosed" if finding.misconception else verdict, None

    def _roads(self, part: Part, wrong_only: bool = False) -> Iterator[Road]:
        needs = self.needs(part)
        starts: list[tuple[Mapping[str, float], dict[str, Any], list[str]]]
        starts = [(self.truth.given, own, []) for own in self._mixes(needs)]
        if self._misread:
            changed = {k: x for numbers in self._misread.values() for k, x in numbers.items()}
            misread = {**self.truth.given, **changed}
            starts += [(misread, own, list(self._misread)) for own in ({}, *self._mixes(needs))]
        for given, own, blamed in starts:
            if (road := self._road(part, given, own, blamed)) and (road.wrong or not wrong_only):
                yield road

    def _road(
        self, part: Part, given: Mapping[str, float], own: dict[str, Any], blamed: list[str]
    ) -> Road | None:
        working = Working(self.truth.question, given, self.truth.own | own)
        expected = _attempt(part.expected, working.v, part.method)
        # An earlier answer that makes this one impossible or trivial earns nothing here.
        if expected is None or _attempt(part.faults, expected, working.v) != []:
            return None
        wrong = [n for n in working.parts if n in self._wrong and n in (*own, *blamed)]
        return Road(working.v, expected, tuple(wrong))

    def _mixes(self, needs: list[str]) -> Iterator[dict[str, Any]]:
        """What the student may have worked from, with the fewest wrong answers first."""
        numbers = {n: p for n in needs if isinstance(p := self.truth.parts[n], Number)}
        if numbers:
            yield {n: three_figures(self.truth.answer(n), p.unit) for n, p in numbers.items()}
        mine = [name for name in needs if name in self._own]
        sizes = range(1, len(mine) + 1) if len(mine) <= _MOST_MIXED else (1, len(mine))
        mixes = [mix for size in sizes for mix in itertools.combinations(mine, size)]
        for mix in sorted(mixes, key=lambda mix: len(self._wrong.intersection(mix))):
            yield {name: self._own[name] for name in mix}


def points_for(part: Part, share: float) -> float:
    """A share of the part's points, to two decimals."""
    return float(part.points if share >= 1 else min(round(part.points * share, 2), part.points))


def typed_id(key: Key, samples: Mapping[str, Any]) -> str:
    """The ID in the first sample that has one, normalised. All numbers come from it."""
    for part in key.parts.values():
        sample = samples.get(cell_id(part))
        if isinstance(sample, dict) and isinstance(sample.get("id"), str):
            return normalise(sample["id"][:1000])
    return ""


def linked(key: Key, mark: Mark) -> Mark:
    """The mark with its section's address and heading in place of the label."""
    address, heading = key.sections.get(mark.section, ("", ""))
    return replace(mark, section=address, section_title=heading)


def judge_samples(key: Key, samples: Mapping[str, Any]) -> dict[str, Mark]:
    """A mark for every test cell from the samples alone, whatever ``samples`` holds or lacks."""
    typed, marks = typed_id(key, samples), {}
    for question in key.questions:
        judge = Judge(question, key.given(question, typed))
        for part in judged(question):
            marks[cell_id(part)] = linked(key, judge.mark(part, samples.get(cell_id(part))))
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


def _reason(marker: Marker, answer: Any, finding: Finding, road: Road, verdict: Verdict) -> str:
    earlier = " and ".join(road.wrong)
    if verdict == "right":
        return finding.reason or "Right."
    if verdict == "follow_through":
        return (
            f"{marker.got(answer)} That follows correctly from your own {earlier}, so it earns "
            "full marks: the earlier mistake is not counted twice."
        ).strip()
    followed = f"This allows for your own {earlier}." if earlier else ""
    sentences = marker.got(answer), finding.reason, marker.remark(answer, road.v), followed
    return " ".join(filter(None, sentences))
