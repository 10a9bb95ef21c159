"""A line that shows how far a long solve has come, in a terminal or a notebook."""

import sys
from time import monotonic
from typing import Any

PATIENCE = 5.0
"""Seconds for which a solve says nothing."""


class Progress:
    """Shows nothing where nobody is watching, and leaves nothing behind."""

    def __init__(self) -> None:
        self._due = monotonic() + PATIENCE
        self._shown: Any = None

    def __enter__(self) -> "Progress":
        return self

    def __exit__(self, *_: object) -> None:
        if self._shown:
            self._write("")

    def at(self, t: float, end: float) -> None:
        """Note that the solve has reached ``t`` on its way to ``end``."""
        if monotonic() >= self._due:
            self._due = monotonic() + 0.5
            self._write(f"Solving: t = {t:.4g} s of {end:.4g} s ({min(t / end, 1):.0%})")

    def _write(self, text: str) -> None:
        ipython = sys.modules.get("IPython")
        if ipython and hasattr(ipython.get_ipython(), "kernel"):
            data = {"text/plain": text}
            if self._shown:
                self._shown.update(data, raw=True)
            else:
                self._shown = ipython.display.display(data, raw=True, display_id=True)
        elif sys.stderr and sys.stderr.isatty():
            self._shown = True
            print(f"\r{text:60}\r", end="", file=sys.stderr, flush=True)
