"""Feedback, the report and the formgrader in a course that has never heard of heat."""

import json
import os
import re
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from contextlib import closing, contextmanager

import pytest
from axe_playwright_python.sync_playwright import Axe
from nbformat.v4 import new_code_cell, new_markdown_cell

from autograder.course.errors import CourseError
from autograder.course.folder import Course
from autograder.export.grades import export_grades
from autograder.grading.pipeline import Options, grade_assignment
from autograder.intake.collect import collect
from autograder.report.feedback import write_feedback
from autograder.report.overview import write_report
from autograder.review.assignment import Assignment
from autograder.review.session import Session
from tests.autograder.review.markers import Marker, copied
from tests.autograder.week import (
    NAME,
    RIGHT,
    ROSTER,
    SECRETS,
    WRONG,
    by_student,
    command,
    make_course,
    put,
    work,
)
from tests.support import nbgrader

pytestmark = pytest.mark.slow

LIVE = "<img src=x onerror=window.ran=1><script>window.ran=1</script>"
PIXEL = (
    "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk"
    "+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg=="
)
SHOWY = [
    new_code_cell(
        f"print({LIVE!r})\n"
        f"display({{'image/png': {PIXEL!r}}}, raw=True)\n"
        f"for kind in ('text/html', 'text/markdown', 'text/latex', 'image/svg+xml'):\n"
        f"    display({{kind: {LIVE!r}}}, raw=True)\n"
        "display({'application/javascript': 'window.ran=1'}, raw=True)"
    ),
    new_code_cell("print(In)"),
    new_markdown_cell(LIVE),
]
NOSY = "def square(x):\n    if x > 9:\n        raise ValueError(x)\n    return x * x"


def graded(folder, grade):
    course = make_course(folder)
    files = {
        "riveraana_340934_1_a.ipynb": work(RIGHT, f"Signs cancel. {LIVE}", SHOWY),
        "kimdana_340937_2_a.ipynb": work(WRONG, why=None),
        "oneil_340935_3_a.ipynb": work(NOSY),
    }
    roster = put(course, "r.csv", ROSTER.replace("Ana,", f"Ana {LIVE},"))
    collect(course, NAME, put(course, "d.zip", files), roster)
    grade(course)
    return course


@pytest.fixture(scope="module")
def ours(tmp_path_factory):
    return graded(
        tmp_path_factory.mktemp("ours"), lambda c: grade_assignment(c, NAME, Options(jobs=1))
    )


@pytest.fixture(scope="module")
def stock(tmp_path_factory):
    return graded(
        tmp_path_factory.mktemp("stock"), lambda c: nbgrader("autograde", NAME, cwd=c.root)
    )


@pytest.fixture(params=["ours", "stock"])
def course(request):
    return request.getfixturevalue(request.param)


def test_feedback_gives_reasons_and_no_hidden_test_solution_or_mark_scheme(course):
    pages = write_feedback(course, NAME, worked_values=True).pages
    assert sorted(pages) == ["arivera", "b_oneil", "dkim"]
    texts = {student: path.read_text() for student, path in pages.items()}
    assert "987654" in (course.autograded(NAME, "dkim") / "squares.ipynb").read_text()
    assert [secret for secret in SECRETS for text in texts.values() if secret in text] == []
    assert "did not pass a test" in texts["dkim"]
    assert "return 2 * x" in texts["dkim"]
    assert "Not answered" in texts["dkim"]
    assert "(ValueError)" in texts["b_oneil"]


def test_the_pages_in_a_browser_are_inert_accessible_and_fit_a_phone(course, browser):
    feedback, report = write_feedback(course, NAME).pages["arivera"], write_report(course, NAME)
    page = browser.new_page(viewport={"width": 360, "height": 700}, bypass_csp=True)
    fetched = []
    page.on("request", lambda request: fetched.append(request.url))
    for path in (report, feedback):
        page.goto(path.as_uri())
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
        assert page.evaluate("window.ran") is None
        assert page.evaluate("document.images[0].naturalWidth") > 0
        if not (course.root / ".heatlab" / "results").exists():  # the check is slow, so once
            assert [fault["id"] for fault in Axe().run(page).response["violations"]] == []
    assert [url for url in fetched if not url.startswith("data:")] == [
        report.as_uri(),
        feedback.as_uri(),
    ]
    assert page.inner_text(".total") == "6 of 10 so far"
    assert f"Signs cancel. {LIVE}" in page.inner_text("#part-3")
    page.close()


