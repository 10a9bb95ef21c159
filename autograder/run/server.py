"""The fork server: it imports the libraries once, and forks a sandboxed process on request.

It never sees a notebook, a test or a key. Those go straight to the forked process, so nothing of
one student is in the memory that the next inherits.
"""

import contextlib
import gc
import os
import selectors
import signal
import socket
import sys
import tempfile
import traceback
from dataclasses import dataclass
from pathlib import Path
from typing import NoReturn

from msgspec.msgpack import decode, encode

from autograder.run.forked import LARGEST_MESSAGE, Greeting, Request
from autograder.run.kernel.managers import use_pipes
from autograder.run.kernel.serve import serve
from autograder.run.kernel.shell import make_shell
from autograder.run.launch import remove_folder
from autograder.run.libraries import preload
from autograder.run.sandbox import confine

_YOUNG_OBJECTS = 20_000  # between collections; at Python's 700, a figure causes dozens


@dataclass
class _Child:
    pid: int
    folder: Path
    leash: socket.socket
    """Carries the exit status. When the grader lets go of it, the child is killed."""
    exit_notice: int
    exited: bool = False
    released: bool = False


class Server:
    """Serves one grader, and ends with it."""

    def __init__(self, control: socket.socket, base: Path) -> None:
        self._control = control
        self._base = base
        self._shell = make_shell()
        use_pipes()
        preload(["numpy.random"])  # so that each child can seed it
        self._sandboxes: dict[tuple[tuple[str, ...], ...], confine.Sandbox] = {}
        self._children: dict[int, _Child] = {}
        self._events = selectors.PollSelector()
        self._events.register(control, selectors.EVENT_READ)

    def run(self) -> None:
        """Serve until the grader closes the control socket, or dies."""
        try:
            while True:
                key, _ = self._events.select()[0]
                if key.data is None:
                    self._take_request()
                elif key.fileobj is key.data.leash:
                    self._release(key.data)
                else:
                    self._report_exit(key.data)
        except (EOFError, ConnectionResetError):
            pass
        finally:
            for child in self._children.values():
                _kill(child.pid)
                os.waitpid(child.pid, 0)
            remove_folder(self._base)

    def _take_request(self) -> None:
        message, descriptors, _, _ = socket.recv_fds(self._control, LARGEST_MESSAGE, 3)
        if not message:
            raise EOFError
        request = decode(message, type=Request)
        preload(request.preload)
        gc.freeze()  # or each child's first collection would copy every page that it shares
        if not descriptors:
            return
        channel, printed, leash = (socket.socket(fileno=number) for number in descriptors)
        with channel, printed:
            try:
                self._fork(request, channel, printed, leash)
            except (confine.UnavailableError, OSError) as error:
                with leash, contextlib.suppress(OSError):
                    unavailable = isinstance(error, confine.UnavailableError)
                    leash.send(encode(Greeting(error=str(error), unavailable=unavailable)))

    def _fork(
        self, request: Request, channel: socket.socket, printed: socket.socket, leash: socket.socket
    ) -> None:
        key = (tuple(request.hidden), request.readable)
        if key not in self._sandboxes:
            self._sandboxes[key] = confine.Sandbox.around(self._base, request.hidden, key[1])
        folder = Path(tempfile.mkdtemp(dir=self._base))
        if (pid := os.fork()) == 0:
            try:
                os.dup2(printed.fileno(), 1)
                os.dup2(printed.fileno(), 2)
                for end in (printed, self._control, *(c.leash for c in self._children.values())):
                    end.close()
                for other in self._children.values():
                    os.close(other.exit_notice)
                self._be_child(self._sandboxes[key], request, folder, channel, leash)
            except BaseException:
                os.write(2, traceback.format_exc().encode(errors="replace"))
            finally:
                os._exit(1)
        child = self._children[pid] = _Child(pid, folder, leash, os.pidfd_open(pid))
        self._events.register(leash, selectors.EVENT_READ, child)
        self._events.register(child.exit_notice, selectors.EVENT_READ, child)

    def _be_child(
        self,
        sandbox: confine.Sandbox,
        request: Request,
        folder: Path,
        channel: socket.socket,
        leash: socket.socket,
    ) -> NoReturn:
        gc.set_threshold(_YOUNG_OBJECTS)
        gc.enable()
        confine.give_way()
        confine.reopen_files()
        mapped = confine.address_space() + 2 * request.given_bytes
        try:
            listener = sandbox.enter(folder, request.disk_bytes + request.given_bytes)
        except OSError as error:
            leash.send(encode(Greeting(error=str(error), unavailable=True)))
            raise
        on_disk = "" if sandbox.own_root else str(folder)
        greeting = Greeting(os.getpid(), on_disk, sandbox.filter.calls)
        socket.send_fds(leash, [encode(greeting)], [listener])
        os.close(listener)
        leash.close()
        channel.set_inheritable(False)
        incoming, outgoing = channel.makefile("rb"), channel.makefile("wb")
        serve(self._shell, incoming, outgoing, lambda most: confine.limit_resources(most, mapped))

    def _report_exit(self, child: _Child) -> None:
        self._events.unregister(child.exit_notice)
        child.exited = True
        # Left unreaped, the child keeps its id from going to a stranger while we may yet signal it.
        status = os.waitid(os.P_PID, child.pid, os.WEXITED | os.WNOWAIT)
        if status is not None:
            code = status.si_status if status.si_code == os.CLD_EXITED else -status.si_status
            with contextlib.suppress(OSError):
                child.leash.send(encode(Greeting(status=code)))
        self._tidy(child)

    def _release(self, child: _Child) -> None:
        self._events.unregister(child.leash)
        child.released = True
        _kill(child.pid)
        self._tidy(child)

    def _tidy(self, child: _Child) -> None:
        if child.exited and child.released:
            del self._children[child.pid]
            _kill(child.pid)
            os.waitpid(child.pid, 0)
            os.close(child.exit_notice)
            child.leash.close()
            remove_folder(child.folder)


def _kill(pid: int) -> None:
    for kill in (os.killpg, os.kill):
        with contextlib.suppress(ProcessLookupError):
            kill(pid, signal.SIGKILL)


if __name__ == "__main__":
    gc.disable()
    Server(socket.socket(fileno=int(sys.argv[1])), Path(sys.argv[2])).run()
    os._exit(0)
