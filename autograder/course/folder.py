"""A course folder: an ordinary nbgrader course, perhaps with a book and keys beside it."""

from __future__ import annotations

import os
import sys
import sysconfig
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from autograder.course.errors import CourseError
from autograder.course.settings import check_settings

if TYPE_CHECKING:
    from nbgrader.api import Gradebook
    from nbgrader.coursedir import CourseDirectory
    from traitlets.config import Config

_SIGNS = ("nbgrader_config.py", "heatlab.toml", "gradebook.db")


@dataclass(frozen=True)
class Course:
    """Where things are, as nbgrader's own configuration says."""

    root: Path

    @classmethod
    def find(cls, start: Path | None = None) -> Course:
        """The course that holds ``start``, which is the current folder unless given."""
        start = (start or Path.cwd()).resolve()
        for folder in (start, *start.parents):
            if any((folder / sign).is_file() for sign in _SIGNS):
                check_settings(folder)
                return cls(folder)
        raise CourseError(
            f"{start} is not in a course folder: there is no nbgrader_config.py or gradebook.db. "
            "Change to your course, or make one with `heatlab init DIR`."
        )

    @cached_property
    def config(self) -> Config:
        """What nbgrader reads here: nbgrader_config.py in Jupyter's folders, then the course's."""
        from jupyter_core.paths import jupyter_config_path
        from traitlets.config import Config
        from traitlets.config.loader import PyFileConfigLoader

        if str(self.root) not in sys.path:
            sys.path.append(str(self.root))  # a course may keep nbgrader plugins of its own
        config = Config()
        for folder in (*reversed(jupyter_config_path()), str(self.root)):
            if (path := Path(folder, "nbgrader_config.py")).is_file():
                try:
                    config.merge(PyFileConfigLoader(path.name, folder).load_config())
                except Exception as error:
                    raise CourseError(f"{path} fails: {error!r}.") from error
        config.CourseDirectory.root = str(self.root / config.CourseDirectory.get("root", ""))
        return config

    @cached_property
    def directory(self) -> CourseDirectory:
        """nbgrader's view of the folder."""
        from nbgrader.coursedir import CourseDirectory

        # nbgrader runs the program alembic to make a gradebook, and the environment that holds
        # it need not be activated.
        scripts, path = sysconfig.get_path("scripts"), os.environ.get("PATH", "")
        if scripts not in path.split(os.pathsep):
            os.environ["PATH"] = f"{scripts}{os.pathsep}{path}"
        return CourseDirectory(config=self.config)

    def gradebook(self) -> Gradebook:
        """nbgrader's gradebook, to be used in a ``with`` statement."""
        from nbgrader.api import Gradebook

        from autograder.course.schema import require_current

        require_current(self.directory.db_url)
        return Gradebook(self.directory.db_url, self.directory.course_id or "default_course")

    def source(self, assignment: str) -> Path:
        """The instructor's notebooks, with solutions."""
        return self._path(self.directory.source_directory, ".", assignment)

    def release(self, assignment: str) -> Path:
        """The notebooks that students get."""
        return self._path(self.directory.release_directory, ".", assignment)

    def submitted(self, assignment: str, student: str) -> Path:
        """What a student handed in."""
        return self._path(self.directory.submitted_directory, student, assignment)

    def autograded(self, assignment: str, student: str) -> Path:
        """The graded copy, which the formgrader shows."""
        return self._path(self.directory.autograded_directory, student, assignment)

    def feedback(self, assignment: str, student: str) -> Path:
        """What goes back to a student."""
        return self._path(self.directory.feedback_directory, student, assignment)

    def _path(self, step: str, student: str, assignment: str) -> Path:
        return Path(self.directory.format_path(step, student, assignment))
