"""`heatlab feedback`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated

import typer

from autograder.cli.console import output, warn
from autograder.course.folder import Course

if TYPE_CHECKING:
    from autograder.report.feedback import Feedback


def feedback(
    name: Annotated[str, typer.Argument(help="The assignment.")],
    worked_values: Annotated[
        bool | None, typer.Option(help="Show the right answers. Off unless heatlab.toml says so.")
    ] = None,
) -> None:
    """Write each student's feedback page, and the zip that the LMS takes back."""
    from autograder.grading.outdated import outdated
    from autograder.report.feedback import write_feedback

    course = Course.find()
    result = write_feedback(course, name, worked_values=worked_values)
    result.warnings += outdated(course, name)
    show(result)


def show(result: Feedback) -> None:
    """Print where the pages are, and the warnings."""
    count, first = len(result.pages), next(iter(result.pages.values()))
    pages = "1 feedback page:" if count == 1 else f"{count} feedback pages, such as"
    output.print(f"Wrote {pages} {first}", soft_wrap=True)
    if result.archive:
        output.print(f"To hand them back, upload {result.archive}", soft_wrap=True)
    if result.archive and result.for_moodle:
        output.print("Upload the grades first: after this zip, Moodle skips them as out of date.")
    warn(result.warnings)
