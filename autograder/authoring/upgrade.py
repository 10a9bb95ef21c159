"""Bringing a course's copies of the book and the assignments up to the package's."""

import difflib
import re
import tempfile
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Literal

from nbformat import NotebookNode

from autograder.authoring import shipped
from autograder.authoring.source import generated, require_key, write_source
from autograder.authoring.workflow import WHEEL_FOLDER, write_wheel
from autograder.course.errors import CourseError
from autograder.course.files import write_atomically
from autograder.course.folder import Course
from autograder.course.lock import course_lock
from autograder.course.term import course_term, is_released
from autograder.keys.key import Key
from autograder.repair.numbers import ranges_of

OFFERED = "upgrade"
"""The folder for the package's version of each file that was kept."""
_EDITED = "you edited it"
_PICTURES = (".svg", ".png", ".jpg", ".jpeg")


@dataclass(frozen=True)
class Change:
    """A file of the course, and the package's version of it. None is no file."""

    path: str
    ours: bytes | None
    theirs: bytes | None
    kept: str = ""
    """Why the course's file stays as it is."""

    @property
    def action(self) -> Literal["add", "update", "remove", "keep"]:
        """What upgrading does with it."""
        if self.kept:
            return "keep"
        return "add" if self.ours is None else "remove" if self.theirs is None else "update"

    @property
    def assignment(self) -> str:
        """The assignment that it is part of, if any."""
        found = re.match(r"assignments/([^/]+)/", self.path)
        return found[1] if found else ""

    def diff(self) -> str:
        """The lines that differ."""
        old, new = (
            (x or b"").decode(errors="replace").splitlines() for x in (self.ours, self.theirs)
        )
        names = f"course/{self.path}", f"package/{self.path}"
        return "\n".join(difflib.unified_diff(old, new, *names, lineterm=""))


@dataclass
class Plan:
    """What an upgrade would do."""

    changes: list[Change] = field(default_factory=list)
    digests: dict[str, str] = field(default_factory=dict)
    """What the course has taken of the package, once the changes are made."""


def plan_upgrade(course: Course, merged: Sequence[Path] = ()) -> Plan:
    """Compare the course with the package. Nothing is written.

    ``merged`` are edited files that already have all that the instructor wants of the package's.
    """
    course_term(course)
    taken, package = shipped.load_digests(course.root), shipped.package_files()
    paths = sorted(taken.keys() | package.keys())
    present = shipped.read_files(course.root, *paths)
    for file in merged:
        named = [path for path in paths if (course.root / path).resolve() == file.resolve()]
        if not named:
            raise CourseError(f"--merged {file}: that is no file that the package gave the course.")
        taken.pop(named[0], None)
        taken |= {path: shipped.digest(package[path]) for path in named if path in package}
    plan = Plan()
    for path in paths:
        ours, theirs, base = present.get(path), package.get(path), taken.get(path)
        have, offer = (None if x is None else shipped.digest(x) for x in (ours, theirs))
        deleted = ours is None and (base is not None or _is_dropped(path, taken, present))
        if offer not in (have, base) and not deleted:
            cause = _EDITED if base else "it is your own, and the package now has one of that name"
            plan.changes.append(Change(path, ours, theirs, "" if have == base else cause))
        if offer:
            plan.digests[path] = offer
    for name in sorted({change.assignment for change in plan.changes} - {""}):
        own = [change for change in plan.changes if change.assignment == name]
        if cause := _obstacle(course, name, own):
            plan.changes = [
                replace(change, kept=change.kept or cause) if change in own else change
                for change in plan.changes
            ]
    for change in plan.changes:
        if change.kept:
            plan.digests.pop(change.path, None)
            plan.digests |= {change.path: taken[change.path]} if change.path in taken else {}
    return plan


