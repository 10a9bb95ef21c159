"""Marking a submission part by part: by its samples, and then by its working where need be."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from autograder.course.settings import MarkingSettings
from autograder.data.mark import Mark
from autograder.keys.key import Key, cell_id, judged
from autograder.keys.numbers import Number
from autograder.keys.parts import Part
from autograder.keys.question import Question
from autograder.mark import untrusted
from autograder.mark.judge import Judge, Outcome, linked, typed_id
from autograder.mark.markers import marker_of
from autograder.mark.second_pass.inquiry import Inquiry
from autograder.mark.second_pass.notebook import (
    Answer,
    Cell,
    Program,
    first_own,
    runnable,
    with_work_from_below,
)
from autograder.mark.second_pass.repairs import Repair
from autograder.mark.second_pass.rerun import Earlier, Rerun
from autograder.mark.second_pass.runs import Asking
from autograder.mark.second_pass.search import EXACT
from autograder.mark.second_pass.variants import with_answers_named
from heatlab.homework.solver_use import solver_use
from heatlab.homework.statements import Statement, names_in, statements_of
from heatlab.homework.units import from_si

_CODE = re.compile(r"^\s*(?!raise NotImplementedError|pass\b)[^#\s]", re.MULTILINE)


def marks_for(
    key: Key, samples: Mapping[str, Any], cells: list[Cell], settings: MarkingSettings
) -> Asking[dict[str, Mark]]:
    """A mark for every test cell. Nothing is asked for if every answer is right."""
    submission = Submission(key, typed_id(key, samples), settings)
    marks = {}
    for question in key.questions:
        for part in judged(question):
            marks[cell_id(part)] = yield from submission.mark(
                part, samples.get(cell_id(part)), cells
            )
    return marks


class Submission:
    """Give it each part in turn. It remembers the earlier answers, and how they were mended."""

    def __init__(self, key: Key, typed: str, settings: MarkingSettings) -> None:
        self._key, self._settings = key, settings
        self._numbers = {q.name: key.given(q, typed) for q in key.questions}
        self._judges = {
            q.name: Judge(q, self._numbers[q.name], settings.slip_credit) for q in key.questions
        }
        self._earlier: list[Earlier] = []
        self._mended: dict[int, str] = {}
        """By cell, the source with the repairs so far."""
        self._charged: dict[tuple[str, ...], str] = {}

    def mark(self, part: Part, sample: Any, cells: list[Cell]) -> Asking[Mark]:
        """The mark for one part. ``cells`` go at least as far as its test."""
        question = next(q for q in self._key.questions if part.name in q.parts)
        judge = self._judges[question.name]
        outcome = judge.weigh(part, sample)
        test = next((i for i, cell in enumerate(cells) if cell.tests == part.name), None)
        if test is None or not isinstance(sample, dict):
            judge.remember(outcome)
            return linked(self._key, outcome.mark)
        source = untrusted.text(sample.get("source"), 2000) or part.name
        answer, mended = Answer(part, test, source), False
        forbidden, doubt = self._solver_rule(answer, cells)
        if not forbidden and "failure" not in sample and _is_open(outcome):
            outcome, mended = yield from self._read(question, answer, outcome, sample, cells)
        judge.remember(outcome)
        as_asked = outcome.answer is not None and (outcome.unit or "read" not in sample)
        as_asked = bool(as_asked) and source == part.name
        self._earlier.append(Earlier(answer, question, outcome, as_asked, mended))
        mark = outcome.mark
        if forbidden:
            mark = replace(mark, points=0.0, verdict="unusable", reason=forbidden, misconception="")
        if doubt and (forbidden or mark.points):
            mark = replace(mark, doubt=doubt)
        return linked(self._key, mark)

    def _solver_rule(self, answer: Answer, cells: list[Cell]) -> tuple[str, str]:
        """The reason why the answer earns nothing, if it does, and what to tell the instructor."""
        part = answer.part
        if part.may_use_heatlab or part.kind == "choice":
            return "", ""
        use = solver_use(
            runnable(cells[: answer.cell]),
            first_own(cells, answer.cell),
            names_in(answer.source),
            {earlier.answer.part.name for earlier in self._earlier},
            part.kind,
        )
        if use is None:
            return "", ""
        if not use.sure:
            return "", f"It may come from a solver that the part forbids: {use.name}."
        reason = f"Your answer {part.name} comes from {use.name}. This part does not allow "
        reason += "heatlab's solvers, so it earns nothing."
        return reason, f"It earns nothing, because it depends on {use.name}."

    def _read(
        self, question: Question, answer: Answer, first: Outcome, sample: Any, cells: list[Cell]
    ) -> Asking[tuple[Outcome, bool]]:
        """The outcome after the second pass, and whether the cells were mended."""
        judge, start = self._judges[question.name], first_own(cells, answer.cell)
        ran = runnable(cells)
        sources = [self._mended.get(index, source) for index, source in enumerate(ran)]
        if first.answer is None:
            sources = with_work_from_below(sources, cells, answer, self._numbers)
            own = zip(cells[start : answer.cell + 1], sources[start:], strict=False)
            if not any(cell.editable and _CODE.search(source) for cell, source in own):
                return first, False
        if values := self._typed_answers(question):
            for index in range(start, answer.cell):
                sources[index] = with_answers_named(sources[index], values)
        program = Program(sources, cells, answer, [e.answer for e in self._earlier])
        rerun = Rerun(
            self._key,
            question,
            self._numbers,
            program,
            first,
            self._earlier,
            self._settings.slip_credit,
        )

        def line(cell: int, number: int) -> str:
            lines = (ran[cell] or sources[cell]).splitlines()
            return untrusted.text(lines[number - 1], 2000) if number <= len(lines) else ""

        inquiry = Inquiry(
            rerun,
            first,
            lambda suspects: judge.weigh(answer.part, sample, suspects),
            self._inherited(program),
            any(sources[s.cell] != ran[s.cell] for s in program.needed),
            line,
            self._settings,
            self._charged,
        )
        needs = judge.needs(answer.part)
        if first.mark.verdict == "right":
            holds = yield from inquiry.holds_for_others(needs)
            return first if holds else _by_chance(first), False
        outcome = yield from inquiry.outcome(needs)
        is_right = Earlier(answer, question, outcome, as_asked=True).is_right
        if inquiry.repair and not is_right:
            self._mend(sources, inquiry.repair)
        for index in range(start - 1, answer.cell + 1):
            if sources[index] != ran[index]:
                self._mended.setdefault(index, sources[index])
        return outcome, bool(inquiry.repair) and not is_right

    def _typed_answers(self, question: Question) -> dict[str, np.ndarray]:
        """The earlier numbers, as a student would copy them."""
        return {
            part.name: np.asarray(from_si(e.outcome.answer, e.outcome.unit or part.unit))
            for e in self._earlier
            if e.question is question and isinstance(part := e.outcome.part, Number)
            if e.outcome.answer is not None
        }

    def _inherited(self, program: Program) -> list[str]:
        """The wrong earlier answers with which this one shares some working."""
        needed, found = set(program.needed), []
        right: set[Statement] = set()
        for e in self._earlier:
            name = e.answer.part.name
            shared = needed.intersection(program.earlier[name]) - right
            if e.is_right:
                right.update(program.earlier[name])
            elif program.uses(name) or any("import " not in s.text for s in shared):
                found.append(name)
        return found

    def _mend(self, sources: list[str], repair: Repair) -> None:
        for cell in {statement.cell for statement in repair.sources}:
            source, done = sources[cell], ""
            for statement in statements_of(source, cell):
                before, _, source = source.partition(statement.text)
                done += before + repair.sources.get(statement, statement.text)
            self._mended[cell] = done + source


def _by_chance(outcome: Outcome) -> Outcome:
    mark = replace(
        outcome.mark,
        points=0.0,
        verdict="wrong",
        reason=f"You got {outcome.mark.answer}. That is near the right value only by chance: with "
        "other numbers, your working gives answers that are far out.",
        doubt="It is within the tolerance, but its code is far out on other students' numbers.",
    )
    return replace(outcome, mark=mark)


def _is_open(outcome: Outcome) -> bool:
    """Whether the working could change the mark. It cannot if the values are exactly right."""
    part, mark = outcome.part, outcome.mark
    if isinstance(part, Number) and mark.verdict == "right":
        return marker_of(part).error(outcome.answer, outcome.road.expected, outcome.road.v) > EXACT
    if part.kind == "choice" or mark.verdict in ("right", "follow_through"):
        return False
    if outcome.answer is None:
        return "took longer" not in mark.reason and "heatlab's solvers" not in mark.reason
    if part.kind == "plot" and mark.verdict == "partial":
        return not marker_of(part).match(outcome.answer, outcome.road.expected)
    return True
