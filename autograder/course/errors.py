"""The error that the command shows as one message, with no traceback."""

import difflib

from heatlab import HeatlabError


class CourseError(HeatlabError):
    """A fault that the instructor can put right. The message gives the cause and next step."""


def which_assignment(name: str, known: list[str]) -> str:
    """A sentence for someone who asked for ``name``, which is not among ``known``."""
    close = [x for x in known if x.startswith(name)] or difflib.get_close_matches(name, known, n=1)
    return f"Did you mean {close[0]}?" if close else f"It has {', '.join(known) or 'none'}."
