"""Giving a course the GitHub workflow that publishes its book."""

from pathlib import Path

from autograder.course.files import write_atomically
from autograder.course.wheels import build_publishing_wheel


def write_workflow(root: Path) -> Path:
    """Write the workflow into the course at ``root``, and return its file.

    Beside it goes a wheel of the installed heatlab, so that GitHub builds the book with the same
    code as the instructor does.
    """
    wheel = build_publishing_wheel(root / ".github/heatlab")
    for other in wheel.parent.glob("heatlab-*.whl"):
        if other != wheel:
            other.unlink()
    workflow = root / ".github/workflows/book.yml"
    write_atomically(workflow, Path(__file__).with_name("workflow.yml").read_bytes())
    return workflow
