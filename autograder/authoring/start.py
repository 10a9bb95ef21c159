"""Starting a course, and starting an assignment in one."""

import re
from pathlib import Path

import tomlkit

from autograder.authoring import shipped
from autograder.authoring.source import assignment_names, require_key, write_source
from autograder.authoring.workflow import write_wheel
from autograder.course import settings
from autograder.course.errors import CourseError
from autograder.course.files import write_atomically
from autograder.course.folder import Course
from autograder.keys.key import assignment_folder

_NBGRADER_CONFIG = """\
c = get_config()  # noqa: F821

c.CourseDirectory.course_id = "{course_id}"

# A written part's rubric is a mark scheme in a read-only cell, which nbgrader strips on release.
c.ClearMarkScheme.enforce_metadata = False

"""

_GITIGNORE = """\
# Students' work and marks
/.heatlab/
/autograded/
/exports/
/feedback/
/gradebook.db
/reports/
/submitted/

# Made by heatlab
/handouts/
/release/
/upgrade/
_build/
.ipynb_checkpoints/
__pycache__/
"""


def init_course(folder: Path, term: str = "") -> Course:
    """Make a course in ``folder``, which must be new or empty."""
    folder = require_empty(folder)
    text = with_term(settings.TEMPLATE, term)
    files = shipped.package_files()
    for name, content in files.items():
        write_atomically(folder / name, content)
    shipped.save_digests(folder, {name: shipped.digest(data) for name, data in files.items()})
    config = _NBGRADER_CONFIG.format(course_id=course_id(folder)) + settings.NBGRADER_CONFIG
    write_atomically(folder / "nbgrader_config.py", config)
    write_atomically(folder / settings.FILE_NAME, text)
    write_atomically(folder / ".gitignore", _GITIGNORE)
    write_wheel(folder)
    course = Course(folder)
    for name in assignment_names(course):
        write_source(course, require_key(course, name))
    return course


def require_empty(folder: Path) -> Path:
    """The full path of ``folder``, if a course may be made there."""
    folder = folder.expanduser().resolve()
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise CourseError(
            f"{folder} exists and is not an empty folder, so it was left alone. Name a new one."
        )
    return folder


def course_id(folder: Path) -> str:
    """nbgrader's id for a course in ``folder``."""
    return re.sub(r"[^A-Za-z0-9_-]+", "-", folder.name).strip("-") or "heatlab"


def with_term(text: str, term: str) -> str:
    """The settings ``text`` with ``term`` in them, and their comments as they were."""
    try:
        settings.CourseSettings(term=term)
    except ValueError as error:
        raise CourseError(f"--{error}.") from error
    if not term:
        return text
    tables = tomlkit.parse(text)
    if "term" not in tables.get("course", {}):
        tables = tomlkit.parse(re.sub(r'(?m)(?<=^\[course\]\n)# (?=term = ")', "", text))
    tables.setdefault("course", {})["term"] = term
    return tables.as_string()


def new_assignment(course: Course, name: str) -> Path:
    """Make assignments/NAME/ with one working question, and its source notebook."""
    if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_-]{0,63}", name):
        raise CourseError(
            f"{name!r} cannot name an assignment. Use letters, digits, - and _, as in hw11-windows."
        )
    folder = assignment_folder(course, name)
    for taken in (folder, course.source(name)):
        if taken.exists():
            raise CourseError(f"{taken} exists already, so it was left alone. Choose another name.")
    for file in ("key.py", "notebook.md"):
        text = (Path(__file__).parent / "template" / file).read_text("utf-8")
        write_atomically(folder / file, text.replace("# NAME\n", f"# {name}\n"))
    write_source(course, require_key(course, name))
    return folder
