"""The notebooks in autograded/, which nbgrader's formgrader and feedback read."""

import hashlib
import json
import re
import shutil
from collections.abc import Collection
from pathlib import Path
from typing import Any

from autograder.course.errors import CourseError
from autograder.course.files import write_atomically
from autograder.data.cells import Mended, Part, Slot
from autograder.data.job import Output, Reply
from autograder.data.mark import Mark
from autograder.record import inert

Json = dict[str, Any]
_ERROR_NAMES = {"timeout": "CellTimeoutError", "crash": "CellCrashError", "limit": "CellLimitError"}


def build_copy(
    mended: Mended, replies: dict[Part, Reply], judged: Collection[str], most_lines: int
) -> Json:
    """The notebook with its outputs. Nothing of the student's in it is live in a browser."""
    last = {part.slot.grade_id: part for part in mended.parts if part.slot}
    cells = []
    count = 0
    for number, part in enumerate(mended.parts, 1):
        cell: Json = {"cell_type": part.cell_type, "id": f"cell-{number}", "metadata": {}}
        cell["source"] = part.source
        slot = part.slot
        if slot and slot.grade_id and last[slot.grade_id] is part:
            cell["metadata"]["nbgrader"] = _metadata(slot)
        if slot and slot.grade_id in judged:
            cell["source"] = slot.released  # nbgrader's feedback would print the hidden part
        if part.cell_type == "code":
            reply = replies.get(part)
            count += reply is not None
            cell["execution_count"] = count if reply else None
            cell["outputs"] = _outputs(reply, count, most_lines) if reply else []
        else:
            cell |= _prose(part)
        cells.append(cell)
    metadata: Json = {"language_info": {"name": "python", "pygments_lexer": "ipython3"}}
    if mended.template.kernelspec:
        metadata["kernelspec"] = mended.template.kernelspec
    return {"cells": cells, "metadata": metadata, "nbformat": 4, "nbformat_minor": 5}


def show_marks(notebook: Json, marks: dict[str, Mark]) -> None:
    """Put each mark's sentence under its test cell, in place of an earlier one."""
    for cell in notebook["cells"]:
        if mark := marks.get(cell["metadata"].get("nbgrader", {}).get("grade_id")):
            figures = [out for out in cell["outputs"] if out["output_type"] == "display_data"]
            text = f"{mark.points:g} of {mark.max_points:g}. {mark.reason}\n"
            cell["outputs"] = [*figures, {"output_type": "stream", "name": "stdout", "text": text}]


def write_copies(
    folder: Path, notebooks: dict[str, Json], files: dict[str, bytes], mode: int, shared: bool
) -> dict[str, str]:
    """Replace ``folder`` once its successor is whole. Returns each notebook's digest."""
    contents = {name: _serialise(notebook) for name, notebook in notebooks.items()}
    partial = folder.with_name(f".{folder.name}.partial")
    try:
        _remove(partial)
        if contents:
            everything = {f"{name}.ipynb": data for name, data in contents.items()} | files
            _write_files(partial, everything, mode, shared)
        _remove(folder)
        if contents:
            partial.rename(folder)
    except OSError as error:
        shutil.rmtree(partial, ignore_errors=True)
        raise CourseError(f"Could not write {folder}: {error.strerror}.") from error
    return {name: _digest(data) for name, data in contents.items()}


def update_marks(folder: Path, name: str, marks: dict[str, Mark], mode: int) -> str:
    """Show new marks in a copy that exists. Returns its new digest."""
    path = folder / f"{name}.ipynb"
    notebook = json.loads(path.read_bytes())
    show_marks(notebook, marks)
    content = _serialise(notebook)
    _make_writable(path)
    write_atomically(path, content)
    path.chmod(mode)
    return _digest(content)


def copies_are_intact(folder: Path, digests: dict[str, str]) -> bool:
    """Whether the copies are still the ones that were written."""
    try:
        return all(_digest((folder / f"{n}.ipynb").read_bytes()) == d for n, d in digests.items())
    except OSError:
        return False


def _write_files(folder: Path, files: dict[str, bytes], mode: int, shared: bool) -> None:
    made = set()
    for name, content in files.items():
        path = folder / name
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            with path.open("xb") as file:
                file.write(content)
        except (FileExistsError, NotADirectoryError):
            continue  # a student's file has the name of one that comes first
        path.chmod(mode)
        made.add(path.parent)
    if shared:
        for place in (*made, folder.parent):
            if place.stat().st_mode & 0o2770 != 0o2770:
                place.chmod(place.stat().st_mode & 0o777 | 0o2770)


def _remove(folder: Path) -> None:
    if folder.exists():
        for path in folder.rglob("*"):
            _make_writable(path)
        shutil.rmtree(folder)


def _make_writable(path: Path) -> None:
    """Windows will not remove or replace a read-only file."""
    if path.drive and path.is_file():
        path.chmod(0o644)


def _serialise(notebook: Json) -> bytes:
    """A line for each item. With ``indent``, Python would not use its fast encoder."""
    text = json.dumps(notebook, separators=(",\n", ": "), ensure_ascii=False)
    return text.encode(errors="replace") + b"\n"


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _prose(part: Part) -> Json:
    if part.trusted:
        return {"attachments": part.attachments} if part.attachments else {}
    if part.cell_type != "markdown":
        return {"cell_type": "markdown", "source": inert.as_code(part.source)}
    text, attachments = inert.attach_pasted(part.source, part.attachments)
    pictures = inert.inert_attachments(attachments)
    return {"source": inert.inert_markdown(text, pictures), "attachments": pictures}


def _metadata(slot: Slot) -> Json:
    metadata = {
        "cell_type": slot.cell_type,
        "checksum": slot.checksum,
        "grade": slot.points is not None and not slot.task,
        "grade_id": slot.grade_id,
        "locked": slot.locked,
        "schema_version": 3,
        "solution": slot.solution,
        "task": slot.task,
    }
    return metadata if slot.points is None else {**metadata, "points": slot.points}


def _outputs(reply: Reply, count: int, most_lines: int) -> list[Json]:
    outputs = [_output(output, count, most_lines) for output in reply.outputs]
    if reply.limit:
        outputs.append(_output(Output("stdout", f"\nThe cell {reply.limit}.\n"), count, -1))
    if reply.stop:
        name, message = _ERROR_NAMES[reply.stop], f"The code {reply.error}."
        error = Output("error", f"{name}: {message}", {"ename": name, "evalue": message})
        outputs.append(_output(error, count, -1))
    return outputs


def _output(output: Output, count: int, most_lines: int) -> Json:
    if output.kind in ("display", "result"):
        shown = {"data": inert.inert_bundle(output.data), "metadata": {}}
        if output.kind == "display":
            return {"output_type": "display_data", **shown}
        return {"output_type": "execute_result", "execution_count": count, **shown}
    lines = output.text.split("\n", most_lines)
    if 0 <= most_lines < len(lines) and lines[-1]:
        lines[-1] = "... Output truncated ..."
    if output.kind == "error":
        name = re.sub(r"\W", "", output.data.get("ename", ""))
        message = output.data.get("evalue", "")
        return {"output_type": "error", "ename": name, "evalue": message, "traceback": lines}
    return {"output_type": "stream", "name": output.kind, "text": "\n".join(lines)}
