"""Marking a student's answers to one question, with no notebook."""

import json

from autograder.keys.values import Working, working_of
from autograder.mark.judge import Judge
from heatlab.homework.sampling import take

STUDENTS = ("ab123", "20260042", "zoë")


def numbers(key, name, student="ab123"):
    """A student's numbers for a question, and its right answers."""
    [question] = [q for q in key.questions if q.name == name]
    return Working(question, key.given(question, student), {}).v


def hand_in(key, v, **answers):
    """The marks for these answers, in order, from a student with the numbers ``v``."""
    judge, requests = Judge(working_of(v).question, working_of(v).given), key.requests()
    samples = {
        name: take(requests[f"test-{name}"], {"student_id": "ab123", name: answer})
        for name, answer in answers.items()
    }
    return [judge.mark(key.parts[n], json.loads(json.dumps(x))) for n, x in samples.items()]


def share(mark):
    """The share of its points that an answer earned, and the mistake that it was told of."""
    return mark.points / mark.max_points, mark.misconception
