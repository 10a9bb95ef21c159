"""Due dates, extensions and late penalties, kept in nbgrader's own fields."""

import copy
import logging
import math
import warnings
from datetime import timedelta
from pathlib import Path

from nbgrader.api import Assignment, Gradebook, MissingEntry, SubmittedAssignment
from nbgrader.plugins import BasePlugin, LateSubmissionPlugin
from sqlalchemy.exc import SAWarning
from traitlets import TraitError, Type
from traitlets.config import LoggingConfigurable

from autograder.course.dates import Dates, load_dates, save_dates
from autograder.course.errors import CourseError, which_assignment
from autograder.course.folder import Course
from autograder.course.roster.records import load_assignment
from autograder.course.roster.worksheet import read_worksheet
from autograder.course.settings import (
    NBGRADER_CONFIG,
    CourseSettings,
    LateSettings,
    assignment_settings,
    read_section,
)
from autograder.course.times import read_time, to_utc

DAY = timedelta(days=1).total_seconds()


class LatePolicy(LateSubmissionPlugin):
    """nbgrader's plugin for the ``[late]`` table. Courses name this class in their config."""

    _policy: LateSettings | None = None

    def late_submission_penalty(
        self, student_id: str, score: float, total_seconds_late: float
    ) -> float | None:
        """The marks to take from ``score``."""
        if self._policy is None:
            root = Path(self.config.CourseDirectory.get("root", "") or ".")
            self._policy = read_section(Course.find(root).root, "late", LateSettings)
        policy = self._policy
        if total_seconds_late <= 60 * policy.grace_minutes:
            return None
        last = math.inf if policy.zero_after_days is None else policy.zero_after_days
        if self.penalty_method == "zero" or total_seconds_late > last * DAY:
            return score
        percent = policy.percent_per_day * math.ceil(total_seconds_late / DAY)
        return score if percent >= 100 else round(score * percent / 100, 2) or None


def course_timezone(course: Course) -> str:
    """The name of the course's time zone; empty if it has none."""
    return read_section(course.root, "course", CourseSettings).timezone


def find_assignment(gradebook: Gradebook, name: str) -> Assignment:
    """The gradebook's entry, or a refusal that lists those there are."""
    try:
        return gradebook.find_assignment(name)
    except MissingEntry:
        known = sorted(assignment.name for assignment in gradebook.assignments)
        raise CourseError(
            f"The gradebook has no assignment {name}. {which_assignment(name, known)} "
            f"If the name is right, release it first: `heatlab release {name}`."
        ) from None


def sync_due_date(course: Course, gradebook: Gradebook, name: str) -> bool:
    """Put the due date of heatlab.toml and the extensions in the gradebook. True if it changed."""
    assignment, timezone = find_assignment(gradebook, name), course_timezone(course)
    written = assignment_settings(course.root, name).due
    due = None if written is None else read_time(written, timezone, f"The due date of {name}")
    state = load_dates(course, name)
    before, was = copy.deepcopy(state), assignment.duedate
    # A date that did not come from heatlab.toml is the formgrader's, and stays.
    if due is not None or was == state.due:
        assignment.duedate = due
    state.due = due
    moved = assignment.duedate != was
    if assignment.duedate is not None:
        moved |= _follow_moodle(course, gradebook, assignment, state)
        for student, wanted in state.waiting.items():
            length = wanted.due(assignment.duedate, timezone) - assignment.duedate
            moved |= set_extension(gradebook, assignment, student, length)
        state.waiting = {}
    gradebook.db.commit()
    if state != before:
        save_dates(course, name, state)
    return moved


def set_extension(
    gradebook: Gradebook, assignment: Assignment, student: str, length: timedelta
) -> bool:
    """Replace the student's extension. True if that changed it."""
    wanted = length if length > timedelta() else None
    entry = next((each for each in assignment.submissions if each.student_id == student), None)
    if (entry and entry.extension) == wanted:
        return False
    with warnings.catch_warnings(action="ignore", category=SAWarning):  # nbgrader's own
        entry = entry or gradebook.add_submission(assignment.name, student)
    entry.extension = wanted
    return True


