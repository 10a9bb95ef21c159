"""The files that the package gives a course, and how an unedited copy of one is known."""

import codecs
import hashlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from autograder.authoring.workflow import WORKFLOW, workflow
from autograder.course import stored
from autograder.course.errors import CourseError

FILE_NAME = ".heatlab-shipped.json"
FIRST_RELEASE = Path(__file__).with_name("first_release.json")
"""The first release left no digests in a course, so the package has them. They never change."""


@dataclass
class _Digests:
    files: dict[str, str] = field(default_factory=dict)


def package_files() -> dict[str, bytes]:
    """The book, the assignments and the workflow, by their paths in a course."""
    package = Path(__file__).parent.parent
    starter = package / "starter" if (package / "starter").is_dir() else package.parent
    return read_files(starter, "book", "assignments") | {WORKFLOW: workflow()}


def read_files(root: Path, *folders: str) -> dict[str, bytes]:
    """The files in ``folders`` by their paths from ``root``, without hidden and built ones."""
    try:
        paths = (path for folder in folders for path in _walk(root / folder))
        return {path.relative_to(root).as_posix(): path.read_bytes() for path in paths}
    except OSError as error:
        raise CourseError(f"Could not read {error.filename}: {error.strerror}.") from error


def digest(content: bytes) -> str:
    """A fingerprint that stays the same when git or an editor changes only the line endings."""
    text = content.removeprefix(codecs.BOM_UTF8).replace(b"\r\n", b"\n")
    return hashlib.sha256(text).hexdigest()[:32]


def load_digests(root: Path) -> dict[str, str]:
    """By path, the digest of the package's version that the course at ``root`` last took."""
    path = root / FILE_NAME if (root / FILE_NAME).exists() else FIRST_RELEASE
    cure = "Restore it. If you delete it, files that are not today's may count as edited."
    return stored.load(path, _Digests, cure).files


def save_digests(root: Path, digests: dict[str, str]) -> None:
    """Replace them."""
    stored.save(root / FILE_NAME, _Digests(dict(sorted(digests.items()))), indent=1)


def _walk(path: Path) -> Iterator[Path]:
    if path.is_file():
        yield path
    elif path.is_dir():
        for inner in sorted(path.iterdir()):
            built = inner.name in ("_build", "__pycache__") or inner.suffix == ".pyc"
            if not (built or inner.name.startswith(".")):
                yield from _walk(inner)
