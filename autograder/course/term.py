"""The term, which is part of every student's numbers and is fixed by the first release."""

import json
import re
from datetime import date
from pathlib import Path

from autograder.course.errors import CourseError
from autograder.course.folder import Course
from autograder.course.settings import CourseSettings, read_section


def course_term(course: Course) -> str:
    """The term of heatlab.toml. One that a release did not have is refused."""
    term = read_section(course.root, "course", CourseSettings).term.strip()
    for key in sorted(course.root.glob("assignments/*/key.py")):
        name = key.parent.name
        if not is_released(course, name):
            continue
        found = (
            _term_of(folder(name) / f"{name}.ipynb") for folder in (course.release, course.source)
        )
        released = next((each for each in found if each is not None), term)
        if released != term:
            was = f"term = {json.dumps(released, ensure_ascii=False)}" if released else "no term"
            raise CourseError(
                f"{name} was released with {was}, and heatlab.toml now has "
                f"{'another' if released and term else 'one' if term else 'none'}. That would "
                "change every student's numbers, so put it back. `heatlab rollover DIR` starts a "
                f"new term. If nobody has the handout yet, delete release/{name} instead."
            )
    return term


def is_released(course: Course, name: str) -> bool:
    """Whether students may have the assignment ``name``."""
    if any(course.release(name).glob("*.ipynb")):
        return True
    before, _, after = str(course.submitted(name, "\0")).partition("\0")
    return any(Path(f"{student}{after}").is_dir() for student in Path(before).glob("*"))


def new_term(previous: str = "") -> str:
    """A term named for this month, and unlike ``previous``."""
    month = f"{date.today():%Y-%m}"
    again = re.fullmatch(rf"{month}(?: \((\d+)\))?", previous)
    return f"{month} ({int(again[1] or 1) + 1})" if again else month


def _term_of(notebook: Path) -> str | None:
    try:
        return str(json.loads(notebook.read_bytes())["metadata"]["heatlab"].get("term", ""))
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return None
