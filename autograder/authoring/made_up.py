"""A made-up student's notebook, for trying an assignment out."""

import copy
import json
import re
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import nbformat
from nbformat import NotebookNode

from autograder.authoring.notebook import ID_CELL
from autograder.authoring.source import generated, require_key
from autograder.course.errors import CourseError
from autograder.course.folder import Course
from autograder.keys.key import Key
from autograder.keys.numbers import Number
from autograder.keys.options import Choice
from autograder.keys.values import Working
from heatlab.homework.units import from_si

_DELIMITER = re.compile(r"^.*(BEGIN|END) SOLUTION.*\n?", re.MULTILINE)


def student_notebook(
    course: Course,
    name: str,
    student_id: str,
    *,
    blank: bool = False,
    answers: Mapping[str, str | None] | None = None,
    slips: Mapping[str, tuple[str, str]] | None = None,
    then: Mapping[str, str] | None = None,
    mistakes: Mapping[str, str] | None = None,
) -> NotebookNode:
    """The released notebook, filled in with the worked solution under ``student_id``.

    Parameters
    ----------
    blank : leave every part unanswered, except those named below
    answers : by part, the code or text to write instead; None leaves it unanswered
    slips : by part, a piece of the worked solution and what is written in its place
    then : by part, code to run after the worked solution
    mistakes : by part, the name of a listed mistake, whose result replaces the right one. Later
        cells of the worked solution go on from it. For numbers, arrays and choices.
    """
    key, answers, slips = require_key(course, name), answers or {}, slips or {}
    then = {**_mistaken(key, student_id, mistakes or {}), **(then or {})}
    if unknown := sorted({*answers, *slips, *then} - set(key.parts)):
        raise CourseError(f"{name} has no part {unknown[0]}. It has {', '.join(key.parts)}.")
    source = generated(course, key)
    notebook = copy.deepcopy(_released(nbformat.writes(source)))
    for cell, worked in zip(notebook.cells, source.cells, strict=True):
        part = cell.id.removeprefix("answer-")
        if cell.id == ID_CELL:
            cell.source = f"student_id = {json.dumps(student_id, ensure_ascii=False)}"
        elif not cell.id.startswith("answer-"):
            continue
        elif part in answers:
            cell.source = cell.source if answers[part] is None else answers[part]
        elif part in then or part in slips or not blank:
            code, (right, wrong) = _DELIMITER.sub("", worked.source), slips.get(part, ("", ""))
            if right not in code:
                raise CourseError(f"The worked solution of {part} has no {right!r}.")
            cell.source = f"{code.replace(right, wrong)}\n{then.get(part, '')}".rstrip()
    return notebook


@lru_cache(maxsize=16)
def _released(source: str) -> NotebookNode:
    """By nbgrader's own steps, less those that need a gradebook."""
    from nbgrader import preprocessors as steps

    notebook, resources = nbformat.reads(source, as_version=4), dict[str, Any]()
    for step in (
        steps.LockCells(),
        steps.ClearSolutions(),
        steps.ClearHiddenTests(),
        steps.ClearMarkScheme(enforce_metadata=False),
        steps.ComputeChecksums(),
    ):
        notebook, resources = step.preprocess(notebook, resources)
    return notebook


def _mistaken(key: Key, student_id: str, mistakes: Mapping[str, str]) -> dict[str, str]:
    """For each part, a line of code that sets the wrong method's result."""
    lines = {}
    for question in key.questions:
        own: dict[str, Any] = {}
        for name, part in question.parts.items():
            if name not in mistakes:
                continue
            if mistakes[name] not in part.mistakes:
                listed = "; ".join(part.mistakes) or "none"
                raise CourseError(f"{name} has no mistake {mistakes[name]!r}. It lists {listed}.")
            v = Working(question, key.given(question, student_id), own).v
            own[name] = part.carried(v, part.mistakes[mistakes[name]].method)
            if isinstance(part, Choice):
                lines[name] = f"{name} = {json.dumps(''.join(own[name]))}"
            elif isinstance(part, Number) and part.shape:
                values = from_si(own[name], part.unit).tolist()
                lines[name] = f"import numpy as np\n{name} = np.array({values})"
            elif isinstance(part, Number):
                lines[name] = f"{name} = {from_si(own[name], part.unit):.6g}"
            else:
                raise CourseError(f"{name} is a {part.kind}, so give its wrong answer as code.")
    return dict.fromkeys(mistakes, "") | lines
