"""Starting next term's course from this one, with the instructor's edits and no student's data."""

import re
import shutil
import tempfile
from dataclasses import dataclass, field
from pathlib import Path

import tomlkit

from autograder.authoring import shipped
from autograder.authoring.source import assignment_names, require_key, write_source
from autograder.authoring.start import course_id, require_empty, with_term
from autograder.course import settings
from autograder.course.errors import CourseError
from autograder.course.files import write_atomically
from autograder.course.folder import Course
from autograder.course.limits import Limits
from autograder.course.term import new_term
from autograder.display.digests import items_digest
from autograder.record.review_log import Change, ReviewLog, read_review

_OF_ONE_TERM = ("due", "void", "full_marks")
_AUTHORED = ("book", "assignments", ".github", ".gitignore", ".gitattributes", shipped.FILE_NAME)
_AUTHORED_TOO = ("*.py", "README*", "LICEN[CS]E*", "requirements*.txt", "environment.y*ml")
_MADE = (
    ".heatlab",
    "exports",
    "reports",
    "handouts",
    "published",
    "upgrade",
    "gradebook.db",
    "__pycache__",
)
_STEPS = ("release", "submitted", "autograded", "feedback")
_LITTER = shutil.ignore_patterns("_build", "__pycache__", ".ipynb_checkpoints", ".DS_Store")


@dataclass
class Rolled:
    """The new course, and what did not go into it."""

    root: Path
    term: str
    cleared: list[str] = field(default_factory=list)
    """Settings that held for the old term only."""
    rubrics: list[str] = field(default_factory=list)
    """The parts whose rubric came from the review page."""
    left: list[str] = field(default_factory=list)
    """Files and folders that may or may not hold students' data."""
    warnings: list[str] = field(default_factory=list)


def roll_over(course: Course, folder: Path, term: str | None = None) -> Rolled:
    """Make the new course in ``folder``, whole or not at all. The old one is only read."""
    folder = require_empty(folder)
    previous = settings.read_section(course.root, "course", settings.CourseSettings).term.strip()
    result = Rolled(folder, new_term(previous) if term is None else term.strip())
    if result.term in ("", previous):
        raise CourseError("--term must name a new term, or students get this term's numbers again.")
    text = _settings(course, result)
    carried = _carried(course)
    if inside := [path for path in carried if folder.is_relative_to(path)]:
        raise CourseError(f"{folder} is inside {inside[0].name}, which is copied. Name another.")
    known = {*_MADE, settings.FILE_NAME, ".ipynb_checkpoints", ".DS_Store"}
    known |= {getattr(course.directory, f"{step}_directory") for step in _STEPS}
    result.left = [
        path.name
        for path in sorted(course.root.iterdir())
        if path.name not in known and path not in (*carried, folder)
    ]
    try:
        folder.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".rollover-", dir=folder.parent) as scratch:
            new = Course(Path(scratch, folder.name))
            for path in carried:
                _copy(path, new.root / path.relative_to(course.root))
            write_atomically(new.root / settings.FILE_NAME, text)
            _configure(course, new, result)
            _carry_rubrics(course, new, result)
            for name in assignment_names(new):
                try:
                    write_source(new, require_key(new, name))
                except CourseError as error:
                    result.warnings.append(str(error))
            if folder.exists():
                folder.rmdir()
            new.root.rename(folder)
    except OSError as error:
        raise CourseError(f"Could not make the course in {folder}: {error}.") from error
    return result


def _carried(course: Course) -> list[Path]:
    """Only what is known to be the instructor's: any other file may be a class list."""
    root = course.root
    paths = [root / name for name in _AUTHORED]
    paths += [path for pattern in _AUTHORED_TOO for path in sorted(root.glob(pattern))]
    paths.append(Path(course.directory.root, course.directory.source_directory))
    private = [root / name for name in _MADE]
    private += [
        Path(course.directory.root, getattr(course.directory, f"{s}_directory")) for s in _STEPS
    ]
    for text in settings.read_section(root, "limits", Limits).readable:
        path = (root / Path(text).expanduser()).resolve()
        if not any(path.is_relative_to(x) or x.is_relative_to(path) for x in private):
            paths.append(path)
    return [path for path in paths if path.exists() and root in path.parents]


def _copy(origin: Path, target: Path) -> None:
    """Links are followed, so that an edit in one course never shows in the other."""
    target.parent.mkdir(parents=True, exist_ok=True)
    if origin.is_dir():
        shutil.copytree(origin, target, ignore=_LITTER, dirs_exist_ok=True)
    else:
        shutil.copy2(origin, target)


def _carry_rubrics(old: Course, new: Course, result: Rolled) -> None:
    """Those that were edited on the review page, without who had which item."""
    for source in sorted(old.source("_").parent.glob("[!.]*/")):
        try:
            rubrics = read_review(old, source.name).rubrics
        except CourseError as error:
            result.warnings.append(f"The rubrics of {source.name} were not copied. {error}")
            continue
        log = ReviewLog(new, source.name)
        for cell, rubric in rubrics.items():
            if rubric.from_full or items_digest(rubric.items) != rubric.origin:
                with log.held(), log.recording(Change(cell, rubric, ())):
                    result.rubrics.append(f"{cell[1]} of {source.name}")


def _settings(course: Course, result: Rolled) -> str:
    text = settings.settings_text(course.root) or f"format = {settings.FORMAT}\n"
    tables = tomlkit.parse(with_term(text, result.term))
    for name in list(tables.get("assignments", {})):
        for setting in _OF_ONE_TERM:
            if setting in tables["assignments"].get(name, {}):
                del tables["assignments"][name][setting]
                result.cleared.append(f"{setting} of {name}")
    return tables.as_string()


def _configure(old: Course, new: Course, result: Rolled) -> None:
    """Give nbgrader's settings the new course's id, and cut any tie to the old one's data."""
    path = new.root / "nbgrader_config.py"
    text = path.read_bytes().decode(errors="surrogateescape") if path.exists() else ""
    if "db_students" in text:
        raise CourseError(
            "nbgrader_config.py lists students in db_students, which nbgrader no longer reads. "
            "Take that out, so that they are not carried into the new term."
        )
    text = re.sub(
        rf"""(course_id *= *)(["']){re.escape(course_id(old.root))}\2""",
        rf'\1"{course_id(result.root)}"',
        text,
    )
    given = old.config.CourseDirectory
    resets = {}
    if Path(given.root) != old.root or re.search(r"CourseDirectory\.root\b", text):
        inside = Path(given.root).is_relative_to(old.root)
        resets["root"] = Path(given.root).relative_to(old.root).as_posix() if inside else "."
    if "db_url" in given:
        resets["db_url"] = f"sqlite:///{result.root / 'gradebook.db'}"
    for step in ("source", *_STEPS):
        place = Path(given.root, given.get(f"{step}_directory", step)).resolve()
        if Path(given.get(f"{step}_directory", "")).is_absolute() or old.root not in place.parents:
            if step == "source" and place.is_dir():
                _copy(place, new.root / resets.get("root", "") / step)
            resets[f"{step}_directory"] = step
    if resets:
        text += "\n# This term has a gradebook and folders of its own.\n"
        text += "".join(f"c.CourseDirectory.{name} = {x!r}\n" for name, x in resets.items())
        result.warnings.append(
            f"nbgrader_config.py would have used the old term's data, so lines at its end set "
            f"{', '.join(resets)} anew. Check them."
        )
    write_atomically(path, text.encode(errors="surrogateescape"))
