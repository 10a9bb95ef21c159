"""Putting a freshly forked process into the sandbox."""

import contextlib
import os
import resource
import signal
import struct
import sys
import tempfile
from pathlib import Path

import landlockpy
from landlockpy import AccessFS, Ruleset, Scope

from autograder.course.limits import MEGABYTE, Limits
from autograder.run.sandbox import mounts
from autograder.run.sandbox.libc import call
from autograder.run.sandbox.syscalls import Filter
from autograder.run.sandbox.view import View, find_view, own_statistics

_READ_FILE = AccessFS.READ_FILE | AccessFS.EXECUTE
_READ_FOLDER = _READ_FILE | AccessFS.READ_DIR
_SPECIAL = AccessFS.MAKE_CHAR | AccessFS.MAKE_BLOCK | AccessFS.MAKE_SOCK | AccessFS.IOCTL_DEV
_GOVERNS_TRUNCATION, _SCOPES_SIGNALS = 3, 6  # versions of Landlock
_SET_DEATH_SIGNAL, _SET_NO_NEW_PRIVILEGES = 1, 38
_OPEN_FILES = 256


class UnavailableError(Exception):
    """This system cannot contain a process."""


class Sandbox:
    """What this system offers, found out once by the fork server."""

    def __init__(self, base: Path, view: View) -> None:
        self._landlock = landlockpy.abi_version() if landlockpy.supported() else 0
        self._plan = mounts.plan_root(view)
        self._private = [path for path in mounts.PRIVATE if not view.shows(path)]
        self.own_root = self._can_mount(base)
        if not self.own_root and self._landlock < _GOVERNS_TRUNCATION:
            raise UnavailableError("it has neither user namespaces nor Landlock of Linux 6.2")
        try:
            scoped = self._landlock >= _SCOPES_SIGNALS
            self.filter = Filter(own_root=self.own_root, signals_scoped=scoped)
        except (ImportError, RuntimeError, OSError) as error:
            raise UnavailableError(f"libseccomp cannot be used ({error})") from error
        # In a root of our own, what is hidden is covered already.
        trees = filter(view.shows, view.shown) if self.own_root else view.whole_trees()
        self._rules = [(str(p), _READ_FOLDER if p.is_dir() else _READ_FILE) for p in trees]
        # Python finds a package by listing the folder that holds it.
        searched = (Path(path).resolve() for path in sys.path)
        self._rules += [
            (str(p), AccessFS.READ_DIR) for p in searched if view.shows(p) and p.is_dir()
        ]
        self._rules.append((os.devnull, AccessFS.WRITE_FILE | AccessFS.TRUNCATE))

    @classmethod
    def around(cls, base: Path, hidden: list[str], readable: tuple[str, ...]) -> "Sandbox":
        """A sandbox whose scratch folders are made in ``base``."""
        return cls(base, find_view([*hidden, str(base)], readable))

    def enter(self, folder: Path, disk_bytes: int) -> int:
        """Confine this process to the empty ``folder``. Returns the filter's listener."""
        os.setsid()
        writable = [folder]
        if self.own_root:
            mounts.enter_root(self._plan, self._private, folder, disk_bytes)
            folder = mounts.SCRATCH
            writable = [folder, *self._private]
        settle_in(folder)
        if self._landlock:
            self._restrict_files(writable)
        call("prctl", _SET_NO_NEW_PRIVILEGES, 1, 0, 0, 0)
        call("capset", struct.pack("Ii", 0x20080522, 0), bytes(24))
        call("prctl", _SET_DEATH_SIGNAL, signal.SIGKILL, 0, 0, 0)
        return self.filter.load()

    def _restrict_files(self, writable: list[Path]) -> None:
        with Ruleset(scoped=Scope.SIGNAL | Scope.ABSTRACT_UNIX_SOCKET) as rules:
            for path, access in (*self._rules, *((p, _READ_FILE) for p in own_statistics())):
                with contextlib.suppress(FileNotFoundError, PermissionError):
                    rules.allow_path(path, access)
            for folder in writable:
                rules.allow_path(folder, rules.handled_fs & ~_SPECIAL)
            rules.restrict()

    def _can_mount(self, base: Path) -> bool:
        with tempfile.TemporaryDirectory(dir=base) as folder:
            if (pid := os.fork()) == 0:
                try:
                    mounts.enter_root(self._plan, self._private, Path(folder), MEGABYTE)
                    os._exit(0)
                finally:
                    os._exit(1)
            return os.waitpid(pid, 0)[1] == 0


def settle_in(folder: Path) -> None:
    """Make a working folder and a home in ``folder``, and use them."""
    home, work = folder / "home", folder / "work"
    home.mkdir()
    work.mkdir()
    os.chdir(work)
    for name in ("HOME", "TMPDIR", "MPLCONFIGDIR", "IPYTHONDIR"):
        os.environ[name] = str(home)
    tempfile.tempdir = None


def give_way() -> None:
    """Be the first to go if the machine itself runs out of memory."""
    with contextlib.suppress(OSError):
        Path("/proc/self/oom_score_adj").write_text("1000")


def reopen_files() -> None:
    """Stop sharing a position in the files that libraries hold open, such as fonts."""
    for path in list(Path("/proc/self/fd").iterdir()):
        if path.is_file():
            inherited, own = int(path.name), os.open(path, os.O_RDONLY)
            os.lseek(own, os.lseek(inherited, 0, os.SEEK_CUR), os.SEEK_SET)
            os.dup2(own, inherited, inheritable=False)
            os.close(own)


def address_space() -> int:
    """The bytes that this process has mapped."""
    return int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()


def limit_resources(limits: Limits, mapped: int) -> None:
    """Set limits that this process, which has ``mapped`` bytes so far, cannot raise again."""
    for kind, value in (
        (resource.RLIMIT_AS, mapped + int(limits.memory_mb * MEGABYTE)),
        (resource.RLIMIT_FSIZE, int(limits.file_mb * MEGABYTE)),
        (resource.RLIMIT_NOFILE, _OPEN_FILES),
        (resource.RLIMIT_CORE, 0),
    ):
        ceiling = resource.getrlimit(kind)[1]
        lowest = value if ceiling == resource.RLIM_INFINITY else min(value, ceiling)
        resource.setrlimit(kind, (lowest, lowest))
