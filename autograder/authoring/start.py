"""Starting a course, and starting an assignment in one."""

import re
import shutil
from pathlib import Path

from autograder.authoring.source import assignment_names, require_key, write_source
from autograder.authoring.workflow import write_workflow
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
_build/
.ipynb_checkpoints/
__pycache__/
"""

_NOT_COPIED = shutil.ignore_patterns("_build", "__pycache__", ".*", "*.pyc")


def init_course(folder: Path) -> Course:
    """Make a course in ``folder``, which must be new or empty."""
    folder = folder.expanduser().resolve()
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise CourseError(
            f"{folder} exists and is not an empty folder, so it was left alone. Name a new one."
        )
    package = Path(__file__).parent.parent
    starter = package / "starter" if (package / "starter").is_dir() else package.parent
    try:
        for part in ("book", "assignments"):
            _copy(starter / part, folder / part)
    except OSError as error:
        raise CourseError(f"Could not make the course in {folder}: {error}.") from error
    course_id = re.sub(r"[^A-Za-z0-9_-]+", "-", folder.name).strip("-") or "heatlab"
    config = _NBGRADER_CONFIG.format(course_id=course_id) + settings.NBGRADER_CONFIG
    write_atomically(folder / "nbgrader_config.py", config)
    write_atomically(folder / settings.FILE_NAME, settings.TEMPLATE)
    write_atomically(folder / ".gitignore", _GITIGNORE)
    write_workflow(folder)
    course = Course(folder)
    for name in assignment_names(course):
        write_source(course, require_key(course, name))
    return course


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


def _copy(origin: Path, target: Path) -> None:
    """Without permissions, since an installed package may be read-only."""
    target.mkdir(parents=True)
    names = sorted(path.name for path in origin.iterdir())
    for name in set(names) - _NOT_COPIED(origin, names):
        if (origin / name).is_dir():
            _copy(origin / name, target / name)
        else:
            shutil.copyfile(origin / name, target / name)
