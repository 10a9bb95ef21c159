"""`heatlab grade`."""

import contextlib
import gc
import sys
import textwrap
from collections.abc import Callable, Iterator
from typing import Annotated

import typer
from rich.progress import MofNCompleteColumn, Progress

from autograder.cli.console import errors, output
from autograder.course.errors import CourseError
from autograder.course.folder import Course
from autograder.course.roster.names import printable
from autograder.data.result import Change
from autograder.grading.options import Options, Summary


def grade(
    name: Annotated[str, typer.Argument(help="The assignment.")],
    jobs: Annotated[
        int | None, typer.Option(help="Submissions to run at once. Default: one for each core.")
    ] = None,
    timeout: Annotated[
        float | None, typer.Option(help="Seconds that one cell may take. Default: 30.")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler's workers.")
    ] = None,
    student: Annotated[
        list[str] | None, typer.Option(metavar="ID", help="Only this student. May be repeated.")
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="Run unchanged submissions too.")] = False,
    no_sandbox: Annotated[
        bool, typer.Option("--no-sandbox", help="Run students' code with your own rights.")
    ] = False,
) -> None:
    """Run and mark the submissions of an assignment, and list those that need a look."""
    from autograder.grading.pipeline import grade_assignment
    from autograder.run.forked import UNPROTECTED

    course = Course.find()
    options = Options(jobs, timeout, scheduler, force, not no_sandbox, tuple(student or ()))
    if no_sandbox:
        errors.print(f"Warning: {UNPROTECTED}", style="yellow", soft_wrap=True)
    with _tuned(), _progress(name) as progress:
        summary = grade_assignment(course, name, options, progress)
    show(summary)
    if summary.ran:
        _keep_reviewed(course, name)


def _keep_reviewed(course: Course, name: str) -> None:
    from autograder.record.review_log import ReviewLog

    if ReviewLog(course, name).path.exists():
        from autograder.review.assignment import keep_unchanged_marks

        try:
            keep_unchanged_marks(course, name)
        except CourseError as error:
            errors.print(printable(f"Warning: {error}"), style="yellow", soft_wrap=True)


def show(summary: Summary) -> None:
    """Print the counts, and a table of what needs a look."""
    for warning in summary.warnings:
        errors.print(printable(f"Warning: {warning}"), style="yellow", soft_wrap=True)
    output.print(
        f"{summary.ran} graded, {summary.remarked} re-marked from stored samples, "
        f"{summary.unchanged} unchanged and skipped."
    )
    if summary.changes:
        count = len(summary.changes)
        output.print(f"\n{count} automatic mark{' has' if count == 1 else 's have'} changed:")
        _print_table([("Student", "Where", "From", "To"), *map(_changed, sorted(summary.changes))])
    if not summary.notes:
        output.print("See the warnings above." if summary.warnings else "Nothing needs a look.")
        return
    several = len({note.notebook for notes in summary.notes.values() for note in notes} - {""}) > 1
    rows = [
        (student, note.kind, f"{note.notebook * several} {note.cell}".strip(), note.message)
        for student, notes in summary.notes.items()
        for note in notes
    ]
    count = len(summary.notes)
    output.print(f"\n{count} submission{' needs' if count == 1 else 's need'} a look:")
    _print_table([("Student", "What", "Where", "Why"), *rows])


def _changed(change: Change) -> tuple[str, str, str, str]:
    after = "no mark" if change.after is None else f"{change.after:g}"
    manual = " (your manual mark still counts)" if change.overridden else ""
    return change.student, change.cell, f"{change.before:g}", after + manual


def _print_table(rows: list[tuple[str, str, str, str]]) -> None:
    """One line to a note, so that a log can be searched. A terminal wraps the last column."""
    widths = [max(len(row[column]) for row in rows) for column in range(3)]
    indent = sum(widths) + 6
    for *labels, why in rows:
        start = "".join(f"{label:{width}}  " for label, width in zip(labels, widths, strict=True))
        # File names and messages come from students, and could hold terminal commands.
        line = "".join(letter if letter.isprintable() else "?" for letter in start + why)
        if output.is_terminal and output.width > indent + 20:
            line = textwrap.fill(line, output.width, subsequent_indent=" " * indent)
        output.print(line, soft_wrap=True)


@contextlib.contextmanager
def _progress(name: str) -> Iterator[Callable[[int, int], None]]:
    """A bar on a terminal, and a line for each tenth of the class anywhere else."""
    if errors.is_terminal:
        columns = (*Progress.get_default_columns(), MofNCompleteColumn())
        with Progress(*columns, console=errors, transient=True, refresh_per_second=4) as bar:
            task = bar.add_task("Grading", total=None)
            yield lambda done, total: bar.update(task, completed=done, total=total)
        return
    shown = {0}

    def report(done: int, total: int) -> None:
        if (tenth := 10 * done // max(total, 1)) not in shown:
            shown.add(tenth)
            errors.print(f"Grading {name}: {done}/{total}")

    yield report


@contextlib.contextmanager
def _tuned() -> Iterator[None]:
    """Settings of the whole process that make a run faster."""
    interval, thresholds = sys.getswitchinterval(), gc.get_threshold()
    # A thread that passes a cell to a waiting process should not queue behind the judge.
    sys.setswitchinterval(0.0005)
    gc.set_threshold(50_000, 20, 20)
    try:
        yield
    finally:
        sys.setswitchinterval(interval)
        gc.set_threshold(*thresholds)
