"""Telling which LMS made a download, and sorting its files into attempts."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from pathlib import PurePosixPath

from nbgrader.utils import parse_utc

from autograder.course.clock import read_clock
from autograder.course.errors import CourseError
from autograder.course.roster.names import squash
from autograder.course.roster.sheets import Lms
from autograder.intake.archive import File

_PATTERNS: dict[Lms, re.Pattern[str]] = {
    "moodle": re.compile(
        r"(?P<name>[^/]*?)(?:_(?P<id>\d+))?_assignsubmission_[a-z]+"
        r"(?:_?/|_)(?P<file>.+)"
    ),
    "blackboard": re.compile(
        r"(?P<id>[^/]+?)_(?:attempt|poging|Versuch|tentative|intento|tentativa)_"
        r"(?P<time>\d{4}(?:-\d\d){5})(?:\.txt|_(?P<file>.+))"
    ),
    "brightspace": re.compile(
        r"(?P<id>\d+)-\d+ - (?P<name>[^/]+?) ?- "
        r"(?P<time>(?:(?! - )[^/])*\d{4}(?:(?! - )[^/])*)(?:/| - )(?P<file>.+)"
    ),
    "canvas": re.compile(
        r"(?:(?P<name>[^/]*?)_)??(?P<late>(?:LATE|late)_)?(?P<id>anon_[A-Za-z0-9]+|\d+)_"
        r"(?:(?P<order>\d+)_(?P<file>.+)|(?:text|link)\.html)"
    ),
}
_TYPED = re.compile(
    r"^(?:Submission Field|Comments):\n(?!There (?:is|are) no student)"
    r"(.*?)(?=^(?:Comments|Files):)",
    re.MULTILINE | re.DOTALL,
)
"""What a student wrote in either box of Blackboard's form, in the attempt's text file."""
_PAPERWORK = re.compile(r"(readme|roster|grades|students)\.(txt|md|csv|xlsx)", re.IGNORECASE)


@dataclass(frozen=True)
class Sender:
    """Whom a download names."""

    id: str
    """Canvas's user id, Moodle's participant number, a username, or a file's or folder's name."""
    name: str = ""
    usernames: tuple[str, ...] = ()
    """What a Blackboard username may be, when it cannot be told from the title before it."""

    def __str__(self) -> str:
        return f"{self.name} ({self.id})" if self.name else self.id


@dataclass
class Attempt:
    """What one sender handed in at one time."""

    sender: Sender
    time: datetime | None = None
    """On the course's clock, unless it has a zone of its own."""
    files: list[File] = field(default_factory=list)
    late: bool = False
    order: int = 0
    """Grows with each resubmission, where the LMS gives no time."""
    returns: dict[str, str] = field(default_factory=dict)
    """How a file's name must start for the LMS to hand it back, and the suffix that it will get."""
    comment: str = ""
    """What the student typed in the LMS beside the upload."""


@dataclass
class Download:
    """A download, understood."""

    lms: Lms
    attempts: list[Attempt]
    strays: list[str] = field(default_factory=list)
    """Files that belong to no attempt."""
    title: str = ""


def recognise(
    files: list[File], assignment: str, notebooks: list[str], is_student: Callable[[str], bool]
) -> Download:
    """Sort ``files`` into attempts. ``is_student`` says whether the roster has an id or name."""
    files = [file for file in files if str(file.path) != "index.html"]  # Brightspace's own page
    while True:
        for lms, pattern in _PATTERNS.items():
            found = [(file, pattern.fullmatch(str(file.path))) for file in files]
            named = [(file, match) for file, match in found if match]
            if named and (lms != "canvas" or _is_canvas(named, files)):
                download = _sort(lms, named)
                download.strays = [str(file.path) for file, match in found if not match]
                if lms == "blackboard":
                    _split_titles(download, named, assignment, is_student)
                return download
        if not _is_wrapped(files, [assignment, *notebooks], is_student):
            return _plain(files, assignment)
        files = [_inner(file) for file in files if file.path.parts[1:] != ("index.html",)]


def _blackboard_time(text: str) -> datetime | None:
    return read_clock(f"{text[:10]} {text[11:].replace('-', ':')}")


def _is_canvas(named: list[tuple[File, re.Match[str]]], files: list[File]) -> bool:
    """Plain names can look like Canvas's, as in ana_2027_01_hw1.ipynb, but then ids repeat."""
    senders = {(match["id"], match["name"]) for _, match in named}
    tops = {file.path.parts[0] for file in files}
    return 2 * len(named) >= len(tops) and len(senders) == len(dict(senders))


