"""Laying a feedback page out as `nbgrader release_feedback` and `fetch_feedback` expect it."""

from pathlib import Path

from autograder.course.files import write_atomically
from autograder.course.folder import Course

_SECRET = "submission_secret.txt"


def page_path(course: Course, name: str, student: str, notebooks: list[str]) -> Path:
    """Where the page goes. The exchange finds it by the name of a notebook that was submitted."""
    submitted, notebook = course.submitted(name, student), notebooks[0]
    if (submitted / _SECRET).exists():
        sent = sorted(path.stem for path in submitted.glob("*.ipynb"))
        notebook = next((known for known in notebooks if known in sent), (*sent, notebook)[0])
    return course.feedback(name, student) / f"{notebook}.html"


def write_page(course: Course, name: str, student: str, path: Path, page: bytes) -> None:
    """Write ``page``, with the files by which the exchange knows the submission."""
    write_atomically(path, page)
    for file in ("timestamp.txt", _SECRET):
        original = course.submitted(name, student) / file
        if original.is_file() and not original.is_symlink():
            write_atomically(path.with_name(file), original.read_bytes())
