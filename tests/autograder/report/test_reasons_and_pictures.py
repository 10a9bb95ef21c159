"""What a feedback page shows of a plain test's output, and of the pictures that were pasted."""

import base64
import io
import json

import numpy as np
import pytest
from PIL import Image

from autograder.report.feedback import write_feedback
from tests.autograder.grading import courses
from tests.autograder.grading.courses import answer, check, essay

pytestmark = pytest.mark.slow

HIDDEN = "### BEGIN HIDDEN TESTS\nprint('It should be', 2 * 3)\nassert x == 6\n### END HIDDEN TESTS"
CELLS = [
    answer("x", "x = 6"),
    check("stderr", "import sys\nif x != 6:\n    print(f'<b>{x}</b> is odd', file=sys.stderr)", 1),
    check("stdout", "print(f'{x} is nearly right')\nx / 6", 1),
    check("hidden", HIDDEN, 1),
    check("practice", "assert x == 6", 0),
    check("warm-up", "assert x", 0),
    essay("why", 2),
]


def photograph(width, kind):
    """Noise, so that it is as large as a photograph."""
    pixels = np.random.default_rng(0).integers(200, 256, (width // 2, width, 3), np.uint8)
    Image.fromarray(pixels).save(stream := io.BytesIO(), kind)
    return stream.getvalue()


def encoded(content):
    return base64.b64encode(content).decode()


@pytest.fixture(scope="module")
def graded(tmp_path_factory):
    course = courses.make_course(tmp_path_factory.mktemp("reasons"), CELLS)
    (course.root / "private.png").write_bytes(photograph(8, "png"))
    text = f"""First, ![my page](attachment:page%201.png) and then $x^2$:
![](data:image/png;base64,{encoded(photograph(1400, "png"))})
<img width="50" src="data:image/jpeg;base64,{encoded(photograph(300, "jpeg"))}">
![beside](photos/proof.webp "title") `![code](photos/proof.webp)`
![](../../../private.png) ![](attachment:live.svg) ![far](https://example.invalid/a.png)"""
    notebook = courses.filled(course, x="x = 5", why=text)
    courses.cell_of(notebook, "why")["attachments"] = {
        "page 1.png": {"image/png": encoded(photograph(200, "png"))},
        "live.svg": {"image/svg+xml": encoded(b"<svg onload='window.ran=1'/>")},
    }
    courses.hand_in(course, "ada", notebook)
    courses.hand_in(course, "ada", photograph(100, "webp"), "photos/proof.webp")
    courses.grade(course)
    return course


@pytest.fixture(scope="module")
def page(graded, browser):
    page = browser.new_page(viewport={"width": 700, "height": 700}, bypass_csp=True)
    page.route("http*://**", lambda route: route.abort())
    page.goto(write_feedback(graded, "ps1").pages["ada"].as_uri())
    yield page
    page.close()


def test_what_a_visible_test_printed_is_shown(page):
    assert "<b>5</b> is odd" in page.inner_text("#part-1")
    assert "warning" not in page.inner_text("#part-1")
    assert "5 is nearly right" in page.inner_text("#part-2")
    assert "should be" not in page.content()


def test_a_test_worth_nothing_passes_or_not(page):
    assert page.inner_text("#part-4 > .pill") == "Not passed"
    assert page.inner_text("#part-5 > .pill") == "Passed"


def test_pictures_are_shown_and_nothing_else_is_read(page, graded):
    assert page.evaluate("[...document.images].map(i => i.naturalWidth)") == [200, 1400, 300, 100]
    assert page.evaluate("document.documentElement.scrollWidth") <= 700
    assert page.evaluate("window.ran") is None
    text = page.inner_text("#part-6")
    assert text.count("cannot be shown") == 2
    assert "base64" not in text
    assert "![code]" in text
    page.screenshot(path=graded.root / "feedback.png", full_page=True)


def test_the_formgrader_gets_a_large_pasted_picture_as_a_picture(graded):
    cell = courses.cell_of(courses.graded_copy(graded, "ada"), "why")
    assert "![](attachment:pasted-" in cell["source"]
    assert not cell["source"].startswith("    ")
    assert len(json.dumps(cell["attachments"])) > 2_000_000
