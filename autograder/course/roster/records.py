"""What `collect` keeps for later commands, under .heatlab/collect/."""

from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path

from autograder.course import stored
from autograder.course.folder import Course
from autograder.course.roster.sheets import Lms, Sheet

_CURE = "Delete it, and collect again with the roster."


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
    id_column: str = ""
    """The title that the instructor gave for the column of ids."""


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
    """What the first release kept in place of ``returns`` and ``name``."""
    earlier: list[str] = field(default_factory=list)
    """The digests of the attempts that this one replaced."""
    name: str = ""
    """The name that the download gave the sender."""
    returns: dict[str, str] = field(default_factory=dict)
    """How a file's name must start for the LMS to hand it back, and the suffix that it will get."""

    def __post_init__(self) -> None:
        if self.return_name:
            self.returns = {self.return_name: ".ipynb" if self.lms == "canvas" else ".html"}
            self.name, self.return_name = self.return_name.partition(f"_{self.sender}_")[0], ""


@dataclass
class Team:
    """Students who hand in one piece of work."""

    members: list[str]
    holder: str = ""
    """The member under whom the work is filed, graded and marked by hand."""
    senders: list[str] = field(default_factory=list)
    """The senders that the instructor gave to the team with --match."""


@dataclass
class AssignmentRecord:
    """What holds for one assignment."""

    title: str = ""
    """The assignment's name in the LMS, where the download gives it."""
    sheet: Sheet | None = None
    receipts: dict[str, Receipt] = field(default_factory=dict)
    unmatched: dict[str, str] = field(default_factory=dict)
    """Senders whose work has no student yet, with their names."""
    teams: dict[str, Team] = field(default_factory=dict)
    sent: dict[str, list[str]] = field(default_factory=dict)
    """By student, the LMS's grades that an export has replaced or given. The newest is last."""

    def team_of(self, student: str) -> Team:
        """The student's team, which may be the student alone."""
        found = (team for team in self.teams.values() if student in team.members)
        return next(found, None) or Team([student], student)


def folder(course: Course) -> Path:
    """Where all of this is."""
    return course.root / ".heatlab" / "collect"


def load_class(course: Course) -> ClassRecord:
    """The course's record; empty before the first collect."""
    return stored.load(folder(course) / "students.json", ClassRecord, _CURE)


def load_assignment(course: Course, name: str) -> AssignmentRecord:
    """The assignment's record; empty before its first collect."""
    return stored.load(folder(course) / name / "record.json", AssignmentRecord, _CURE)


def save_class(course: Course, record: ClassRecord) -> None:
    """Replace the course's record."""
    stored.save(folder(course) / "students.json", record)


def save_assignment(course: Course, name: str, record: AssignmentRecord) -> None:
    """Replace the assignment's record."""
    stored.save(folder(course) / name / "record.json", record)
