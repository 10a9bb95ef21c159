"""The name by which a course's nbgrader_config.py loads the late policy."""

from autograder.course.deadlines import LatePolicy

__all__ = ["LatePolicy"]
