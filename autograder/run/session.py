"""Talking to one student's process. Whatever it sends, or fails to send, is treated as hostile."""

import contextlib
import secrets
import selectors
import signal
import time
from typing import Any, TypeVar

import msgspec

from autograder.course.errors import CourseError
from autograder.course.limits import MEGABYTE, Limits
from autograder.data.job import OUT_OF_MEMORY, Leftovers, Opening, Output, Reply, Step, Stop
from autograder.run.process import Process
from autograder.run.wire import frame, take_frame

GRACE_SECONDS = 2.0
_START_SECONDS = 300.0
_CHECK_SECONDS = 0.1
_Selector = getattr(selectors, "PollSelector", selectors.SelectSelector)
_MEDDLED = "interfered with the grader"

Message = TypeVar("Message")


class EndedError(Exception):
    """The process is dead, or must be killed. The message is words that follow "The cell"."""

    def __init__(self, stop: Stop, message: str) -> None:
        super().__init__(message)
        self.stop = stop


class Session:
    """Runs steps in ``process``, within ``limits``."""

    def __init__(self, process: Process, limits: Limits) -> None:
        self._process = process
        self._limits = limits
        self._room = int(limits.output_mb * MEGABYTE)
        self._received = bytearray()
        self._unsent = memoryview(b"")
        self._printed = bytearray()
        self._next_check = time.monotonic() + _CHECK_SECONDS
        self._events = _Selector()
        duties = {
            process.channel.fileno(): self._read_channel,
            process.printed.fileno(): self._read_printed,
            **process.duties(),
        }
        for descriptor, duty in duties.items():
            self._events.register(descriptor, selectors.EVENT_READ, duty)
        process.channel.setblocking(False)
        process.printed.setblocking(False)

    def open(self, opening: Opening) -> None:
        """Hand over the files. No code of the student's has run yet, so a failure is ours."""
        self._send(opening)
        try:
            if self._receive(Reply, _START_SECONDS, MEGABYTE) is None:
                raise EndedError("timeout", "did not answer")
        except EndedError as error:
            said = self._printed.decode(errors="replace").strip().rpartition("\n")[2]
            raise CourseError(f"A new process for a notebook {error}. {said}".strip()) from error

    def run(self, step: Step, seconds: float) -> Reply:
        """The reply to ``step``. Raises EndedError if the process can do no more."""
        token = secrets.token_hex(8)
        largest = 4 * self._room + 8 * MEGABYTE
        self._printed.clear()
        self._send(Step(step.kind, step.source, token))
        reply = self._receive(Reply, seconds, largest)
        late = f"took longer than {seconds:g} s" if reply is None else ""
        if reply is None:
            self._process.interrupt()
            with contextlib.suppress(EndedError):
                reply = self._receive(Reply, GRACE_SECONDS, largest)
            if reply is None:
                raise EndedError("timeout", late)
        if reply.token != token or reply.stop:
            raise EndedError("crash", _MEDDLED)
        if late:
            shown = [output for output in reply.outputs if output.kind != "error"]
            reply = Reply(stop="timeout", error=late, outputs=shown)
        self._read_printed()
        if self._printed:
            text = self._printed[: self._room].decode(errors="replace")
            reply.outputs.insert(0, Output("stdout", text))
        if len(self._printed) > self._room:
            reply.limit = self._limits.output_words
        reply.limit = self._process.end_step() or reply.limit
        reply.used_network = self._process.used_network()
        return reply

    def leftovers(self) -> dict[str, bytes]:
        """The files that the notebook wrote."""
        self._send(None)
        largest = (self._limits.disk_mb + 8) * MEGABYTE
        with contextlib.suppress(EndedError):
            if message := self._receive(Leftovers, self._limits.cell_seconds, largest):
                return {name: data for name, data in message.files.items() if is_plain_path(name)}
        return {}

    def _send(self, message: Any) -> None:
        self._unsent = memoryview(frame(message))
        self._write_channel()

    def _receive(self, kind: type[Message], seconds: float, largest: float) -> Message | None:
        deadline = time.monotonic() + seconds
        while True:
            try:
                if (body := take_frame(self._received, largest)) is not None:
                    return msgspec.msgpack.decode(body, type=kind)
            except (ValueError, msgspec.DecodeError, RecursionError):
                raise EndedError("crash", _MEDDLED) from None
            if (now := time.monotonic()) >= deadline:
                return None
            if now >= self._next_check:
                if breach := self._process.breach():
                    raise EndedError("limit", breach)
                self._next_check = time.monotonic() + _CHECK_SECONDS
            ended = self._process.status() is not None
            before = len(self._received)
            for key, events in self._events.select(0 if ended else _CHECK_SECONDS):
                if events & selectors.EVENT_WRITE:
                    self._write_channel()
                if events & selectors.EVENT_READ:
                    key.data()
            if ended and len(self._received) == before:
                raise self._death()

    def _write_channel(self) -> None:
        channel = self._process.channel
        with contextlib.suppress(BlockingIOError, ConnectionError):
            self._unsent = self._unsent[channel.send(self._unsent) :]
        events = selectors.EVENT_READ | (selectors.EVENT_WRITE if self._unsent else 0)
        self._events.modify(channel.fileno(), events, self._read_channel)

    def _read_channel(self) -> None:
        try:
            data = self._process.channel.recv(1 << 18)
        except BlockingIOError:
            return
        except ConnectionError:
            data = b""
        if not data:
            raise self._death()
        self._received += data

    def _read_printed(self) -> None:
        printed = self._process.printed
        with contextlib.suppress(BlockingIOError, ConnectionError, KeyError):
            data = printed.recv(1 << 18)
            if not data:
                self._events.unregister(printed.fileno())
            elif len(self._printed) <= self._room:
                self._printed += data

    def _death(self) -> EndedError:
        status = self._process.status(GRACE_SECONDS)
        self._read_printed()
        if status is None:
            return EndedError("crash", _MEDDLED)
        if status == OUT_OF_MEMORY:
            return EndedError("limit", self._limits.memory_words)
        if status >= 0:
            return EndedError("crash", f"made Python exit, with status {status}")
        return EndedError("crash", f"crashed Python ({signal.strsignal(-status)})")


def is_plain_path(name: str) -> bool:
    """Whether ``name`` is a relative path that stays inside its folder on every system."""
    parts = name.split("/")
    return (
        name.isprintable()
        and len(name.encode()) < 200
        and not any(part.strip(". ") == "" or "\\" in part or ":" in part for part in parts)
    )
