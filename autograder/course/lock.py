"""One command at a time changes a course."""

import contextlib
from collections.abc import Iterator

from filelock import FileLock, Timeout

from autograder.course.errors import CourseError
from autograder.course.folder import Course


@contextlib.contextmanager
def course_lock(course: Course) -> Iterator[None]:
    """Hold the course. The system lets go when the process ends, however it ends."""
    path = course.root.resolve() / ".heatlab" / "lock"
    lock = FileLock(path, timeout=0, is_singleton=True)
    try:
        path.parent.mkdir(exist_ok=True)
        lock.acquire()
    except Timeout:
        raise CourseError(
            "Another heatlab command is already running in this course, and holds its lock. "
            "Nothing was changed. Try again when it has finished."
        ) from None
    except OSError as error:
        raise CourseError(f"Could not write {path}: {error.strerror}.") from error
    try:
        yield
    finally:
        lock.release()
