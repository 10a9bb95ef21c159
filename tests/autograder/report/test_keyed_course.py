"""Feedback and the report for an assignment that has a key."""

import html
import math
import re

import nbformat
import pytest

from autograder.authoring.made_up import student_notebook
from autograder.authoring.release import release_assignment
from autograder.authoring.start import init_course
from autograder.demo.canvas import Upload, write_canvas_download
from autograder.grading.pipeline import Options, grade_assignment
from autograder.intake.collect import collect
from autograder.keys.key import load_key
from autograder.record.class_marks import read_marks
from autograder.record.result_files import load_results
from autograder.report.feedback import write_feedback
from autograder.report.overview import write_report

pytestmark = pytest.mark.slow

NAME = "hw05-fuel-rod"
DIAMETER = {"mistakes": {"q_rod": "diameter for radius"}, "then": {"Q_pin": "Q_pin *= 0.37"}}


def answers_of(course, student):
    """Two answers worked by hand for the numbers of `student`, to four figures."""
    key = load_key(course, NAME)
    plate, pin = (key.given(question, student) for question in key.questions[:2])
    generation = plate["h"] * (plate["T_s"] - plate["T_inf"]) / plate["L"]
    area = math.pi * pin["D"] ** 2 / 4
    m = math.sqrt(pin["h"] * math.pi * pin["D"] / (pin["k"] * area))
    heat = pin["k"] * area * m * (pin["T_b"] - pin["T_inf"]) * math.tanh(m * pin["L"])
    return {"q_plate": f"q_plate = {generation:.4g}", "Q_pin": f"Q_pin = {heat:.4g}"}


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    folder = tmp_path_factory.mktemp("keyed")
    course = init_course(folder / "course")
    release_assignment(course, NAME)
    notebooks = {
        "ana": student_notebook(course, NAME, "ana", **DIAMETER),
        "bo": student_notebook(course, NAME, "bo", **DIAMETER),
        "cy": student_notebook(course, NAME, "Bo"),
        "dan": student_notebook(course, NAME, "dan", then=answers_of(course, "ana")),
    }
    uploads = [
        Upload(login, login.title(), "Made-up", {"hw.ipynb": nbformat.writes(notebook).encode()})
        for login, notebook in notebooks.items()
    ]
    collect(course, NAME, *write_canvas_download(folder, "Homework 5", 20, uploads))
    grade_assignment(course, NAME, Options(jobs=1))
    return course


def words(path):
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", path.read_text())).split())


def test_feedback_explains_links_and_gives_worked_values_only_when_asked(course):
    mark = load_results(course, NAME)["ana"].marks["test-q_rod"]
    feedback = write_feedback(course, NAME)
    page = feedback.pages["ana"]
    assert f"Your answer {mark.answer} " in words(page)
    assert "diameter in place of its radius" in words(page)
    assert 'src="data:image/png' in page.read_text()
    assert mark.expected not in words(page)
    assert not re.search("MARK SCHEME|HIDDEN|does not contain the radius \\(", words(page))
    link = re.search(r'href="([^"#]*)#insulated-wall"', page.read_text())[1]
    assert (page.parent / link).resolve().parent == course.root / "book" / "_build" / "html"
    assert "set url under [book]" in feedback.warnings[-1]

    (course.root / "heatlab.toml").write_text('[book]\nurl = "https://example.org/heat"')
    write_feedback(course, NAME, worked_values=True)
    (course.root / "heatlab.toml").unlink()
    assert f"Worked value {mark.expected}" in words(page)
    assert 'href="https://example.org/heat/06-heat-generation.html#' in page.read_text()


def test_the_report_finds_shared_mistakes_and_borrowed_numbers(course):
    text = words(write_report(course, NAME))
    assert re.search(r"Diameter for radius \d+\. The generation [^.]* 2 ana, bo", text)
    assert re.search(r"0\.37 times the right answer \d+\. The heat [^.]* 2 ana, bo", text)
    assert "bo, cy Typed the same ID, “bo”, which belongs to bo." in text
    assert "dan 2 answers do not fit their own numbers but fit those of ana" in text
    assert text.count("fit their own numbers") == 1
    scores = read_marks(course, NAME).students["cy"].scores.values()
    assert sum(score.points for score in scores) == 18  # every automatic mark: a flag costs nothing
