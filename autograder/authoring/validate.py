"""Proving an assignment sound before a student sees it."""

import re
from collections.abc import Iterator

from autograder.authoring.made_up import student_notebook
from autograder.authoring.soundness import key_faults
from autograder.authoring.source import edit_made, generated, require_key
from autograder.authoring.trial import Run, run_notebooks
from autograder.course.errors import CourseError
from autograder.course.folder import Course
from autograder.keys.key import Key, assignment_folder, cell_id, judged
from autograder.keys.values import Working
from autograder.mark.formulas import ExpressionMarker
from autograder.mark.judge import judge_samples
from autograder.mark.markers import marker_of

TRIAL_IDS = ("trial 1", "trial 2", "trial 3")


def validate_assignment(course: Course, name: str) -> list[str]:
    """Everything that is wrong with an assignment; empty if it is sound. Nothing is written."""
    try:
        key = require_key(course, name)
        notebook = generated(course, key)
    except CourseError as error:
        return [str(error)]
    folder = assignment_folder(course, name)
    prose = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    faults = [
        f"The notebook shows {link}, which is not in assignments/{name}/files/."
        for link in re.findall(r"!\[[^\]]*\]\(([^):\s]+)[\s)]", prose)
        if not (link.startswith("./files/") and (folder / link).is_file())
    ]
    faults += filter(None, [edit_made(course.source(name) / f"{name}.ipynb", notebook)])
    faults += _label_faults(key)
    faults += key_faults(key)
    try:
        notebooks = [student_notebook(course, name, student) for student in TRIAL_IDS]
        notebooks.append(student_notebook(course, name, TRIAL_IDS[0], blank=True))
        *worked, blank = run_notebooks(notebooks, key.requests(), folder / "files")
        faults += _blank_faults(key, blank)
        first: dict[str, str] = {}
        for student, run in zip(TRIAL_IDS, worked, strict=True):
            for where, fault in _worked_faults(key, student, run):
                first.setdefault(where, f"{where}: for the ID {student!r}, {fault}")
        faults += first.values()
    except (CourseError, RuntimeError) as error:  # nbgrader's steps raise the second
        faults.append(str(error))
    return faults


def _label_faults(key: Key) -> Iterator[str]:
    for question in key.questions if key.sections else ():
        for part in question.parts.values():
            labels = {part.section, *(mistake.section for mistake in part.mistakes.values())}
            for label in sorted(labels - {"", *key.sections}):
                yield f"{question.name}, part {part.name}: the book has no section ({label})=."


def _worked_faults(key: Key, student: str, run: Run) -> Iterator[tuple[str, str]]:
    marks, errors = judge_samples(key, run["samples"]), dict(run["errors"])
    for question in key.questions:
        v = Working(question, key.given(question, student), {}).v
        for part in judged(question):
            where, cell = f"{question.name}, part {part.name}", cell_id(part)
            mark = marks[cell]
            if error := errors.pop(f"answer-{part.name}", None):
                yield where, f"the worked solution raises {error}"
            elif mark.verdict != "right":
                earns = f"earns {mark.points:g} of {mark.max_points:g} against {mark.expected}"
                yield where, f"the worked solution {earns}. {mark.reason}"
            elif "✗" in run["printed"][cell]:
                yield where, f"the self-check rejects the worked solution: {run['printed'][cell]}"
            elif isinstance(marker := marker_of(part), ExpressionMarker) and (
                failed := marker.failed(marker.read(run["samples"][cell]), v)
            ):
                yield where, f"the right answer does not satisfy {failed[0].name}."
    for cell, error in errors.items():
        yield f"The cell {cell}", f"it raises {error}"


def _blank_faults(key: Key, run: Run) -> Iterator[str]:
    marks = judge_samples(key, run["samples"])
    for question in key.questions:
        for part in judged(question):
            if points := marks[cell_id(part)].points:
                yield f"{question.name}, part {part.name}: a blank notebook earns {points:g}."
