"""Giving students more time, in nbgrader's own field for that, and excusing them."""

from dataclasses import dataclass
from datetime import datetime

from nbgrader.api import Gradebook

from autograder.course.dates import MoreTime, load_dates, save_dates
from autograder.course.deadlines import course_timezone, find_assignment, refresh_penalties
from autograder.course.errors import CourseError
from autograder.course.folder import Course
from autograder.course.lock import course_lock
from autograder.course.roster.people import find_student, load_people
from autograder.course.roster.records import load_assignment, load_class
from autograder.course.settings import assignment_settings
from autograder.course.times import read_time, show_time


@dataclass(frozen=True)
class Request:
    """What one student is to have for one assignment, in place of anything given before."""

    name: str
    student: str
    time: MoreTime
    excused: bool = False
    where: str = ""
    """The line of the file that asks for it."""


@dataclass(frozen=True)
class Extension:
    """A student's due date, in UTC, and the late penalty before and after it was set."""

    name: str
    student: str
    due: datetime | None
    """None if the student is excused, or the assignment has no due date."""
    excused: bool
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
    excused: bool = False,
) -> Extension:
    """Set the student's extension, or excuse them. With neither, both are removed."""
    time = None if until is None else read_time(until, course_timezone(course), "--until")
    with course_lock(course), course.gradebook() as gradebook:
        student = find_student(student, load_people(gradebook, load_class(course)))
        request = Request(name, student, MoreTime(days, hours, time), excused)
        return grant(course, gradebook, [request])[0]


def assignments_of(course: Course, gradebook: Gradebook) -> list[str]:
    """Those in the gradebook, and those that are yet to be released."""
    sources = {path.parent.name for path in course.source("_").parent.glob("[!.]*/*.ipynb")}
    return sorted(sources | {assignment.name for assignment in gradebook.assignments})


def class_due_date(course: Course, gradebook: Gradebook, name: str) -> datetime | None:
    """The due date of an assignment, which need not be released."""
    if name not in _released(gradebook) and name in assignments_of(course, gradebook):
        written = assignment_settings(course.root, name).due
        return written and read_time(written, course_timezone(course), f"The due date of {name}")
    refresh_penalties(course, gradebook, name)
    return find_assignment(gradebook, name).duedate


def grant(course: Course, gradebook: Gradebook, requests: list[Request]) -> list[Extension]:
    """Carry out all of ``requests``, or refuse them all."""
    timezone, dues, new = course_timezone(course), {}, []
    for request in requests:
        name = request.name
        try:
            if name not in dues:
                dues[name] = class_due_date(course, gradebook, name)
            new.append(_new_due_date(course, request, dues[name], timezone))
        except CourseError as error:
            raise CourseError(f"{request.where}: {error}".removeprefix(": ")) from None
    before = [_penalty(course, gradebook, request) for request in requests]
    for name in dues:
        dates = load_dates(course, name)
        for request in (request for request in requests if request.name == name):
            dates.excused = sorted({*dates.excused} - {request.student})
            dates.excused += [request.student] * request.excused
            if not request.excused and dues[name]:
                dates.waiting[request.student] = request.time
        save_dates(course, name, dates)
        if name in _released(gradebook):
            refresh_penalties(course, gradebook, name)
    return [
        Extension(r.name, r.student, due, r.excused, penalty, _penalty(course, gradebook, r))
        for r, due, penalty in zip(requests, new, before, strict=True)
    ]


def _new_due_date(
    course: Course, request: Request, due: datetime | None, timezone: str
) -> datetime | None:
    name = request.name
    clears = request.time == MoreTime() and request.student in load_dates(course, name).excused
    if request.excused or (due is None and clears):
        return None
    if due is None:
        raise CourseError(
            f"{name} has no due date to extend. Set due under [assignments.{name}] in heatlab.toml."
        )
    if (new := request.time.due(due, timezone)) < due:
        raise CourseError(f"That is before the due date, {show_time(due, timezone)}.")
    return new


def _released(gradebook: Gradebook) -> set[str]:
    return {assignment.name for assignment in gradebook.assignments}


def _penalty(course: Course, gradebook: Gradebook, request: Request) -> float:
    if request.name not in _released(gradebook):
        return 0
    holder = load_assignment(course, request.name).team_of(request.student).holder
    entries = find_assignment(gradebook, request.name).submissions
    return sum(entry.late_submission_penalty for entry in entries if entry.student_id == holder)
