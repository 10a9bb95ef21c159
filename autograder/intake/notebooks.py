"""Finding the assignment's notebooks, by content, among the files of an attempt."""

import io
import json
import re
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath

from autograder.course.errors import CourseError
from autograder.course.folder import Course
from autograder.course.settings import CollectSettings
from autograder.intake.archive import MB, File, list_zip

RECOGNISED = 0.3
"""The share of a handout's lines and cell names that a student's copy must still have."""
ZIP_DEPTH = 3
MAX_FILES = 1000


@dataclass
class Work:
    """The files of an attempt, as they go into submitted/."""

    files: dict[PurePosixPath, bytes] = field(default_factory=dict)
    has_notebook: bool = False
    remarks: list[str] = field(default_factory=list)
    belongs_to: str = ""
    """Another assignment, if the attempt holds a notebook of one."""


class Handouts:
    """What the course's notebooks looked like when students got them."""

    def __init__(self, course: Course, assignment: str, others: list[str]) -> None:
        self.assignment = assignment
        self._features: dict[tuple[str, str], set[str]] = {}
        for name in dict.fromkeys([assignment, *others]):
            for path in _notebooks(course, name):
                self._features[name, path.name] = _features(path.read_bytes()) or set()
        self.names = [file for name, file in self._features if name == assignment]
        self._data = {path.name for path in course.release(assignment).glob("*")}
        if not self.names:
            raise CourseError(f"{course.source(assignment)} holds no notebook to compare with.")

    def arrange(self, files: list[File], limits: CollectSettings) -> Work:
        """Read ``files``, open zips of notebooks, and give each notebook its proper name."""
        work = Work()
        contents = _unpack(files, limits, work.remarks)
        copies: dict[str, list[tuple[int, int]]] = {}
        faults = []
        for place, (path, data) in enumerate(contents):
            features = _features(data)
            if features is None:
                if path.suffix.lower() == ".ipynb":
                    faults.append(f"{path} is {_fault(data)}")
                continue
            assignment, name = self._closest(features, path.name)
            if assignment == self.assignment:
                added = len(features - self._features[assignment, name])
                copies.setdefault(name, []).append((added, place))
            else:
                whose = f"the notebook of {assignment}" if assignment else "some other notebook"
                faults.append(f"{path} is {whose}")
                work.belongs_to = assignment or work.belongs_to

        chosen = {max(found)[1]: name for name, found in copies.items()}
        spare = {place for found in copies.values() for _, place in found} - set(chosen)
        for found in copies.values():
            if len({contents[place][1] for added, place in found if added}) > 1:
                work.remarks.append(
                    f"There are {len(found)} copies of the notebook. {contents[max(found)[1]][0]} "
                    "has the most work in it and will be graded; the rest are in other/."
                )
        home = contents[min(chosen)][0].parent if chosen else PurePosixPath()
        for place, name in chosen.items():
            work.files[PurePosixPath(name)] = contents[place][1]
        for place, (path, data) in enumerate(contents):
            if place not in chosen:
                path = self._original(path.relative_to(home) if home in path.parents else path)
                if str(path).lower() != "timestamp.txt":  # nbgrader would believe it
                    work.files[_free("other" / path if place in spare else path, work.files)] = data

        work.has_notebook = bool(chosen)
        if absent := [name for name in self.names if name not in copies]:
            held = ", ".join(str(path) for path, _ in contents[:5]) or "no file"
            cause = "; ".join(faults) or f"it holds {held}"
            work.remarks.append(
                f"No notebook {', '.join(absent)} was found: {cause}. Ask the student for it."
            )
        return work

    def refuse_another_download(self, attempts: list[list[File]], limits: CollectSettings) -> None:
        """One student may send the wrong notebook. If all did, it is the wrong download."""
        owners: Counter[str] = Counter()
        for files in attempts:
            work = self.arrange(files, limits)
            if work.has_notebook:
                return
            owners[work.belongs_to] += bool(work.belongs_to)
        for owner, count in owners.most_common(1):
            if count > 1:
                raise CourseError(
                    f"This download holds the notebooks of {owner}, and none of "
                    f"{self.assignment}, so nothing was collected. Check the name and the file."
                )

    def _closest(self, features: set[str], filename: str) -> tuple[str, str]:
        def share(key: tuple[str, str]) -> float:
            handout = self._features[key]
            names = {feature for feature in handout if feature.startswith("\0")}
            # Cell names alone are enough, for a student who deleted or rewrote all the text.
            by_names = RECOGNISED if names and names <= features else 0
            return max(len(features & handout) / max(len(handout), 1), by_names)

        best = max(
            self._features,
            key=lambda key: (share(key), key[0] == self.assignment, key[1] == filename),
        )
        return best if share(best) >= RECOGNISED else ("", "")

    def _original(self, path: PurePosixPath) -> PurePosixPath:
        """A handout's file under its own name, after an LMS or a browser has numbered it."""
        name = re.sub(r"(-\d+| ?\(\d+\))(?=\.\w+$)", "", path.name)
        numbered = path.name not in self._data and name in self._data - set(self.names)
        return path.with_name(name) if numbered else path


