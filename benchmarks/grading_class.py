"""The made-up classes that the grading benchmark hands in."""

import random
import shutil
from collections.abc import Callable
from pathlib import Path

import nbformat

from autograder.authoring.made_up import student_notebook
from autograder.course.folder import Course
from benchmarks.wrong_answers import slips

NAME = "hw05-fuel-rod"
Maker = Callable[[Course, str, random.Random], nbformat.NotebookNode]


def right(course: Course, student: str, draw: random.Random) -> nbformat.NotebookNode:
    """The worked solution, on the student's own numbers."""
    return student_notebook(course, NAME, student)


def wrong(course: Course, student: str, draw: random.Random) -> nbformat.NotebookNode:
    """Each answer is wrong one time in four, in its working."""
    return student_notebook(course, NAME, student, slips=slips(draw))


CLASSES: dict[str, Maker] = {"right": right, "wrong": wrong}


def make_class(empty: Course, root: Path, size: int, maker: Maker) -> Course:
    """A copy of ``empty`` to which ``size`` students have handed in."""
    course = copy(empty, root)
    draw = random.Random(0)
    for number in range(size):
        student = f"made-up-{number:04}"
        course.submitted(NAME, student).mkdir(parents=True)
        path = course.submitted(NAME, student) / f"{NAME}.ipynb"
        nbformat.write(maker(empty, student, draw), path)
    return course


def copy(course: Course, root: Path, share: int = 0, shares: int = 1) -> Course:
    """A course of its own for one grader, with one of ``shares`` equal shares of the class."""
    made = Course(Path(shutil.copytree(course.root, root)))
    for number, folder in enumerate(sorted(root.glob("submitted/*"))):
        if number % shares != share:
            shutil.rmtree(folder)
    return made
