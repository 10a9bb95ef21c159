"""Noticing marks that grading again might change, before they are handed out."""

import contextlib

from nbgrader.api import Gradebook

from autograder.course.errors import CourseError
from autograder.course.folder import Course
from autograder.grading.assignment import Assignment
from autograder.grading.attempt import Attempt
from autograder.grading.options import Options
from autograder.keys.key import assignment_folder
from autograder.record.class_marks import listed
from autograder.record.result_files import load_record


def outdated(course: Course, name: str | None) -> list[str]:
    """Warnings on the assignment ``name``, or on all."""
    warnings = []
    with contextlib.chdir(course.root), course.gradebook() as gradebook:
        for entry in gradebook.assignments:
            students = sorted(each.student_id for each in entry.submissions)
            graded = [s for s in students if any(course.autograded(entry.name, s).glob("*.ipynb"))]
            if not graded or name not in (None, entry.name):
                continue
            try:
                causes = _causes(course, entry.name, graded, gradebook)
            except CourseError as error:
                warnings.append(f"{entry.name}: the marks may be out of date. {error}")
                continue
            warnings += [
                f"{entry.name}: the marks of {listed(who)} may be out of date, because {cause} "
                f"changed since they were graded. Run `heatlab grade {entry.name}`, and then this "
                "command again."
                for cause, who in causes.items()
                if who
            ]
    return warnings


def _causes(
    course: Course, name: str, students: list[str], gradebook: Gradebook
) -> dict[str, list[str]]:
    records = {student: load_record(course, name, student) for student in students}
    tests = (*assignment_folder(course, name).glob("key.py"), *course.source(name).glob("*.ipynb"))
    written = max((path.stat().st_mtime for path in tests), default=0)
    judged, ran, stock = [], [], []
    assignment = Assignment(course, gradebook, name, Options()) if any(records.values()) else None
    for student, record in records.items():
        if not (record and assignment):  # stock nbgrader graded it, and left only files' times
            copies = course.autograded(name, student).glob("*.ipynb")
            if any(copy.stat().st_mtime < written for copy in copies):
                stock.append(student)
        elif record.key != assignment.fingerprint:
            judged.append(student)
        elif course.submitted(name, student).is_dir():  # it may have been archived
            ran += [student] * (Attempt(assignment, student).inputs != record.inputs)
    return {
        "the key, the marking settings or heatlab itself": judged,
        "the tests, their files or the work": ran,
        "the key or the source notebook": stock,
    }
