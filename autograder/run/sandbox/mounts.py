"""A root folder of the process's own, in which nothing exists but the view and a scratch disk."""

import os
import struct
from pathlib import Path

from autograder.run.sandbox.libc import call
from autograder.run.sandbox.view import View, own_statistics

SCRATCH = Path("/scratch")
PRIVATE = (Path("/dev/shm"), Path("/tmp"), Path("/var/tmp"))
"""Usual places to write. Each is a folder of the scratch disk, unless it is readable as a whole."""

_NEW_MOUNTS, _NEW_USERS = 0x20000, 0x10000000
_NO_SETUID, _NO_DEVICES, _BIND, _RECURSIVE, _PRIVATE = 0x2, 0x4, 0x1000, 0x4000, 0x40000
_MOUNT_SETATTR, _AT_FDCWD, _AT_RECURSIVE = 442, -100, 0x8000
_READ_ONLY = struct.pack("4Q", 1, 0, 0, 0)
# A fork waits for the grader's leave. dash gives up if a child ends meanwhile, so its pipelines
# would fail now and then. bash does not, and with this option its echo is like dash's.
_STEADY_SHELL = '#!/bin/bash\nexec -a sh /bin/bash -O xpg_echo "$@"\n'

Plan = list[tuple[str, str, str]]


def plan_root(view: View) -> Plan:
    """The steps that build the root, as (action, path, a link's target or a text)."""
    steps: Plan = []
    for path in sorted({*view.shown, *view.hidden}):
        inside = path != path.parent and view.shows(path.parent)
        kind = "folder" if path.is_dir() else "file"
        if view.shows(path) != inside:
            steps.append((f"hide {kind}" if inside else f"show {kind}", str(path), ""))
    links = view.links.items()
    steps += [("link", str(path), to) for path, to in links if not view.shows(path.parent)]
    shell = Path("/bin/sh").resolve()
    if shell.name == "dash" and view.shows(shell) and Path("/bin/bash").exists():
        steps.append(("script", str(shell), _STEADY_SHELL))
    return steps


def enter_root(plan: Plan, private: list[Path], mount_point: Path, disk_bytes: int) -> None:
    """Build the root on the empty folder ``mount_point`` and move into it. Only we see it."""
    _unshare()
    call("mount", None, "/", None, _RECURSIVE | _PRIVATE, None)
    root = str(mount_point)
    _mount_memory(root, "mode=755")
    for action, path, link in plan:
        if action == "script":
            script = Path(root, ".sh")
            script.write_text(link)
            script.chmod(0o755)
            call("mount", script, root + path, None, _BIND, None)
        else:
            _apply(action, path, Path(root + path), link)
    Path(root, "proc").mkdir(exist_ok=True)
    if not os.path.lexists(f"{root}/proc/self"):
        Path(root, "proc/self").symlink_to(str(os.getpid()))
        for path in own_statistics():
            _apply("show file", path, Path(root + path), "")
    scratch, places = Path(f"{root}{SCRATCH}"), [Path(f"{root}{path}") for path in private]
    for folder in (scratch, *places):
        folder.mkdir(parents=True, exist_ok=True)
    call("syscall", _MOUNT_SETATTR, _AT_FDCWD, root, _AT_RECURSIVE, _READ_ONLY, len(_READ_ONLY))
    _mount_memory(scratch, f"mode=700,size={disk_bytes},nr_inodes={1000 + disk_bytes // 2048}")
    for number, place in enumerate(places):
        _cover(place, scratch / f"private-{number}")
    os.chroot(root)
    os.chdir(SCRATCH)


def _cover(place: Path, folder: Path) -> None:
    """Put the writable ``folder`` at ``place``. What is shown below stays, and stays read-only."""
    folder.mkdir()
    for shown in place.iterdir():
        link = str(shown.readlink()) if shown.is_symlink() else ""
        action = "link" if link else "show folder" if shown.is_dir() else "show file"
        _apply(action, str(shown), folder / shown.name, link)
    call("mount", folder, place, None, _BIND | _RECURSIVE, None)


def _unshare() -> None:
    user, group = os.geteuid(), os.getegid()
    try:
        call("unshare", _NEW_MOUNTS)
    except PermissionError:
        call("unshare", _NEW_USERS | _NEW_MOUNTS)
        Path("/proc/self/setgroups").write_text("deny")
        Path("/proc/self/uid_map").write_text(f"{user} {user} 1")
        Path("/proc/self/gid_map").write_text(f"{group} {group} 1")


def _mount_memory(place: str | Path, options: str) -> None:
    call("mount", "tmpfs", place, "tmpfs", _NO_SETUID | _NO_DEVICES, options)


def _apply(action: str, path: str, place: Path, link: str) -> None:
    if action == "hide folder":
        _mount_memory(place, "mode=755")
    elif action == "hide file":
        call("mount", os.devnull, place, None, _BIND, None)
    elif action == "link":
        place.parent.mkdir(parents=True, exist_ok=True)
        place.symlink_to(link)
    else:
        (place if action == "show folder" else place.parent).mkdir(parents=True, exist_ok=True)
        if action == "show file":
            place.touch()
        call("mount", path, place, None, _BIND | _RECURSIVE, None)
