"""The autograder zip, run as Gradescope runs it."""

import json
import os
import re
import shutil
import sqlite3
import subprocess
import sys
import zipfile
from contextlib import closing
from pathlib import Path

import nbformat
import pytest

from autograder.authoring.made_up import student_notebook
from autograder.authoring.release import release_assignment
from autograder.authoring.start import init_course
from autograder.export.gradescope import build_autograder
from autograder.grading.pipeline import Options, grade_assignment
from autograder.record.class_marks import read_marks
from autograder.record.result_files import load_results

pytestmark = pytest.mark.slow

NAME = "hw05-fuel-rod"


def test_gradescopes_run_autograder_gives_the_same_marks(tmp_path):
    course = init_course(tmp_path / "course", "2027 spring")
    release_assignment(course, NAME)
    course.submitted(NAME, "ana").mkdir(parents=True)
    notebook = student_notebook(course, NAME, "ana", mistakes={"q_rod": "diameter for radius"})
    nbformat.write(notebook, course.submitted(NAME, "ana") / f"{NAME}.ipynb")
    grade_assignment(course, NAME, Options(jobs=1))
    with zipfile.ZipFile(build_autograder(course, NAME)) as archive:
        archive.extractall(tmp_path / "source")
        for script in ("setup.sh", "run_autograder"):
            assert archive.getinfo(script).external_attr >> 16 & 0o111
        assert [name for name in archive.namelist() if re.search("hw.*/key.py", name)] == [
            f"course/assignments/{NAME}/key.py"
        ]
    with closing(sqlite3.connect(tmp_path / "source/course/gradebook.db")) as database:
        assert database.execute("select * from student").fetchall() == []
    subprocess.run(["bash", "-n", tmp_path / "source/setup.sh"], check=True)
    Path(shutil.copy(tmp_path / "source/run_autograder", tmp_path)).chmod(0o755)
    (tmp_path / "submission").mkdir()
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"

    def run(content):
        (tmp_path / "submission" / "hw5 (1).ipynb").write_bytes(content)
        environment = os.environ | {"PATH": path}
        subprocess.run(["./run_autograder"], cwd=tmp_path, env=environment, check=True, timeout=600)
        return json.loads((tmp_path / "results/results.json").read_text())

    (tmp_path / "submission_metadata.json").write_text('{"users": [{"email": "bo@example.edu"}]}')
    results = run((course.submitted(NAME, "ana") / f"{NAME}.ipynb").read_bytes())
    assert "ana, is not the submitter's" in results["tests"].pop()["output"]
    marks = load_results(course, NAME)["ana"].marks.values()
    assert {test["name"]: (test["score"], test["max_score"]) for test in results["tests"]} == {
        mark.title: (mark.points, mark.max_points) for mark in marks
    }
    assert results["score"] == read_marks(course, NAME).students["ana"].total
    assert {test["visibility"] for test in results["tests"]} == {"after_published"}
    assert "Your instructor will mark" in results["output"]
    assert "is a PDF" in run(b"%PDF-1.7")["output"]
