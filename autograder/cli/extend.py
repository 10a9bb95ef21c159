"""`heatlab extend`."""

from typing import Annotated

import typer

from autograder.cli.console import output
from autograder.course.errors import CourseError
from autograder.course.folder import Course


def extend(
    name: Annotated[str, typer.Argument(help="The assignment.")],
    student: Annotated[str, typer.Argument(help="An id, username, student number or email.")],
    days: Annotated[float, typer.Option(help="Days after the class's due date.")] = 0,
    hours: Annotated[float, typer.Option(help="Hours after the class's due date.")] = 0,
    until: Annotated[
        str | None, typer.Option(help='The new due date, such as "2027-02-01 17:00".')
    ] = None,
    clear: Annotated[bool, typer.Option("--clear", help="Remove the extension.")] = False,
) -> None:
    """Give one student more time, before or after they hand in."""
    from autograder.course import extensions
    from autograder.course.deadlines import course_timezone
    from autograder.course.times import show_time
    from autograder.record.class_marks import number

    if [bool(days or hours), until is not None, clear].count(True) != 1:
        raise CourseError("Give a length (--days, --hours), a date (--until), or --clear.")
    course = Course.find()
    result = extensions.extend(course, name, student, days=days, hours=hours, until=until)
    due = show_time(result.due, course_timezone(course))
    output.print(f"For {result.student}, {name} is due on {due}.", soft_wrap=True)
    if result.penalty != result.penalty_before:
        output.print(
            f"The late penalty goes from {number(result.penalty_before)} to "
            f"{number(result.penalty)}. Write the feedback and the export again.",
            soft_wrap=True,
        )
