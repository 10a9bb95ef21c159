"""An instructor's week, from a new course to the class report."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from autograder.authoring.release import release_assignment
from autograder.authoring.start import init_course
from autograder.course.folder import Course
from autograder.demo import folder as demo_folder
from autograder.demo.canvas import write_canvas_download
from autograder.demo.students import ASSIGNMENT, uploads
from autograder.export.grades import export_grades
from autograder.grading.options import Options
from autograder.grading.pipeline import grade_assignment
from autograder.intake.collect import collect
from autograder.publish.site import build_site
from autograder.record.class_marks import ClassMarks, read_marks
from autograder.report.feedback import write_feedback
from autograder.report.overview import write_report
from autograder.run.forked import NoSandboxError

Announce = Callable[[str], None]


@dataclass(frozen=True)
class Demo:
    """What the demo made."""

    root: Path
    marks: ClassMarks
    files: dict[str, Path]
    """By what each is."""


def run_demo(folder: Path, announce: Announce, *, book: bool = True) -> Demo:
    """Run every step in ``folder``, and announce each as it starts."""
    demo_folder.clear(folder)
    announce(f"heatlab init {folder}")
    course = init_course(folder)
    demo_folder.sign(course.root)
    try:
        return _week(course, announce, book)
    finally:
        demo_folder.sign(course.root)


def _week(course: Course, announce: Announce, book: bool) -> Demo:
    files = {}
    if book:
        announce("heatlab book")
        files["The book"] = build_site(course.root) / "index.html"

    announce(f"heatlab release {ASSIGNMENT}")
    files["The handout"] = release_assignment(course, ASSIGNMENT)

    points = read_marks(course, ASSIGNMENT).maximum
    download, roster = write_canvas_download(
        course.root / "canvas", ASSIGNMENT, points, uploads(course)
    )
    announce(f"heatlab collect {ASSIGNMENT} canvas/{download.name} --roster canvas/{roster.name}")
    collect(course, ASSIGNMENT, download, roster)

    try:
        announce(f"heatlab grade {ASSIGNMENT}")
        grade_assignment(course, ASSIGNMENT, Options())
    except NoSandboxError:
        announce(
            f"heatlab grade {ASSIGNMENT} --no-sandbox  (none here; the code is the demo's own)"
        )
        grade_assignment(course, ASSIGNMENT, Options(sandbox=False))

    announce(f"heatlab feedback {ASSIGNMENT}")
    files["Feedback with a repair"] = write_feedback(course, ASSIGNMENT).pages["brackets"]

    for lms, title in (("csv", "The marks as CSV"), ("canvas", "The marks for Canvas")):
        announce(f"heatlab export {ASSIGNMENT} --format {lms}")
        files[title] = export_grades(course, ASSIGNMENT, lms).path

    announce(f"heatlab report {ASSIGNMENT}")
    files["The class report"] = write_report(course, ASSIGNMENT)
    return Demo(course.root, read_marks(course, ASSIGNMENT), files)