def test_a_student_whose_file_is_unreadable_is_told_why(ours, tmp_path):
    course = Course(shutil.copytree(ours.root, tmp_path / "course"))
    collect(course, NAME, put(course, "d.zip", {"wei_340936_9_a.pdf": "%PDF-1.7"}))
    grade_assignment(course, NAME, Options(jobs=1))
    assert "is a PDF" in write_feedback(course, NAME).pages["00123"].read_text()
    assert by_student(export_grades(course, NAME).path)["00123"]["score"] == ""


def test_what_stock_nbgrader_graded_can_be_reviewed(stock, tmp_path):
    course = copied(stock, tmp_path)
    with closing(Assignment(course, NAME)) as assignment:
        marker = Marker(Session(assignment))
        assert "Left blank" in marker.visit("dkim").page
        assert f"Signs cancel. {LIVE}" in marker.visit("arivera").do("points", "2.5").page
        assert "<script" not in str(marker.shown["regions"])
    assert by_student(export_grades(course, NAME).path)["arivera"]["score"] == "8.5"


def test_the_commands_and_the_reports_figures(stock):
    assert "3 feedback pages" in command(stock.root, "feedback", NAME)
    command(stock.root, "report", NAME)
    text = " ".join(re.sub("<[^>]*>", " ", (stock.root / "reports/ps1.html").read_text()).split())
    assert "Graded 3 of 4 students Median 2 of 10" in text
    assert "Squaring a number (hidden) 4 33%" in text
    assert "Why it is never negative arivera, b_oneil" in text
    assert "Not submitted 00123" in text


@pytest.mark.parametrize("write", [write_feedback, write_report])
def test_before_grading_there_is_nothing_to_write(tmp_path, write):
    with pytest.raises(CourseError, match="Run `heatlab grade ps1`"):
        write(make_course(tmp_path), NAME)


@contextmanager
def formgrader(course, scratch):
    """A Jupyter server on loopback, with stock nbgrader's formgrader and no other extension."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    others = ("jupyterlab", "notebook", "notebook_shim", "jupyter_lsp", "jupytext")
    extensions = dict.fromkeys(others, False) | {"nbgrader.server_extensions.formgrader": True}
    settings = {
        "ServerApp": {"ip": "127.0.0.1", "port": port, "port_retries": 0, "allow_root": True}
        | {"jpserver_extensions": extensions},
        "IdentityProvider": {"token": "test"},
    }
    (scratch / "jupyter_server_config.json").write_text(json.dumps(settings))
    folders = dict.fromkeys(("JUPYTER_CONFIG_DIR", "JUPYTER_RUNTIME_DIR"), str(scratch))
    with (scratch / "log").open("w") as log:
        command = [sys.executable, "-m", "jupyter_server"]
        server = subprocess.Popen(command, cwd=course.root, env=os.environ | folders, stderr=log)
    try:
        address, end = f"http://127.0.0.1:{port}", time.monotonic() + 180
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        while True:
            try:
                opener.open(f"{address}/api", timeout=30).close()
                break
            except OSError:
                assert server.poll() is None, (scratch / "log").read_text()
                assert time.monotonic() < end
                time.sleep(0.3)
        yield address
    finally:
        server.kill()
        server.wait()


def test_a_mark_entered_in_stock_formgrader_reaches_the_export(ours, browser, tmp_path):
    ours = Course(shutil.copytree(ours.root, tmp_path / "course"))
    before = export_grades(ours, NAME)
    assert by_student(before.path)["arivera"]["status"] == "needs manual marks"
    with ours.gradebook() as gradebook:
        submission = gradebook.find_submission_notebook("squares", NAME, "arivera").id
    with formgrader(ours, tmp_path) as address:
        page = browser.new_page()
        page.set_default_timeout(120_000)
        # The formgrader asks a public host for MathJax.
        page.route(lambda url: not url.startswith(address), lambda route: route.abort())
        page.goto(f"{address}/api/status?token=test")
        page.goto(f"{address}/formgrader/submissions/{submission}/?token=test")
        page.wait_for_function("window.formgrader?.grades?.loaded && formgrader.comments?.loaded")
        for field, text in {"#why": "2.5", "#tidy": "1", "#why-comment": "Say why."}.items():
            with page.expect_response(lambda response: response.request.method == "PUT") as saved:
                page.fill(field, text)
                page.locator(field).blur()
            assert saved.value.ok
        assert page.evaluate("window.ran") is None
        assert "Signs cancel." in page.inner_text("#notebook")
        page.screenshot(path=tmp_path / "formgrader.png", full_page=True)
        page.close()

    row = by_student(export_grades(ours, NAME).path)["arivera"]
    assert (row["score"], row["status"]) == ("9.5", "graded")
    assert "340934,,arivera,,9.5" in export_grades(ours, NAME, "canvas").path.read_text()
    assert "Say why." in write_feedback(ours, NAME).pages["arivera"].read_text()
