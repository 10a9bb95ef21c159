"""`heatlab report`."""

from pathlib import Path
from typing import Annotated

import typer

from autograder.cli import console
from autograder.course.folder import Course


def report(
    name: Annotated[str, typer.Argument(help="The assignment.")],
    output: Annotated[Path | None, typer.Option(help="Where to write; else in reports/.")] = None,
) -> None:
    """Write one page on how the class did, and on what to teach again."""
    from autograder.grading.outdated import outdated
    from autograder.report.overview import write_report

    course = Course.find()
    show(write_report(course, name, output))
    console.warn(outdated(course, name))


def show(path: Path) -> None:
    """Print where the report is."""
    console.output.print(f"Wrote the class report: {path}", soft_wrap=True)
