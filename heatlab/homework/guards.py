"""Running a student's code quietly, for a limited time, and noticing what it calls."""

import contextlib
import inspect
import io
import signal
import sys
import threading
import warnings
from collections.abc import Iterator
from types import FrameType
from typing import Any

import numpy as np

NOT_SOLVERS = ("description", "groups", "homework", "materials", "plots", "profiles")


class TooSlow(BaseException):
    """Not an Exception, so that a student's ``except Exception`` cannot swallow it."""


class _Sink(io.TextIOBase):
    def write(self, text: str) -> int:
        return len(text)


class _Start(io.StringIO):
    def write(self, text: str) -> int:
        super().write(text[: max(0, 2000 - self.tell())])
        return len(text)


def kept_output() -> contextlib.redirect_stdout[io.StringIO]:
    """Keep the start of what is printed, and show none of it."""
    return contextlib.redirect_stdout(_Start())


@contextlib.contextmanager
def quietly() -> Iterator[None]:
    """Drop output and warnings: nbgrader gives zero to a test cell that writes to stderr."""
    sink: Any = _Sink()
    with (
        contextlib.redirect_stdout(sink),
        contextlib.redirect_stderr(sink),
        warnings.catch_warnings(),
        np.errstate(all="ignore"),
    ):
        warnings.simplefilter("ignore")
        yield


@contextlib.contextmanager
def time_limit(seconds: float) -> Iterator[None]:
    """Raise TooSlow after ``seconds`` of CPU time, which a busy machine does not use up.

    Windows has no such timer. There the kernel's own interrupt is the limit.
    """
    if not hasattr(signal, "setitimer") or threading.current_thread() != threading.main_thread():
        yield
        return

    def stop(number: int, frame: FrameType | None) -> None:
        raise TooSlow

    previous = signal.signal(signal.SIGPROF, stop)
    signal.setitimer(signal.ITIMER_PROF, seconds, 0.05)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        signal.signal(signal.SIGPROF, previous or signal.SIG_DFL)


@contextlib.contextmanager
def solver_calls(watch: bool) -> Iterator[list[str]]:
    """The modules of heatlab's solvers that outside code calls meanwhile, under whatever name."""
    called: list[str] = []
    if not watch:
        yield called
        return

    def notice(frame: FrameType, event: str, argument: object) -> None:
        if event != "call" or called:
            return
        part = _part_of_heatlab(frame)
        if (
            part not in (None, *NOT_SOLVERS)
            and frame.f_code.co_flags & inspect.CO_OPTIMIZED  # a function, not an import
            and _part_of_heatlab(frame.f_back) in (None, "homework")
        ):
            called.append(f"heatlab.{part}")

    previous = sys.getprofile(), threading.getprofile()
    threading.setprofile(notice)
    sys.setprofile(notice)
    try:
        yield called
    finally:
        sys.setprofile(previous[0])
        threading.setprofile(previous[1])


def _part_of_heatlab(frame: FrameType | None) -> str | None:
    module = str(frame.f_globals.get("__name__")) if frame else ""
    return module.split(".")[1] if module.startswith("heatlab.") else None
