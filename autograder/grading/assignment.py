"""All that is the same for every submission of an assignment."""

import dataclasses
import glob
import hashlib
import json
import os
import re
from functools import cached_property
from pathlib import Path
from typing import Any

import msgspec
from msgspec.structs import replace
from nbgrader.api import Gradebook

from autograder.course.deadlines import find_assignment
from autograder.course.errors import CourseError
from autograder.course.folder import Course
from autograder.course.limits import Limits
from autograder.course.settings import MarkingSettings, read_section
from autograder.data.cells import Slot, Template
from autograder.data.job import Checkers, Step
from autograder.grading.drift import require_match
from autograder.grading.options import Options
from autograder.grading.unlike_stock import unlike_stock
from autograder.keys.key import load_key
from autograder.repair.folder import read_folder
from autograder.repair.template import load_templates, require_python
from autograder.run.libraries import SAMPLING, libraries_in
from heatlab import homework

_KERNEL_VERSION = 2
"""Raised when the same notebook may earn other marks, so that stored results are run again."""


def digest(*things: Any) -> str:
    """A digest of plain data, the same in every process."""
    return hashlib.sha256(msgspec.msgpack.encode(things, order="deterministic")).hexdigest()


def _sampler() -> list[bytes]:
    """The code that reads answers. A new version may read one that the last could not."""
    return [path.read_bytes() for path in sorted(Path(homework.__file__).parent.glob("*.py"))]


def _relative_links(folder: Path, readable: tuple[str, ...]) -> dict[str, str]:
    """Each readable path by the way to it from ``folder``, if that climbs and then descends."""
    places = [Path(os.path.normpath(path)) for path in readable]
    return {
        Path(os.path.relpath(place, folder)).as_posix(): str(place)
        for place in places
        if place.anchor == folder.anchor and not folder.is_relative_to(place)
    }


