"""`heatlab rollover`."""

from pathlib import Path
from typing import Annotated

import typer

from autograder.cli.console import output, warn
from autograder.course.folder import Course


def rollover(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A new or empty folder.")],
    term: Annotated[
        str | None, typer.Option(help='Such as "2028 spring". Default: the year and month.')
    ] = None,
) -> None:
    """Start next term's course from this one, with your edits and no student data."""
    from autograder.authoring.rollover import roll_over

    result = roll_over(Course.find(), folder, term)
    lines = [f"Made the course of the term {result.term} in {result.root}."]
    if result.cleared:
        lines.append(f"Taken out of its heatlab.toml: {', '.join(result.cleared)}.")
    if result.rubrics:
        lines.append(f"Rubrics kept from the review page: {', '.join(result.rubrics)}.")
    if result.left:
        lines.append(
            f"Not copied, as they may hold students' data: {', '.join(result.left)}. "
            "Copy any that you need."
        )
    lines.append("There, set the due dates and run `heatlab upgrade` before the first release.")
    output.print("\n".join(lines), soft_wrap=True)
    warn(result.warnings)
