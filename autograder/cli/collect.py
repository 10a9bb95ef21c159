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
        Path,
        typer.Argument(metavar="ZIP_OR_DIR", help="The LMS's download, a folder, or one notebook."),
    ],
    roster: Annotated[
        Path | None, typer.Option(help="A class list or the LMS's grade sheet: CSV or .xlsx.")
    ] = None,
    id_column: Annotated[
        str | None, typer.Option(metavar="TITLE", help="The roster's column of ids.")
    ] = None,
    teams: Annotated[
        Path | None, typer.Option(help="A table with the columns student and team.")
    ] = None,
    match: Annotated[
        list[str] | None,
        typer.Option(
            metavar="SENDER=STUDENT",
            help="Say whose work this is. It is remembered. Repeat it for each of a team.",
        ),
    ] = None,
    student: Annotated[
        list[str] | None,
        typer.Option(metavar="ID", help="All of it is this student's. Repeat it for a team."),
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

    matches = {
        sender: [name.strip() for text in texts for name in text.split(",") if name.strip()]
        or texts
        for sender, texts in _pairs(match, "--match 340934=arivera").items()
    }
    times = _pairs(time, "--time ana=2027-01-30")
    if twice := [who for who, given in times.items() if len(set(given)) > 1]:
        raise CourseError(f"--time gives {twice[0]} two times. Give one.")
    show(
        run(
            Course.find(),
            name,
            download,
            roster,
            matches=matches,
            times={who: given[0] for who, given in times.items()},
            encoding=encoding,
            id_column=id_column,
            teams=teams,
            students=student or (),
        )
    )


def show(result: Collected) -> None:
    """Print what was collected, and what needs a look."""
    from autograder.course.roster.names import printable

    for reading in result.readings:
        output.print(printable(reading), soft_wrap=True)
    source = "plain files" if result.lms == "plain" else f"a {result.lms.title()} download"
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
    if result.teams:
        output.print("Each team's work is graded and marked once, under its first member:")
    for title, team in result.teams.items():
        members = sorted(team.members, key=lambda member: member != team.holder)
        output.print(printable(f"  {title}: {', '.join(members)}"), soft_wrap=True)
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


def _pairs(options: list[str] | None, example: str) -> dict[str, list[str]]:
    pairs: dict[str, list[str]] = {}
    for option in options or []:
        key, _, value = option.rpartition("=")
        if not (key.strip() and value.strip()):
            raise CourseError(f"{option!r} needs two parts, as in {example}.")
        pairs.setdefault(key.strip(), []).append(value.strip())
    return pairs
