"""Telling from a cell's output that the sandbox stopped it, where a Jupyter kernel would not."""

import importlib.util
import os
import re
from collections.abc import Iterator
from pathlib import Path

from autograder.data.cells import Mended, Part
from autograder.data.job import NOT_OFFERED, Reply
from autograder.data.result import Note, Result

_NO_FILE = re.compile(r"No such file|not found|does not exist|[Nn]o such directory|unable to open")
_DENIED = re.compile(
    r"Permission denied|Operation not permitted|Read-only file system|Function not implemented"
    r"|psutil\.(?:AccessDenied|NoSuchProcess)|\b(?:AccessDenied|NoSuchProcess):|uid not found"
    r"|: Cannot fork|cannot find name for user"
)
_PATH = re.compile(r"""['"]((?:/|\.\./|~/)[^'"\n]{1,300})['"]|(?<![\w.])((?:/|\.\./)[^\s:'"]+)""")
_MODULE = re.compile(r"No module named '(\w+)'")
_INSTALL = re.compile(r"\b(pip3?|conda|mamba)\W+install\b")
_VARIABLE = re.compile(r"KeyError: '([A-Z][A-Z0-9_]+)'")
_SYSTEM = ("/proc/", "/sys/", "/dev/", "/tmp/", "/var/tmp/")
_READABLE = "name {} in readable under [limits] in heatlab.toml"
_MOST_TEXT = 20_000


def refusal(reply: Reply, folder: Path) -> str:
    """What the sandbox refused, with any cure, in words that follow "The cell"; or nothing.

    ``folder`` is where nbgrader would have run the notebook.
    """
    if reply.used_network:
        return "tried to use the network, which the sandbox does not have"
    printed = "\n".join(out.text for out in reply.outputs if out.kind in ("stdout", "stderr"))
    for line in (reply.error, *printed[-_MOST_TEXT:].splitlines()):
        if words := _refusal_in(line[:1000], folder):
            return words
    return ""


def missing_package(reply: Reply) -> str:
    """Words that follow "The cell", if it stopped at an import."""
    module = _MODULE.match(reply.error.removeprefix("ModuleNotFoundError: "))
    return f"imports {module[1]}, which is not installed where heatlab is" if module else ""


def refusal_notes(
    result: Result, mended: Mended, replies: dict[Part, Reply], folder: Path
) -> list[Note]:
    """A note for each refusal after which marks were lost, or are for a person to give."""
    name, notes, lost = mended.template.name, [], False
    installs = any(_INSTALL.search(part.source) for part in replies)
    for number, part in reversed(list(enumerate(mended.parts, 1))):
        slot, by_hand = part.slot, False
        if slot and slot.points and slot.cell_type == "code":
            score = result.scores[name].get(slot.grade_id)
            by_hand = score is None
            lost = lost or (score is not None and score < slot.points)
        reply = replies.get(part, Reply())
        # What the instructor's cell got over is the same for all, and SolutionCheck reports it.
        is_own = not (part.trusted and reply.completed) or (slot is not None and slot.is_test)
        if not ((lost or by_hand) and is_own):
            continue
        if words := refusal(reply, folder) or (missing_package(reply) if installs else ""):
            cell = slot.grade_id if slot else ""
            subject = "The cell" if cell else f"Cell {number}"
            notes.append(Note("sandbox", f"{subject} {words}.", name, cell))
    return notes[::-1]


def _refusal_in(line: str, folder: Path) -> str:
    if NOT_OFFERED in line:
        return f"met a limit of heatlab's kernel: {line.strip()[:200]}"
    if (module := _MODULE.search(line)) and (place := _place_of(module[1])):
        cure = _READABLE.format(place)
        return f"imports {module[1]}, which is outside the sandbox. To allow it, {cure}"
    if (variable := _VARIABLE.search(line)) and variable[1] in os.environ:
        return (
            f"reads the variable {variable[1]}, which the sandbox does not pass on. "
            "To allow it, set it in environment under [limits] in heatlab.toml"
        )
    is_denied = _DENIED.search(line)
    for path in _paths(line, folder) if is_denied or _NO_FILE.search(line) else ():
        if path.startswith(_SYSTEM[:3]) or (path.startswith(_SYSTEM) and is_denied):
            return f"was refused {path} by the sandbox"
        if os.path.exists(path) and not path.startswith(("/bin/", "/usr/bin/")):  # noqa: PTH110
            cure = _READABLE.format("it or its folder")
            return f"was refused {path} by the sandbox. To let it be read, {cure}"
    return f"was stopped by the sandbox: {line.strip()[:200]}" if is_denied else ""


def _paths(line: str, folder: Path) -> Iterator[str]:
    """The paths that ``line`` names, as they would be outside the sandbox."""
    for quoted, bare in _PATH.findall(line):
        path = re.sub(r"^(/scratch/home|~)(?=/)", lambda _: str(Path.home()), quoted or bare)
        if "\0" not in path:
            yield os.path.normpath(folder / path)


def _place_of(module: str) -> str:
    """Where this process would import ``module`` from. Nothing is imported."""
    try:
        spec = importlib.util.find_spec(module)
    except (ImportError, ValueError):
        return ""
    if spec is None or module == "autograder":
        return ""
    return next(iter(spec.submodule_search_locations or ()), None) or spec.origin or ""
