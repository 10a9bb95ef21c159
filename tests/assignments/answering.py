"""Marking answers to a real assignment, with no notebook."""

from types import SimpleNamespace

from autograder.authoring.source import require_key
from autograder.course.folder import Course
from autograder.mark.judge import Judge
from heatlab.homework.sampling import take
from tests.support import ROOT


class Student:
    """A made-up student at one question. ``n`` has their numbers."""

    def __init__(self, key, question, student_id="ab123"):
        self.key, self.id = key, student_id
        self.question = next(q for q in key.questions if q.name == question)
        self.n = SimpleNamespace(**key.given(self.question, student_id))

    def marks(self, **answers):
        """The marks for these parts, which are given in their order."""
        judge, requests = Judge(self.question, vars(self.n)), self.key.requests()
        namespace = {"student_id": self.id, **answers}
        return [
            judge.mark(self.key.parts[name], take(requests[f"test-{name}"], namespace))
            for name in answers
        ]

    def findings(self, **answers):
        """For each part the mistake that was diagnosed, or else the verdict."""
        return [mark.misconception or mark.verdict for mark in self.marks(**answers)]


def key_of(name):
    return require_key(Course(ROOT), name)


def three(number):
    """As it is copied from a calculator."""
    return float(f"{number:.3g}")
