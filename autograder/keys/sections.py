"""Finding the book's sections by their labels."""

import re
from collections.abc import Mapping
from pathlib import Path

_LABELLED = re.compile(r"^\(([\w-]+)\)=\s*\n#+ +(.+?)\s*$", re.MULTILINE)


def read_sections(book: Path) -> dict[str, tuple[str, str]]:
    """For each label, its address relative to the site and its heading."""
    return {
        label: (f"{page.stem}.html#{label}", heading)
        for page in sorted(book.glob("*.md"))
        for label, heading in _LABELLED.findall(page.read_text("utf-8-sig", errors="replace"))
    }


def reference(label: str, sections: Mapping[str, tuple[str, str]], url: str) -> str:
    """A line of Markdown that sends a student to a section, with a link if the book has a URL."""
    if label not in sections:
        return ""
    address, heading = sections[label]
    chapter = re.match(r"\d+", address)
    words = f"“{heading}”" + (f", chapter {int(chapter[0])}" if chapter else "")
    return (
        f"In the book: [{words}]({url.rstrip('/')}/{address})." if url else f"In the book: {words}."
    )


def link_references(text: str, sections: Mapping[str, tuple[str, str]], url: str) -> str:
    """``text``, with a link in each reference that was written without one."""
    for label in sections if "In the book: “" in text else ():
        text = text.replace(reference(label, sections, ""), reference(label, sections, url))
    return text
