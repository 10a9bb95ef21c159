"""What a student sees on opening a handout."""

import re
import subprocess
import sys
import zipfile

import nbformat
import pytest

from autograder.authoring.made_up import student_notebook
from autograder.authoring.release import release_assignment
from autograder.authoring.source import assignment_names, generated, require_key
from autograder.course.folder import Course
from autograder.display.outline import read_outline
from autograder.record.class_marks import read_marks
from tests.autograder.authoring.courses import small_course
from tests.support import ROOT

PROJECT = Course(ROOT)

# As much of Colab as the set-up cell looks at. pip is recorded, and not run.
COLAB = """
import subprocess, sys
sys.modules["google.colab"] = sys
subprocess.run = lambda command: print(*command[2:])
exec(sys.stdin.read())
print(homework.__file__)
"""


@pytest.mark.parametrize("name", assignment_names(PROJECT))
def test_the_problem_comes_first_and_the_machinery_is_folded(name):
    key = require_key(PROJECT, name)
    cells = generated(PROJECT, key).cells
    first_code = next(i for i, cell in enumerate(cells) if cell.cell_type == "code")
    assert cells[first_code].id == "student-id"
    assert "\n## " in "\n".join(cell.source for cell in cells[:first_code])
    for cell in cells:
        is_machinery = bool(re.search(r"homework\.(numbers|check)\(|google\.colab", cell.source))
        assert cell.metadata.get("jupyter", {}).get("source_hidden", False) == is_machinery
    prompts = [cell.source for cell in cells if "### Part " in cell.source]
    assert ["In the book: “" in prompt for prompt in prompts] == [True] * len(key.parts)


def test_a_part_links_to_its_section_if_the_book_has_an_address(tmp_path):
    course = small_course(tmp_path)
    (tmp_path / "heatlab.toml").write_text('[book]\nurl = "https://example.org/heat/"')
    text = " ".join(cell.source for cell in student_notebook(course, "hw", "ab123").cells)
    assert "[“Resistances”, chapter 4](https://example.org/heat/04-walls.html#resistances)" in text


def test_feedback_quotes_the_first_question_without_the_instructions(tmp_path):
    course = small_course(tmp_path)
    release_assignment(course, "hw")
    first, *_ = read_outline(course, read_marks(course, "hw")).questions.values()
    assert "Before you start" in (course.release("hw") / "hw.ipynb").read_text("utf-8")
    assert "Before you start" not in first
    assert "wall" in first


def test_on_colab_the_set_up_cell_unpacks_the_handout(tmp_path):
    handout = release_assignment(small_course(tmp_path), "hw")
    notebook = nbformat.reads(zipfile.ZipFile(handout).read("hw/hw.ipynb").decode(), 4)
    done = subprocess.run(
        [sys.executable, "-c", COLAB],
        input=next(cell.source for cell in notebook.cells if cell.id == "setup"),
        cwd=handout.parent,
        capture_output=True,
        text=True,
        check=True,
    )
    assert "pip install -qr requirements.txt" in done.stdout
    assert str(handout.parent / "hw/heatlab") in done.stdout
