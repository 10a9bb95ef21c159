"""Telling whether two answers are the same, or one is still what a marker saw."""

import hashlib
from collections.abc import Iterable

from autograder.data.rubric import Item
from autograder.display.student_work import Work


def digest(*things: object) -> str:
    """A short name for ``things``, which are plain values."""
    return hashlib.sha256(ascii(things).encode()).hexdigest()[:20]


def items_digest(items: Iterable[Item]) -> str:
    """Of a rubric's words and points. The review log stores it, so it must stay as it is."""
    return digest([(item.text, item.points) for item in items])


def typed_digest(works: list[Work]) -> str:
    """Of the words, pictures and code. The spacing of words does not count, but their case does."""
    prose = [piece for work in works for piece in work.prose]
    return digest(
        [" ".join(piece.split()) if isinstance(piece, str) else piece.url for piece in prose],
        [[line.rstrip() for line in text.splitlines()] for work in works for text in work.code],
    )


def seen_digest(works: list[Work], typed_id: str | None, automatic: float | None) -> str:
    """Of all that a marker goes by. The review log stores it, so it must stay as it is."""
    return digest(typed_digest(works), typed_id, automatic)
