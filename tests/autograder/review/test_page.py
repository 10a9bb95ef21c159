"""The page in a real browser."""

import random

import pytest
from axe_playwright_python.sync_playwright import Axe

from autograder.export.grades import export_grades
from autograder.grading.pipeline import Options, grade_assignment
from autograder.report.feedback import write_feedback
from tests.autograder.review.markers import (
    LIVE,
    RUBRIC,
    Marker,
    hand_in,
    press,
    serving,
    stored,
    words,
)
from tests.autograder.week import NAME, by_student, make_course, work
from tests.book.browsing import visit

pytestmark = pytest.mark.slow

SMALL = {"width": 360, "height": 300}
"""Drawing a whole window without a graphics card would be most of the test's work."""
SAYS = {"1": "Like signs make a plus.", "2": "The square of zero is zero."}


def find(tab, text):
    press(tab, "/")
    tab.keyboard.type(text)
    press(tab, "Enter")


def test_120_answers_are_marked_by_keys_and_reach_the_export_and_the_feedback(tmp_path, browser):
    course, draw = make_course(tmp_path), random.Random(0)
    said = {f"made-up-{n:03}": draw.sample(list(SAYS), draw.randint(0, 2)) for n in range(120)}
    answers = {
        student: " ".join([*map(SAYS.get, items), f"Try {student[-3:]}."])
        for student, items in said.items()
    }
    hand_in(course, {student: work(why=text) for student, text in answers.items()})
    grade_assignment(course, NAME, Options(jobs=1))

    with serving(course) as (_, address), browser.new_page(viewport=SMALL) as tab:
        tab.goto(address)
        press(tab, "m")
        for text, points in RUBRIC:
            tab.fill("#items li:last-child textarea", text)
            tab.fill("#items li:last-child input", points)
            tab.click("#add-item")
        tab.click("text=Save the rubric")
        answer = press(tab)
        for _ in said:
            assert "made-up" not in answer
            keys = [key for key, text in SAYS.items() if text in answer] or ["0"]
            answer = press(tab, *keys, "Enter")
        assert tab.inner_text("#progress") == "120 of 120 marked"

    exported = by_student(export_grades(course, NAME, "csv").path)
    pages = write_feedback(course, NAME).pages
    for student, items in said.items():
        assert float(exported[student]["score"]) == 6 + 2 * ("1" in items) + ("2" in items)
        page = words(pages[student].read_text("utf-8"))
        assert ("Missed Says that like signs" in page) == ("1" not in items)
        assert ("Missed Says that 0 2 is zero" in page) == ("2" not in items)


def test_math_and_pictures_show_nothing_runs_and_no_typing_is_lost(course, start, marker, browser):
    with serving(course) as (server, address), visit(browser, address) as tab:
        press(tab)
        find(tab, "See $x")
        assert tab.locator("#answer math msup").bounding_box()["width"] > 0
        assert tab.evaluate("document.querySelector('#answer img').naturalWidth") == 40
        assert Axe().run(tab).violations_count == 0

        find(tab, "onerror")
        press(tab, "v", "n", "c")
        tab.keyboard.insert_text(LIVE)
        press(tab, "Enter")
        assert tab.inner_text("#answer").count("<script>window.ran=1</script>") >= 2
        assert tab.locator("main :is(script, img, a)").count() == 0
        assert tab.evaluate("window.ran") is None

        # A comment is completed from an earlier one, and the page keeps its place when reloaded.
        find(tab, "an area")
        press(tab, "c", *"Fine.", "Enter", "ArrowRight")
        press(tab, "c", *"fi", "Tab")
        tab.reload()
        press(tab)
        assert tab.input_value("#comment") == "Fine."

        # Another marker is first, and both comments survive.
        find(tab, "an area")
        press(tab, "c", *"Mine.")
        Marker(start()).visit("cy").do("comment", "Theirs.").tick(2)
        press(tab, "Enter")
        assert "changed elsewhere" in tab.inner_text("#error")
        assert tab.input_value("#comment") == "Theirs.\n\nMine."
        press(tab, "Enter", "1")
        assert stored(course, "cy") == (3, False)
        assert marker.visit("cy").shown["comment"] == "Theirs.\n\nMine."
        assert tab.faults == []

        server.kill()
        server.wait()
        press(tab, "2")
        assert tab.inner_text("#status") == "Not saved"
        assert tab.inner_text(".total strong") == "3"
