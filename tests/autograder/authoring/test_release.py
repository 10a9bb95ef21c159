import json
import shutil
import subprocess
import sys
import zipfile

import nbformat
import pytest

from autograder.authoring.made_up import student_notebook
from autograder.authoring.release import release_assignment
from autograder.course.errors import CourseError
from autograder.course.folder import Course
from tests.autograder.authoring.courses import edit, small_course
from tests.support import ROOT, nbgrader

pytestmark = pytest.mark.slow

ROD = "hw05-fuel-rod"

NOISY = """
import logging, os, warnings
logging.basicConfig()
os.chdir("/")

def theta(T, T_s, B, T_a):
    logging.warning("to the real stderr")
    warnings.warn("careful")
    return B * np.log((T + T_a) / (T_s + T_a))
"""

# Runs a notebook's cells where only the handout can supply heatlab, and only NumPy and the other
# listed requirements can be imported besides.
CLEAN = """
import importlib.abc, json, sys

class Missing(importlib.abc.MetaPathFinder):
    def find_spec(self, name, path, target=None):
        if name.split(".")[0] in {"autograder", "nbgrader", "jupyter_book", "jupytext", "IPython"}:
            raise ModuleNotFoundError(name)

sys.meta_path.insert(0, Missing())
names = {}
for source in json.load(sys.stdin):
    exec(source, names)
print(sys.modules["heatlab"].__file__)
"""


@pytest.fixture(scope="module")
def released(tmp_path_factory):
    course = small_course(tmp_path_factory.mktemp("course"))
    shutil.copytree(ROOT / "assignments" / ROD, course.root / "assignments" / ROD)
    return course, release_assignment(course, ROD)


def test_the_handout_runs_with_nothing_of_the_instructors(released, tmp_path):
    course, handout = released
    zipfile.ZipFile(handout).extractall(tmp_path)
    blank = nbformat.read(tmp_path / ROD / f"{ROD}.ipynb", 4)
    unanswered = student_notebook(course, ROD, "", blank=True)
    assert [c.source for c in blank.cells if c.id != "student-id"] == [
        c.source for c in unanswered.cells if c.id != "student-id"
    ]
    cells = [
        c.source for c in student_notebook(course, ROD, "ab123").cells if c.cell_type == "code"
    ]
    done = subprocess.run(
        [sys.executable, "-X", "utf8", "-c", CLEAN],
        input=json.dumps(cells),
        cwd=tmp_path / ROD,
        capture_output=True,
        encoding="utf-8",
        check=False,
    )
    assert done.returncode == 0, done.stderr
    assert (done.stdout.count("✓"), done.stdout.count("✗")) == (8, 0)
    assert str(tmp_path / ROD / "heatlab") in done.stdout
    assert "pint" in (tmp_path / ROD / "requirements.txt").read_text()


def test_stock_nbgrader_marks_and_a_second_release_keeps_the_marks(released):
    course, _ = released
    notebook = student_notebook(
        course,
        ROD,
        "ab123",
        answers={"theta": NOISY, "Q_pin": None, "thinner": None},
        mistakes={"q_plate": "half the thickness", "q_rod": "diameter for radius"},
    )
    course.submitted(ROD, "ab123").mkdir(parents=True)
    nbformat.write(notebook, course.submitted(ROD, "ab123") / f"{ROD}.ipynb")
    nbgrader("autograde", ROD, cwd=course.root)
    graded = (course.autograded(ROD, "ab123") / f"{ROD}.ipynb").read_text("utf-8")
    assert "follows correctly from your own q_rod" in graded
    assert "does not contain the radius" in graded  # the rubric, for the formgrader
    release_assignment(course, ROD)
    with course.gradebook() as gradebook:
        grades = gradebook.find_submission_notebook(ROD, ROD, "ab123").grades
        scores = {grade.name.partition("-")[2]: grade.auto_score for grade in grades}
    assert scores == {
        "q_plate": 1,
        "T_plate": 3,
        "upsets": 2,
        "flux_after": 1,
        "Q_pin": 0,
        "theta": 2,
        "q_rod": 2,
        "T_rod": 2,
        "thinner": 0,
    }


def test_a_refused_release_leaves_the_old_one(tmp_path):
    course = small_course(tmp_path)
    handout = release_assignment(course, "hw").read_bytes()
    before = (course.release("hw") / "hw.ipynb").read_bytes()
    with course.gradebook() as gradebook:
        gradebook.add_student("ab123")
        gradebook.add_submission("hw", "ab123")
    assert release_assignment(course, "hw").read_bytes() == handout
    for file in ("key.py", "notebook.md"):
        edit(course, file, "T_out", "T_face")
    with pytest.raises(CourseError, match="Cannot add or remove cells"):
        release_assignment(course, "hw")
    assert (course.release("hw") / "hw.ipynb").read_bytes() == before


def test_a_plain_nbgrader_course(tmp_path):
    (tmp_path / "nbgrader_config.py").write_text('c.CourseDirectory.release_directory = "out"')
    (tmp_path / "source/ps1").mkdir(parents=True)
    roles = {"grade": False, "locked": False, "solution": True, "task": False}
    metadata = {"nbgrader": {**roles, "grade_id": "a", "schema_version": 3}}
    cell = nbformat.v4.new_code_cell("secret = 42", metadata=metadata)
    nbformat.write(nbformat.v4.new_notebook(cells=[cell]), tmp_path / "source/ps1/sums.ipynb")
    with zipfile.ZipFile(release_assignment(Course(tmp_path), "ps1")) as handout:
        assert handout.namelist() == ["ps1/sums.ipynb"]
        assert b"secret" not in handout.read("ps1/sums.ipynb")
    assert (tmp_path / "out/ps1/sums.ipynb").is_file()
    with pytest.raises(CourseError, match="Did you mean ps1"):
        release_assignment(Course(tmp_path), "ps11")
