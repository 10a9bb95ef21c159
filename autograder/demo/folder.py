"""The demo's folder. A second run replaces it only if it holds nothing of the user's."""

import shutil
from pathlib import Path

from autograder.course.errors import CourseError
from autograder.course.files import write_atomically

_SIGN = ".heatlab-demo"
# What trying the commands on the made-up class writes.
_DERIVED = {
    *("autograded", "exports", "feedback", "handouts", "published", "release", "reports"),
    *("gradebook.db", ".heatlab", ".ipynb_checkpoints", "__pycache__", "_build", ".DS_Store"),
}


def clear(folder: Path) -> None:
    """Empty ``folder`` if an earlier demo made it. Any other folder is left as it is."""
    if not (folder / _SIGN).is_file():
        return
    signed = _changed(folder / _SIGN)
    for path in sorted(folder.rglob("*")):
        inside = path.relative_to(folder)
        if path.is_file() and _DERIVED.isdisjoint(inside.parts) and _changed(path) > signed:
            raise CourseError(
                f"{inside} in {folder} is newer than the demo that made the folder, so the "
                "folder was left alone. Delete it, or name another: `heatlab demo DIR`."
            )
    for path in folder.iterdir():
        if path.is_dir() and not path.is_symlink():
            shutil.rmtree(path)
        else:
            path.unlink()


def sign(folder: Path) -> None:
    """Mark all that is in ``folder`` now as the demo's own."""
    write_atomically(folder / _SIGN, "`heatlab demo` made this folder, and may replace it.\n")


def _changed(path: Path) -> int:
    """Moving a file in keeps its modification time, but not its change time."""
    status = path.lstat()
    return max(status.st_mtime_ns, status.st_ctime_ns)
