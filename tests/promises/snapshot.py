"""Record what a release promises: `python -m tests.promises.snapshot FOLDER`.

docs/architecture.md says when, and what the folder must hold.
"""

import csv
import inspect
import json
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from string import Template

from tests.promises import command_line, course_settings, python_names, stored_course
from tests.promises.stored_course import NAME, NOTEBOOK
from tests.support import ROOT, heatlab

INPUTS = ("heatlab.toml.txt", "assignments", "book")


def main(release):
    require_released_code(release.name)
    with tempfile.TemporaryDirectory() as temporary:
        work = Path(temporary).resolve()
        course = make_course(release, work)
        students = stored_course.students(release)
        expected = {
            f"{what} {name}": facts
            for what, table in (
                ("export", stored_course.exported(course, heatlab)),
                ("gradebook", stored_course.read_gradebook(course)),
                ("numbers", {name: drawn(course, name, each) for name, each in students.items()}),
            )
            for name, facts in table.items()
        }
        shutil.rmtree(course / "handouts")  # the solver package
        stored_course.pack(course, work / "packed")
        for path in stored_course.files(work / "packed"):
            for place in (work, ROOT, Path(sys.prefix), Path(sys.base_prefix)):
                assert f"{place}/" not in path.read_text("utf-8"), f"{path} names {place}"
        tables = {
            "expected": expected,
            "names": python_names.describe(release, is_promised),
            "commands": command_line.describe(),
            "settings": course_settings.describe(course),
        }
        shutil.rmtree(release / "course")
        shutil.copytree(work / "packed", release / "course")
    for name, table in tables.items():
        lines = (json.dumps({key: value}, ensure_ascii=False)[1:-1] for key, value in table.items())
        (release / f"{name}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8")


def require_released_code(commit):
    """A snapshot that later code had written again would promise nothing."""
    code = ["heatlab", "autograder", "docs"]
    if subprocess.run(["git", "diff", "--quiet", commit, "--", *code], cwd=ROOT).returncode:
        sys.exit(f"The folder must be named for the commit whose code is in {ROOT}.")


def is_promised(owner, member):
    """Of an object that a call returns, only what a user has been told of or has passed in."""
    if type(owner).__module__.startswith("autograder"):
        named = member in ("__call__", "mistake", "misreading", "satisfies", "requires")
        # A kind of part that can list no mistakes takes any arguments, only to refuse them.
        return named and not inspect.getfullargspec(getattr(owner, member)).varargs
    kind = type(owner)
    homes = (sys.modules[".".join(kind.__module__.split(".")[:depth])] for depth in (1, 2))
    exported = any(kind.__name__ in getattr(home, "__all__", ()) for home in homes)
    if exported and member in inspect.signature(kind).parameters:
        return True
    pages = (page.read_text("utf-8") for page in (ROOT / "docs").glob("solver*/*.md"))
    manual = (ROOT / "docs" / "solver.md").read_text("utf-8") + "".join(pages)
    return member.startswith("__") or bool(re.search(rf"[`.]{member}\b", manual))


def drawn(course, name, student):
    return stored_course.numbers(course, student.get("typed_id", name))


def make_course(release, work):
    """One week of a made-up class, by the commands that an instructor types."""
    course, students = work / "made-up", stored_course.students(release)
    heatlab("init", course, cwd=work)
    for starter in ("assignments", "book", "source", ".github"):
        shutil.rmtree(course / starter)
    inputs = shutil.copytree(release / "course", work / "inputs")
    for path in stored_course.files(inputs):
        if path.relative_to(inputs).parts[0] not in INPUTS:
            path.unlink()
    stored_course.unpack(inputs, course)
    heatlab("validate", NAME, cwd=course)
    heatlab("release", NAME, cwd=course)
    download, roster = canvas_download(course, students, work)
    times = [f"--time={name}={each['time']}" for name, each in students.items() if "time" in each]
    heatlab("collect", NAME, download, "--roster", roster, *times, cwd=course)
    heatlab("grade", NAME, cwd=course)
    for name, student in students.items():
        if days := student.get("extension_days"):
            heatlab("extend", NAME, name, "--days", days, cwd=course)
        mark_by_hand(course, name, student.get("manual", {}))
    return course


def canvas_download(course, students, work):
    download, roster = work / "submissions", work / "grades.csv"
    download.mkdir()
    with stored_course.gradebook(course) as book:
        points = book.find_assignment(NAME).max_score
    rows = [
        ["Student", "ID", "SIS User ID", "SIS Login ID", "Section", f"{NAME} (81234)"],
        ["    Points Possible", "", "", "", "", f"{points:.2f}"],
    ]
    for user, (name, student) in enumerate(students.items(), 340_901):
        rows.append([f"{name.title()}, Made-up", user, f"{user * 7:08}", name, "Made-up class", ""])
        if "time" in student:
            own = drawn(course, name, student)
            answers = student.get("answers", {})
            answers = {part: Template(code).substitute(own) for part, code in answers.items()}
            notebook = stored_course.filled_in(
                course, student.get("typed_id", name), answers, student.get("worked")
            )
            (download / f"{name}madeup_{user}_{user * 600}_{NOTEBOOK}").write_bytes(notebook)
    with roster.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(rows)
    return download, roster


def mark_by_hand(course, student, marks):
    """What the formgrader does."""
    with stored_course.gradebook(course) as book:
        for cell, mark in marks.items():
            grade = book.find_grade(cell, NAME, NAME, student)
            grade.manual_score, grade.extra_credit = mark["score"], mark.get("extra_credit")
            grade.needs_manual_grade, grade.notebook.flagged = False, True
            comment = book.find_comment(cell.replace("test-", "answer-"), NAME, NAME, student)
            comment.manual_comment = mark["comment"]
        book.db.commit()


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
