"""All that Python needs in a reader's browser, and the list by which the page finds and checks it.

Compiled libraries come from Pyodide's distribution. Those in pure Python are packed from the ones
that are installed here, so the site needs no package index, and readers get the versions with which
the book was built.
"""

import hashlib
import importlib.metadata
import json
import shutil
import zipfile
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from autograder.course.errors import CourseError
from autograder.course.wheels import LIBRARIES, WHEEL_NAME
from autograder.publish.pyodide import PINNED, pinned_files

FOLDER = "_static/python"
BOOK_CODE = f"{FOLDER}/book.zip"

_SHELL = ("ipython", "markdown-it-py", "mdit-py-plugins")
_LEFT_OUT = {"jedi"}  # 5 MB, and IPython completes names without it
_BROWSER = {
    "sys_platform": "emscripten",
    "platform_system": "Emscripten",
    "python_version": PINNED["info"]["python"].rpartition(".")[0],
    "python_full_version": PINNED["info"]["python"],
    "extra": "",
}

Entry = dict[str, Any]


def write_book_code(book: Path, site: Path) -> None:
    """Pack the book's helpers with the code that runs a page's cells."""
    folders = {"booktools": book / "booktools", "heatlab_page": Path(__file__).with_name("page")}
    files = {
        f"{name}/{path.relative_to(folder).as_posix()}": path
        for name, folder in folders.items()
        for path in folder.rglob("*.py")
    }
    _pack(site / BOOK_CODE, files)


def write_runtime(site: Path, distribution: Path | None, kernel: Iterable[Path] = ()) -> None:
    """Write the libraries and their list, runtime.json.

    The site carries Pyodide if ``distribution`` is a copy. ``kernel`` are JupyterLite's wheels.
    """
    folder, home = site / FOLDER, PINNED["url"]
    if distribution:
        home = "pyodide/"
        (folder / home).mkdir(parents=True, exist_ok=True)
        for name in pinned_files():
            shutil.copyfile(distribution / name, folder / home / name)
    packages = {
        name: {**pin, "url": home + pin["file"]} for name, pin in PINNED["packages"].items()
    }
    wanted = [*_SHELL, *LIBRARIES, "comm"]
    while wanted:
        if (name := wanted.pop()) not in packages:
            packages[name] = _installed(name, folder)
            wanted += packages[name]["depends"]
    for wheel in kernel:
        copy = Path(shutil.copyfile(wheel, folder / wheel.name))
        packages[wheel.name.partition("-")[0]] = _entry(copy, wheel.name, [])
    # `depends` says only what to download ahead. Anything else comes when it is imported.
    packages["heatlab"] = _entry(site / WHEEL_NAME, f"../../{WHEEL_NAME}", ["numpy", "scipy"])
    packages["book"] = _entry(site / BOOK_CODE, Path(BOOK_CODE).name, [])
    listing = {
        "info": PINNED["info"],
        "core": {name: {**pin, "url": home + name} for name, pin in PINNED["core"].items()},
        "packages": packages,
    }
    (folder / "runtime.json").write_text(json.dumps(listing), "utf-8")


def _installed(name: str, folder: Path) -> Entry:
    """Pack an installed library, less any compiled speed-up, which Pyodide could not load."""
    library = importlib.metadata.distribution(name)
    if not library.files:
        raise CourseError(
            f"{name} was installed with no list of its files, so it cannot be packed for readers. "
            f"Run `python -m pip install --ignore-installed {name}`."
        )
    files = {
        file.as_posix(): Path(str(file.locate()))
        for file in library.files
        if file.parts[0] != ".."
        and file.suffix not in (".pyc", ".pyi", ".so", ".pyd")
        and file.name not in ("RECORD", "direct_url.json")
        and Path(str(file.locate())).is_file()
    }
    archive = folder / f"{name}-{library.version}.zip"
    _pack(archive, files)
    needs = {
        canonicalize_name(need.name)
        for need in map(Requirement, library.requires or ())
        if need.marker is None or need.marker.evaluate(_BROWSER)
    }
    return _entry(archive, archive.name, sorted(needs - _LEFT_OUT))


def _pack(path: Path, files: dict[str, Path]) -> None:
    """The same files give the same bytes, so a reader's copy outlasts a new build."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with zipfile.ZipFile(path, "w") as archive:
        for member, file in sorted(files.items()):
            archive.writestr(zipfile.ZipInfo(member), file.read_bytes(), zipfile.ZIP_DEFLATED)


def _entry(path: Path, url: str, depends: list[str]) -> Entry:
    digest = hashlib.sha256(path.read_bytes()).hexdigest()
    with zipfile.ZipFile(path) as archive:
        modules = [member for member in archive.namelist() if member.endswith(".py")]
    return {
        "url": f"{url}?v={digest[:12]}",  # past a stale copy in the browser's own cache
        "sha256": digest,
        "size": path.stat().st_size,
        "imports": sorted({member.split("/")[0].removesuffix(".py") for member in modules}),
        "depends": depends,
    }
