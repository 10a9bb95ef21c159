"""`heatlab review`."""

from __future__ import annotations

import threading
import webbrowser
from typing import TYPE_CHECKING, Annotated

import typer

from autograder.cli.console import output, warn
from autograder.course.folder import Course

if TYPE_CHECKING:
    from autograder.review.assignment import Assignment


def review(
    name: Annotated[str, typer.Argument(help="The assignment.")],
    port: Annotated[
        int | None, typer.Option(min=0, max=65535, help="The port; 8750 if it is free.")
    ] = None,
    browser: Annotated[
        bool, typer.Option(help="Open the page in your browser, when run from a terminal.")
    ] = True,
) -> None:
    """Mark written answers and doubtful automatic marks, one question at a time, in the browser."""
    from autograder.course.quick_import import import_nbgrader_quickly

    course = Course.find()
    import_nbgrader_quickly()
    from autograder.grading.outdated import outdated
    from autograder.review.server import serve

    warn(outdated(course, name))

    def ready(address: str, assignment: Assignment) -> None:
        written, automatic = (
            sum(len(pile.waiting) for pile in assignment.piles if pile.question.by_hand == by_hand)
            for by_hand in (True, False)
        )
        output.print(f"Answers to mark: {written}. Automatic marks to look at: {automatic}.")
        output.print(f"Open {address}", soft_wrap=True)
        output.print("Each mark is saved as you give it. Ctrl+C stops the server.")
        if browser and output.is_terminal:
            threading.Thread(target=_open, args=(address,), daemon=True).start()

    serve(course, name, port, ready)


def _open(address: str) -> None:
    """Over SSH there may be only a text browser, which would take over the terminal."""
    try:
        found = webbrowser.get()
    except webbrowser.Error:
        return
    if type(found) is not webbrowser.GenericBrowser and not isinstance(found, webbrowser.Elinks):
        found.open(address)
