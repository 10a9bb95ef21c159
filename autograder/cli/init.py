"""`heatlab init`."""

from pathlib import Path
from typing import Annotated

import typer

from autograder.cli.console import output


def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A new or empty folder.")],
    term: Annotated[
        str | None, typer.Option(help='Such as "2027 spring". Default: the year and month.')
    ] = None,
) -> None:
    """Make a new course, with the book and the assignments."""
    from autograder.authoring.source import assignment_names
    from autograder.authoring.start import init_course
    from autograder.course.term import new_term

    term = new_term() if term is None else term
    course = init_course(folder, term)
    names = assignment_names(course)
    output.print(f"Made a course in {course.root}, with the book and:", soft_wrap=True)
    for name in names:
        output.print(f"  {name}")
    if term:
        output.print(f"Its term is {term}. You can change that until the first release.")
    output.print(f"Its settings are in heatlab.toml. There, try `heatlab release {names[0]}`.")