def apply_upgrade(course: Course, plan: Plan) -> list[str]:
    """Make the changes, and give what the instructor should do next."""
    root, advice = course.root, []
    made = [change for change in plan.changes if not change.kept]
    with course_lock(course):
        for change in made:
            if shipped.read_files(root, change.path).get(change.path) != change.ours:
                raise CourseError(f"{change.path} has just changed. Run `heatlab upgrade` again.")
        for change in plan.changes:
            if change.theirs is not None:
                write_atomically(
                    root / (OFFERED if change.kept else "") / change.path, change.theirs
                )
            elif not change.kept:
                (root / change.path).unlink()
        for name in sorted({change.assignment for change in made} - {""}):
            advice += _follow(course, name, [c for c in made if c.assignment == name])
        if (root / WHEEL_FOLDER).is_dir():
            write_wheel(root)
        shipped.save_digests(root, plan.digests)
    if any(change.path.startswith("book/") for change in made):
        advice.append("The book has changed. `heatlab book` builds it again.")
    return advice


def _is_dropped(path: str, taken: dict[str, str], present: dict[str, bytes]) -> bool:
    """Whether a new file is for a folder of which the course has kept no file of the package's."""
    parts = path.split("/")
    for depth in (2, 1) if parts[0] == "assignments" else (1,):
        folder = "/".join(parts[:depth]) + "/"
        if any(other.startswith(folder) for other in taken):
            return not any(other.startswith(folder) for other in present)
    return False


def _obstacle(course: Course, name: str, changes: list[Change]) -> str:
    """Why an assignment must stay as it is. Its files change together, or not at all."""
    folder = f"assignments/{name}"
    if edited := [change.path for change in changes if change.kept]:
        return f"it goes with {edited[0].removeprefix(f'{folder}/')}, which is kept"
    files: dict[str, bytes | None] = dict(shipped.read_files(course.root, folder))
    released = f"{folder}/key.py" in files and is_released(course, name)
    files |= {change.path: change.theirs for change in changes}
    if files.get(f"{folder}/key.py") is None:
        return "the assignment is released" if released else ""
    with tempfile.TemporaryDirectory() as scratch:
        trial = Course(Path(scratch))
        for path, content in files.items():
            if content is not None:
                write_atomically(trial.root / path, content)
        try:
            key = replace(require_key(trial, name), term=course_term(course))
            notebook = generated(trial, key)
            old_key = require_key(course, name) if released else key
            old_notebook = generated(course, old_key) if released else notebook
        except CourseError as error:
            return f"the assignment would not work with your files ({str(error).rstrip('.')})"
    if not released:
        return ""
    data = [c for c in changes if "/files/" in c.path and not c.path.endswith(_PICTURES)]
    if data or _ranges(key) != _ranges(old_key):
        return "the assignment is released, and students' numbers would change"
    if _points(key) != _points(old_key):
        return "the assignment is released, and its parts or points would change"
    if _numerals(old_notebook) - _numerals(notebook):
        return "the assignment is released, and a number in its text would change"
    return ""


def _ranges(key: Key) -> dict[str, object]:
    return {question.name: ranges_of(question.specs) for question in key.questions}


def _points(key: Key) -> dict[str, object]:
    """What students were asked to hand in, and what it is worth."""
    return {name: (part.points, part.kind, part.public_form()) for name, part in key.parts.items()}


def _numerals(notebook: NotebookNode) -> Counter[str]:
    """The numbers in all cells but the answers. A key may rely on any of them."""
    given = (c for c in notebook.cells if not c.metadata.get("nbgrader", {}).get("solution"))
    return Counter(re.findall(r"\d+(?:\.\d+)?", " ".join(cell.source for cell in given)))


def _follow(course: Course, name: str, changes: list[Change]) -> list[str]:
    """Bring source/ into step with an assignment that has changed, unless it is released."""
    folder = course.root / "assignments" / name
    for change in changes:
        copy = course.source(name) / (course.root / change.path).relative_to(folder)
        if change.theirs is None and copy.is_file() and copy.read_bytes() == change.ours:
            copy.unlink()
    if not (folder / "key.py").is_file():
        return []
    if not is_released(course, name):
        try:
            write_source(course, require_key(course, name))
        except CourseError as error:
            return [str(error)]
        return []
    advice = f"{name} is released, and its numbers are as they were."
    if any(change.path.endswith("/key.py") for change in changes):
        advice += f" `heatlab grade {name}` marks any work again with the new key."
    if not all(change.path.endswith("/key.py") for change in changes):
        advice += f" `heatlab release {name}` makes a handout with the new text."
    return [advice]
