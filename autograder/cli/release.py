"""`heatlab release`."""

from typing import Annotated

import typer

from autograder.cli.console import errors, output
from autograder.course.folder import Course


def release(
    name: Annotated[str, typer.Argument(help="The assignment.")],
    set_aside_edits: Annotated[
        bool,
        typer.Option(
            "--set-aside-edits",
            help="If the generated notebook in source/ was edited, keep a copy and write it anew.",
        ),
    ] = False,
) -> None:
    """Write the students' version of an assignment, and a handout zip."""
    from autograder.authoring.release import release_assignment, released_ranges
    from autograder.authoring.source import require_key, write_source

    course = Course.find()
    if set_aside_edits and (
        kept := write_source(course, require_key(course, name), set_aside_edits=True)
    ):
        output.print(f"The edited notebook is kept as {kept}", soft_wrap=True)
    before = released_ranges(course, name)
    handout = release_assignment(course, name)
    after = released_ranges(course, name)
    if any(after.get(cell, ranges) != ranges for cell, ranges in before.items()):
        errors.print(
            "Warning: Students' numbers are not those of the last release. If anyone has the old "
            "handout, put the ranges back and release again.",
            style="yellow",
            soft_wrap=True,
        )
    output.print(f"Released to {course.release(name)}", soft_wrap=True)
    output.print(f"Give students {handout}", soft_wrap=True)
