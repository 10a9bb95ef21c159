"""The handouts that the instructor has chosen to put on the book's site.

They are copies of release/NAME/, which git ignores, so that the site can be built from a clone.
"""

import shutil
from pathlib import Path
from urllib.parse import quote

from autograder.course.errors import CourseError

FOLDER = "published"
SITE_FOLDER = "lite"
_SECRETS = (b"BEGIN SOLUTION", b"BEGIN HIDDEN TESTS", b"BEGIN MARK SCHEME")


def published_names(root: Path) -> list[str]:
    """The assignments of the course at ``root`` that are published."""
    return sorted({path.parent.name for path in root.glob(f"{FOLDER}/[!.]*/[!.]*.ipynb")})


def publish(root: Path, release: Path) -> None:
    """Publish the release in this folder, in place of any earlier one."""
    files = public_files(release)
    withdraw(root, release.name)
    for file in files:
        target = root / FOLDER / release.name / file.relative_to(release)
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(file, target)


def withdraw(root: Path, name: str) -> None:
    """Take an assignment off the site, from its next build."""
    if name in published_names(root):
        shutil.rmtree(root / FOLDER / name)


def public_files(folder: Path) -> list[Path]:
    """The files of a handout. Anything that looks like a key or a solution is refused."""
    files = []
    for path in [folder, *sorted(folder.rglob("*"))]:
        if any(x.startswith(".") or x == "__pycache__" for x in path.relative_to(folder).parts):
            continue
        if fault := _fault(path):
            where = path.relative_to(folder.parent.parent).as_posix()
            raise CourseError(
                f"{where} {fault}, so it must not be published. Only what `heatlab release "
                f"{folder.name} --publish` puts in {FOLDER}/ belongs there."
            )
        files += [path] if path.is_file() else []
    return files


def _fault(path: Path) -> str:
    if path.is_symlink():
        return "is a link to somewhere else"
    if path.name in ("key.py", "notebook.md"):
        return "looks like a key or its worked solution"
    content = path.read_bytes() if path.suffix == ".ipynb" and path.is_file() else b""
    if any(mark in content for mark in _SECRETS):
        return "holds a solution, a hidden test or a mark scheme"
    return ""


def links(root: Path, name: str) -> dict[str, str]:
    """The address of each of an assignment's notebooks, relative to the site, by file name."""
    return {
        path.name: f"{SITE_FOLDER}/notebooks/index.html?path={quote(f'{name}/{path.name}')}"
        for path in sorted((root / FOLDER / name).glob("[!.]*.ipynb"))
    }
