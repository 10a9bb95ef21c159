"""A small book that has the real one's settings and tools."""

import shutil

from tests.book.pages import BOOK

HEAD = "---\nfile_format: mystnb\nkernelspec: {name: python3, display_name: Python 3}\n---\n"
CONTENTS = 'format: jb-book\nroot: intro\noptions: {numbered: 2}\nchapters:\n- glob: "[0-9]*"\n'


def small_book(root):
    """Give the course at ``root`` a book with no chapter yet."""
    ignored = shutil.ignore_patterns("_build", "__pycache__", "*.md")
    shutil.copytree(BOOK, root / "book", ignore=ignored, dirs_exist_ok=True)
    (root / "book/_toc.yml").write_text(CONTENTS)
    (root / "book/intro.md").write_text("# A small book\n")
    return root