def _sort(lms: Lms, named: list[tuple[File, re.Match[str]]]) -> Download:
    attempts: dict[tuple[str, str], Attempt] = {}
    for file, match in sorted(named, key=lambda pair: int(pair[1].groupdict().get("order") or 0)):
        part = {key: value or "" for key, value in match.groupdict().items()}
        sender = Sender(part["id"] or part["name"], part.get("name", ""))
        when = part.get("time", "")
        attempt = attempts.setdefault((sender.id, when), Attempt(sender))
        if lms == "blackboard":
            attempt.time = _blackboard_time(when)
        elif lms == "brightspace":
            attempt.time = read_clock(when)
            attempt.returns = {match.string[: match.start("file")]: ".html"}
        elif lms == "moodle":
            if part["id"]:
                attempt.returns = {f"{sender.name}_{sender.id}_assignsubmission_file_": ".html"}
        else:
            attempt.late = bool(part["late"])
            if part["order"]:
                attempt.order = int(part["order"])
                # Canvas gives what comes back the name of the upload that it answers.
                upload = match.string[: match.start("file")], PurePosixPath(part["file"]).suffix
                attempt.returns = dict([max([upload, *attempt.returns.items()], key=_opens)])
        if part["file"] or lms == "canvas":
            attempt.files.append(replace(file, path=PurePosixPath(part["file"] or "text.html")))
    return Download(lms, list(attempts.values()))


def _opens(upload: tuple[str, str]) -> int:
    """How well feedback can be given under the name of this upload."""
    return {".html": 3, ".ipynb": 2, ".zip": 1}.get(upload[1].lower(), 0)


def _split_titles(
    download: Download,
    named: list[tuple[File, re.Match[str]]],
    assignment: str,
    is_student: Callable[[str], bool],
) -> None:
    """Part Blackboard's ``<title>_<username>``, though both may hold underscores."""
    stated = {}
    attempts = {(attempt.sender.id, attempt.time): attempt for attempt in download.attempts}
    for file, match in named:
        if not match["file"] and file.size < 1_000_000:
            try:
                text = file.read().decode("utf-8-sig", "replace").replace("\r", "")
            except CourseError:
                continue
            first_line = text.partition("\n")[0]
            if attempt := attempts.get((match["id"], _blackboard_time(match["time"]))):
                attempt.comment = " ".join(" ".join(_TYPED.findall(text)).split())
            said = re.fullmatch(r"[^:]{1,20}: *(.{0,200}?) *\(([^()]+)\)\s*", first_line)
            if said and match["id"].endswith(f"_{said[2]}"):
                stated[match["id"]] = Sender(said[2], said[1])

    def titles(head: str) -> set[str]:
        if head in stated:
            return {head[: -len(stated[head].id) - 1]}
        return {head[:cut] for cut, letter in enumerate(head) if letter == "_"} or {""}

    heads = {attempt.sender.id for attempt in download.attempts}
    shared = set.intersection(*map(titles, heads))
    if len(shared) > 1:
        fit = {title: sum(is_student(head[len(title) + 1 :]) for head in heads) for title in shared}
        shared = {title for title in shared if fit[title] == max(fit.values())}
        shared = {title for title in shared if squash(title) == squash(assignment)} or shared
    download.title = max(shared, key=len, default="")
    for attempt in download.attempts:
        head = attempt.sender.id
        cuts = sorted(shared or titles(head), key=len, reverse=True)
        usernames = tuple(head[len(title) :].removeprefix("_") for title in cuts)
        sender = stated.get(head, Sender(usernames[0] if shared else head))
        attempt.sender = replace(sender, usernames=usernames)


def _is_wrapped(files: list[File], work: list[str], is_student: Callable[[str], bool]) -> bool:
    """Whether all is inside one folder, and that folder is not a lone student's."""
    tops = {file.path.parts[0] for file in files}
    if len(tops) != 1 or any(len(file.path.parts) == 1 for file in files):
        return False
    top = tops.pop()
    holds_work = any(file.path.parts[1] in work for file in files)
    return not is_student(top) and "+" not in top and not holds_work


def _inner(file: File) -> File:
    return replace(file, path=PurePosixPath(*file.path.parts[1:]))


def _plain(files: list[File], assignment: str) -> Download:
    """One folder or file for each student, as people or nbgrader's exchange arrange them."""
    groups: dict[str, list[File]] = {}
    for file in files:
        groups.setdefault(file.path.parts[0], []).append(file)
    attempts, strays = [], []
    for top, group in groups.items():
        if _PAPERWORK.fullmatch(top):
            strays.append(top)
            continue
        if len(group[0].path.parts) == 1:
            label = re.sub(r"(\.ipynb)?\.\w{1,5}$", "", top)
            attempts.append(Attempt(Sender(label), files=group))
            continue
        group = [_inner(file) for file in group if len(file.path.parts) > 1]
        nested = [f for f in group if len(f.path.parts) > 1 and f.path.parts[0] == assignment]
        group = [_inner(file) for file in nested] or group
        label = top.partition(f"+{assignment}+")[0]
        attempts.append(Attempt(Sender(label), _timestamp(group), group))
    return Download("plain", attempts, strays)


def _timestamp(files: list[File]) -> datetime | None:
    for file in files:
        if str(file.path) == "timestamp.txt" and file.size < 100:
            try:
                return parse_utc(file.read().decode("utf-8-sig").strip()).replace(tzinfo=UTC)
            except (ValueError, OverflowError):
                return None
    return None
