"""What a course needs for the GitHub workflow that publishes its book."""

from pathlib import Path

from autograder.course.wheels import build_publishing_wheel

WORKFLOW = ".github/workflows/book.yml"
WHEEL_FOLDER = ".github/heatlab"


def workflow() -> bytes:
    """The file that a course has at `WORKFLOW`."""
    return Path(__file__).with_name("workflow.yml").read_bytes()


def write_wheel(root: Path) -> None:
    """Put a wheel of the installed heatlab in the course at ``root``.

    The workflow installs it, so that GitHub builds the book with the same code as the instructor.
    """
    wheel = build_publishing_wheel(root / WHEEL_FOLDER)
    for other in wheel.parent.glob("heatlab-*.whl"):
        if other != wheel:
            other.unlink()
