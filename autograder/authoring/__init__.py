"""Writing, proving and releasing assignments. An assignment's key.py imports the names here."""

from autograder.keys.question import Question
from autograder.keys.ranges import OneOf, Range
from autograder.keys.values import Values

__all__ = ["OneOf", "Question", "Range", "Values"]
