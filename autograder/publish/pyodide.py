"""Pyodide's own distribution, at one pinned version, and copying it into a site."""

import hashlib
import http.client
import os
import tomllib
import urllib.request
from pathlib import Path
from typing import Any

from autograder.course.errors import CourseError
from autograder.course.files import write_atomically

PINNED: dict[str, Any] = tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))
LOCAL_COPY = "HEATLAB_PYODIDE"


def pinned_files() -> dict[str, dict[str, Any]]:
    """The hash and size of each file that the course needs, by the file's name."""
    return PINNED["core"] | {package["file"]: package for package in PINNED["packages"].values()}


def fetch_distribution(cache: Path) -> Path:
    """A folder in which every pinned file is whole: the user's own copy, or else ``cache``."""
    if named := os.environ.get(LOCAL_COPY):
        return _checked_copy(Path(named).expanduser())
    for name, pin in pinned_files().items():
        if not _is_whole(cache / name, pin):
            write_atomically(cache / name, _download(name, pin))
    return cache


def _is_whole(path: Path, pin: dict[str, Any]) -> bool:
    return path.is_file() and hashlib.sha256(path.read_bytes()).hexdigest() == pin["sha256"]


def _checked_copy(folder: Path) -> Path:
    for name, pin in pinned_files().items():
        if not _is_whole(folder / name, pin):
            fault = f"{name} there has another hash" if (folder / name).exists() else ""
            raise CourseError(
                f"{LOCAL_COPY} names {folder}, but {fault or f'there is no {name} in it'}. It must "
                f"be the unpacked distribution of Pyodide {PINNED['version']}. Correct it, or "
                "unset it to have the files downloaded."
            )
    return folder


def _download(name: str, pin: dict[str, Any]) -> bytes:
    url = PINNED["url"] + name
    advice = f"Try again, or set {LOCAL_COPY} to a copy of Pyodide {PINNED['version']}."
    try:
        with urllib.request.urlopen(url, timeout=60) as reply:
            data: bytes = reply.read(pin["size"] + 1)
    except (OSError, http.client.HTTPException) as error:
        cause = getattr(error, "reason", error)
        raise CourseError(f"Could not download {url}: {cause}. {advice}") from error
    if hashlib.sha256(data).hexdigest() != pin["sha256"]:
        raise CourseError(f"What came from {url} does not have the pinned hash. {advice}")
    return data
