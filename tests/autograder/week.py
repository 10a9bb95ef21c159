"""A plain nbgrader course with made-up students, and LMS downloads written from their formats."""

import atexit
import csv
import functools
import io
import shutil
import tempfile
import warnings
import zipfile
from contextlib import chdir, redirect_stderr, redirect_stdout
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from autograder.cli import main
from autograder.course.folder import Course
from autograder.course.settings import NBGRADER_CONFIG
from tests.support import nbgrader

NAME = "ps1"
DUE = """\
[course]
timezone = "Europe/Berlin"
[late]
percent_per_day = 10
[assignments.ps1]
due = 2027-01-29 23:59:00
"""
ROSTER = """\
id,first_name,last_name,email,lms_user_id
arivera,Ana,Rivera,arivera@example.edu,340934
b_oneil,Bríd,O'Neil,b_oneil@example.edu,340935
00123,伟,张,wei@example.edu,340936
dkim,Dana,Kim,dkim@example.edu,340937
"""
RIGHT = "def square(x):\n    return x * x"
WRONG = "def square(x):\n    return 2 * x"
SECRETS = ("987654", "hidden message", "pow(x, 2)", "mention the parabola", "Because model answer")


def _cell(make, source, name, points=None, **roles):
    role = {"grade": False, "solution": False, "locked": False, "task": False, **roles}
    role |= {"grade_id": name, "schema_version": 3} | ({"points": points} if points else {})
    return make(source, metadata={"nbgrader": role})


def _source():
    solution = "    ### BEGIN SOLUTION\n    return pow(x, 2)\n    ### END SOLUTION"
    hidden = (
        "assert square(2) == 4\n### BEGIN HIDDEN TESTS\nprint('trying 987654')\n"
        "assert square(987654) == 987654**2, 'hidden message'\n### END HIDDEN TESTS"
    )
    task = (
        "Be tidy.\n=== BEGIN MARK SCHEME ===\nOne mark if they mention the parabola.\n"
        "=== END MARK SCHEME ==="
    )
    cells = [
        new_markdown_cell("# Squares\n\nA first problem set.\n\n## Squaring a number"),
        _cell(new_code_cell, f"def square(x):\n{solution}", "square", solution=True),
        _cell(
            new_code_cell,
            "assert square(0) == 0, 'try zero'",
            "visible",
            2,
            grade=True,
            locked=True,
        ),
        _cell(new_code_cell, hidden, "hidden", 4, grade=True, locked=True),
        new_markdown_cell("## Why it is never negative"),
        _cell(new_markdown_cell, "Because model answer.", "why", 3, grade=True, solution=True),
        new_markdown_cell("## Presentation"),
        _cell(new_markdown_cell, task, "tidy", 1, task=True, locked=True),
    ]
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    return new_notebook(cells=cells, metadata={"kernelspec": kernel})


@functools.cache
def _released():
    root = Path(tempfile.mkdtemp())
    atexit.register(shutil.rmtree, root, ignore_errors=True)
    (root / "nbgrader_config.py").write_text("c = get_config()\n")
    (root / "source" / NAME).mkdir(parents=True)
    nbformat.write(_source(), root / "source" / NAME / "squares.ipynb")
    (root / "source" / NAME / "data.csv").write_text("1,2\n")
    nbgrader("generate_assignment", NAME, cwd=root)
    return root


def make_course(folder, settings=None):
    """A course out of 10 marks, released by stock nbgrader. `settings` is a heatlab.toml."""
    root = shutil.copytree(_released(), folder / "course")
    if settings is not None:
        (root / "heatlab.toml").write_text(settings)
        (root / "nbgrader_config.py").write_text(f"c = get_config()\n{NBGRADER_CONFIG}")
    return Course(root)


def work(code=RIGHT, why="Two like signs make a plus.", more=()):
    """The bytes of a student's notebook."""
    notebook = nbformat.read(_released() / "release" / NAME / "squares.ipynb", 4)
    notebook.cells[1].source = code
    notebook.cells[5].source = why or notebook.cells[5].source
    notebook.cells += more
    return nbformat.writes(notebook).encode()


def command(folder, *arguments, status=0):
    """All that the heatlab command prints. It runs in this process, which saves its start-up."""
    said = io.StringIO()
    with (
        chdir(folder),
        redirect_stdout(said),
        redirect_stderr(said),
        pytest.raises(SystemExit) as end,
    ):
        main([str(argument) for argument in arguments])
    assert end.value.code == status, said.getvalue()
    return said.getvalue()


def zipped(files):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return stream.getvalue()


def put(course, name, content):
    """A file beside the course: text, bytes, or a zip of a dict."""
    path = course.root.parent / name
    content = zipped(content) if isinstance(content, dict) else content
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def submitted(course, student, name="squares.ipynb"):
    return (course.submitted(NAME, student) / name).read_bytes()


def timestamp(course, student):
    return course.directory.get_existing_timestamp(str(course.submitted(NAME, student)))


def give_marks(course, student, **scores):
    """Enter marks as grading would. Parts not named get zero, and None leaves one to mark."""
    with course.gradebook() as gradebook, warnings.catch_warnings(action="ignore"):
        gradebook.update_or_create_student(student)
        submission = gradebook.update_or_create_submission(
            NAME, student, timestamp=timestamp(course, student)
        )
        for grade in submission.notebooks[0].grades:
            grade.auto_score = scores.get(grade.name, 0)
            grade.needs_manual_grade = grade.auto_score is None
        gradebook.db.commit()


def mark_by_hand(course, student, score, comment=None):
    """What the formgrader does for the written answer."""
    with course.gradebook() as gradebook:
        grade = gradebook.find_grade("why", "squares", NAME, student)
        grade.manual_score, grade.needs_manual_grade = score, False
        gradebook.find_comment("why", "squares", NAME, student).manual_comment = comment
        gradebook.db.commit()


def scores(course):
    """Each student's score in the plain export, or their status if they have none."""
    command(course.root, "export", NAME)
    table = by_student(course.root / "exports" / f"{NAME}.csv")
    return {s: float(row["score"]) if row["score"] else row["status"] for s, row in table.items()}


def rows(path):
    return list(csv.reader(io.StringIO(path.read_text("utf-8-sig"))))


def by_student(path):
    header, *body = rows(path)
    return {row[3]: dict(zip(header, row, strict=True)) for row in body}
