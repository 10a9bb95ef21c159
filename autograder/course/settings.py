"""Reading heatlab.toml, the one place for a course's settings."""

import codecs
import dataclasses
import difflib
import math
import re
import tomllib
import zoneinfo
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, TypeVar

import msgspec

from autograder.course.errors import CourseError
from autograder.course.limits import Limits
from autograder.course.times import read_time

FILE_NAME = "heatlab.toml"
FORMAT = 1
SLIP_CREDIT = 0.6


NBGRADER_CONFIG = """\
# The late policy of heatlab.toml, so that `nbgrader autograde` applies it too.
c.AssignLatePenalties.plugin_class = "autograder.deadlines.LatePolicy"
"""

TEMPLATE = """\
# The course's settings. Remove the # before a line to set it.
format = 1

[course]
# term = "2027 spring"             # part of each student's numbers; fixed by the first release
# title = "Heat Conduction"        # shown on feedback and reports
# timezone = "America/New_York"    # of due dates, and of the times that the LMS gives

[book]
# url = "https://example.org/heat/"              # where the book is published
# repository = "https://github.com/OWNER/NAME"   # holds the built site, for Colab and Binder
# branch = "gh-pages"
# in_browser = true                              # whether cells run in the reader's browser

[limits]
# What a student's code may use while it is graded.
# timeout = 30          # seconds for one cell
# total_timeout = 600   # seconds for one notebook
# memory_mb = 2048
# output_mb = 4         # kept from one cell
# file_mb = 64          # one file that it writes
# disk_mb = 256         # all that it writes
# processes = 64
# readable = []         # more folders that it may read, such as shared data
# environment = {}      # more environment variables for it

[collect]
# max_download_mb = 2000    # the whole download, unpacked
# max_submission_mb = 100   # one student's attempt, unpacked
# max_files = 50000         # in the whole download

[late]
# percent_per_day = 10   # of the marks earned, for each day or part of a day; 0 unless set
# grace_minutes = 15     # work this late counts as on time; 0 unless set
# zero_after_days = 5    # work later than this earns nothing; never, unless set

[marking]
# slip_credit = 0.6   # the share of a part's points for a right method with one slip
# search = true       # whether to search a wrong answer's code for the slip

[feedback]
# worked_values = false            # whether students see the right answers
# gradescope = "after_published"   # when Gradescope shows students their marks

[total]
# drop_lowest = 1   # assignments left out of each student's course total; 0 unless set
# never_drop = []   # the names of assignments that always count

# One table for each assignment that has any of these.
# [assignments.hw01-heat-flux]
# due = 2027-01-29 23:59:59
# weight = 1        # in the course total
# void = []         # parts that are taken out, for everyone
# full_marks = []   # parts for which everyone gets the points
"""

Section = TypeVar("Section")


@dataclass(frozen=True)
class CourseSettings:
    """The ``[course]`` table."""

    title: str = ""
    timezone: str = ""
    term: str = ""

    def __post_init__(self) -> None:
        if len(self.term) > 60 or not self.term.isprintable():
            raise ValueError('term must be one line of up to 60 characters, like "2027 spring"')
        if not self.timezone:
            return
        try:
            zoneinfo.ZoneInfo(self.timezone)
        except (zoneinfo.ZoneInfoNotFoundError, ValueError, OSError):
            close = difflib.get_close_matches(self.timezone, zoneinfo.available_timezones(), n=1)
            example = close[0] if close else "America/New_York"
            raise ValueError(
                f"timezone {self.timezone!r} is not known; give a name like {example!r}"
            ) from None


@dataclass(frozen=True)
class CollectSettings:
    """The ``[collect]`` table."""

    max_download_mb: float = 2000
    max_submission_mb: float = 100
    max_files: int = 50_000

    def __post_init__(self) -> None:
        for name, value in dataclasses.asdict(self).items():
            if not 0 < value < math.inf:
                raise ValueError(f"{name} must be more than 0, not {value:g}")


@dataclass(frozen=True)
class LateSettings:
    """The ``[late]`` table."""

    percent_per_day: float = 0
    grace_minutes: float = 0
    zero_after_days: float | None = None

    def __post_init__(self) -> None:
        if not 0 <= self.percent_per_day <= 100:
            raise ValueError(f"percent_per_day must be 0 to 100, not {self.percent_per_day:g}")
        for name, value in dataclasses.asdict(self).items():
            if value is not None and not value >= 0:
                raise ValueError(f"{name} must be 0 or more, not {value:g}")


@dataclass(frozen=True)
class MarkingSettings:
    """The ``[marking]`` table."""

    slip_credit: float = SLIP_CREDIT
    search: bool = True

    def __post_init__(self) -> None:
        if not 0 <= self.slip_credit <= 1:
            raise ValueError(f"slip_credit is a share from 0 to 1, not {self.slip_credit:g}")


@dataclass(frozen=True)
class FeedbackSettings:
    """The ``[feedback]`` table."""

    worked_values: bool = False
    gradescope: Literal["visible", "after_due_date", "after_published"] = "after_published"


@dataclass(frozen=True)
class AssignmentSettings:
    """One ``[assignments.NAME]`` table."""

    due: Any = None
    """A TOML date or date and time, or the same in quotes."""

    weight: float = 1
    void: tuple[str, ...] = ()
    full_marks: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if not 0 <= self.weight < math.inf:
            raise ValueError(f"weight must be 0 or more, not {self.weight:g}")


