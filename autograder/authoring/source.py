"""Keeping source/NAME/ in step with assignments/NAME/, without losing an edit."""

import hashlib
import itertools
import json
import shutil
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from autograder.authoring.notebook import ID_CELL, build_notebook
from autograder.course.errors import CourseError, which_assignment
from autograder.course.files import write_atomically
from autograder.course.folder import Course
from autograder.course.settings import book_settings
from autograder.keys.key import Key, assignment_folder, load_key

FORMAT = 1


def assignment_names(course: Course) -> list[str]:
    """The assignments that have a key."""
    return sorted(path.parent.name for path in course.root.glob("assignments/*/key.py"))


def unknown_assignment(name: str, known: list[str]) -> CourseError:
    """The refusal for a name that is not among ``known``."""
    return CourseError(f"This course has no assignment {name}. {which_assignment(name, known)}")


def require_key(course: Course, name: str) -> Key:
    """The key of an assignment that must have one."""
    key = load_key(course, name)
    if key is None:
        raise unknown_assignment(name, assignment_names(course))
    return key


def generated(course: Course, key: Key) -> NotebookNode:
    """The source notebook as the assignment's text and key now describe it."""
    where = f"assignments/{key.name}/notebook.md"
    try:
        raw = (course.root / where).read_bytes()
        text = raw.decode("utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except OSError as error:
        raise CourseError(f"Could not read {where}: {error.strerror}.") from error
    except UnicodeDecodeError as error:
        raise CourseError(f"{where} is not in UTF-8. Save it again as UTF-8.") from error
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    notebook = build_notebook(key, text, book_settings(course.root).url)
    notebook.metadata["heatlab"] = {"format": FORMAT, "digest": _digest(notebook)}
    if key.term:
        notebook.metadata["heatlab"]["term"] = key.term
    return notebook


def write_source(course: Course, key: Key, *, set_aside_edits: bool = False) -> Path | None:
    """Write source/NAME/. Returns where an edited notebook was set aside, if one was."""
    notebook, folder = generated(course, key), assignment_folder(course, key.name)
    path = course.source(key.name) / f"{key.name}.ipynb"
    kept = None
    if edit := edit_made(path, notebook):
        if not set_aside_edits:
            raise CourseError(edit)
        names = (folder / f"edited-{n}.ipynb" for n in itertools.count(1))
        kept = next(name for name in names if not name.exists())
        write_atomically(kept, path.read_bytes())
    text = nbformat.writes(notebook) + "\n"
    if not path.exists() or path.read_bytes() != text.encode():
        write_atomically(path, text)
    if (folder / "files").is_dir():
        ignore = shutil.ignore_patterns(".*", "__pycache__")
        shutil.copytree(folder / "files", path.parent / "files", ignore=ignore, dirs_exist_ok=True)
    return kept


def refuse_withdrawn_files(course: Course, name: str) -> None:
    """A file taken out of assignments/NAME/files must not reach students through its old copy."""
    source = course.source(name)
    for path in sorted(source.glob("files/**/*")):
        file = path.relative_to(source)
        litter = any(part.startswith(".") or part == "__pycache__" for part in file.parts)
        if path.is_file() and not litter and not (assignment_folder(course, name) / file).exists():
            raise CourseError(
                f"source/{name}/{file.as_posix()} is not in assignments/{name}/files. Move it "
                "there if students should have it, and delete it if not."
            )


def edit_made(path: Path, fresh: NotebookNode) -> str:
    """A message if writing ``fresh`` to ``path`` would lose an edit. Running it is not one."""
    if not path.exists():
        return ""
    try:
        old = nbformat.reads(path.read_text("utf-8-sig"), as_version=4)
        if _digest(old) in (old.metadata.get("heatlab", {}).get("digest"), _digest(fresh)):
            return ""
        sources = {cell.source for cell in fresh.cells}
        first = next((c.source for c in _content(old) if c.source not in sources), "")
    except Exception:  # whatever it is, it is not ours to overwrite
        first = ""
    where = f", perhaps in the cell that starts {first.strip()[:50]!r}" if first else ""
    return (
        f"source/{path.stem}/{path.name} has been edited{where}. It is made from "
        f"assignments/{path.stem}/notebook.md and key.py, so make the change there. Then "
        f"`heatlab release {path.stem} --set-aside-edits` writes it anew and keeps the edited copy."
    )


def _content(notebook: NotebookNode) -> list[NotebookNode]:
    """An ID typed to try the notebook is no edit, and nor is an empty cell at the end."""
    return [
        cell
        for cell in notebook.cells
        if cell.source.strip() and not (cell.get("id") == ID_CELL and "\n" not in cell.source)
    ]


def _digest(notebook: NotebookNode) -> str:
    cells = [
        (cell.cell_type, cell.source, float(cell.metadata.get("nbgrader", {}).get("points", 0)))
        for cell in _content(notebook)
    ]
    return hashlib.sha256(json.dumps(cells).encode()).hexdigest()
