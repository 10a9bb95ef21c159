"""`heatlab collect`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from autograder.cli.console import output
from autograder.course.errors import CourseError
from autograder.course.folder import Course

if TYPE_CHECKING:
    from autograder.intake.collect import Collected


def collect(
    name: Annotated[str, typer.Argument(help="The assignment.")],
    download: Annotated[
        Path, typer.Argument(metavar="ZIP_OR_DIR", help="The LMS's download, or a plain folder.")
    ],
    roster: Annotated[
        Path | None, typer.Option(help="A class list or the LMS's grade sheet: CSV or .xlsx.")
    ] = None,
    match: Annotated[
        list[str] | None,
        typer.Option(metavar="SENDER=STUDENT", help="Say whose work this is. It is remembered."),
    ] = None,
    time: Annotated[
        list[str] | None,
        typer.Option(metavar="STUDENT=TIME", help="Say when a student handed in."),
    ] = None,
    encoding: Annotated[
        str | None, typer.Option(help="The roster's code page, such as cp1250.")
    ] = None,
) -> None:
    """Sort a Canvas, Moodle, Blackboard or Brightspace download into submitted/."""
    from autograder.intake.collect import collect as run

    matches, times = _pairs(match, "--match 340934=arivera"), _pairs(time, "--time ana=2027-01-30")
    show(
        run(Course.find(), name, download, roster, matches=matches, times=times, encoding=encoding)
    )


def show(result: Collected) -> None:
    """Print what was collected, and what needs a look."""
    from autograder.course.roster.names import printable

    source = "a plain folder" if result.lms == "plain" else f"a {result.lms.title()} download"
    output.print(
        f"Collected {result.assignment} from {source}: {len(result.new)} new, "
        f"{len(result.updated)} updated, {len(result.unchanged)} unchanged.",
        soft_wrap=True,
    )
    if result.updated:
        output.print(
            f"Updated: {', '.join(result.updated)}. Their earlier attempts are kept in "
            f".heatlab/collect/{result.assignment}/attempts/.",
            soft_wrap=True,
        )
    for note in result.notes:
        output.print(printable(note), style="yellow", soft_wrap=True)
    if result.problems:
        output.print("\nThese need a look:", style="bold")
        for who, problem in result.problems:
            output.print(printable(f"  {who}: {problem}"), soft_wrap=True)
    if result.missing:
        output.print(f"\nMissing, with nothing handed in ({len(result.missing)}):", style="bold")
        output.print(printable(f"  {', '.join(map(str, result.missing))}"), soft_wrap=True)
        output.print(
            "  When their work comes, collect again. Until then they export as not submitted.",
            soft_wrap=True,
        )


def _pairs(options: list[str] | None, example: str) -> dict[str, str]:
    pairs = {}
    for option in options or []:
        key, _, value = option.rpartition("=")
        if not (key.strip() and value.strip()):
            raise CourseError(f"{option!r} needs two parts, as in {example}.")
        pairs[key.strip()] = value.strip()
    return pairs
