"""`heatlab demo`."""

from __future__ import annotations

import os
import shlex
import shutil
import subprocess
import sysconfig
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from rich import box
from rich.table import Column, Table

from autograder.cli.console import output

if TYPE_CHECKING:
    from autograder.demo.loop import Demo


def demo(
    folder: Annotated[
        Path, typer.Argument(metavar="[DIR]", help="A new folder, or an earlier demo's.")
    ] = Path("heatlab-demo"),
    book: Annotated[
        bool, typer.Option(help="Build the book, which takes most of the time.")
    ] = True,
) -> None:
    """Run the whole loop on a made-up class: book, release, collect, grade, feedback, report."""
    from autograder.demo.loop import run_demo

    with output.status("Starting") as status:

        def announce(command: str) -> None:
            output.print(f"$ {command}", style="bold", soft_wrap=True)
            status.update("This takes a few minutes" if command == "heatlab book" else "Working")

        made = run_demo(folder.expanduser(), announce, book=book)
    show(made)


def show(made: Demo) -> None:
    """Print the marks, and the files to open."""
    from autograder.demo.students import CLASS
    from autograder.record.class_marks import number

    marks = made.marks
    scores = marks.students[CLASS[0].login].scores
    by_hand = sum(marks.worth[cell] for cell, score in scores.items() if score.unmarked)
    table = Table(
        "Made-up student",
        Column(f"Of {number(marks.maximum - by_hand)}", justify="right", no_wrap=True),
        "What they did",
        box=box.SIMPLE_HEAD,
    )
    for student in CLASS:
        standing = marks.students[student.login]
        mark = number(standing.total) if standing.has_mark else standing.status
        table.add_row(student.login, mark, student.story)
    output.print(table)
    output.print(
        f"A written answer is worth {number(by_hand)} more. To mark it in your browser:\n"
        f"  cd {_quoted(made.root)}\n  {_program()} review {marks.name}\n\nOpen these:",
        soft_wrap=True,
    )
    width = max(map(len, made.files))
    for title, path in made.files.items():
        output.print(f"  {title:{width}}  {path}", soft_wrap=True)


def _program() -> str:
    """`make demo` runs the command from an environment that is not activated."""
    own = shutil.which("heatlab", path=sysconfig.get_path("scripts"))
    return "heatlab" if own in (None, shutil.which("heatlab")) else _quoted(own)


def _quoted(path: object) -> str:
    return subprocess.list2cmdline([str(path)]) if os.name == "nt" else shlex.quote(str(path))
