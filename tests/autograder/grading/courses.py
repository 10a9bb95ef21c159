"""Plain nbgrader courses, made by nbgrader itself, and submissions to them."""

import functools
import json
import os
import shutil
import sys
import tempfile
from pathlib import Path
from unittest import mock

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from nbgrader.api import Gradebook
from nbgrader.converters import GenerateAssignment

from autograder.course.folder import Course
from autograder.grading.pipeline import Options, grade_assignment

KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}


def _cell(make, grade_id, source, **flags):
    metadata = {"grade": False, "solution": False, "locked": False, "task": False}
    metadata |= {"grade_id": grade_id, "schema_version": 3, **flags}
    return make(source, metadata={"nbgrader": metadata})


def given(grade_id, source):
    return _cell(new_code_cell, grade_id, source, locked=True)


def answer(grade_id, source):
    return _cell(new_code_cell, grade_id, source, solution=True)


def check(grade_id, source, points):
    return _cell(new_code_cell, grade_id, source, grade=True, locked=True, points=points)


def essay(grade_id, points):
    return _cell(new_markdown_cell, grade_id, "Because.", grade=True, solution=True, points=points)


def task(grade_id, points):
    return _cell(new_markdown_cell, grade_id, "Be tidy.", task=True, locked=True, points=points)


RIGHT = {
    "square": "def square(x):\n    return x * x",
    "total": "total = sum(NUMBERS)",
    "root": "root = math.sqrt(2)",
    "why": "Heat flows downhill.",
}
FULL = {"test-square": 1, "test-total": 2, "test-root": 4, "why": None}


def three_questions():
    hidden = "### BEGIN HIDDEN TESTS\nassert square(-7) == 49\n### END HIDDEN TESTS"
    setup = "import math\nfrom math import isclose\nNUMBERS = [1, 2, 3]\n"
    return [
        new_markdown_cell("# Squares, sums and roots"),
        given("setup", setup + "def same(a, b):\n    assert a == b"),
        new_markdown_cell("Write `square`, which multiplies a number by itself."),
        answer("square", RIGHT["square"]),
        check("test-square", f"assert square(2) == 4\n{hidden}", 1),
        new_markdown_cell("Add up the numbers, and call the result `total`."),
        answer("total", RIGHT["total"]),
        check("test-total", "same(total, 6)", 2),
        new_markdown_cell("What is the length of the diagonal of a unit square?"),
        answer("root", RIGHT["root"]),
        check("test-root", "assert abs(root**2 - 2) < 1e-9 or math.isclose(root, 2**0.5)", 4),
        new_markdown_cell("Explain the second law in a sentence."),
        essay("why", 3),
    ]


@functools.cache
def _empty_gradebook():
    """nbgrader runs alembic, which is slow, for each new gradebook."""
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    with tempfile.TemporaryDirectory() as folder, mock.patch.dict(os.environ, PATH=path):
        Gradebook(f"sqlite:///{folder}/gradebook.db").close()
        return Path(folder, "gradebook.db").read_bytes()


def make_course(root, cells=None, config="", settings=""):
    """A course whose assignment ps1 has one notebook, p1."""
    root.mkdir(parents=True, exist_ok=True)
    (root / "nbgrader_config.py").write_text(f"c = get_config()\n{config}\n")
    (root / "gradebook.db").write_bytes(_empty_gradebook())
    if settings:
        (root / "heatlab.toml").write_text(settings)
    course = Course(root)
    if cells != []:
        release(course, "ps1", {"p1": cells or three_questions()})
    return course


def release(course, name, notebooks, files=None):
    folder = course.source(name)
    folder.mkdir(parents=True, exist_ok=True)
    for notebook, cells in notebooks.items():
        document = new_notebook(cells=cells, metadata={"kernelspec": KERNEL})
        nbformat.write(document, folder / f"{notebook}.ipynb")
    for file, text in (files or {}).items():
        (folder / file).parent.mkdir(exist_ok=True)
        (folder / file).write_text(text)
    directory = Course(course.root).directory
    directory.assignment_id, directory.student_id = name, "."
    GenerateAssignment(coursedir=directory, config=course.config, force=True).start()


def filled(course, answers=RIGHT, notebook="p1", name="ps1", **changes):
    """The released notebook, as JSON, with answers typed in."""
    document = json.loads((course.release(name) / f"{notebook}.ipynb").read_text())
    for cell in document["cells"]:
        typed = (answers | changes).get(cell["metadata"].get("nbgrader", {}).get("grade_id"))
        cell["source"] = "".join(cell["source"]) if typed is None else typed
    return document


def position(document, grade_id):
    ids = [cell["metadata"].get("nbgrader", {}).get("grade_id") for cell in document["cells"]]
    return ids.index(grade_id)


def cell_of(document, grade_id):
    return document["cells"][position(document, grade_id)]


def hand_in(course, student, content, file="p1.ipynb", name="ps1"):
    path = course.submitted(name, student) / file
    path.parent.mkdir(parents=True, exist_ok=True)
    content = json.dumps(content) if isinstance(content, dict) else content
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def grade(course, name="ps1", **options):
    return grade_assignment(Course(course.root), name, Options(**options))


def scores(course, student, name="ps1"):
    """Automatic scores by cell, as nbgrader reads them."""
    with course.gradebook() as gradebook:
        notebooks = gradebook.find_submission(name, student).notebooks
        return {grade.name: grade.auto_score for nb in notebooks for grade in nb.grades}


def everything(course, name="ps1"):
    """All that the gradebook says of an assignment."""
    with course.gradebook() as gradebook:
        return {
            (submission.student_id, notebook.name): (
                submission.timestamp,
                notebook.late_submission_penalty,
                {
                    g.name: (g.auto_score, g.manual_score, g.extra_credit, g.needs_manual_grade)
                    for g in notebook.grades
                },
                {c.name: (c.auto_comment, c.manual_comment) for c in notebook.comments},
            )
            for submission in gradebook.find_assignment(name).submissions
            for notebook in submission.notebooks
        }


def graded_copy(course, student, notebook="p1", name="ps1"):
    return json.loads((course.autograded(name, student) / f"{notebook}.ipynb").read_text())


def shown(course, student, grade_id):
    """All the output of one cell, as text."""
    return json.dumps(cell_of(graded_copy(course, student), grade_id)["outputs"])


def said(summary, student):
    return " ".join(f"[{note.kind}] {note.message}" for note in summary.notes.get(student, []))


def twin(course, root):
    shutil.copytree(course.root, root, symlinks=True)
    return Course(root)
