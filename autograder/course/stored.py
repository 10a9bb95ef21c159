"""Dataclasses kept as JSON files, each with the number of its format."""

from pathlib import Path
from typing import TypeVar

import msgspec

from autograder.course.errors import CourseError
from autograder.course.files import write_atomically

FORMAT = 1

Stored = TypeVar("Stored")


def load(path: Path, kind: type[Stored], cure: str) -> Stored:
    """The ``kind`` in ``path``; an empty one if there is no file. ``cure`` is for a damaged one."""
    try:
        content = msgspec.json.decode(path.read_bytes(), type=dict)
        if content.get("format") != FORMAT:
            raise CourseError(
                f"{path} has format {content.get('format')}, and this heatlab reads format "
                f"{FORMAT}. Upgrade heatlab."
            )
        return msgspec.convert(content, kind)
    except FileNotFoundError:
        return kind()
    except (msgspec.DecodeError, OSError) as error:
        raise CourseError(f"{path} cannot be read: {error}. {cure}") from error


def save(path: Path, record: object, indent: int = -1) -> None:
    """Replace ``path`` with ``record``."""
    data = msgspec.json.encode({"format": FORMAT, **msgspec.to_builtins(record)})
    write_atomically(path, msgspec.json.format(data, indent=indent))
