"""A course folder kept as text, and what can be read from it without importing the autograder."""

import csv
import json
import shutil
import sqlite3
import tomllib
from contextlib import closing
from pathlib import Path

from nbgrader.api import Gradebook

from heatlab import homework

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/students.toml"))
NAME = "wall"
NOTEBOOK = f"{NAME}.ipynb"


def pack(course, folder):
    """Every file gains the suffix .txt, so that no linter or test runner takes it for ours."""
    for path in files(course):
        if path.suffix == ".db":
            with closing(sqlite3.connect(path)) as database:
                text = "\n".join(database.iterdump()) + "\n"
        else:
            text = path.read_bytes().decode()
        if path.suffix == ".ipynb":
            compact = json.dumps(json.loads(text), separators=(",", ":"), ensure_ascii=False)
            assert _spread(compact) == text, f"{path} would not come back byte for byte"
            text = compact + "\n"
        _write(folder / f"{path.relative_to(course)}.txt", text)


def unpack(folder, course):
    """The course as it was before :func:`pack`."""
    for stored in folder.rglob("*.txt"):
        path = course / stored.relative_to(folder).with_suffix("")
        text = stored.read_bytes().decode()
        if path.suffix == ".db":
            path.parent.mkdir(parents=True, exist_ok=True)
            with closing(sqlite3.connect(path)) as database:
                database.executescript(text)
        else:
            _write(path, _spread(text) if path.suffix == ".ipynb" else text)
    return course


def files(folder):
    return sorted(path for path in folder.rglob("*") if path.is_file())


def _spread(text):
    return json.dumps(json.loads(text), indent=1, ensure_ascii=False) + "\n"


def _write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(text.encode())


def recorded(release, name):
    """One of the tables that snapshot.py wrote."""
    return json.loads((release / f"{name}.json").read_bytes())


def students(release):
    return tomllib.loads((release / "students.toml").read_text("utf-8"))


def cells(path):
    """A notebook's cells, by nbgrader's id."""
    return _by_id(json.loads(path.read_bytes()))


def _by_id(notebook):
    named = (cell for cell in notebook["cells"] if "nbgrader" in cell["metadata"])
    return {cell["metadata"]["nbgrader"]["grade_id"]: cell for cell in named}


def numbers(course, typed_id):
    """What the handed-out notebook gives a student, as {"wall_L": 0.2, ...}."""
    found = {}
    for name, cell in cells(course / "release" / NAME / NOTEBOOK).items():
        if name.startswith("numbers-"):
            question, names = name.removeprefix("numbers-"), {"student_id": typed_id}
            exec("".join(cell["source"]), {"homework": homework}, names)
            given = [word for word in dir(names[question]) if not word.startswith("_")]
            found |= {f"{question}_{word}": getattr(names[question], word) for word in given}
    return found


def filled_in(course, typed_id, answers, worked):
    """The handed-out notebook with an ID and answers typed in."""
    notebook = json.loads((course / "release" / NAME / NOTEBOOK).read_bytes())
    solutions = cells(course / "source" / NAME / NOTEBOOK)
    (asks,) = (c for c in notebook["cells"] if "".join(c["source"]).startswith("student_id ="))
    asks["source"] = [f"student_id = {typed_id!r}"]
    for name, cell in _by_id(notebook).items():
        if name.startswith("answer-"):
            if (part := name.removeprefix("answer-")) in answers:
                cell["source"] = [answers[part]]
            elif worked:
                cell["source"] = solutions[name]["source"]
    return _spread(json.dumps(notebook)).encode()


def gradebook(course):
    return Gradebook(f"sqlite:///{course / 'gradebook.db'}", "made-up")


def read_gradebook(course):
    """For each student on the roster, all that nbgrader holds."""
    found = {}
    with gradebook(course) as book:
        for student in book.students:
            person = [student.first_name, student.last_name, student.email, student.lms_user_id]
            entry = found[student.id] = {"kept": {"person": person}, "auto": {}}
            for submission in student.submissions:
                (notebook,) = submission.notebooks
                entry["auto"] = {grade.name: grade.auto_score for grade in notebook.grades}
                entry["total"] = notebook.score - (notebook.late_submission_penalty or 0)
                entry["penalty"] = notebook.late_submission_penalty or 0
                entry["kept"] |= {
                    "times": f"{submission.timestamp}, due {submission.duedate}",
                    "extension": str(submission.extension),
                    "flagged": notebook.flagged,
                    "maximum": notebook.max_score,
                    "manual": {
                        grade.name: [grade.manual_score, grade.extra_credit]
                        for grade in notebook.grades
                        if grade.manual_score is not None or grade.extra_credit is not None
                    },
                    "comments": {
                        comment.name: comment.manual_comment
                        for comment in notebook.comments
                        if comment.manual_comment
                    },
                }
    return found


def exported(course, run):
    """Export as CSV and for Canvas, by the command ``run``, and read the rows of both."""
    tables = {}
    for kind in ("csv", "canvas"):
        run("export", NAME, "--format", kind, "--output", f"exports/{kind}.csv", cwd=course)
        with (course / "exports" / f"{kind}.csv").open(encoding="utf-8-sig", newline="") as file:
            tables[kind] = list(csv.DictReader(file))
    shutil.rmtree(course / "exports")
    return tables
