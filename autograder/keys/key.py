"""An assignment's key: its questions, and what to sample in a notebook."""

import hashlib
import json
import sys
import traceback
import types
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import heatlab
from autograder.course.errors import CourseError
from autograder.course.folder import Course
from autograder.course.term import course_term
from autograder.keys.options import Written
from autograder.keys.parts import Part
from autograder.keys.question import Question
from autograder.keys.sections import read_sections
from heatlab.homework.sampling import FORMAT
from heatlab.homework.variants import draw


def assignment_folder(course: Course, name: str) -> Path:
    """Where an assignment's text and key are."""
    return course.root / "assignments" / name


def cell_id(part: Part) -> str:
    """nbgrader's id of the cell that carries a part's points."""
    return f"{'answer' if isinstance(part, Written) else 'test'}-{part.name}"


@dataclass(frozen=True)
class Key:
    """The questions of one assignment."""

    name: str
    questions: tuple[Question, ...]
    sections: Mapping[str, tuple[str, str]]
    code: bytes = b""
    term: str = ""

    @property
    def draw_name(self) -> str:
        """The name for which numbers are drawn: the assignment's, and the term if there is one."""
        return f"{self.name}, {self.term}" if self.term else self.name

    @cached_property
    def parts(self) -> dict[str, Part]:
        """Every part by its name, written ones too."""
        return {name: part for q in self.questions for name, part in q.parts.items()}

    @cached_property
    def fingerprint(self) -> str:
        """Changes with the key, the solver, the judge or the headings that marks link to."""
        links = json.dumps(sorted(self.sections.items())).encode()
        return hashlib.sha256(self.code + links + _program()).hexdigest()

    def given(self, question: Question, student_id: str) -> dict[str, float]:
        """A student's numbers for a question, in SI."""
        return draw(student_id, self.draw_name, question.name, question.specs)

    def requests(self) -> dict[str, dict[str, Any]]:
        """What to sample at each test cell. It holds no answer, and is the same for everyone."""
        return {
            cell_id(part): self.request(question, part)
            for question in self.questions
            for part in judged(question)
        }

    def request(self, question: Question, part: Part) -> dict[str, Any]:
        """What to sample for one part."""
        request = {
            "format": FORMAT,
            "assignment": self.draw_name,
            "question": question.name,
            "givens": question.specs,
            "name": part.name,
            "kind": part.kind,
            **part.public_form(),
            **part.hidden_form(),
        }
        return json.loads(json.dumps(request))


def judged(question: Question) -> list[Part]:
    """The parts that are marked automatically."""
    return [part for part in question.parts.values() if not isinstance(part, Written)]


def load_key(course: Course, name: str) -> Key | None:
    """The key of an assignment, or None if it is a plain nbgrader one."""
    path = assignment_folder(course, name) / "key.py"
    if not path.is_file():
        return None
    code, where = path.read_bytes(), f"assignments/{name}/key.py"
    module = sys.modules[f"heatlab key {name}"] = types.ModuleType(f"heatlab key {name}")
    module.__file__ = str(path)
    try:
        exec(compile(code, path, "exec", dont_inherit=True), vars(module))
    except Exception as error:
        frames = traceback.extract_tb(error.__traceback__)
        lines = [f", line {frame.lineno}" for frame in frames if frame.filename == str(path)]
        kind = "" if isinstance(error, heatlab.HeatlabError) else f"{type(error).__name__}: "
        raise CourseError(f"{where}{''.join(lines[-1:])}: {kind}{error}") from error
    questions = tuple(dict.fromkeys(x for x in vars(module).values() if isinstance(x, Question)))
    if not questions:
        raise CourseError(f"{where} has no Question.")
    names = [word for question in questions for word in (question.name, *question.parts)]
    if twice := sorted({word for word in names if names.count(word) > 1}):
        raise CourseError(f"{where} uses the name {twice[0]} for two questions or parts.")
    return Key(name, questions, read_sections(course.root / "book"), code, course_term(course))


@cache
def _program() -> bytes:
    here = Path(__file__).parent
    folders = Path(heatlab.__file__).parent, here, here.with_name("mark")
    files = (path for folder in folders for path in sorted(folder.rglob("*.py")))
    return hashlib.sha256(b"".join(path.read_bytes() for path in files)).digest()
