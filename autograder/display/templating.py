"""Templates in which every value is escaped."""

from functools import cache
from pathlib import Path

import jinja2

from autograder.display.prose import phrase, prose
from autograder.record.class_marks import number


@cache
def templates(folder: Path) -> jinja2.Environment:
    """The templates in ``folder``, with the shared style sheet and macros."""
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader([folder, Path(__file__).with_name("templates")]),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["prose"] = prose
    environment.filters["phrase"] = phrase
    environment.filters["marks"] = number
    environment.filters["percent"] = lambda share: f"{100 * share:.0f}%"
    return environment
