"""What a marker needs to know of each question, apart from any student."""

import re
from dataclasses import dataclass, field
from typing import Any

from autograder.course.folder import Course
from autograder.data.rubric import Item, Rubric
from autograder.display.digests import digest, items_digest
from autograder.display.outline import Outline, read_cells, role_of, text_of
from autograder.display.pictures import Picture, with_pictures
from autograder.keys.key import Key, cell_id
from autograder.keys.options import Written
from autograder.record.class_marks import Cell, ClassMarks

_SCHEME = re.compile(r"BEGIN MARK SCHEME.*\n((?s:.*?))^.*END MARK SCHEME", re.MULTILINE)
_DELIMITER = re.compile(r"^.*(BEGIN|END) SOLUTION.*\n?", re.MULTILINE)
_LONGEST = 100_000


@dataclass
class Question:
    """One cell that carries points."""

    cell: Cell
    title: str
    worth: float
    text: str
    by_hand: bool = False
    is_task: bool = False
    """A task has no answer cell: the whole notebook is marked."""
    comment_cell: Cell | None = None
    """nbgrader keeps no comment on a test, so that goes with the answer above it."""
    model_prose: list[str | Picture] = field(default_factory=list)
    model_code: list[str] = field(default_factory=list)
    scheme: str = ""
    """nbgrader's mark scheme. Students never see it, so it does not become the rubric."""
    test: str = ""
    """The code of a plain test."""
    rubric: Rubric = field(default_factory=Rubric)
    """The one to start from."""
    siblings: list[Cell] = field(default_factory=list)
    """The earlier parts of the same question in the key."""


def read_questions(
    course: Course, marks: ClassMarks, outline: Outline, key: Key | None
) -> list[Question]:
    """The assignment's questions, in order."""
    questions = {
        cell: Question(
            cell, outline.titles[cell], marks.worth[cell], outline.questions.get(cell, "")
        )
        for cell in outline.parts
    }
    for notebook in marks.notebooks:
        file = f"{notebook}.ipynb"
        source = read_cells(course.source(marks.name) / file)
        cells = source or read_cells(course.release(marks.name) / file)
        answers: list[dict[str, Any]] = []
        schemes, is_spent = [], False
        for cell in cells:
            role = role_of(cell)
            schemes += _SCHEME.findall(text_of(cell.get("source")))
            if role.get("solution"):
                answers, is_spent = [cell] if is_spent else [*answers, cell], False
            if question := questions.get((notebook, role.get("grade_id", ""))):
                _describe(question, cell, answers)
                if source and not question.is_task:
                    _add_model(question, answers, course, marks.name)
                question.scheme, schemes, is_spent = "\n\n".join(schemes).strip(), [], True
    if key:
        _add_key(list(questions.values()), key)
    return list(questions.values())


def _describe(question: Question, cell: dict[str, Any], answers: list[dict[str, Any]]) -> None:
    role = role_of(cell)
    question.is_task = bool(role.get("task"))
    question.by_hand = question.is_task or bool(role.get("solution"))
    if question.by_hand:
        question.comment_cell = question.cell
    else:
        question.test = text_of(cell.get("source"))
        if answers:
            question.comment_cell = (question.cell[0], role_of(answers[-1]).get("grade_id", ""))


def _add_model(
    question: Question, answers: list[dict[str, Any]], course: Course, name: str
) -> None:
    for answer in answers:
        text = _DELIMITER.sub("", text_of(answer.get("source"))).strip()
        if answer.get("cell_type") == "code":
            question.model_code.append(text)
        else:
            pasted = answer.get("attachments")
            question.model_prose += with_pictures(text, pasted, course.source(name), _LONGEST)


def _add_key(questions: list[Question], key: Key) -> None:
    named = {question.cell[1]: question for question in questions}
    for asked in key.questions:
        earlier: list[Cell] = []
        for part in asked.parts.values():
            if (question := named.get(cell_id(part))) is None:
                continue
            question.title, question.test, question.siblings = part.title, "", list(earlier)
            earlier.append(question.cell)
            if isinstance(part, Written):
                items = tuple(Item(digest(text), text, float(x)) for text, x in part.rubric.items())
                question.rubric, question.scheme = Rubric(items, origin=items_digest(items)), ""
