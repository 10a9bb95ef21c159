"""Whose output it is when something is written to stderr during a test.

In nbgrader any such output fails the test, and tests use that to report failure. Here the call
stack tells the test's report from the noise of a student's correct code. docs/kernel.md has the
rules.
"""

import linecache
import os
import re
import sys
import sysconfig
import tempfile
import warnings
from pathlib import Path
from types import FrameType
from typing import Literal

from autograder.data.job import Checkers
from autograder.run.kernel.outputs import OUTPUTS, encodable

Author = Literal["student", "stub", "instructor", "library"]
"""A stub is a line that was handed out, in a cell or file that students may change."""
Meaning = Literal["nothing", "failure", "likely failure", "likely nothing", "unittest"]

_STANDARD = Path(sysconfig.get_path("stdlib"))
_UNITTEST = str(_STANDARD / "unittest" / "runner.py")
_MOST_TEXT = 20_000


class Complaints:
    """Listens to ``sys.stderr`` and to descriptor 2 while a test runs."""

    def __init__(self, checkers: Checkers, cells: dict[str, bool]) -> None:
        """``cells`` says, by the file name of its code, whether a cell is the instructor's."""
        self._cells = cells
        self._folder = Path.cwd()
        self._files = {self._folder / name for name in checkers.files}
        self._handed_out = frozenset(checkers.handed_out)
        self._ignored = checkers.ignored_stderr
        self._heard: list[tuple[Meaning, str]] = []
        self._room = 0
        self._flushed = True
        self._usual = os.dup(2)
        self._caught = tempfile.TemporaryFile(buffering=0)  # noqa: SIM115

    def listen(self) -> None:
        """Start on a test."""
        self._heard, self._room, self._flushed = [], _MOST_TEXT, True
        os.dup2(self._caught.fileno(), 2)
        OUTPUTS.stderr_listener = self

    def hear(self, text: str, frame: FrameType | None) -> None:
        """Take note that ``frame`` wrote ``text``."""
        if (meaning := self._meaning(frame)) == "nothing" or not text:
            return
        if self._room < 0 and any(known == meaning for known, _ in self._heard[-100:]):
            # Only the end is kept of a flood, since unittest gives its verdict last.
            if self._heard[-1][0] == meaning:
                self._heard[-1] = meaning, (self._heard[-1][1] + text)[-_MOST_TEXT:]
            return
        self._room -= len(text)
        if not self._flushed and self._heard[-1][0] == meaning:
            text = self._heard.pop()[1] + text
        self._heard.append((meaning, text))
        self._flushed = False

    def flush(self) -> None:
        """End a message. nbgrader's IgnorePattern drops whole messages."""
        self._flushed = True

    def stop(self) -> tuple[str, str]:
        """The text that fails the test, and a sentence for the instructor if there is doubt."""
        OUTPUTS.stderr_listener = None
        os.dup2(self._usual, 2)
        if self._caught.tell():
            self._caught.seek(0)
            text = self._caught.read(_MOST_TEXT).decode(errors="replace")
            self._caught.seek(0)
            self._caught.truncate()
            self._heard.append(("likely failure", text))
            OUTPUTS.write("stderr", text)
        said: dict[Meaning, str] = {}
        for meaning, text in self._heard:
            if not (self._ignored and re.search(self._ignored, text)):
                said[meaning] = said.get(meaning, "") + text
        if "unittest" in said and not _unittest_passed(said["unittest"]):
            said.setdefault("failure", said["unittest"])
        if "failure" in said:
            return _short(said["failure"], 2000), ""
        if text := said.get("likely failure", ""):
            return _short(text, 2000), _doubt(text, "It fails the test, as in nbgrader")
        if text := said.get("likely nothing", ""):
            return "", _doubt(text, "It cost nothing, though nbgrader would give 0")
        return "", ""

    def _meaning(self, frame: FrameType | None) -> Meaning:
        through: set[str] = set()  # the standard library's files between the writer and stderr
        stack: list[tuple[Author, FrameType]] = []
        while frame is not None:
            if author := self._author(frame):
                stack.append((author, frame))
            elif not stack:
                through.add(frame.f_code.co_filename)
            frame = frame.f_back
        authors = [author for author, _ in stack]
        nearest = next((author for author in authors if author != "library"), None)
        writer = authors[0] if authors else None
        if nearest == "student":
            return "nothing"
        if warnings.__file__ in through:
            if nearest == "stub":
                return "nothing"
            is_meant = writer == "instructor" and "warn" in stack[0][1].f_code.co_names
            is_alone = not {"student", "stub"} & set(authors)
            return "failure" if is_meant and is_alone else "likely nothing"
        if "student" in authors or (writer == "library" and "stub" in authors):
            return "likely nothing"
        if _UNITTEST in through:
            return "unittest"
        return "failure" if writer == "instructor" and "stub" not in authors else "likely failure"

    def _author(self, frame: FrameType) -> Author | None:
        """None stands for the standard library, which writes only on its caller's behalf."""
        name = frame.f_code.co_filename
        if name in self._cells:
            is_instructors = self._cells[name]
        elif str(frame.f_globals.get("__name__")).partition(".")[0] in sys.stdlib_module_names and (
            name.startswith(("<frozen ", str(_STANDARD)))
        ):
            return None
        elif name.startswith("<") or self._folder not in (path := _absolute(name)).parents:
            return "library"
        else:
            is_instructors = path in self._files
        if is_instructors:
            return "instructor"
        line = linecache.getline(name, frame.f_lineno or 0).strip()
        return "stub" if line in self._handed_out else "student"


def _absolute(name: str) -> Path:
    return Path(os.path.abspath(name))  # noqa: PTH100 (links stay, and ".." goes)


def _unittest_passed(report: str) -> bool:
    """unittest reports on stderr even when all is well."""
    ran, passed = re.search(r"^Ran [1-9]", report, re.M), re.search(r"^OK\b", report, re.M)
    return bool(ran and passed) and not re.search(r"^FAILED \(", report, re.M)


def _short(text: str, length: int) -> str:
    return encodable(text.strip()[:length]) or "The test wrote to stderr."


def _doubt(text: str, outcome: str) -> str:
    quoted = _short(" ".join(text.split()), 150)
    return f"This went to stderr, and may be the test's or the student's: “{quoted}”. {outcome}."
