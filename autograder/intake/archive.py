"""Listing the files of a zip or a folder, within limits and without unpacking anything."""

import io
import os
import re
import stat
import unicodedata
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path, PurePosixPath

from autograder.course.errors import CourseError
from autograder.course.roster.names import printable
from autograder.course.settings import CollectSettings

MB = 1_000_000

_LITTER = re.compile(
    r"__MACOSX|\.DS_Store|\._.*|Thumbs\.db|desktop\.ini|\.ipynb_checkpoints|__pycache__|.*\.pyc"
    r"|~\$.*|\.~.*|\.git|\.venv|\.Trash.*|\.virtual_documents|.*:Zone\.Identifier",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class File:
    """One file, not yet read."""

    path: PurePosixPath
    size: int
    read: Callable[[], bytes]


@dataclass
class Listing:
    """The files that may be used, and a sentence on each that may not."""

    files: list[File] = field(default_factory=list)
    refused: list[str] = field(default_factory=list)
    is_one_file: bool = False


@contextmanager
def open_download(path: Path, limits: CollectSettings) -> Iterator[Listing]:
    """The files of a zip or folder, or one file alone, readable inside the ``with`` block."""
    if path.is_dir():
        yield _within(_list_folder(path, limits), path.name, limits)
        return
    try:
        stream = path.open("rb")
    except OSError as error:
        raise CourseError(f"Could not read {path}: {error.strerror}.") from error
    with stream:
        if path.suffix.lower() == ".zip" or stream.read(2) == b"PK":
            listing = list_zip(stream, path.name, limits.max_files)
        else:
            size, read = path.stat().st_size, partial(_read_file, path)
            listing = Listing([File(PurePosixPath(_tidy(path.name)), size, read)], is_one_file=True)
        yield _within(listing, path.name, limits)


def list_zip(stream: io.BufferedIOBase, name: str, max_files: int) -> Listing:
    """The files of the zip ``name``."""
    try:
        archive = zipfile.ZipFile(stream)
    except (zipfile.BadZipFile, OSError, ValueError, NotImplementedError) as error:
        raise CourseError(f"{name} is not a zip file, or is cut off.") from error
    if len(archive.infolist()) > max_files:
        raise _too_many(name, max_files)
    listing = Listing()
    for member in archive.infolist():
        text = _member_name(member)
        parts = [part for part in text.split("/") if part not in ("", ".")]
        if text.endswith("/") or not parts or any(map(_LITTER.fullmatch, parts)):
            continue
        if text.startswith("/") or re.match(r"[A-Za-z]:", text) or ".." in parts:
            cause = "its path leads out of the folder"
        elif stat.S_ISLNK(member.external_attr >> 16):
            cause = "it is a link"
        elif member.flag_bits & 1:
            cause = "it needs a password"
        elif member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            # Only these two can be unpacked with a bound on the memory that they take.
            cause = "it is compressed by an unusual method"
        else:
            read = partial(_read_member, archive, member)
            listing.files.append(File(PurePosixPath(*parts), member.file_size, read))
            continue
        listing.refused.append(f"Refused {text} in {name}: {cause}.")
    return listing


def _member_name(member: zipfile.ZipInfo) -> str:
    name = member.filename
    if not member.flag_bits & 0x800:
        try:  # Canvas and macOS write UTF-8 without saying so
            name = name.encode("cp437").decode("utf-8")
        except UnicodeError:
            name = member.filename
    return _tidy(name).replace("\\", "/")


def _tidy(name: str) -> str:
    return unicodedata.normalize("NFC", printable(name))


def _read_member(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    try:
        with archive.open(member) as stream:
            return stream.read(member.file_size)
    except (zipfile.BadZipFile, zlib.error, OSError, EOFError, ValueError, RuntimeError) as error:
        raise CourseError(f"{_member_name(member)} is damaged: {error}.") from error


def _list_folder(root: Path, limits: CollectSettings) -> Listing:
    listing = Listing()

    def unreadable(error: OSError) -> None:
        listing.refused.append(f"Could not read {error.filename}: {error.strerror}.")

    for parent, folders, files in os.walk(root, onerror=unreadable):
        folders[:] = sorted(name for name in folders if not _LITTER.fullmatch(name))
        for name in [*folders, *sorted(name for name in files if not _LITTER.fullmatch(name))]:
            path = Path(parent, name)
            inside = PurePosixPath(_tidy(path.relative_to(root).as_posix()))
            status = path.lstat()
            if stat.S_ISREG(status.st_mode):
                listing.files.append(File(inside, status.st_size, partial(_read_file, path)))
            elif not stat.S_ISDIR(status.st_mode):
                listing.refused.append(f"Refused {inside}: it is a link, or no ordinary file.")
        if len(listing.files) > limits.max_files:
            raise _too_many(root.name, limits.max_files)
    return listing


def _read_file(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise CourseError(f"Could not read {path}: {error.strerror}.") from error


def _within(listing: Listing, name: str, limits: CollectSettings) -> Listing:
    size = sum(file.size for file in listing.files) / MB
    if size > limits.max_download_mb:
        raise CourseError(
            f"Refused {name}: it unpacks to {size:,.0f} MB, and the limit is "
            f"{limits.max_download_mb:g} MB (max_download_mb under [collect] in heatlab.toml)."
        )
    if not listing.files:
        raise CourseError(" ".join([f"{name} holds no submissions.", *listing.refused[:5]]))
    return listing


def _too_many(name: str, limit: int) -> CourseError:
    return CourseError(
        f"Refused {name}: it holds over {limit:,} files (max_files under [collect] in "
        "heatlab.toml)."
    )
