"""What the pages share: escaping, one style sheet, and links to the book."""

import os
from pathlib import Path
from typing import Any
from urllib.parse import quote

from autograder.course.folder import Course
from autograder.course.settings import book_settings
from autograder.display.templating import templates


def render(template: str, **values: Any) -> bytes:
    """A whole page. Every value is escaped, and the page may load and run nothing."""
    page = templates(Path(__file__).with_name("templates")).get_template(template)
    return page.render(**values).encode(errors="replace")


class Book:
    """Links to the published book, or else to the one built in the course folder."""

    def __init__(self, course: Course) -> None:
        self.url = book_settings(course.root).url
        self.site = course.root / "book" / "_build" / "html"

    def link(self, section: str, page: Path) -> str:
        """The address of ``section`` as seen from the file ``page``; empty if there is none."""
        if not section:
            return ""
        if self.url:
            base = self.url.removesuffix("index.html").rstrip("/")
        else:
            try:
                base = quote(Path(os.path.relpath(self.site, page.parent)).as_posix())
            except ValueError:  # on Windows, the two are on different drives
                base = self.site.as_uri()
        return f"{base}/{quote(section, safe='/#')}"
