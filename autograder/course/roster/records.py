"""What `collect` keeps for later commands, under .heatlab/collect/."""

from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import TypeVar

import msgspec

from autograder.course.errors import CourseError
from autograder.course.files import write_atomically
from autograder.course.folder import Course
from autograder.course.roster.sheets import Lms, Sheet

FORMAT = 1

Stored = TypeVar("Stored")


@dataclass
class Handles:
    """A student's ids for which nbgrader's gradebook has no column."""

    username: str = ""
    number: str = ""
    from_download: bool = False
    """True while no roster has listed the student."""


@dataclass
class ClassRecord:
    """What holds for the whole course."""

    handles: dict[str, Handles] = field(default_factory=dict)
    matches: dict[str, str] = field(default_factory=dict)
    """The student that the instructor named, by the sender's key."""
    sheets: dict[str, Sheet] = field(default_factory=dict)
    """The newest grade sheet of each LMS, for assignments that came with none."""
    columns: dict[str, str] = field(default_factory=dict)
    """The title of the LMS's grade column, by assignment."""


@dataclass
class Receipt:
    """The attempt that is in submitted/ for one student."""

    lms: Lms
    sender: str
    """Whom the download named: Canvas's user id, Moodle's participant number, a username."""
    digest: str
    time: datetime | None = None
    time_is_given: bool = False
    """True if the instructor gave the time."""
    clock: str = ""
    """The time as the LMS gave it, before any time zone was applied."""
    late: bool = False
    order: int = 0
    return_name: str = ""
    """How a file's name must start for the LMS to hand it back to this student."""
    earlier: list[str] = field(default_factory=list)
    """The digests of the attempts that this one replaced."""


@dataclass
class AssignmentRecord:
    """What holds for one assignment."""

    title: str = ""
    """The assignment's name in the LMS, where the download gives it."""
    sheet: Sheet | None = None
    receipts: dict[str, Receipt] = field(default_factory=dict)
    unmatched: dict[str, str] = field(default_factory=dict)
    """Senders whose work has no student yet, with their names."""


def folder(course: Course) -> Path:
    """Where all of this is."""
    return course.root / ".heatlab" / "collect"


def load_class(course: Course) -> ClassRecord:
    """The course's record; empty before the first collect."""
    return _load(folder(course) / "students.json", ClassRecord)


def load_assignment(course: Course, name: str) -> AssignmentRecord:
    """The assignment's record; empty before its first collect."""
    return _load(folder(course) / name / "record.json", AssignmentRecord)


def save_class(course: Course, record: ClassRecord) -> None:
    """Replace the course's record."""
    _save(folder(course) / "students.json", record)


def save_assignment(course: Course, name: str, record: AssignmentRecord) -> None:
    """Replace the assignment's record."""
    _save(folder(course) / name / "record.json", record)


def _load(path: Path, kind: type[Stored]) -> Stored:
    try:
        content = msgspec.json.decode(path.read_bytes(), type=dict)
        if content.get("format") != FORMAT:
            raise CourseError(
                f"{path} has format {content.get('format')}, and this heatlab reads format "
                f"{FORMAT}. Upgrade heatlab."
            )
        return msgspec.convert(content, kind)
    except FileNotFoundError:
        return kind()
    except (msgspec.DecodeError, OSError) as error:
        raise CourseError(
            f"{path} cannot be read: {error}. Delete it, and collect again with the roster."
        ) from error


def _save(path: Path, record: object) -> None:
    write_atomically(path, msgspec.json.encode({"format": FORMAT, **msgspec.to_builtins(record)}))
