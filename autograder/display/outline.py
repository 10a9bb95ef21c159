"""An assignment's parts as students saw them, and the lines that they must never see."""

import json
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from autograder.course.folder import Course
from autograder.record.class_marks import Cell, ClassMarks

SHORTEST_SECRET = 8
"""Shorter lines, such as ``return x``, turn up in anyone's output."""


@dataclass
class Outline:
    """The assignment, apart from any student."""

    title: str = ""
    parts: list[Cell] = field(default_factory=list)
    """The marked cells, in order."""
    titles: dict[Cell, str] = field(default_factory=dict)
    questions: dict[Cell, str] = field(default_factory=dict)
    """The text that leads to each part, as Markdown with no headings or pictures."""
    released: dict[Cell, str] = field(default_factory=dict)
    """The text that students got, of each cell that has a name."""
    given: set[str] = field(default_factory=set)
    """The text of every cell that students got."""
    secrets: set[str] = field(default_factory=set)
    """The lines of hidden tests, solutions and mark schemes, without their spaces."""


def read_cells(path: Path) -> list[dict[str, Any]]:
    """The cells of a notebook; none if it is missing or damaged."""
    try:
        cells = json.loads(path.read_bytes())["cells"]
        return [cell for cell in cells if isinstance(cell, dict)]
    except (OSError, ValueError, KeyError, TypeError):
        return []


def text_of(value: object) -> str:
    """A notebook's text, which may be stored as a list of lines."""
    return "".join(map(str, value)) if isinstance(value, list) else str(value or "")


def role_of(cell: dict[str, Any]) -> dict[str, Any]:
    """nbgrader's metadata of a cell."""
    role = cell.get("metadata", {}).get("nbgrader")
    return role if isinstance(role, dict) else {}


def lines_of(text: str) -> set[str]:
    """The lines of ``text``, without their spaces."""
    return {"".join(line.split()) for line in text.splitlines()}


def read_outline(course: Course, marks: ClassMarks) -> Outline:
    """The outline, from release/ and source/."""
    outline = Outline()
    for notebook in marks.notebooks:
        release = read_cells(course.release(marks.name) / f"{notebook}.ipynb")
        source = read_cells(course.source(marks.name) / f"{notebook}.ipynb")
        for cell in source:
            outline.secrets |= lines_of(text_of(cell.get("source")))
        for cell in release:
            outline.given.add(text_of(cell.get("source")).strip())
            outline.released[notebook, role_of(cell).get("grade_id", "")] = text_of(
                cell.get("source")
            )
        _name_parts(outline, notebook, release or source, marks, bool(release))
    outline.parts += [cell for cell in marks.worth if cell not in outline.parts]
    headings = list(outline.titles.values())
    for notebook, name in outline.parts:
        heading = outline.titles.get((notebook, name), "")
        title = (
            f"{heading} ({name})" if heading and headings.count(heading) > 1 else heading or name
        )
        outline.titles[notebook, name] = f"{notebook}: {title}" if marks.notebooks[1:] else title
    public = lines_of("\n".join(outline.given))
    outline.secrets = {line for line in outline.secrets - public if len(line) >= SHORTEST_SECRET}
    if len(marks.notebooks) > 1 or not outline.title:
        outline.title = marks.name
    return outline


def _name_parts(
    outline: Outline, notebook: str, cells: list[dict[str, Any]], marks: ClassMarks, public: bool
) -> None:
    heading, text = "", ""
    for cell in cells:
        role = role_of(cell)
        if cell.get("id") == "instructions":  # on using the notebook, and no part of a question
            continue
        if public and cell.get("cell_type") == "markdown" and not role.get("solution"):
            prose = re.sub(r"(?s)```.*?```", "", text_of(cell.get("source")))
            text += f"\n\n{text_of(cell.get('source'))}"
            for level, words in re.findall(r"(?m)^(#{1,6}) +(.+?)[ #]*$", prose):
                words = re.sub(
                    r"^Part \d+\. |[*`$]| *\(\d[\d.]* (points?|marks?|pts?)\)$", "", words
                )
                if level == "#" and not outline.title:
                    outline.title = words
                else:
                    heading = words
        part = (notebook, role.get("grade_id", ""))
        if part in marks.worth and part not in outline.parts:
            outline.parts.append(part)
            outline.titles[part] = heading
            # What stands above the last heading of a section is about the whole assignment.
            own = re.split(r"(?m)^#{1,2} .*$", text)[-1]
            own = re.sub(r"(?m)^#{3,6} .*$|!\[[^\]]*\]\([^)]*\)|^\*\*Your answer:\*\*$", "", own)
            outline.questions[part], text = own.strip(), ""
