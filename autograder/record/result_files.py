"""What grading stores beside the gradebook: one JSON file for each submission."""

import json
from dataclasses import dataclass, field
from pathlib import Path

import msgspec

from autograder.course.errors import CourseError
from autograder.course.files import write_atomically
from autograder.course.folder import Course
from autograder.data.result import Result

FORMAT = 2
"""Format 1 lacks some fields and kinds of note, and is read as it is."""


@dataclass
class Record:
    """A result, and what is needed to tell whether it still holds and to mark it again."""

    result: Result
    inputs: str = ""
    """A digest of all that was run: the student's files, the tests and the data files."""
    key: str = ""
    """The fingerprint of the key that judged the samples."""
    limits: str = ""
    """A digest of the limits, if the code met one of them."""
    copies: dict[str, str] = field(default_factory=dict)
    """A digest of each graded notebook."""
    blank: dict[str, list[str]] = field(default_factory=dict)
    """By notebook, the answers that were left as they were handed out."""
    missing: list[str] = field(default_factory=list)
    """The notebooks that were not handed in."""


def load_results(course: Course, name: str) -> dict[str, Result]:
    """Each student's result in the assignment ``name``; empty if heatlab has not graded it."""
    results = {}
    for path in sorted(_folder(course, name).glob("*.json")):
        if (record := _read(path)) is None:
            raise CourseError(f"{path} is damaged. `heatlab grade {name}` will make it again.")
        results[record.result.student] = record.result
    return results


def stored_students(course: Course, name: str) -> list[str]:
    """Those who have a record."""
    return [path.stem for path in _folder(course, name).glob("*.json")]


def load_record(course: Course, name: str, student: str) -> Record | None:
    """The stored record, unless there is none or it is damaged."""
    return _read(record_path(course, name, student))


def save_record(course: Course, name: str, record: Record) -> None:
    """Store ``record`` in one step."""
    text = json.dumps({"format": FORMAT, **msgspec.to_builtins(record)})
    write_atomically(record_path(course, name, record.result.student), text)


def record_path(course: Course, name: str, student: str) -> Path:
    """Where a student's record is, if they have one."""
    return _folder(course, name) / f"{student}.json"


def _folder(course: Course, name: str) -> Path:
    return course.root / ".heatlab" / "results" / name


def _read(path: Path) -> Record | None:
    try:
        stored = json.loads(path.read_bytes())
        is_newer = stored["format"] > FORMAT
        record = None if is_newer else msgspec.convert(stored, Record)
    except (OSError, ValueError, KeyError, TypeError, msgspec.ValidationError):
        return None
    if is_newer:
        raise CourseError(f"{path} was written by a newer heatlab. Upgrade heatlab to read it.")
    return record
