"""`heatlab release`."""

from typing import Annotated

import typer

from autograder.cli.console import errors, output
from autograder.course import published
from autograder.course.folder import Course
from autograder.course.settings import book_settings


def release(
    name: Annotated[str, typer.Argument(help="The assignment.")],
    set_aside_edits: Annotated[
        bool,
        typer.Option(
            "--set-aside-edits",
            help="If the generated notebook in source/ was edited, keep a copy and write it anew.",
        ),
    ] = False,
    publish: Annotated[
        bool | None,
        typer.Option(
            "--publish/--no-publish",
            help="Put it on the book's site, where students work in the browser, or take it off. "
            "With neither, a published assignment is brought up to date.",
            show_default=False,
        ),
    ] = None,
) -> None:
    """Write the students' version of an assignment, and a handout zip."""
    from autograder.authoring.release import release_assignment, released_ranges
    from autograder.authoring.source import require_key, write_source

    course = Course.find()
    if set_aside_edits and (
        kept := write_source(course, require_key(course, name), set_aside_edits=True)
    ):
        output.print(f"The edited notebook is kept as {kept}", soft_wrap=True)
    before = released_ranges(course, name)
    handout = release_assignment(course, name)
    after = released_ranges(course, name)
    if any(after.get(cell, ranges) != ranges for cell, ranges in before.items()):
        errors.print(
            "Warning: Students' numbers are not those of the last release. If anyone has the old "
            "handout, put the ranges back and release again.",
            style="yellow",
            soft_wrap=True,
        )
    output.print(f"Released to {course.release(name)}", soft_wrap=True)
    output.print(f"Give students {handout}", soft_wrap=True)
    was_published = name in published.published_names(course.root)
    if publish or (was_published and publish is None):
        published.publish(course.root, course.release(name))
        site = book_settings(course.root).url.rstrip("/") or "THE BOOK'S ADDRESS"
        output.print(
            f"Copied to {published.FOLDER}/{name}. When the book is next built and published, "
            "students can open",
            soft_wrap=True,
        )
        for link in published.links(course.root, name).values():
            output.print(f"  {site}/{link}", soft_wrap=True)
    elif was_published:
        published.withdraw(course.root, name)
        output.print("It leaves the site when the book is next built and published.")
