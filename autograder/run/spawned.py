"""A new Python for each notebook, with no sandbox: the way that works on any system."""

import contextlib
import os
import signal
import socket
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from pathlib import Path

import psutil

from autograder.data.job import Job
from autograder.run import launch
from autograder.run.libraries import SAMPLING
from autograder.run.process import Process


class Spawned(Process):
    """Talks over pipes, which threads relay to sockets, since Windows cannot wait on a pipe."""

    def __init__(self, job: Job, abandoned: Callable[[], bool] = lambda: False) -> None:
        self._abandoned = abandoned
        self._folder = Path(tempfile.mkdtemp(prefix="heatlab-"))
        (self._folder / "work").mkdir()
        self._child = child = subprocess.Popen(
            launch.command(__name__, *{SAMPLING} & set(job.preload)),
            env=launch.environment(self._folder),
            cwd=self._folder / "work",
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            start_new_session=True,
        )
        self.channel, channel = socket.socketpair()
        self.printed, printed = socket.socketpair()
        steps, replies, text = child.stdin, child.stdout, child.stderr
        assert steps and replies and text  # noqa: PT018

        def forward(data: bytes) -> None:
            steps.write(data)
            steps.flush()

        _relay(channel.recv, forward, steps.close, channel.close)
        _relay(lambda size: os.read(replies.fileno(), size), channel.sendall, replies.close)
        _relay(lambda n: os.read(text.fileno(), n), printed.sendall, text.close, printed.close)

    def interrupt(self) -> None:
        """Ask the running cell to stop. On Windows it cannot be asked, and will be killed."""
        if sys.platform != "win32":
            self._child.send_signal(signal.SIGINT)

    def status(self, wait: float = 0) -> int | None:
        """The exit status, if the process ends within ``wait`` seconds."""
        with contextlib.suppress(subprocess.TimeoutExpired):
            return self._child.wait(wait)
        return None

    def breach(self) -> str:
        """Stop at once if nobody waits for the result any more."""
        return "was abandoned" if self._abandoned() else ""

    def close(self) -> None:
        """End the process and those that it started, and remove its folder."""
        with contextlib.suppress(psutil.Error, OSError):
            if sys.platform != "win32":
                os.killpg(self._child.pid, signal.SIGKILL)
            elif self._child.poll() is None:
                for descendant in psutil.Process(self._child.pid).children(recursive=True):
                    descendant.kill()
        self._child.kill()
        self._child.wait()
        self.channel.close()
        self.printed.close()
        launch.remove_folder(self._folder)


def _relay(
    read: Callable[[int], bytes], write: Callable[[bytes], None], *closers: Callable[[], None]
) -> None:
    def copy() -> None:
        with contextlib.suppress(OSError):
            while data := read(1 << 16):
                write(data)
        for close in closers:
            with contextlib.suppress(OSError):
                close()

    threading.Thread(target=copy, daemon=True).start()


def _end_with(grader: psutil.Process) -> None:
    while grader.is_running() and grader.status() != psutil.STATUS_ZOMBIE:
        time.sleep(1)


def _main() -> None:
    incoming, outgoing = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    grader = psutil.Process(os.getppid())

    def follow() -> None:
        try:
            _end_with(grader)
        finally:
            os._exit(1)

    threading.Thread(target=follow, daemon=True).start()

    from autograder.run.kernel.serve import serve
    from autograder.run.kernel.shell import make_shell

    shell = make_shell()
    for module in sys.argv[1:]:
        __import__(module)
    serve(shell, incoming, outgoing, lambda limits: None)


if __name__ == "__main__":
    _main()