class Assignment:
    """One assignment, with the settings that apply to it."""

    def __init__(self, course: Course, gradebook: Gradebook, name: str, options: Options) -> None:
        self.course, self.name, self.options = course, name, options
        self._gradebook = gradebook
        self.entry = find_assignment(gradebook, name)
        self.templates = load_templates(course, self.entry)
        if not self.templates:
            raise CourseError(f"{name} has no notebooks yet. Run `heatlab release {name}`.")
        for template in self.templates:
            require_python(template)
        self.key = load_key(course, name)
        self.requests = self.key.requests() if self.key else {}
        self.marking = read_section(course.root, "marking", MarkingSettings)
        self.fingerprint = digest(self.key.fingerprint, self.marking) if self.key else ""
        if self.key:
            require_match(self.key, self.templates)
        self.limits = self._limits()
        self.ignore = list(course.directory.ignore)
        self.files = self._source_files()
        self.preload = libraries_in("\n".join(t.solved_code for t in self.templates))
        self.preload |= {SAMPLING} if self.key else set()
        self.most_lines = self.setting("max_lines", 1000, "LimitOutput")
        self.shared = course.directory.groupshared
        mode = self.setting(
            "permissions", 664 if self.shared else 444, "Autograde", "BaseConverter"
        )
        self.mode = int(str(mode), 8)
        self.working_folder = course.autograded(name, "student")
        """Where nbgrader would run a notebook."""
        self.links = _relative_links(self.working_folder, self.limits.readable)
        self.checkers = {template.name: self._checkers(template) for template in self.templates}
        runs = [self._what_runs(t) for t in self.templates]
        runs += [_KERNEL_VERSION, self.limits.readable, self.limits.environment, self._ignored]
        self.digest = digest(self.files, self.requests, runs, _sampler() if self.key else [])

    def setting(self, name: str, default: Any, *sections: str) -> Any:
        """A value from nbgrader_config.py, from the first of ``sections`` that has it."""
        for section in sections:
            if name in self.course.config.get(section, {}):
                value = self.course.config[section][name]
                return value.get_value(default) if hasattr(value, "get_value") else value
        return default

    def students(self) -> list[str]:
        """Those with a folder in submitted/, as the options and nbgrader's settings choose."""
        before, _, after = str(self.course.submitted(self.name, "\0")).partition("\0")
        folders = glob.glob(f"{glob.escape(before)}*{glob.escape(after)}{os.sep}")  # noqa: PTH207
        found = {folder[len(before) : -len(after) - 1] for folder in folders}
        if absent := sorted(set(self.options.students) - found):
            raise CourseError(f"There is no submission of {self.name} from {', '.join(absent)}.")
        if not found:
            raise CourseError(
                f"There are no submissions of {self.name} in {before} yet. "
                f"Bring them in with `heatlab collect {self.name} DOWNLOAD`."
            )
        excluded = self.course.directory.student_id_exclude.split(",")
        return sorted(set(self.options.students or found) - set(excluded))

    def test_step(self, test: Slot) -> Step:
        """What is run where ``test`` stands."""
        if test.grade_id in self.requests:
            return Step("sample", json.dumps(self.requests[test.grade_id]))
        return Step("test", test.source)

    def warnings(self) -> list[str]:
        """What `nbgrader autograde` would do in this course and we do not."""
        return unlike_stock(self.course.config, self.templates)

    @cached_property
    def rivals(self) -> list[Template]:
        """The notebooks of the course's other assignments."""
        others = [other for other in self._gradebook.assignments if other.name != self.name]
        return [template for other in others for template in load_templates(self.course, other)]

    @cached_property
    def hidden(self) -> list[str]:
        """All the places of this course, wherever links and settings have put them."""
        directory, root = self.course.directory, self.course.root
        steps = ("source", "release", "submitted", "autograded", "feedback", "solution")
        places = [root, Path(directory.root), Path.home(), root / ".heatlab", root / "assignments"]
        places += [root / "assignments" / self.name, self.course.source(self.name)]
        places += [Path(directory.root, getattr(directory, f"{s}_directory")) for s in steps]
        if directory.db_url.startswith("sqlite:///"):
            places.append(Path(directory.db_url.removeprefix("sqlite:///")))
        return sorted({str(place.resolve()) for place in places})

    def _limits(self) -> Limits:
        limits = read_section(self.course.root, "limits", Limits)
        timeout = self.options.timeout or limits.timeout
        if timeout is None:
            timeout = self.setting("timeout", 30, "Execute", "ExecutePreprocessor")
            if timeout is None or timeout <= 0:  # nbgrader's "no limit"
                timeout = limits.total_timeout
        readable = [self.course.root / Path(path).expanduser() for path in limits.readable]
        for path in readable:
            if not path.exists():
                raise CourseError(f"heatlab.toml, [limits] readable: there is no {path}.")
        return dataclasses.replace(limits, timeout=timeout, readable=tuple(map(str, readable)))

    def _source_files(self) -> dict[str, bytes]:
        """The files that replace the student's own of the same name."""
        source = self.course.source(self.name)
        if not source.is_dir():
            return {}
        files, left_out = read_folder(source, [*self.ignore, "*.ipynb"], trusted=True)
        if left_out:
            raise CourseError(f"In {source}: {left_out[0].removesuffix(', and was left out.')}.")
        theirs = self.setting("exclude_overwriting", {}, "Autograde").get(self.name, [])
        return {name: data for name, data in files.items() if Path(name) not in map(Path, theirs)}

    @cached_property
    def _ignored(self) -> str:
        """The pattern of what nbgrader removes from stderr before it marks."""
        if not self.setting("enabled", False, "IgnorePattern"):
            return ""
        try:
            return re.compile(self.setting("pattern", "", "IgnorePattern")).pattern
        except re.error as error:
            raise CourseError(f"nbgrader_config.py, IgnorePattern.pattern: {error}.") from error

    def _checkers(self, template: Template) -> Checkers:
        # A module that the instructor's code mentions as a file may be one that students write.
        modules = [name for name in self.files if name.endswith(".py")]
        fixed = [name for name in modules if name.rpartition("/")[2] not in template.solved_code]
        texts = [self.files[name].decode(errors="replace") for name in modules if name not in fixed]
        texts += [s.released for s in template.slots if s.cell_type == "code" and not s.is_fixed]
        lines = sorted({line.strip() for text in texts for line in text.splitlines()} - {""})
        return replace(
            template.checkers, files=fixed, handed_out=lines, ignored_stderr=self._ignored
        )

    def _what_runs(self, template: Template) -> Any:
        """A judged cell is left out: a change to it is a change of key, and needs no new run."""
        slots = [slot for slot in template.slots if slot.grade_id]
        return template.name, [
            slot.grade_id if slot.grade_id in self.requests else (slot.checksum, slot.points)
            for slot in slots
        ]
