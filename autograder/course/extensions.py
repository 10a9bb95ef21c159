"""Giving one student more time, in nbgrader's own field for that."""

import warnings
from dataclasses import dataclass
from datetime import datetime, timedelta

from sqlalchemy.exc import SAWarning

from autograder.course.deadlines import (
    course_timezone,
    find_assignment,
    penalise,
    refresh_penalties,
)
from autograder.course.errors import CourseError
from autograder.course.folder import Course
from autograder.course.lock import course_lock
from autograder.course.roster.people import find_student, load_people
from autograder.course.roster.records import load_class
from autograder.course.times import read_time, show_time, to_local, to_utc


@dataclass(frozen=True)
class Extension:
    """A student's due date, in UTC, and the late penalty before and after it was set."""

    student: str
    due: datetime
    penalty_before: float
    penalty: float


def extend(
    course: Course,
    name: str,
    student: str,
    *,
    days: float = 0,
    hours: float = 0,
    until: str | None = None,
) -> Extension:
    """Set the student's extension, in place of any earlier one. No time at all removes it."""
    timezone = course_timezone(course)
    if not (0 <= days <= 3650 and 0 <= hours <= 87_600):
        raise CourseError("An extension is from nothing to ten years long.")
    with course_lock(course), course.gradebook() as gradebook:
        refresh_penalties(course, gradebook, name)
        assignment = find_assignment(gradebook, name)
        student = find_student(student, load_people(gradebook, load_class(course)))
        due = assignment.duedate
        if due is None:
            raise CourseError(
                f"{name} has no due date to extend. Set due under [assignments.{name}] in "
                "heatlab.toml."
            )
        if until is not None:
            new_due = read_time(until, timezone, "--until")
            if new_due < due:
                raise CourseError(f"--until is before the due date, {show_time(due, timezone)}.")
        else:
            # Days are counted on the course's clock: 23:59 stays 23:59 when the clocks change.
            local = to_local(due, timezone) + timedelta(days=days)
            new_due = (to_utc(local, timezone) if days else due) + timedelta(hours=hours)

        entries = [entry for entry in assignment.submissions if entry.student_id == student]
        if not entries and new_due == due:
            return Extension(student, due, 0, 0)
        with warnings.catch_warnings(action="ignore", category=SAWarning):  # nbgrader's own
            submission = entries[0] if entries else gradebook.add_submission(name, student)
        before = submission.late_submission_penalty
        submission.extension = (new_due - due) or None
        penalise(course, gradebook, [submission])
        return Extension(student, new_due, before, submission.late_submission_penalty)
