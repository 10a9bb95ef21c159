"""What nbgrader's gradebook cannot hold about who must hand in an assignment, and when."""

from dataclasses import dataclass, field
from datetime import datetime, timedelta
from pathlib import Path

from autograder.course import stored
from autograder.course.errors import CourseError
from autograder.course.folder import Course
from autograder.course.times import to_local, to_utc


@dataclass(frozen=True)
class MoreTime:
    """An extension as the instructor gives it: a length, or a time in UTC."""

    days: float = 0
    hours: float = 0
    until: datetime | None = None

    def __post_init__(self) -> None:
        if not (0 <= self.days <= 3650 and 0 <= self.hours <= 87_600):
            raise CourseError("An extension is from nothing to ten years long.")

    def due(self, due: datetime, timezone: str) -> datetime:
        """The student's due date, if the class's is ``due``."""
        if self.until is not None:
            return self.until
        # Days are counted on the course's clock: 23:59 stays 23:59 when the clocks change.
        local = to_local(due, timezone) + timedelta(days=self.days)
        return (to_utc(local, timezone) if self.days else due) + timedelta(hours=self.hours)


@dataclass
class Dates:
    """For one assignment."""

    due: datetime | None = None
    """The due date that was copied from heatlab.toml, so that it goes when that line does."""
    excused: list[str] = field(default_factory=list)
    waiting: dict[str, MoreTime] = field(default_factory=dict)
    """Extensions given before the assignment was in the gradebook."""
    from_lms: dict[str, tuple[datetime, float]] = field(default_factory=dict)
    """By student, the LMS's due date, and the extension in seconds that was made of it."""


def load_dates(course: Course, name: str) -> Dates:
    """Those of the assignment ``name``."""
    return stored.load(_path(course, name), Dates, "Delete it, and excuse any students again.")


def save_dates(course: Course, name: str, dates: Dates) -> None:
    """Replace them."""
    stored.save(_path(course, name), dates)


def _path(course: Course, name: str) -> Path:
    return course.root / ".heatlab" / "dates" / f"{name}.json"
