"""`heatlab extend`."""

from pathlib import Path
from typing import Annotated

import typer

from autograder.cli.console import output
from autograder.course.errors import CourseError
from autograder.course.folder import Course


def extend(
    name: Annotated[str | None, typer.Argument(help="The assignment.")] = None,
    student: Annotated[
        str | None, typer.Argument(help="An id, username, student number or email.")
    ] = None,
    days: Annotated[float, typer.Option(help="Days after the class's due date.")] = 0,
    hours: Annotated[float, typer.Option(help="Hours after the class's due date.")] = 0,
    until: Annotated[
        str | None, typer.Option(help='The new due date, such as "2027-02-01 17:00".')
    ] = None,
    excuse: Annotated[
        bool, typer.Option("--excuse", help="The assignment does not count for this student.")
    ] = False,
    clear: Annotated[
        bool, typer.Option("--clear", help="Remove the extension, and any excusal.")
    ] = False,
    file: Annotated[
        Path | None,
        typer.Option(help="A table with student, assignment, and days, hours, until or excused."),
    ] = None,
    encoding: Annotated[str | None, typer.Option(help="The file's code page.")] = None,
) -> None:
    """Give students more time, before or after they hand in, or excuse them."""
    from autograder.course import extensions
    from autograder.course.deadlines import course_timezone
    from autograder.course.extension_file import extend_from_file
    from autograder.course.roster.names import printable
    from autograder.course.times import show_time
    from autograder.record.class_marks import number

    if [bool(days or hours), until is not None, excuse, clear, file is not None].count(True) != 1:
        raise CourseError(
            "Give a length (--days, --hours), a date (--until), --excuse, --clear or --file."
        )
    course = Course.find()
    if file and not student:
        results, reading = extend_from_file(course, file, name, encoding)
        output.print(printable(reading), soft_wrap=True)
    elif name and student and not file:
        given = extensions.extend(
            course, name, student, days=days, hours=hours, until=until, excused=excuse
        )
        results = [given]
    else:
        raise CourseError("Name the assignment and the student, or give --file and no student.")
    for result in results:
        line = f"{result.student} is {'' if result.excused else 'not '}excused from {result.name}."
        if result.due:
            due = show_time(result.due, course_timezone(course))
            line = f"For {result.student}, {result.name} is due on {due}."
        if result.penalty != result.penalty_before:
            line += (
                f" The late penalty goes from {number(result.penalty_before)} to "
                f"{number(result.penalty)}. Write the feedback and the export again."
            )
        output.print(line, soft_wrap=True)
