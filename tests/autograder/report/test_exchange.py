"""nbgrader's exchange, in a temporary folder, with heatlab grading and writing the feedback."""

import json
import stat

import pytest
from nbgrader import exchange
from nbgrader.auth import Authenticator
from nbgrader.coursedir import CourseDirectory
from traitlets.config import Config

from autograder.report.feedback import write_feedback
from tests.autograder.grading import courses

pytestmark = pytest.mark.slow


@pytest.mark.parametrize(
    ("sent", "words"),
    [("p1", "passed every test"), ("p1 (1)", "passed every test"), ("cut off", "cut off")],
)
def test_from_release_to_fetched_feedback(tmp_path, monkeypatch, sent, words):
    shared, home = tmp_path / "exchange", tmp_path / "student"
    shared.mkdir()
    home.mkdir()
    course = courses.make_course(tmp_path / "course", config='c.CourseDirectory.course_id = "heat"')
    config = Config(course.config)
    config.CourseDirectory.assignment_id = "ps1"
    config.Exchange.update(
        root=str(shared), cache=str(tmp_path / "cache"), assignment_dir=home.name
    )
    monkeypatch.chdir(tmp_path)

    def run(step):
        directory = CourseDirectory(config=config)
        action = getattr(exchange.ExchangeFactory(config=config), step)
        action(coursedir=directory, authenticator=Authenticator(), config=config).start()

    run("ReleaseAssignment")
    run("FetchAssignment")
    (home / "ps1/p1.ipynb").unlink()
    work = json.dumps(courses.filled(course))
    (home / f"ps1/{sent}.ipynb").write_text(work[:500] if sent == "cut off" else work)
    run("Submit")
    run("Collect")
    courses.hand_in(course, "other", courses.filled(course))
    for file in ("timestamp.txt", "submission_secret.txt"):
        courses.hand_in(course, "other", "2030-01-01 12:00:00 UTC", file)
    courses.grade(course)
    write_feedback(course, "ps1")
    run("ReleaseFeedback")
    run("FetchFeedback")
    (page,) = home.glob("ps1/feedback/*/*.html")
    assert words in page.read_text()
    assert all(path.stat().st_mode & stat.S_IROTH for path in shared.glob("heat/feedback/*"))
