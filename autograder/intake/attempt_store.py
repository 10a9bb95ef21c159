"""Putting an attempt in submitted/, and keeping every attempt that it replaces."""

import hashlib
import shutil
from datetime import datetime
from pathlib import Path, PurePosixPath

from nbgrader.utils import parse_utc

from autograder.course.errors import CourseError
from autograder.course.files import write_atomically
from autograder.course.folder import Course
from autograder.course.roster import records

Files = dict[PurePosixPath, bytes]
TIMESTAMP = "timestamp.txt"


def digest(files: Files) -> str:
    """A fingerprint of the files' names and contents."""
    whole = hashlib.sha256()
    for path in sorted(files):
        whole.update(f"{path}\0".encode() + hashlib.sha256(files[path]).digest())
    return whole.hexdigest()[:16]


class AttemptStore:
    """One student's attempts at one assignment."""

    def __init__(self, course: Course, assignment: str, student: str) -> None:
        self.current = course.submitted(assignment, student)
        self.earlier = records.folder(course) / assignment / "attempts" / student
        self._graded = course.autograded(assignment, student)

    def digest(self) -> str:
        """The fingerprint of what is in submitted/; empty if nothing is."""
        if not self.current.is_dir():
            return ""
        paths = (path for path in self.current.rglob("*") if path.is_file())
        files = {
            PurePosixPath(p.relative_to(self.current).as_posix()): p.read_bytes() for p in paths
        }
        files.pop(PurePosixPath(TIMESTAMP), None)
        return digest(files)

    def time(self) -> datetime | None:
        """When the attempt in submitted/ was handed in, in UTC."""
        try:
            return parse_utc((self.current / TIMESTAMP).read_text().strip())
        except (OSError, ValueError):
            return None

    def stamp(self, time: datetime | None) -> None:
        """Set the time of the attempt in submitted/."""
        if time is None:
            (self.current / TIMESTAMP).unlink(missing_ok=True)
        elif time != self.time():
            write_atomically(self.current / TIMESTAMP, _stamp(time))

    def keep(self, files: Files, time: datetime | None) -> None:
        """Store an attempt that is not the one to be graded."""
        if not any(self.earlier.glob(f"*{digest(files)}*")):
            self._write(files, time).rename(self._place(digest(files), time))

    def replace(self, files: Files, time: datetime | None) -> None:
        """Make ``files`` the attempt to be graded. The one before goes with its graded copy."""
        staged = self._write(files, time)
        try:
            if self.current.is_dir():
                self.set_aside()
            self.current.parent.mkdir(parents=True, exist_ok=True)
            shutil.move(staged, self.current)
        except OSError as error:
            raise CourseError(f"Could not write {self.current}: {error.strerror}.") from error

    def set_aside(self) -> Path:
        """Move the attempt in submitted/ to the earlier ones, and give its new place."""
        before = self.digest()
        try:
            kept = self._place(before, self.time())
            if self._graded.is_dir():
                shutil.move(self._graded, self._place(f"graded-{before}", self.time()))
            shutil.move(self.current, kept)
        except OSError as error:
            raise CourseError(f"Could not move {self.current}: {error.strerror}.") from error
        return kept

    def _write(self, files: Files, time: datetime | None) -> Path:
        """Write the whole attempt aside, so that submitted/ never holds half of one."""
        staged = self.earlier.parent.with_name("incoming")
        shutil.rmtree(staged, ignore_errors=True)
        try:
            staged.mkdir(parents=True)
        except OSError as error:
            raise CourseError(f"Could not write {staged}: {error.strerror}.") from error
        for path, data in files.items():
            write_atomically(staged / path, data)
        if time:
            write_atomically(staged / TIMESTAMP, _stamp(time))
        return staged

    def _place(self, label: str, time: datetime | None) -> Path:
        self.earlier.mkdir(parents=True, exist_ok=True)
        name = f"{time:%Y-%m-%d-%H%M%S}-{label}" if time else label
        while (self.earlier / name).exists():
            name += "+"
        return self.earlier / name


def _stamp(time: datetime) -> str:
    return f"{time:%Y-%m-%d %H:%M:%S.%f} UTC"
