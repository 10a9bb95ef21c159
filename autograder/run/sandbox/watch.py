"""The limits that the grader enforces from outside: those on all of a student's processes."""

import contextlib
import errno
import fcntl
import os
import select
import signal
import struct
from pathlib import Path

import psutil

from autograder.course.limits import MEGABYTE, Limits

_RECEIVE, _SEND, _CONTINUE = 0xC0502100, 0xC0182101, 1
_REQUEST = struct.Struct("QIIiIQ6Q")
_RESPONSE = struct.Struct("QqiI")
_MOST_REFUSALS = 50
_MOST_FILES = 20_000


class Watch:
    """Watches one process group, which the filter lets nobody leave."""

    def __init__(self, leader: int, listener: int, calls: dict[int, str], limits: Limits) -> None:
        self.listener = listener
        self.used_network = False
        self._leader = leader
        self._calls = calls
        self._limits = limits
        self._tasks = 1  # no fewer than there are
        self._refusals = 0
        self._forked = False
        self._memory = psutil.Process(leader).memory_info().rss + limits.memory_mb * MEGABYTE
        self._too_many = f"started more than {limits.processes} processes or threads"

    def answer(self) -> None:
        """Grant or refuse one request to fork, to send a signal or to open a socket."""
        ready = select.poll()
        ready.register(self.listener, select.POLLIN)
        if not any(events & select.POLLIN for _, events in ready.poll(0)):
            return
        request = bytearray(_REQUEST.size)
        with contextlib.suppress(FileNotFoundError):  # the caller has died since it asked
            fcntl.ioctl(self.listener, _RECEIVE, request)
            identity, _, _, number, _, _, first, *_ = _REQUEST.unpack(request)
            error = self._decide(self._calls.get(number, ""), first)
            response = _RESPONSE.pack(identity, 0, -error, 0 if error else _CONTINUE)
            fcntl.ioctl(self.listener, _SEND, response)

    def breach(self, folder: Path | None, given_bytes: int) -> str:
        """The limit for which the code must be stopped now, if any."""
        if self._refusals > _MOST_REFUSALS:
            return self._too_many
        if self._forked and sum(map(_memory, self._members())) > self._memory:
            return self._limits.memory_words
        if folder is not None:
            used = _disk_use(folder, self._members() if self._forked else [self._leader])
            if used > given_bytes + self._limits.disk_mb * MEGABYTE:
                return self._limits.disk_words
        return ""

    def end_step(self) -> str:
        """If the step used up its processes, free them for later steps, and say so."""
        if not self._refusals:
            return ""
        self._refusals = 0
        for pid in self._members():
            if pid != self._leader:
                with contextlib.suppress(ProcessLookupError):
                    os.kill(pid, signal.SIGKILL)
        return self._too_many

    def _decide(self, call: str, argument: int) -> int:
        """The error to refuse ``call`` with, or 0 to grant it."""
        if call in ("fork", "vfork", "clone"):
            return self._fork()
        if call in ("kill", "tgkill"):
            return self._signal(argument)
        self.used_network = True
        return errno.EACCES

    def _fork(self) -> int:
        self._forked = True
        if self._tasks >= self._limits.processes and self._refusals <= _MOST_REFUSALS:
            self._tasks = sum(map(_threads, self._members()))
        if self._tasks >= self._limits.processes:
            self._refusals += 1
            return errno.EAGAIN
        self._tasks += 1
        return 0

    def _signal(self, argument: int) -> int:
        (target,) = struct.unpack("i", struct.pack("I", argument & 0xFFFFFFFF))
        own = target in (0, -self._leader) or (target > 0 and self._is_member(target))
        return 0 if own else errno.EPERM

    def _members(self) -> list[int]:
        return [pid for pid in psutil.pids() if self._is_member(pid)]

    def _is_member(self, pid: int) -> bool:
        try:
            return os.getpgid(pid) == self._leader
        except OSError:
            return False


def _threads(pid: int) -> int:
    try:
        return max(1, psutil.Process(pid).num_threads())
    except psutil.Error:
        return 0


def _memory(pid: int) -> int:
    """The process's fair share of the memory that it uses."""
    with contextlib.suppress(psutil.Error):
        process = psutil.Process(pid)
        with contextlib.suppress(psutil.AccessDenied):
            return process.memory_full_info().pss
        return process.memory_info().rss
    return 0


def _disk_use(folder: Path, pids: list[int]) -> float:
    """Bytes in ``folder``, and in files that are deleted but still open."""
    sizes: dict[int, int] = {}
    pending = [str(folder)]
    try:
        while pending and len(sizes) <= _MOST_FILES:
            with contextlib.suppress(FileNotFoundError), os.scandir(pending.pop()) as entries:
                for entry in entries:
                    sizes[entry.inode()] = entry.stat(follow_symlinks=False).st_size
                    if entry.is_dir(follow_symlinks=False):
                        pending.append(entry.path)
    except OSError:  # a folder made unreadable or too deep could hold anything
        return float("inf")
    for pid in pids:
        with contextlib.suppress(OSError):
            for descriptor in Path(f"/proc/{pid}/fd").iterdir():
                if (status := descriptor.stat()).st_nlink == 0:
                    sizes[status.st_ino] = status.st_size
    return sum(sizes.values()) if len(sizes) <= _MOST_FILES else float("inf")
