"""Finding the book's sections by their labels."""

import re
from pathlib import Path

_LABELLED = re.compile(r"^\(([\w-]+)\)=\s*\n#+ +(.+?)\s*$", re.MULTILINE)


def read_sections(book: Path) -> dict[str, tuple[str, str]]:
    """For each label, its address relative to the site and its heading."""
    return {
        label: (f"{page.stem}.html#{label}", heading)
        for page in sorted(book.glob("*.md"))
        for label, heading in _LABELLED.findall(page.read_text("utf-8-sig", errors="replace"))
    }
