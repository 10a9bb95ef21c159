"""Sampling and judging in one step, for a test cell under stock nbgrader.

Released assignments call :func:`score` by this name, so it must keep working.
"""

import dataclasses
import sys
from functools import cache
from pathlib import Path
from typing import Any

from autograder.course.errors import CourseError
from autograder.course.folder import Course
from autograder.keys.key import Key, cell_id, load_key
from autograder.mark.judge import judge_samples, typed_id
from heatlab.homework.guards import quietly
from heatlab.homework.sampling import take

MARK_TYPE = "application/vnd.heatlab.mark+json"


def score(assignment: str, part: str) -> float:
    """The points for one part of the calling notebook, as the plain float that nbgrader needs."""
    from IPython.display import clear_output, display

    with quietly():
        key, samples = _started(assignment)
        cell = cell_id(key.parts[part])
        samples[cell] = take(key.requests()[cell], sys._getframe(1).f_globals)
        mark = judge_samples(key, samples)[cell]
    # A logging handler or compiled code can still have written to stderr, which would mean zero.
    sys.stderr.flush()
    clear_output()
    see = f' See "{mark.section_title}".' if mark.section and mark.verdict != "right" else ""
    record = {"format": 1, "typed_id": typed_id(key, samples), "mark": dataclasses.asdict(mark)}
    words = f"{mark.points:g} of {mark.max_points:g}. {mark.reason}{see}"
    display({"text/plain": words, MARK_TYPE: record}, raw=True)
    return float(mark.points)


@cache
def _started(assignment: str) -> tuple[Key, dict[str, Any]]:
    """The key, and the samples taken so far in this kernel."""
    from IPython import get_ipython

    # The kernel starts inside the course, wherever the student's code has gone since.
    course = Course.find(Path(getattr(get_ipython(), "starting_dir", ".")))
    key = load_key(course, assignment)
    if key is None:
        raise CourseError(f"{course.root} has no assignments/{assignment}/key.py.")
    return key, {}
