"""The cells that have run, as IPython keeps them, and which of them belong to an answer."""

import re
from collections.abc import Mapping
from typing import Any

_CHECK = re.compile(r"^homework\.check\(\s*(?:\"(\w+)\")?", re.MULTILINE)


def cells_run(namespace: Mapping[str, Any]) -> list[str]:
    """Every cell so far, in the order in which it ran. There are none outside IPython."""
    history = namespace.get("_ih")
    return [cell for cell in history if isinstance(cell, str)] if type(history) is list else []


def checked(cell: str) -> str | None:
    """The name of the answer that a self-check's cell checks. None for any other cell."""
    match = _CHECK.search(cell)
    return None if match is None else match[1] or ""


def shows_numbers(cell: str) -> bool:
    """Whether this is the cell that draws a question's numbers."""
    return "homework.numbers(" in cell


def first_own(cells: list[str], name: str) -> int:
    """Where the work on ``name`` starts: after the last self-check or table of numbers."""
    end = len(cells)
    while end and checked(cells[end - 1]) == name:  # the check that is running, or ran again
        end -= 1
    while end and checked(cells[end - 1]) is None and not shows_numbers(cells[end - 1]):
        end -= 1
    return end


def own_cells(namespace: Mapping[str, Any], name: str) -> list[str]:
    """The cells in which the student worked on the answer ``name``."""
    cells = cells_run(namespace)
    if cells and checked(cells[-1]) == "":  # a grader's stand-in for the self-check
        cells.pop()
    return [cell for cell in cells[first_own(cells, name) :] if checked(cell) is None]
