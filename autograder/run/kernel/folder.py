"""The notebook's working folder: filling it, and finding what the code wrote there."""

import contextlib
import os
import sys
from pathlib import Path

MOST_FILES = 1000
_forgotten: list[object] = []


def fill(folder: Path, files: dict[str, bytes]) -> None:
    """Write ``files``, by relative path, into ``folder``."""
    for name, content in files.items():
        path = folder / name
        # A student's file may have the name of one of the assignment's folders, which come first.
        with contextlib.suppress(IsADirectoryError, NotADirectoryError, FileExistsError):
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)
            if content.startswith((b"#!", b"\x7fELF")):
                path.chmod(0o755)


def enter(links: dict[str, str]) -> Path:
    """Go so deep into the current folder that ``links``, such as ``../../data``, can be made."""
    depth = max((Path(name).parts.count("..") for name in links), default=0)
    folder = Path.cwd().joinpath(*["work"] * depth)
    folder.mkdir(parents=True, exist_ok=True)
    os.chdir(folder)
    for name, target in sorted(links.items()):
        link = Path(os.path.normpath(folder / name))
        # One readable folder may lie in another, whose link leads to it already.
        if not any(parent.is_symlink() for parent in link.parents if parent not in folder.parents):
            with contextlib.suppress(OSError):
                link.parent.mkdir(parents=True, exist_ok=True)
                link.symlink_to(target)
    return folder


def forget_modules(files: list[str]) -> None:
    """Forget the modules of the grader's own that would shadow the course's ``files``."""
    names = {name.removesuffix("/__init__.py").removesuffix(".py") for name in files}
    names = (names - sys.stdlib_module_names - {"heatlab"} | {"autograder"}) & sys.modules.keys()
    starts = tuple(f"{name}." for name in names)
    for name in (*names, *(name for name in sys.modules if name.startswith(starts))):
        _forgotten.append(sys.modules.pop(name))


def open_to_imports() -> None:
    """Put the current folder where a kernel has it: after the standard library."""
    places = (
        i for i, path in enumerate(sys.path) if path.endswith(("site-packages", "dist-packages"))
    )
    sys.path.insert(next(places, 0), "")


def written(folder: Path, given: dict[str, bytes], room: float) -> dict[str, bytes]:
    """The files in ``folder`` that differ from ``given``, as far as ``room`` bytes go."""
    files: dict[str, bytes] = {}
    for parent, _, names in os.walk(folder):
        for path in (Path(parent, name) for name in sorted(names)):
            with contextlib.suppress(OSError):
                if path.is_symlink() or not path.is_file() or path.stat().st_size > room:
                    continue
                name, content = path.relative_to(folder).as_posix(), path.read_bytes()
                if given.get(name) != content and name.isprintable():
                    files[name] = content
                    room -= len(content)
            if len(files) == MOST_FILES:
                return files
    return files