def _notebooks(course: Course, name: str) -> list[Path]:
    released = sorted(course.release(name).glob("*.ipynb"))
    return released or sorted(course.source(name).glob("*.ipynb"))


def _features(data: bytes) -> set[str] | None:
    """A notebook's lines and cell names; None if ``data`` is no notebook."""
    if b"{" not in data[:64]:
        return None
    try:
        text = data.decode(json.detect_encoding(data), "replace")
        features = set()
        for cell in json.loads(text, strict=False)["cells"]:
            lines = "".join(cell.get("source") or "").splitlines()
            features |= {"".join(line.split()) for line in lines} - {""}
            marks = (cell.get("metadata") or {}).get("nbgrader")
            if isinstance(marks, dict) and marks.get("grade_id"):
                features.add(f"\0{marks['grade_id']}")
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        return None
    return features


def _fault(data: bytes) -> str:
    if not data.strip():
        return "empty"
    if data.startswith(b"%PDF"):
        return "a PDF"
    return "cut off or damaged" if b"{" in data[:64] else "not a notebook"


def _unpack(
    files: list[File], limits: CollectSettings, remarks: list[str]
) -> list[tuple[PurePosixPath, bytes]]:
    room, count = limits.max_submission_mb * MB, 0
    contents = []

    def take(files: list[File], under: PurePosixPath, depth: int) -> None:
        nonlocal room, count
        for file in sorted(files, key=lambda file: file.path.suffix.lower() != ".ipynb"):
            path = under / file.path
            count += 1
            if count > MAX_FILES:
                remarks.append(f"Refused the files past the first {MAX_FILES:,}.")
                return
            try:
                if file.size > room:
                    raise CourseError(
                        f"Refused {path}: at {file.size / MB:,.1f} MB it takes the attempt past "
                        f"the limit of {limits.max_submission_mb:g} MB (max_submission_mb under "
                        "[collect] in heatlab.toml)."
                    )
                room -= file.size
                data = file.read()
                contents.append((path, data))
                if path.suffix.lower() == ".zip" and depth < ZIP_DEPTH:
                    inner = list_zip(io.BytesIO(data), str(path), limits.max_files)
                    remarks.extend(inner.refused[:3])
                    if any({".ipynb", ".zip"} & {*f.path.suffixes} for f in inner.files):
                        contents.pop()
                        take(inner.files, path.parent, depth + 1)
            except CourseError as error:
                if len(remarks) < 6:
                    remarks.append(str(error))

    take(files, PurePosixPath(), 0)
    return contents


def _free(path: PurePosixPath, taken: dict[PurePosixPath, bytes]) -> PurePosixPath:
    """``path`` as every system can store it, and clashing with no file or folder in ``taken``."""
    parts = [re.sub(r'[\\:*?"<>|]', "_", part).rstrip(". ") or "_" for part in path.parts[-12:]]
    path = PurePosixPath(*(part.encode()[-120:].decode(errors="ignore") for part in parts))
    used = [f"{other}/".casefold() for other in taken]
    candidate, number = path, 1
    while any(
        f"{candidate}/".casefold().startswith(other) or other.startswith(f"{candidate}/".casefold())
        for other in used
    ):
        number += 1
        candidate = f"other-{number}" / path
    return candidate
