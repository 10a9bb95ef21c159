"""`heatlab export`."""

from __future__ import annotations

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from autograder.cli import console
from autograder.course.errors import CourseError
from autograder.course.folder import Course

if TYPE_CHECKING:
    from autograder.export.filling import Exported


class Format(StrEnum):
    """What `--format` takes."""

    csv = "csv"
    canvas = "canvas"
    moodle = "moodle"
    blackboard = "blackboard"
    brightspace = "brightspace"
    gradescope = "gradescope"


def export(
    name: Annotated[str | None, typer.Argument(help="The assignment; all, if left out.")] = None,
    format: Annotated[Format, typer.Option(case_sensitive=False)] = Format.csv,
    output: Annotated[Path | None, typer.Option(help="Where to write; else in exports/.")] = None,
    sheet: Annotated[
        Path | None,
        typer.Option(help="The LMS's grade sheet, if it was not given to collect as the roster."),
    ] = None,
    column: Annotated[
        str | None, typer.Option(help="The assignment's title in the LMS. It is remembered.")
    ] = None,
    scale: Annotated[bool, typer.Option(help="Scale marks to the LMS's maximum.")] = True,
    encoding: Annotated[str | None, typer.Option(help="The sheet's code page.")] = None,
    sandbox: Annotated[
        bool, typer.Option(help="With --no-sandbox, Gradescope grades without heatlab's sandbox.")
    ] = True,
) -> None:
    """Write marks as CSV or as an LMS's import file, or build a Gradescope autograder."""
    course = Course.find()
    if format == Format.gradescope:
        from autograder.export.gradescope import build_autograder

        if name is None:
            raise CourseError("A Gradescope autograder is for one assignment. Name it.")
        path = build_autograder(course, name, output, sandbox=sandbox)
        console.output.print(
            f"Wrote {path}. It holds the tests and the key: upload it to Gradescope only.",
            soft_wrap=True,
        )
        return
    from autograder.export.grades import export_grades
    from autograder.grading.outdated import outdated

    result = export_grades(
        course,
        name,
        str(format),
        output,
        sheet=sheet,
        column=column,
        scale=scale,
        encoding=encoding,
    )
    result.warnings += outdated(course, name)
    show(result)
    if format == Format.moodle:
        console.output.print("Upload it before the feedback zip, or Moodle skips its grades.")


def show(result: Exported) -> None:
    """Print where the file is, and the warnings."""
    from autograder.course.roster.names import printable

    under = f", under {', '.join(result.columns)}" if result.columns else ""
    marks = f"{result.count} mark{'s' * (result.count != 1)}"
    files = " and ".join(map(str, (result.path, *result.more)))
    lines = [result.reading, f"Wrote {marks} to {files}{under}."]
    if result.more:
        lines.append(
            "Upload each. In one file, the cells of students with no mark would be erased."
        )
    for line in filter(None, lines):
        console.output.print(printable(line), soft_wrap=True)
    console.warn(result.warnings)
