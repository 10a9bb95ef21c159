"""Releasing an assignment: nbgrader's own step, and then the handout."""

import logging
import shutil
import tempfile
from pathlib import Path

import nbformat
from nbgrader.converters import GenerateAssignment, NbGraderException
from nbgrader.coursedir import CourseDirectory

from autograder.authoring.handout import write_handout
from autograder.authoring.source import (
    assignment_names,
    refuse_withdrawn_files,
    unknown_assignment,
    write_source,
)
from autograder.course.deadlines import sync_due_date
from autograder.course.errors import CourseError
from autograder.course.folder import Course
from autograder.keys.key import load_key
from autograder.repair.numbers import Ranges, stated_ranges


def release_assignment(course: Course, name: str) -> Path:
    """Write release/NAME/ and the handout, whose path is returned. Marks are left as they are."""
    key = load_key(course, name)
    if key is not None:
        refuse_withdrawn_files(course, name)
        write_source(course, key)
    elif not any(course.source(name).glob("*.ipynb")):
        sources = {path.parent.name for path in course.source(name).parent.glob("*/*.ipynb")}
        raise unknown_assignment(name, sorted({*assignment_names(course), *sources}))
    release = course.release(name)
    with tempfile.TemporaryDirectory() as previous:
        existed = release.is_dir()
        if existed:  # nbgrader deletes the old release before it knows that the new one works
            shutil.copytree(release, previous, dirs_exist_ok=True)
        try:
            _generate(course, name)
        except BaseException:
            if existed:
                shutil.rmtree(release, ignore_errors=True)
                shutil.copytree(previous, release)
            raise
    with course.gradebook() as gradebook:
        sync_due_date(course, gradebook, name)
    uses_solver = any(b"heatlab" in path.read_bytes() for path in release.glob("*.ipynb"))
    return write_handout(course, name, with_solver=uses_solver)


def released_ranges(course: Course, name: str) -> dict[str, Ranges]:
    """By cell, the ranges in the notebook that is in release/ now."""
    try:
        notebook = nbformat.read(course.release(name) / f"{name}.ipynb", as_version=4)
    except (OSError, ValueError):
        return {}
    found = {cell.get("id", ""): stated_ranges(cell.source) for cell in notebook.cells}
    return {cell: ranges for cell, ranges in found.items() if ranges}


class _Errors(logging.Handler):
    """nbgrader logs the cause of a failure, and raises something vague."""

    def __init__(self) -> None:
        super().__init__(logging.ERROR)
        self.causes: list[str] = []

    def emit(self, record: logging.LogRecord) -> None:
        message = record.getMessage().strip()
        if message.startswith("Traceback"):
            self.causes.insert(0, message.splitlines()[-1].partition(": ")[2])
        else:
            self.causes.append(message.partition("\n")[0])


def _generate(course: Course, name: str) -> None:
    log, errors = logging.Logger("nbgrader"), _Errors()
    log.addHandler(errors)
    directory = CourseDirectory(config=course.config, assignment_id=name)
    converter = GenerateAssignment(coursedir=directory, config=course.config, log=log)
    converter.force = True
    try:
        converter.start()
    except NbGraderException as error:
        cause = next(filter(None, errors.causes), str(error)).rstrip(".")
        raise CourseError(f"nbgrader could not release {name}: {cause}.") from error
