"""`heatlab validate`."""

from typing import Annotated

import typer

from autograder.cli.console import output
from autograder.course.errors import CourseError
from autograder.course.folder import Course


def validate(
    name: Annotated[str | None, typer.Argument(help="An assignment; all if left out.")] = None,
) -> None:
    """Prove an assignment sound, or name the question that is not."""
    from autograder.authoring.soundness import VARIANTS
    from autograder.authoring.source import assignment_names
    from autograder.authoring.validate import validate_assignment

    course = Course.find()
    names = [name] if name else assignment_names(course)
    if not names:
        raise CourseError("No assignment here has a key. Start one with `heatlab new NAME`.")
    sound = True
    for each in names:
        with output.status(f"Validating {each}"):
            faults = validate_assignment(course, each)
        if faults:
            sound = False
            output.print(f"{each} is not sound:", style="red")
        else:
            output.print(f"{each} is sound over {VARIANTS} variants.", style="green")
        for fault in faults:
            output.print(f"  {fault.strip()}", soft_wrap=True)
    if not sound:
        raise typer.Exit(1)
