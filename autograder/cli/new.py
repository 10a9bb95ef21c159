"""`heatlab new`."""

from typing import Annotated

import typer

from autograder.cli.console import output
from autograder.course.folder import Course


def new(name: Annotated[str, typer.Argument(help="Such as hw11-windows.")]) -> None:
    """Start an assignment from one that works."""
    from autograder.authoring.start import new_assignment

    new_assignment(Course.find(), name)
    output.print(
        f"Write the text and worked solution in assignments/{name}/notebook.md,\n"
        f"and the numbers and references in assignments/{name}/key.py.\n"
        f"Then run `heatlab validate {name}`.",
        soft_wrap=True,
    )
