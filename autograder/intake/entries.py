"""Keeping the gradebook's entries in step with what is in submitted/."""

import json

from nbgrader.api import Assignment, Gradebook

from autograder.course.deadlines import penalise
from autograder.course.files import write_atomically
from autograder.course.folder import Course
from autograder.intake.attempt_store import AttemptStore


def update_entries(
    course: Course, gradebook: Gradebook, assignment: Assignment, replaced: set[str], seen: set[str]
) -> None:
    """Correct the times of the students ``seen``, and unmark those whose work was ``replaced``."""
    changed = []
    for submission in assignment.submissions:
        student = submission.student_id
        time = AttemptStore(course, assignment.name, student).time()
        if student in replaced or (student in seen and submission.timestamp != time):
            submission.timestamp = time
            changed.append(submission)
            for notebook in submission.notebooks if student in replaced else ():
                for grade in notebook.grades:
                    grade.auto_score, grade.needs_manual_grade = None, True
    penalise(course, gradebook, changed)


def withdraw(course: Course, gradebook: Gradebook, assignment: Assignment, student: str) -> str:
    """Take away work that is not the student's own to be marked on. Says where it is kept."""
    kept = AttemptStore(course, assignment.name, student).set_aside()
    by_hand: dict[str, object] = {}
    entries = [entry for entry in assignment.submissions if entry.student_id == student]
    notebooks = [notebook for entry in entries for notebook in entry.notebooks]
    for notebook in notebooks:
        for row in (*notebook.grades, *notebook.comments):
            for field in ("manual_score", "extra_credit", "manual_comment"):
                if (value := getattr(row, field, None)) is not None:
                    by_hand[f"{notebook.name} {row.name} {field}"] = value
    if by_hand:
        write_atomically(kept.with_name(f"{kept.name}-marks.json"), json.dumps(by_hand, indent=1))
    for name in [notebook.name for notebook in notebooks]:
        gradebook.remove_submission_notebook(name, assignment.name, student)
    for page in course.feedback(assignment.name, student).glob("*.html"):
        page.unlink()
    return f"It is kept{', with its manual marks,' * bool(by_hand)} in {kept.parent}."
