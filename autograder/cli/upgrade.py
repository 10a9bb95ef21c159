"""`heatlab upgrade`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from autograder.cli.console import output
from autograder.course.folder import Course


def upgrade(
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Show what would change, and change nothing.")
    ] = False,
    diff: Annotated[
        bool, typer.Option("--diff", help="Like --dry-run, with the lines that differ.")
    ] = False,
    merged: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE", help="You have dealt with this kept file. May be repeated."),
    ] = None,
    yes: Annotated[bool, typer.Option("--yes", help="In a terminal, do not ask first.")] = False,
) -> None:
    """Bring the course's book and assignments up to the package's. Your edits are kept."""
    from autograder.authoring.upgrade import OFFERED, apply_upgrade, plan_upgrade

    course = Course.find()
    plan = plan_upgrade(course, merged or ())
    for change in plan.changes:
        why = f": {change.kept}" if change.kept else ""
        output.print(f"{change.action:7} {change.path}{why}", soft_wrap=True)
        if diff:
            output.print(f"{change.diff()}\n", soft_wrap=True)
    kept = [change for change in plan.changes if change.kept]
    count = len(plan.changes) - len(kept)
    files = f"{count} file{'s' * (count != 1)}"
    if not plan.changes:
        output.print("The book and the assignments are up to date.")
    if dry_run or diff:
        output.print(f"{files} would change. Nothing was changed.")
        return
    if count and not yes and sys.stdin.isatty() and output.is_terminal:
        typer.confirm(f"Change {files}?", abort=True)
    advice = apply_upgrade(course, plan)
    if plan.changes:
        output.print(
            "\n".join([f"Changed {files}, and kept {len(kept)}.", *advice]), soft_wrap=True
        )
    if any(change.theirs is not None for change in kept):
        output.print(
            f"The package's versions of the kept files are in {OFFERED}/, and "
            "`heatlab upgrade --diff` shows how they differ. When a file that you edited has "
            "what you want of them, say so with `heatlab upgrade --merged FILE`.",
            soft_wrap=True,
        )
