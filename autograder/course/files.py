"""Writing files so that a crash or a full disk leaves the old version whole."""

import os
from pathlib import Path

from autograder.course.errors import CourseError


def write_atomically(path: Path, content: str | bytes) -> None:
    """Replace ``path`` with ``content`` in one step, making its folder if need be."""
    partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            partial.write_bytes(content.encode() if isinstance(content, str) else content)
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise CourseError(f"Could not write {path}: {error.strerror}.") from error
