"""Building one page alone, which is what a writer wants after each edit."""

import re
import shutil
from pathlib import Path

from autograder.course.errors import CourseError
from autograder.course.settings import FILE_NAME

_SECTION = re.compile(r"^\(([\w-]+)\)=\s*\n#+ (.+)", re.MULTILINE)
_EQUATION = re.compile(r"\$\$ *\(([\w-]+)\)")
_EXERCISE = re.compile(r"\{exercise(?:-start)?\}.*\n:label: *([\w-]+)")
_CONTENTS = """\
format: jb-book
root: other-pages
options:
  numbered: 2
chapters:
  - file: "{page}"
"""


def one_page_course(root: Path, name: str) -> tuple[Path, str]:
    """A scratch course with the one page whose name starts with ``name``, and that full name.

    The other pages are not run. An outline of their labels stands in for them, so that links to
    them are still checked.
    """
    book = root / "book"
    pages = sorted(book.glob("*.md"))
    start = Path(name).name
    chosen = [page for page in pages if start in (page.stem, page.name)] or [
        page for page in pages if page.name.startswith((start, start.zfill(2)))
    ]
    if len(chosen) != 1:
        names = ", ".join(page.stem for page in chosen or pages)
        raise CourseError(f"{name!r} does not name one page of the book. Choose from {names}.")
    page = chosen[0]
    scratch = book / "_build/pages" / page.stem
    shutil.copytree(
        book,
        scratch / "book",
        ignore=shutil.ignore_patterns("_build", "__pycache__", "*.md", "_toc.yml"),
        dirs_exist_ok=True,
    )
    shutil.copy2(page, scratch / "book")
    (scratch / FILE_NAME).unlink(missing_ok=True)
    if (root / FILE_NAME).exists():
        shutil.copy2(root / FILE_NAME, scratch)
    (scratch / "book/_toc.yml").write_text(_CONTENTS.format(page=page.stem), "utf-8")
    others = [other.read_text("utf-8", "replace") for other in pages if other != page]
    (scratch / "book/other-pages.md").write_text(_outline("\n".join(others)), "utf-8")
    return scratch, page.stem


def _outline(text: str) -> str:
    parts = [
        "# Labels on other pages",
        *(f"({label})=\n## {title}" for label, title in dict(_SECTION.findall(text)).items()),
        *(f"$$\n0\n$$ ({label})" for label in dict.fromkeys(_EQUATION.findall(text))),
        *(
            f"```{{exercise}}\n:label: {label}\nElsewhere.\n```"
            for label in dict.fromkeys(_EXERCISE.findall(text))
        ),
    ]
    return "\n\n".join(parts) + "\n"