@dataclass(frozen=True)
class TotalSettings:
    """The ``[total]`` table."""

    drop_lowest: int = 0
    never_drop: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if self.drop_lowest < 0:
            raise ValueError(f"drop_lowest must be 0 or more, not {self.drop_lowest}")


@dataclass(frozen=True)
class BookSettings:
    """Where the book is published, and how its readers may run it."""

    url: str = ""
    """The address of the published site. Colab needs it to install the solver."""

    repository: str = ""
    """A public GitHub repository that holds the built site, for Colab and Binder."""

    branch: str = "gh-pages"
    """The branch of that repository on which the built site is."""

    in_browser: bool = True
    """Whether cells can run in the reader's browser, with no server."""

    def __post_init__(self) -> None:
        if self.url and not re.fullmatch(r"https?://[^\s/?#\"']+[^\s?#\"']*", self.url):
            raise ValueError(f"url must be like https://example.org/heat/, not {self.url!r}")
        if self.repository and not re.fullmatch(
            r"https://github\.com/[\w.-]+/[\w.-]+/?", self.repository
        ):
            raise ValueError(
                f"repository must be like https://github.com/OWNER/NAME, not {self.repository!r}"
            )
        if not re.fullmatch(r"[\w./-]+", self.branch):
            raise ValueError(f"branch must be the name of a git branch, not {self.branch!r}")


SECTIONS: dict[str, type] = {
    "course": CourseSettings,
    "book": BookSettings,
    "limits": Limits,
    "collect": CollectSettings,
    "late": LateSettings,
    "marking": MarkingSettings,
    "feedback": FeedbackSettings,
    "total": TotalSettings,
    "assignments": AssignmentSettings,
}


def check_settings(root: Path) -> None:
    """Refuse a heatlab.toml with a fault in any of its tables."""
    _read(root)


def read_section(root: Path, name: str, kind: type[Section]) -> Section:
    """The table ``[name]`` as the dataclass ``kind``. What is left out takes its default."""
    return _convert(_read(root).get(name, {}), name, kind)


def assignment_settings(root: Path, name: str) -> AssignmentSettings:
    """The table ``[assignments.name]``."""
    table = _read(root).get("assignments", {}).get(name, {})
    return _convert(table, f"assignments.{name}", AssignmentSettings)


def settings_text(root: Path) -> str:
    """heatlab.toml as it was typed; empty if there is none."""
    try:
        data = (root / FILE_NAME).read_bytes()
    except FileNotFoundError:
        return ""
    wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    return re.sub(r"\r+\n?", "\n", data.decode("utf-16" if wide else "utf-8-sig"))


def _read(root: Path) -> dict[str, Any]:
    tables = _parse(root)
    if (version := tables.pop("format", FORMAT)) != FORMAT:
        raise CourseError(
            f"{FILE_NAME} says format = {version!r}, and this heatlab reads format {FORMAT}. "
            "Upgrade heatlab, or correct that line."
        )
    _refuse_unknown(tables, SECTIONS, "")
    for name, table in tables.items():
        if table == {}:
            continue
        if name == "assignments" and isinstance(table, dict):
            for assignment, inner in table.items():
                _convert(inner, f"assignments.{assignment}", AssignmentSettings)
            _check_assignments(root, tables)
        else:
            _convert(table, name, SECTIONS[name])
    return tables


def _parse(root: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(settings_text(root))
    except UnicodeDecodeError as error:
        line = error.object[: error.start].count(b"\n") + 1
        raise CourseError(f"{FILE_NAME} is not UTF-8, at line {line}. Save it as UTF-8.") from error
    except (tomllib.TOMLDecodeError, OSError) as error:
        raise CourseError(
            f"{FILE_NAME} cannot be read: {error}. A setting looks like `max_files = 500`, "
            '`timezone = "Europe/Paris"` or `due = 2027-01-29 23:59:00`.'
        ) from error


def _convert(table: Any, name: str, kind: type[Section]) -> Section:
    if not isinstance(table, dict):
        heading = "assignments.NAME" if name.startswith("assignments") else name
        raise CourseError(f"{FILE_NAME}: {name} must be a table, headed [{heading}].")
    if dataclasses.is_dataclass(kind):
        _refuse_unknown(table, [field.name for field in dataclasses.fields(kind)], f"{name}.")
    try:
        return msgspec.convert(table, kind)
    except msgspec.ValidationError as error:
        raise CourseError(f"{FILE_NAME}, [{name}]: {error}.") from error


def _check_assignments(root: Path, tables: dict[str, Any]) -> None:
    course = _convert(tables.get("course", {}), "course", CourseSettings)
    folders = (root / step for step in ("assignments", "source", "release"))
    known = sorted({path.name for folder in folders for path in folder.glob("[!._]*/")})
    if known:
        _refuse_unknown(tables["assignments"], known, "assignments.")
    for name, table in tables["assignments"].items():
        if "due" in table:
            read_time(table["due"], course.timezone, f"{FILE_NAME}, [assignments.{name}]: due")


def _refuse_unknown(table: Collection[str], known: Collection[str], prefix: str) -> None:
    for key in table:
        if key not in known:
            close = difflib.get_close_matches(key.lower(), known, n=1)
            hint = f"Did you mean {close[0]}?" if close else f"It has {', '.join(known)}."
            raise CourseError(f"{FILE_NAME} has no setting {prefix}{key}. {hint}")


def book_settings(root: Path) -> BookSettings:
    """The settings of the course at ``root``."""
    return read_section(root, "book", BookSettings)
