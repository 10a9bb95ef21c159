"""Due dates, extensions and late penalties, kept in nbgrader's own fields."""

import logging
import math
from datetime import timedelta
from pathlib import Path

from nbgrader.api import Assignment, Gradebook, MissingEntry, SubmittedAssignment
from nbgrader.plugins import BasePlugin, LateSubmissionPlugin
from traitlets import TraitError, Type
from traitlets.config import LoggingConfigurable

from autograder.course.errors import CourseError, which_assignment
from autograder.course.folder import Course
from autograder.course.settings import (
    NBGRADER_CONFIG,
    CourseSettings,
    LateSettings,
    assignment_settings,
    read_section,
)
from autograder.course.times import read_time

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
    """Copy the due date of heatlab.toml, if any, to the gradebook. True if that changed it."""
    assignment = find_assignment(gradebook, name)
    written = assignment_settings(course.root, name).due
    if written is None:
        return False
    due = read_time(written, course_timezone(course), f"The due date of {name}")
    if due == assignment.duedate:
        return False
    assignment.duedate = due
    gradebook.db.commit()
    return True


def apply_deadlines(course: Course, gradebook: Gradebook, name: str) -> None:
    """Work out every late penalty as `nbgrader autograde` would from today's scores."""
    sync_due_date(course, gradebook, name)
    penalise(course, gradebook, find_assignment(gradebook, name).submissions)


def refresh_penalties(course: Course, gradebook: Gradebook, name: str) -> None:
    """Bring penalties up to date with marks and settings that changed since grading.

    A course with a plugin of its own keeps the penalties that the plugin gave.
    """
    moved = sync_due_date(course, gradebook, name)
    if isinstance(_plugin(course), LatePolicy) or moved:
        apply_deadlines(course, gradebook, name)


def penalise(course: Course, gradebook: Gradebook, submissions: list[SubmittedAssignment]) -> None:
    """Ask the course's plugin for the penalty of each of ``submissions``, and store it."""
    plugin = _plugin(course)
    for submission in submissions:
        dated = submission.assignment.duedate is not None
        late = submission.total_seconds_late if dated else 0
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
    if submissions and isinstance(_plugin(course), LatePolicy):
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