def _follow_moodle(
    course: Course, gradebook: Gradebook, assignment: Assignment, state: Dates
) -> bool:
    """Copy the worksheet's extensions. One that the instructor has since changed here stays."""
    sheet, timezone = load_assignment(course, assignment.name).sheet, course_timezone(course)
    if sheet is None or sheet.lms != "moodle":
        return False
    enrolled = {student.id for student in gradebook.students}
    listed = {row.student: row for row in read_worksheet(sheet).values() if row.student in enrolled}
    given = {entry.student_id: entry.extension or timedelta() for entry in assignment.submissions}
    moved = False
    for student, row in listed.items():
        until = to_utc(row.until, timezone) if row.until else None
        length = max(until - assignment.duedate, timedelta()) if until else timedelta()
        now = given.get(student, timedelta())
        seen, seconds = state.from_lms.pop(student, (None, 0))
        if now.total_seconds() == seconds or (until != seen and length > now):
            moved |= length != now and set_extension(gradebook, assignment, student, length)
            seconds = length.total_seconds()
        if until:
            state.from_lms[student] = until, seconds
    return moved


def apply_deadlines(course: Course, gradebook: Gradebook, name: str) -> None:
    """Work out every late penalty as `nbgrader autograde` would from today's scores."""
    sync_due_date(course, gradebook, name)
    penalise(course, gradebook, find_assignment(gradebook, name).submissions)


def refresh_penalties(course: Course, gradebook: Gradebook, name: str) -> None:
    """Bring penalties up to date with marks and settings that changed since grading.

    A course with a plugin of its own keeps the penalties that the plugin gave.
    """
    moved = sync_due_date(course, gradebook, name)
    if late_policy(course) or moved:
        penalise(course, gradebook, find_assignment(gradebook, name).submissions)


def late_policy(course: Course) -> LatePolicy | None:
    """heatlab's policy, if the course uses it."""
    plugin = _plugin(course)
    return plugin if isinstance(plugin, LatePolicy) else None


def penalise(course: Course, gradebook: Gradebook, submissions: list[SubmittedAssignment]) -> None:
    """Ask the course's plugin for the penalty of each of ``submissions``, and store it.

    They are of one assignment. A team has the longest extension of any member.
    """
    plugin = _plugin(course)
    if submissions:
        assignment = submissions[0].assignment
        record = load_assignment(course, assignment.name)
        given = {each.student_id: each.extension for each in assignment.submissions}
    for submission in submissions:
        late = 0.0
        if assignment.duedate and submission.timestamp:
            members = record.team_of(submission.student_id).members
            longest = max(given.get(member) or timedelta() for member in members)
            late = (submission.timestamp - assignment.duedate - longest).total_seconds()
        for notebook in submission.notebooks:
            penalty = None
            if late > 0:
                penalty = plugin.late_submission_penalty(
                    submission.student_id, notebook.score, late
                )
            if penalty is not None:
                penalty = max(0, min(penalty, notebook.score))
            if penalty != notebook.late_submission_penalty:
                notebook.late_submission_penalty = penalty
    gradebook.db.commit()


def refresh_penalties_of(
    course: Course, gradebook: Gradebook, submissions: list[SubmittedAssignment]
) -> None:
    """Bring the penalties of ``submissions`` up to date with their marks, if they are ours."""
    if submissions and late_policy(course):
        penalise(course, gradebook, submissions)


class AssignLatePenalties(LoggingConfigurable):
    """Reads the settings of nbgrader's step of this name, whose import would take a second."""

    plugin_class = Type(LateSubmissionPlugin, klass=BasePlugin).tag(config=True)


def _plugin(course: Course) -> BasePlugin:
    try:
        step = AssignLatePenalties(config=course.config, log=logging.Logger(__name__, "ERROR"))
        plugin = step.plugin_class(parent=step)
    except (TraitError, ImportError) as error:
        raise CourseError(f"The late plugin in nbgrader_config.py fails: {error}") from error
    wanted = read_section(course.root, "late", LateSettings) != LateSettings()
    if wanted and not isinstance(plugin, LatePolicy):
        raise CourseError(
            "heatlab.toml has a [late] policy that nbgrader does not know of. "
            f"Add this line to nbgrader_config.py: {NBGRADER_CONFIG.splitlines()[-1]}"
        )
    return plugin
