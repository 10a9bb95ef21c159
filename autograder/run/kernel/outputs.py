"""Collecting what a cell prints and displays, up to a limit."""

import base64
import io
import os
import sys
from typing import Any, Literal

from autograder.data.job import Output

MEDIA_TYPES = (
    "text/plain",
    "text/html",
    "text/markdown",
    "text/latex",
    "image/png",
    "image/jpeg",
    "image/gif",
    "image/svg+xml",
)


def encodable(text: str) -> str:
    """``text`` without lone surrogates, which no file or message can hold."""
    return text if text.isascii() else text.encode(errors="replace").decode()


class Outputs:
    """The outputs of the cell that is running."""

    def __init__(self) -> None:
        self.pid = os.getpid()
        self.stderr_listener: Any = None
        self.begin(0)

    def begin(self, room: int) -> None:
        """Start on a cell that may show ``room`` bytes."""
        self._limit = room
        self.clear()
        self.cut = False
        self.error = ""

    def clear(self, wait: bool = False) -> None:
        """Forget what the cell has shown so far, now or when it next shows something."""
        self._is_stale = wait
        if not wait:
            self._items: list[tuple[Output, list[str]]] = []
            self._named: list[tuple[str, Output]] = []
            self._room = self._limit

    def write(self, stream: Literal["stdout", "stderr"], text: str) -> None:
        """Add printed text."""
        if self._is_stale and text:
            self.clear()
        if len(text) > self._room:
            self.cut = True
            text = text[: max(self._room, 0)]
        if not text:
            return
        if not self._items or self._items[-1][0].kind != stream:
            self._items.append((Output(stream), []))
            self._room -= 100
        self._items[-1][1].append(text)
        self._room -= len(text)

    def show(
        self, kind: Literal["result", "display"], bundle: dict[str, Any], name: str = ""
    ) -> None:
        """Add a rich output. One with a ``name`` can be updated."""
        if self._is_stale:
            self.clear()
        output = Output(kind, data=_media(bundle))
        if output.size > self._room:
            self.cut = True
        elif output.data:
            self._room -= output.size
            self._items.append((output, []))
            self._named += [(name, output)] if name else []

    def update(self, name: str, bundle: dict[str, Any]) -> None:
        """Change what this cell has shown under ``name``."""
        new = Output("display", data=_media(bundle))
        for output in (output for known, output in self._named if known == name):
            if new.size - output.size > self._room:
                self.cut = True
            else:
                self._room -= new.size - output.size
                output.data = new.data

    def fail(self, name: str, message: str, traceback: str) -> None:
        """Add an error. The first is kept even when there is no room left."""
        if self._is_stale:
            self.clear()
        data = {"ename": encodable(name)[:200], "evalue": encodable(message)[:2000]}
        output = Output("error", encodable(traceback)[-20_000:], data)
        if output.size <= self._room or not self.error:
            self._room -= output.size
            self._items.append((output, []))
        self.error = f"{data['ename']}: {data['evalue']}".removesuffix(": ")

    def finish(self) -> list[Output]:
        """All that the cell showed."""
        for output, pieces in self._items:
            output.text += encodable("".join(pieces))
        return [output for output, _ in self._items]


OUTPUTS = Outputs()


def _media(bundle: dict[str, Any]) -> dict[str, str]:
    data = {}
    for media_type in MEDIA_TYPES:
        content = bundle.get(media_type)
        if isinstance(content, bytes):
            content = base64.b64encode(content).decode()
        if isinstance(content, str):
            data[media_type] = encodable(content)
    return data


class Stream(io.TextIOBase):
    """Stands in for ``sys.stdout`` or ``sys.stderr``."""

    encoding = "UTF-8"

    def __init__(self, outputs: Outputs, name: Literal["stdout", "stderr"]) -> None:
        self._outputs = outputs
        self.name = name

    def write(self, text: str) -> int:
        """Keep ``text`` as output of the running cell."""
        if not isinstance(text, str):
            raise TypeError(f"write() argument must be str, not {type(text).__name__}")
        if os.getpid() != self._outputs.pid:
            os.write(self.fileno(), text.encode(errors="replace"))
            return len(text)
        if self.name == "stderr" and (listener := self._outputs.stderr_listener):
            listener.hear(text, sys._getframe().f_back)
        self._outputs.write(self.name, text)
        return len(text)

    def flush(self) -> None:
        """End a message."""
        if self.name == "stderr" and (listener := self._outputs.stderr_listener):
            listener.flush()

    def writable(self) -> bool:
        """Always."""
        return True

    def fileno(self) -> int:
        """The descriptor that child processes should write to."""
        return 1 if self.name == "stdout" else 2

    def close(self) -> None:
        """Stay open, for later cells."""
