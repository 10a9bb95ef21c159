"""Sampling and judging in one step, for a test cell under stock nbgrader.

Released assignments call :func:`score` by this name, so it must keep working.
"""

import dataclasses
import json
import sys
from functools import cache
from pathlib import Path
from typing import Any

from autograder.course.errors import CourseError
from autograder.course.folder import Course
from autograder.course.settings import MarkingSettings, read_section
from autograder.data.mark import Mark
from autograder.keys.key import Key, cell_id, load_key
from autograder.mark.judge import typed_id
from autograder.mark.second_pass.notebook import Cell
from autograder.mark.second_pass.runs import Asking, Result
from autograder.mark.second_pass.submission import Submission
from heatlab.homework.guards import quietly
from heatlab.homework.history import cells_run, checked
from heatlab.homework.sampling import take

MARK_TYPE = "application/vnd.heatlab.mark+json"


def score(assignment: str, part: str) -> float:
    """The points for one part of the calling notebook, as the plain float that nbgrader needs."""
    from IPython.display import clear_output, display

    with quietly():
        marker = _started(assignment)
        mark = marker.mark(part, sys._getframe(1).f_globals)
    # A logging handler or compiled code can still have written to stderr, which would mean zero.
    sys.stderr.flush()
    clear_output()
    see = f' See "{mark.section_title}".' if mark.section and mark.verdict != "right" else ""
    record = {"format": 1, "typed_id": marker.typed, "mark": dataclasses.asdict(mark)}
    words = f"{mark.points:g} of {mark.max_points:g}. {mark.reason}{see}"
    display({"text/plain": words, MARK_TYPE: record}, raw=True)
    return float(mark.points)


class _InKernel:
    """Marks each part as its test cell is reached. It confirms diagnoses, but seeks no slips."""

    def __init__(self, key: Key, settings: MarkingSettings) -> None:
        self._key, self._settings = key, dataclasses.replace(settings, search=False)
        self._submission: Submission | None = None
        self.typed = ""

    def mark(self, name: str, namespace: dict[str, Any]) -> Mark:
        part = self._key.parts[name]
        sample = take(self._key.requests()[cell_id(part)], namespace)
        if self._submission is None:
            self.typed = typed_id(self._key, {cell_id(part): sample})
            self._submission = Submission(self._key, self.typed, self._settings)
        cells = [_cell(source) for source in cells_run(namespace)]
        return in_this_process(self._submission.mark(part, sample, cells))


def _cell(source: str) -> Cell:
    if (name := checked(source)) is not None:
        return Cell(tests=name)
    return Cell(source, editable=not source.rstrip().endswith("raise NotImplementedError()"))


def in_this_process(asking: Asking[Result]) -> Result:
    """Run what the second pass asks for here, with no sandbox."""
    try:
        request = next(asking)
        while True:
            request = asking.send(json.loads(json.dumps(take(json.loads(json.dumps(request)), {}))))
    except StopIteration as finished:
        return finished.value


@cache
def _started(assignment: str) -> _InKernel:
    """The marker of this kernel's notebook."""
    from IPython import get_ipython

    # The kernel starts inside the course, wherever the student's code has gone since.
    course = Course.find(Path(getattr(get_ipython(), "starting_dir", ".")))
    key = load_key(course, assignment)
    if key is None:
        raise CourseError(f"{course.root} has no assignments/{assignment}/key.py.")
    return _InKernel(key, read_section(course.root, "marking", MarkingSettings))
