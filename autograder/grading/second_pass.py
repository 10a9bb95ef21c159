"""Marking a submission's samples with the key, with jobs for whatever the second pass asks."""

import dataclasses
import json
from collections.abc import Generator
from typing import Any, TypeVar

import msgspec

from autograder.course.errors import CourseError
from autograder.data.cells import Mended, Part
from autograder.data.job import Checkers, Job, Outcome, Program, Step
from autograder.data.result import Note
from autograder.grading.assignment import Assignment
from autograder.keys.key import Key, cell_id
from autograder.mark.judge import typed_id
from autograder.mark.second_pass.notebook import Cell
from autograder.mark.second_pass.submission import marks_for
from autograder.record.result_files import Record
from heatlab.homework.statements import without_leftover_stubs

Result = TypeVar("Result")
Jobs = Generator[Job, Outcome, Result]
"""Work that yields jobs, and is sent each one's outcome."""

SECONDS = 120
"""The least time that a job of the second pass is given. Its work is bounded far below that."""

_KEY_FAILED = "Not marked, because the key fails for this student."


def code_to_run(part: Part, key: Key | None) -> str:
    """Where a key judges, work below a leftover ``raise NotImplementedError()`` is run."""
    return without_leftover_stubs(part.source) if key and not part.trusted else part.source


def judge(assignment: Assignment, record: Record, notebooks: list[Mended], job: Job) -> Jobs[None]:
    """Mark the record's samples, if there is a key. ``job`` is the one that took them."""
    result, key = record.result, assignment.key
    result.notes = [
        note
        for note in result.notes
        if note.kind != "doubt" and not note.message.startswith(_KEY_FAILED)
    ]
    result.marks, record.key = {}, assignment.fingerprint
    if key is None or not result.samples:
        return
    result.typed_id = typed_id(key, result.samples)
    cells = [cell for mended in notebooks for cell in _cells(mended, key)]
    marking = marks_for(key, result.samples, cells, assignment.marking)
    try:
        request = next(marking)
        while True:
            request = marking.send(_sample((yield _job(job, request, result.student))))
    except StopIteration as finished:
        result.marks = finished.value
    except CourseError as error:
        result.notes.append(Note("score", f"{_KEY_FAILED} {error}"))
    for template in assignment.templates:
        for slot in template.slots:
            if template.name in result.scores and slot.grade_id in assignment.requests:
                mark = result.marks.get(slot.grade_id)
                score = None if mark is None else min(float(mark.points), slot.points or 0.0)
                result.scores[template.name][slot.grade_id] = score
                if mark and mark.doubt:
                    message = f"{mark.points:g} of {mark.max_points:g}. {mark.doubt}"
                    result.notes.append(Note("doubt", message, template.name, slot.grade_id))


def _cells(mended: Mended, key: Key) -> list[Cell]:
    tested = {cell_id(part): name for name, part in key.parts.items()}
    cells = []
    for part in (part for part in mended.parts if part.runs):
        if part.slot and part.slot.is_test:
            cells.append(Cell(tests=tested.get(part.slot.grade_id, "")))
        else:
            untouched = bool(part.slot and part.source.strip() == part.slot.source.strip())
            cells.append(Cell(code_to_run(part, key), not (part.trusted or untouched)))
    return cells


def _job(first: Job, request: dict[str, Any], student: str) -> Job:
    """Not for the notebook's process. Only its sample is read: not its output, nor its files."""
    program = Program([Step("sample", json.dumps(request))], Checkers(), first.programs[0].seed)
    limits = dataclasses.replace(first.limits, timeout=max(first.limits.cell_seconds, SECONDS))
    files = {name: data for name, data in first.files.items() if not name.endswith(".ipynb")}
    changes = {"programs": [program], "files": files, "limits": limits, "series": student}
    return msgspec.structs.replace(first, **changes)


def _sample(outcome: Outcome) -> Any:
    try:
        return msgspec.json.decode(outcome.replies[0][0].sample)
    except (msgspec.DecodeError, RecursionError):
        return None
