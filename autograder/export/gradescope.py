"""An autograder zip for Gradescope: heatlab itself, and a course of one assignment."""

import ast
import dataclasses
import importlib.metadata
import io
import re
import sys
import tempfile
import zipfile
from pathlib import Path
from typing import Any

import sqlalchemy
import tomlkit
from nbgrader.api import Base, Gradebook

import autograder
import heatlab
from autograder.course.deadlines import find_assignment
from autograder.course.errors import CourseError
from autograder.course.files import write_atomically
from autograder.course.folder import Course
from autograder.course.limits import Limits
from autograder.course.settings import (
    FORMAT,
    FeedbackSettings,
    MarkingSettings,
    assignment_settings,
    book_settings,
    read_section,
)
from autograder.course.term import course_term

SETUP = """\
#!/usr/bin/env bash
# Installs the Python and the library versions with which this zip was made.
set -euo pipefail
here="$(cd "$(dirname "$0")" && pwd)"
if ! python3 -m pip --version >/dev/null 2>&1; then
    apt-get update
    apt-get install -y python3-pip
fi
python3 -m pip install --target /opt/uv uv
export UV_PYTHON_INSTALL_DIR=/opt/python
/opt/uv/bin/uv venv --python {python} /opt/heatlab
/opt/uv/bin/uv pip install --python /opt/heatlab --compile-bytecode -r "$here/requirements.txt"
"""

RUN = """\
#!/usr/bin/env bash
set -euo pipefail
[ -d source/course ] || cd "$(dirname "$0")"
python=/opt/heatlab/bin/python
[ -x "$python" ] || python=python3
PYTHONPATH="$PWD/source/lib" exec "$python" -m autograder.gradescope{flags}
"""

_BOOK_ONLY = re.compile(r"jupyter-book|jupyterquiz|plotly|.*sphinx.*|wheel")
_GRADING_CONFIG = (
    *("ExecutePreprocessor", "Execute", "IgnorePattern", "LimitOutput", "Autograde"),
    *("ClearSolutions", "ClearHiddenTests", "ClearMarkScheme"),
)


def build_autograder(
    course: Course, name: str, output: Path | None = None, *, sandbox: bool = True
) -> Path:
    """Write the zip for the assignment ``name``, and give its path. It holds no student's data."""
    with course.gradebook() as gradebook:
        database = _database(gradebook, name)
    if not any(course.release(name).glob("*.ipynb")):
        raise CourseError(f"{course.release(name)} has no notebook. Run `heatlab release {name}`.")
    files = {
        "setup.sh": SETUP.format(python="{}.{}".format(*sys.version_info)).encode(),
        "run_autograder": RUN.format(flags="" if sandbox else " --no-sandbox").encode(),
        "requirements.txt": _requirements().encode(),
        "course/gradebook.db": database,
        "course/nbgrader_config.py": _config(course).encode(),
        "course/heatlab.toml": _settings(course, name).encode(),
    }
    folders = {
        "lib/heatlab": Path(heatlab.__file__).parent,
        "lib/autograder": Path(autograder.__file__).parent,
        f"course/source/{name}": course.source(name),
        f"course/release/{name}": course.release(name),
        f"course/assignments/{name}": course.root / "assignments" / name,
    }
    for prefix, folder in folders.items():
        for path in sorted(folder.rglob("*")):
            inside = path.relative_to(folder)
            litter = any(part == "__pycache__" or part.startswith(".") for part in inside.parts)
            # The starter course has every other assignment's key.
            starter = prefix == "lib/autograder" and inside.parts[0] == "starter"
            if path.is_file() and not litter and not starter:
                files[f"{prefix}/{inside.as_posix()}"] = path.read_bytes()

    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for member, data in files.items():
            entry = zipfile.ZipInfo(member)
            entry.create_system = 3  # Unix, so that the modes below count
            script = member in ("setup.sh", "run_autograder")
            entry.external_attr = (0o100755 if script else 0o100644) << 16
            archive.writestr(entry, data, zipfile.ZIP_DEFLATED)
    path = output or course.root / "exports" / f"{name}-gradescope.zip"
    write_atomically(path, stream.getvalue())
    return path


def _database(gradebook: Gradebook, name: str) -> bytes:
    """A gradebook with this assignment's cells alone. Gradescope keeps the due date itself."""
    assignment = find_assignment(gradebook, name)
    wanted = {assignment.id, assignment.course_id}
    for notebook in assignment.notebooks:
        cells = (notebook.grade_cells, notebook.solution_cells, notebook.task_cells)
        wanted |= {notebook.id, *(c.id for group in (*cells, notebook.source_cells) for c in group)}
    private = {"student", "submitted_assignment", "submitted_notebook", "grade", "comment"}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "gradebook.db"
        engine = sqlalchemy.create_engine(f"sqlite:///{path}")
        Base.metadata.create_all(engine)
        with engine.begin() as copy:
            for table in Base.metadata.sorted_tables:
                rows = (
                    () if table.name in private else gradebook.db.execute(table.select()).mappings()
                )
                for row in rows:
                    if row["id"] in wanted:
                        copy.execute(
                            table.insert(), {k: v for k, v in row.items() if k != "duedate"}
                        )
        engine.dispose()
        return path.read_bytes()


def _requirements() -> str:
    declared = (line for line in importlib.metadata.requires("heatlab") or [] if ";" not in line)
    names = [re.split(r"[^\w.-]", line)[0] for line in declared]
    pins = (f"{n}=={importlib.metadata.version(n)}" for n in names if not _BOOK_ONLY.fullmatch(n))
    return "\n".join(pins) + "\n"


def _config(course: Course) -> str:
    """The course's choices about grading, without its paths, passwords or late policy."""
    lines = ["c = get_config()"]
    for section in _GRADING_CONFIG:
        for key, value in course.config.get(section, {}).items():
            try:
                lines.append(f"c.{section}.{key} = {ast.literal_eval(repr(value))!r}")
            except (ValueError, SyntaxError):
                continue
    return "\n".join(lines) + "\n"


def _settings(course: Course, name: str) -> str:
    own = assignment_settings(course.root, name)
    limits = dataclasses.asdict(read_section(course.root, "limits", Limits))
    tables: dict[str, Any] = {
        "course": {"term": course_term(course)},
        "marking": dataclasses.asdict(read_section(course.root, "marking", MarkingSettings)),
        "assignments": {name: {"void": own.void, "full_marks": own.full_marks}},
        "book": {"url": book_settings(course.root).url},
        "limits": {key: x for key, x in limits.items() if x is not None and key != "readable"},
        "feedback": dataclasses.asdict(read_section(course.root, "feedback", FeedbackSettings)),
    }
    return tomlkit.dumps({"format": FORMAT, **tables})
