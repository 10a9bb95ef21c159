"""The package's own exception and warning."""

import sys
import warnings


class HeatlabError(ValueError):
    """A refusal. The message names the argument and the cause."""


class HeatlabWarning(UserWarning):
    """A model was used outside the range where it describes the real thing."""


def warn(message: str) -> None:
    """Give a HeatlabWarning that points at the first line outside the package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and (
        frame.f_globals.get("__name__", "").partition(".")[0] in ("heatlab", "functools")
    ):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, HeatlabWarning, stacklevel=level)
