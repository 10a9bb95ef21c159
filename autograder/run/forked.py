"""The grader's side of the fork server."""

import contextlib
import os
import signal
import socket
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable
from pathlib import Path

from msgspec import Struct
from msgspec.msgpack import decode, encode

from autograder.course.errors import CourseError
from autograder.course.limits import MEGABYTE
from autograder.data.job import Job
from autograder.run import launch
from autograder.run.process import Process

LARGEST_MESSAGE = 1 << 16
UNPROTECTED = (
    "Without a sandbox, students' code runs with your rights: it can read and change your files, "
    "keys, the gradebook and other students' work, and use the network. Time and output are "
    "limited, but memory, disk and processes are not."
)


class Request(Struct):
    """Asks the server to import libraries and, if sockets come with it, to fork."""

    preload: list[str]
    hidden: list[str] = []
    readable: tuple[str, ...] = ()
    disk_bytes: int = 0
    given_bytes: int = 0


class Greeting(Struct):
    """From the child once it is confined, or from the server if it fails or has ended."""

    pid: int = 0
    folder: str = ""
    """The scratch folder, if it is on the machine's own disk."""
    calls: dict[int, str] = {}
    error: str = ""
    unavailable: bool = False
    status: int | None = None


class NoSandboxError(CourseError):
    """The refusal to run students' code unprotected."""


def _no_sandbox(cause: str) -> NoSandboxError:
    return NoSandboxError(
        f"Students' code cannot be sandboxed on this system: {cause}. {UNPROTECTED} "
        "Grade on Linux, send the work there with --scheduler, or accept this with --no-sandbox."
    )


class ForkServer:
    """Starts the server. Any thread may ask it for a process."""

    def __init__(self) -> None:
        if sys.platform != "linux":
            raise _no_sandbox("it is not Linux")
        try:
            base = Path(tempfile.mkdtemp(prefix="heatlab-")).resolve()
            self._log = tempfile.TemporaryFile()  # noqa: SIM115
        except OSError as error:
            raise CourseError(f"Could not make a scratch folder: {error}.") from error
        self._control, theirs = socket.socketpair(type=socket.SOCK_SEQPACKET)
        with theirs:
            self._server = subprocess.Popen(
                launch.command("autograder.run.server", str(theirs.fileno()), str(base)),
                env=launch.environment(base),
                cwd=base,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=self._log,
                pass_fds=[theirs.fileno()],
                start_new_session=True,
            )
        self._base = base
        self._used = False

    @property
    def alive(self) -> bool:
        """Whether the server still runs."""
        return self._server.poll() is None

    def prepare(self, modules: Iterable[str]) -> None:
        """Have the server import ``modules`` while we do something else."""
        with contextlib.suppress(OSError):
            self._control.send(encode(Request(sorted(modules))))

    def start(self, job: Job, given_bytes: int) -> Process:
        """A confined process that waits for its opening message."""
        self._used = True
        disk_bytes = int(job.limits.disk_mb * MEGABYTE)
        request = Request(job.preload, job.hidden, job.limits.readable, disk_bytes, given_bytes)
        pairs = [socket.socketpair(), socket.socketpair()]
        pairs.append(socket.socketpair(type=socket.SOCK_SEQPACKET))
        channel, printed, leash = ours = [pair[0] for pair in pairs]
        message, listeners = b"", list[int]()
        with contextlib.suppress(OSError):
            with pairs[0][1], pairs[1][1], pairs[2][1]:
                socket.send_fds(self._control, [encode(request)], [p[1].fileno() for p in pairs])
            message, listeners, _, _ = socket.recv_fds(leash, LARGEST_MESSAGE, 1)
        greeting = decode(message, type=Greeting) if message else Greeting()
        if listeners:
            return _Forked(channel, printed, leash, greeting, listeners[0], job, given_bytes)
        for end in ours:
            end.close()
        if greeting.unavailable:
            raise _no_sandbox(greeting.error)
        raise self._failure(greeting.error)

    def close(self) -> None:
        """Stop the server and every process that it forked."""
        self._control.close()
        if not self._used:
            self._server.kill()  # it may still be importing
        self._server.wait()
        launch.remove_folder(self._base)

    def _failure(self, error: str) -> CourseError:
        logged = os.pread(self._log.fileno(), 1 << 20, 0).decode(errors="replace").strip()
        cause = error or logged.rpartition("\n")[2] or "the fork server has stopped"
        return CourseError(f"Could not start a process for a notebook: {cause}. Grade again.")


class _Forked(Process):
    def __init__(
        self,
        channel: socket.socket,
        printed: socket.socket,
        leash: socket.socket,
        greeting: Greeting,
        listener: int,
        job: Job,
        given_bytes: int,
    ) -> None:
        from autograder.run.sandbox.watch import Watch

        self.channel, self.printed, self._leash = channel, printed, leash
        self._pid = greeting.pid
        self._folder = Path(greeting.folder) if greeting.folder else None
        self._given_bytes = given_bytes
        self._watch = Watch(greeting.pid, listener, greeting.calls, job.limits)
        self._status: int | None = None

    def interrupt(self) -> None:
        self._signal(signal.SIGINT)

    def pause(self) -> None:
        self._signal(signal.SIGSTOP)

    def resume(self) -> None:
        self._signal(signal.SIGCONT)

    def _signal(self, number: int) -> None:
        with contextlib.suppress(ProcessLookupError):
            os.killpg(self._pid, number)

    def status(self, wait: float = 0) -> int | None:
        if self._status is None:
            self._leash.settimeout(wait)
            with contextlib.suppress(TimeoutError, BlockingIOError):
                message = self._leash.recv(LARGEST_MESSAGE)
                if not message:  # no fault of the student's, so it must not become a mark
                    raise CourseError("The fork server has stopped. Grade again.")
                self._status = decode(message, type=Greeting).status
        return self._status

    def close(self) -> None:
        self._signal(signal.SIGKILL)
        for end in (self.channel, self.printed, self._leash):
            end.close()
        os.close(self._watch.listener)

    def duties(self) -> dict[int, Callable[[], object]]:
        return {self._watch.listener: self._watch.answer, self._leash.fileno(): self.status}

    def breach(self) -> str:
        return self._watch.breach(self._folder, self._given_bytes)

    def used_network(self) -> bool:
        used, self._watch.used_network = self._watch.used_network, False
        return used

    def end_step(self) -> str:
        return self._watch.end_step()
