"""Which files a student's code may read: the Python installation and the system's libraries."""

import glob
import os
import site
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import autograder
import heatlab

_SYSTEM = (
    *("/bin", "/lib*", "/usr/bin", "/usr/lib*", "/usr/share", "/usr/include"),
    *("/usr/local/lib*", "/usr/local/share/fonts", "/nix/store"),
    *("/etc/ld.so.cache", "/etc/localtime", "/etc/fonts", "/etc/alternatives", "/etc/mime.types"),
    *("/proc/cpuinfo", "/proc/meminfo", "/proc/stat", "/sys/devices/system/cpu/online"),
    *("/dev/urandom", "/dev/random", "/dev/zero", os.devnull),
)
_INSTALLATION = ("bin", "lib", "lib64", "share", "pyvenv.cfg")


@dataclass(frozen=True)
class View:
    """Real paths. Of those that hold a file, the longest decides whether it can be read."""

    shown: tuple[Path, ...]
    hidden: tuple[Path, ...]
    links: dict[Path, str]
    """The symbolic links on the way to what is shown."""

    def shows(self, path: Path) -> bool:
        """Whether ``path`` may be read."""
        for place in (path, *path.parents):
            if place in self.hidden or place in self.shown:
                return place not in self.hidden
        return False

    def whole_trees(self) -> Iterator[Path]:
        """What is shown, as files and folders with nothing hidden inside."""
        pending = [path for path in self.shown if self.shows(path)]
        above_hidden = {parent for path in self.hidden for parent in path.parents}
        while pending:
            path = pending.pop()
            if path in above_hidden:
                pending += [p for p in path.iterdir() if not (p in self.hidden or p.is_symlink())]
            else:
                yield path


def find_view(hidden: list[str], readable: tuple[str, ...]) -> View:
    """The view of this installation, without ``hidden`` and with ``readable``."""
    packages = [*site.getsitepackages(), site.getusersitepackages()]
    packages += [path for path in sys.path if Path(path).name in ("site-packages", "dist-packages")]
    prefixes = {sys.prefix, sys.base_prefix, sys.exec_prefix, sys.base_exec_prefix}
    wanted = [
        *(Path(path) for pattern in _SYSTEM for path in glob.glob(pattern)),  # noqa: PTH207
        *(Path(prefix, part) for prefix in prefixes for part in _INSTALLATION),
        *map(Path, (*packages, *heatlab.__path__, sys.executable, *readable)),
    ]
    wanted = [path for path in wanted if os.access(path, os.R_OK)]
    # An installed copy of the autograder holds the keys of the assignments that it ships.
    secret = [*hidden, *autograder.__path__, *(f"{path}/autograder" for path in packages)]
    links: dict[Path, str] = {}
    for path in wanted:
        _trace_links(path, links)
    return View(
        tuple(sorted({path.resolve() for path in wanted})),
        tuple(sorted({Path(path).resolve() for path in secret if os.access(path, os.F_OK)})),
        links,
    )


def own_statistics() -> list[str]:
    """The files from which ``psutil`` reads this process's memory and time."""
    return [f"/proc/{os.getpid()}/{name}" for name in ("stat", "statm", "status")]


def _trace_links(path: Path, links: dict[Path, str]) -> None:
    reached = Path("/")
    for part in path.parts[1:]:
        step = reached / part
        if step.is_symlink() and step not in links:
            links[step] = str(step.readlink())
            _trace_links(reached / links[step], links)
        reached = step.resolve()
