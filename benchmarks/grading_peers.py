"""How the other graders are run, and how their marks are read."""

import json
import os
import subprocess
import sys
from pathlib import Path
from typing import Any

from autograder.course.folder import Course
from autograder.keys.key import load_key

Command = tuple[list[str], Path]
Marks = dict[tuple[str, str], Any]

# otter's tests pass or fail, so each asks the same key whether the part earns full marks.
_OTTER_TEST = """
from otter.test_files import test_case

OK_FORMAT = False
name = {cell!r}


@test_case(points=1)
def test_full_marks(env):
    import sys
    from pathlib import Path
    from autograder.course.folder import Course
    from autograder.keys.key import load_key
    from autograder.mark.judge import judge_samples
    from heatlab.homework.sampling import take

    if not hasattr(sys, "marking"):
        sys.marking = load_key(Course(Path({root!r})), {name!r}), {{}}
    key, samples = sys.marking
    for cell, request in key.requests().items():
        if cell not in samples:
            samples[cell] = take(request, env)
    if "marks" not in samples:
        samples["marks"] = judge_samples(key, dict(samples))
    mark = samples["marks"][{cell!r}]
    assert mark.points == mark.max_points
"""
# One process and no containers, which is otter's fastest way to grade.
_OTTER_RUN = """
import json, pathlib
from otter.api import grade_submission

passed = []
for path in sorted(pathlib.Path("submitted").resolve().glob("*/*/*.ipynb")):
    results = grade_submission(str(path), str(pathlib.Path("otter.zip").resolve()), quiet=True)
    passed += [[path.parts[-3], n, results.get_score(n) == 1] for n in results.test_files]
pathlib.Path("otter.json").write_text(json.dumps(passed))
"""


def environment() -> dict[str, str]:
    """The same for every grader. otter's Python finds heatlab in this checkout."""
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    checkout = str(Path(__file__).parent.parent)
    inherited = {k: v for k, v in os.environ.items() if k != "PYTHONDONTWRITEBYTECODE"}
    return {**inherited, "PATH": path, "PYTHONPATH": checkout, "OPENBLAS_NUM_THREADS": "1"}


def stock(course: Course, name: str, command: str = "autograde", *options: str) -> Command:
    """nbgrader as it comes."""
    return [sys.executable, "-m", "nbgrader", command, name, *options], course.root


def otter(course: Course, name: str, python: str) -> Command:
    """Build otter's autograder, which is not timed, and return the command that uses it."""
    key = load_key(course, name)
    assert key is not None
    (course.root / "tests").mkdir()
    for cell in key.requests():
        test = _OTTER_TEST.format(cell=cell, root=str(course.root), name=name)
        (course.root / "tests" / f"{cell}.py").write_text(test)
    generate = [python, "-m", "otter", "generate", "-t", "tests", "-o", "otter.zip"]
    subprocess.run(generate, cwd=course.root, check=True, capture_output=True)
    return [python, "-c", _OTTER_RUN], course.root


def otter_marks(course: Course) -> Marks:
    """Whether each of otter's tests passed."""
    rows = json.loads((course.root / "otter.json").read_text())
    return {(student, cell): passed for student, cell, passed in rows}


def marks(course: Course, name: str) -> Marks:
    """Automatic scores, by student and cell."""
    return {place: score for place, (score, _) in _grades(course, name).items()}


def full_marks(course: Course, name: str) -> Marks:
    """Whether each automatic score is full."""
    grades = _grades(course, name).items()
    return {place: score == most for place, (score, most) in grades if score is not None}


def require_agreement(peer: str, ours: Marks, theirs: Marks, may_be_lower: bool) -> None:
    """Stop if the marks differ. A peer does not read the working, so it may miss part marks."""

    def agree(mine: Any, other: Any) -> bool:
        return mine == other or (may_be_lower and None not in (mine, other) and other < mine)

    places = sorted(ours.keys() | theirs.keys())
    if differing := [
        (p, ours.get(p), theirs.get(p)) for p in places if not agree(ours.get(p), theirs.get(p))
    ]:
        sys.exit(f"{peer} and heatlab differ in {len(differing)} marks, such as {differing[:5]}.")


def _grades(course: Course, name: str) -> Marks:
    with course.gradebook() as gradebook:
        return {
            (submission.student_id, grade.name): (grade.auto_score, grade.max_score)
            for submission in gradebook.find_assignment(name).submissions
            for notebook in submission.notebooks
            for grade in notebook.grades
        }
