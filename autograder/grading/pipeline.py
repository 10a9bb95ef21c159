"""Grading an assignment. This module is light, so that the fork server starts before nbgrader."""

import contextlib
import math
from collections.abc import Callable

from autograder.course.errors import CourseError
from autograder.course.folder import Course
from autograder.course.lock import course_lock
from autograder.course.quick_import import import_nbgrader_quickly
from autograder.grading.options import Options, Summary
from autograder.run.libraries import SAMPLING, libraries_in
from autograder.run.pool import LocalPool, Pool

__all__ = ["Options", "Summary", "grade_assignment"]


def grade_assignment(
    course: Course,
    name: str,
    options: Options | None = None,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> Summary:
    """Grade what has changed in submitted/, and bring the gradebook up to date."""
    options = options or Options()
    if options.timeout is not None and not 0 < options.timeout < math.inf:
        raise CourseError(
            f"--timeout must be a number of seconds above 0, not {options.timeout:g}."
        )
    if options.jobs is not None and options.jobs < 1:
        raise CourseError(f"--jobs must be 1 or more, not {options.jobs}.")
    with (
        course_lock(course),
        contextlib.chdir(course.root),
        contextlib.closing(_pool(options)) as pool,
    ):
        pool.prepare(_likely_libraries(course, name))
        import_nbgrader_quickly()

        from sqlalchemy.exc import DBAPIError

        from autograder.course.deadlines import apply_deadlines
        from autograder.grading.assignment import Assignment
        from autograder.grading.batch import Batch

        try:
            with course.gradebook() as gradebook:
                assignment = Assignment(course, gradebook, name, options)
                summary = Batch(assignment, gradebook, pool).run(progress)
                apply_deadlines(course, gradebook, name)
        except DBAPIError as error:
            raise CourseError(
                f"The gradebook cannot be used: {error.orig}. It is as it was after the last "
                f"submission saved. Put that right, and `heatlab grade {name}` will carry on."
            ) from error
    return summary


def _pool(options: Options) -> Pool:
    if options.scheduler is None:
        return LocalPool(options.jobs, options.sandbox)
    from autograder.run.cluster import ClusterPool

    return ClusterPool(options.scheduler, options.jobs)


def _likely_libraries(course: Course, name: str) -> set[str]:
    """A guess that needs no nbgrader, and lets the server import while we do. Jobs correct it."""
    modules = {SAMPLING} if (course.root / "assignments" / name / "key.py").exists() else set()
    with contextlib.suppress(OSError):
        for path in (course.root / "source" / name).glob("*.ipynb"):
            modules |= libraries_in(path.read_text("utf-8", errors="replace").replace("\\n", "\n"))
    return modules
