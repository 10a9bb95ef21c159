"""Marking answers with no notebook: sample, pass through JSON, judge."""

import json

from autograder.authoring import OneOf, Question, Range
from autograder.keys.key import Key
from autograder.mark.judge import judge_samples
from heatlab.homework.sampling import take


def wall():
    """A wall that makes 1 MW/m³, whose cooled face is at 120 °C and whose back is at 370 °C."""
    return Question(
        "wall",
        may_use_heatlab=False,
        L=OneOf([50], "mm"),
        k=OneOf([5], "W/(m*K)"),
        h=OneOf([500], "W/(m**2*K)"),
        q=OneOf([1], "MW/m**3"),
        T_inf=OneOf([20], "degC"),
    )


def titled(name, method):
    """A lambda as a reference function."""
    method.__name__, method.__doc__ = name, f"The {name}"
    return method


def key_of(*questions):
    return Key("hw", questions, {"plane-wall": ("04-walls.html#plane-wall", "The plane wall")})


def samples_of(key, **namespace):
    namespace.setdefault("student_id", "ab123")
    taken = {cell: take(request, namespace) for cell, request in key.requests().items()}
    return json.loads(json.dumps(taken, allow_nan=False))


def marks(question, **namespace):
    key = key_of(question)
    judged = judge_samples(key, samples_of(key, **namespace))
    return {cell.removeprefix("test-"): mark for cell, mark in judged.items()}


def profile(v):
    return v.T_inf + v.q * v.L / v.h + v.q * (v.L * v.x - v.x**2 / 2) / v.k


ACROSS = Range(0, "L", unit="mm")
