"""An assignment with a key: its rubric, the students' numbers, and doubtful automatic marks."""

import functools
import shutil
import socket

import nbformat
import pytest

from autograder.authoring.made_up import student_notebook
from autograder.authoring.release import release_assignment
from autograder.authoring.rollover import roll_over
from autograder.course.folder import Course
from autograder.grading.pipeline import Options, grade_assignment
from autograder.keys.key import load_key
from autograder.record.class_marks import read_marks
from autograder.report.feedback import write_feedback
from autograder.report.overview import write_report
from tests.autograder.review.markers import Marker, copied, press, scratch, serving, words
from tests.autograder.week import command
from tests.book.browsing import visit
from tests.support import ROOT

pytestmark = pytest.mark.slow

NAME = "hw05-fuel-rod"
Q_PLATE, Q_PIN, THINNER = 0, 4, 8
NO_COOLANT = {"q_plate": ("(plate.T_s - plate.T_inf)", "plate.T_s")}
LATER = dict.fromkeys(("T_plate", "upsets", "theta", "q_rod", "T_rod"))


@functools.cache
def keyed_class():
    course = Course(scratch())
    shutil.copytree(ROOT / "assignments" / NAME, course.root / "assignments" / NAME)
    config = "c.ClearMarkScheme.enforce_metadata = False\n"
    (course.root / "nbgrader_config.py").write_text(config)
    release_assignment(course, NAME)
    changes = {s: {"slips": NO_COOLANT} for s in ("ana", "bo", "cy")} | {"dee": {}}
    for student, change in changes.items():
        answers = LATER | ({"Q_pin": "Q_pin = 2 * pin.L"} if student == "dee" else {})
        notebook = student_notebook(course, NAME, student, answers=answers, **change)
        course.submitted(NAME, student).mkdir(parents=True)
        nbformat.write(notebook, course.submitted(NAME, student) / f"{NAME}.ipynb")
    grade_assignment(course, NAME, Options(jobs=1))
    return course


@pytest.fixture
def course(tmp_path):
    return copied(keyed_class(), tmp_path)


def points(course, part):
    students = read_marks(course, NAME).students
    return {s: mine.scores[NAME, f"test-{part}"].points for s, mine in students.items()}


def test_it_opens_on_the_written_part_with_the_keys_rubric_and_the_students_numbers(course, start):
    marker = Marker(start(NAME), question=None)
    key = load_key(course, NAME)
    assert marker.shown["question"] == THINNER
    items = marker.shown["rubric"].items
    assert {item.text: item.points for item in items} == key.parts["thinner"].rubric
    for student in ("ana", "dee"):
        diameter = 1000 * key.given(key.questions[2], student)["D"]
        assert f"rod.D {diameter:g} mm" in marker.visit(student).page
    assert "Model answer One metre of rod gives" in marker.page

    marker.tick(2)
    path = course.root / "assignments" / NAME / "key.py"
    path.write_text(path.read_text("utf-8").replace("as many rods, so", "the rods, so"), "utf-8")
    assert "rubric in key.py has changed" in Marker(start(NAME), THINNER).page
    page = words(write_feedback(course, NAME).pages["ana"].read_text("utf-8"))
    assert "Earned There are four times as many rods" in page
    assert "Missed The surface flux doubles" in page


def test_the_keys_own_rubric_is_not_frozen_for_next_term(course, start, tmp_path):
    Marker(start(NAME), THINNER).visit("ana").tick(1)
    assert roll_over(course, tmp_path / "next").rubrics == []


def test_a_marker_is_told_of_a_key_corrected_since_grading(course):
    with (course.root / "assignments" / NAME / "key.py").open("a") as key:
        key.write("# A correction.\n")
    with socket.create_server(("127.0.0.1", 0)) as taken:  # so that the command ends
        said = command(course.root, "review", NAME, "--port", taken.getsockname()[1], status=1)
    assert "4 students (ana, bo, cy, dee) may be out of date" in said


def test_a_decision_goes_to_the_same_slip_but_not_over_one_made_alone(course, start):
    marker = Marker(start(NAME), Q_PLATE)
    assert len(marker.pile.waiting) == 3
    marker.visit("cy").do("nothing").visit("ana").do("points", "1.5").do("comment", "Subtract.")
    assert "q_plate = plate.h * plate.T_s / plate.L" in marker.page
    assert "plate.T_inf" in marker.page.partition("Proposed repair")[2].partition("is told")[0]
    marker.do("share", marker.shown["same_slip"])
    assert points(course, "q_plate") == {"ana": 1.5, "bo": 1.5, "cy": 0, "dee": 2}
    assert "Subtract." in write_feedback(course, NAME).pages["bo"].read_text("utf-8")
    assert not marker.pile.waiting

    marker.do("points", "0.5")
    Marker(marker.session, Q_PLATE, "second").visit("bo").do("full")
    assert "changed elsewhere" in marker.attempt("share", marker.shown["same_slip"])
    assert points(course, "q_plate") == {"ana": 0.5, "bo": 2, "cy": 0, "dee": 2}


def test_an_accepted_mark_leaves_the_report_and_still_follows_a_corrected_key(course, start):
    def listed():
        page = words(write_report(course, NAME).read_text("utf-8"))
        return page.partition("marks to look at")[2].partition("Frequent wrong")[0]

    marker = Marker(start(NAME), Q_PIN)
    assert marker.students == {"dee"}
    assert "dee" in listed()
    assert marker.do("accept").do("onward").students == set()
    assert "dee" not in listed()

    with course.gradebook() as gradebook:
        gradebook.find_grade("test-Q_pin", NAME, NAME, "dee").auto_score = 2
        gradebook.db.commit()
    assert points(course, "Q_pin")["dee"] == 2


def test_the_queue_is_decided_from_the_keyboard(course, browser):
    with serving(course, NAME) as (_, address), visit(browser, address) as tab:
        press(tab, "f", "Enter", "Enter")
        assert tab.inner_text("#answer mark >> nth=0").startswith("q_plate =")
        press(tab, "p", *"1.25", "Enter", "s", "Enter", "Enter", "a", "Enter")
        assert "Nothing else awaits you" in tab.inner_text("#answer")
        assert tab.faults == []
    assert points(course, "q_plate") == {"ana": 1.25, "bo": 1.25, "cy": 1.25, "dee": 2}
    assert len(read_marks(course, NAME).having("graded")) == 4
