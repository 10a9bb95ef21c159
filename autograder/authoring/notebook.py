"""The instructor's notebook, put together from an assignment's text and its key.

The text holds the prose and the worked solution. Everything that has to agree with the key is
written here from the key: the numbers, the points, what to hand in, and the test cells.
"""

import json
import re
from typing import Any

import jupytext
from nbformat import NotebookNode, v4

from autograder.course.errors import CourseError
from autograder.keys.key import Key, cell_id
from autograder.keys.options import Written
from autograder.keys.parts import Part
from autograder.keys.question import Question
from autograder.keys.sections import reference

ID_CELL = "student-id"

# A folded cell shows its first line, so each starts with a comment that says what it is for.
_SETUP = """\
# Set-up. Run this cell.
import runpy, shutil, sys

if "google.colab" in sys.modules and "heatlab" not in sys.modules:
    shutil.unpack_archive("{name}.zip")  # first upload it, in the Files panel on the left
    runpy.run_path("{name}/colab_setup.py")

from heatlab import homework"""
_PREAMBLE = re.compile(r"import |from |#|[A-Z][A-Z_\d]+ = ")
_NUMBERS = "# Your numbers. Run this cell to see them."
_CHECK = "# Self-check. Run this cell after your answer."

_HOW = """\
**Before you start,** type your student ID below and run the cells in order. Your numbers come \
from your ID, so a classmate's differ. Under each answer is a self-check of its type, units and \
physical sense; it does not say whether you are right. A later part that follows correctly from \
your own earlier mistake still earns its marks. There are {points:g} points in all."""

_KERNEL = {"display_name": "Python 3", "language": "python", "name": "python3"}


def build_notebook(key: Key, text: str, book_url: str = "") -> NotebookNode:
    """The source notebook for nbgrader."""
    builder = _Builder(key, book_url)
    # nbconvert drops a leading "files/" from links, which would break them in the formgrader.
    for cell in jupytext.reads(text.replace("](files/", "](./files/"), "md").cells:
        builder.add(cell)
    cells = builder.finished()
    for index, cell in enumerate(cells):
        name = cell.metadata.get("nbgrader", {}).get("grade_id") or cell.metadata.pop("id", None)
        cell.id = (name or f"text-{index}")[:64]
    metadata = {"kernelspec": _KERNEL, "language_info": {"name": "python"}}
    return v4.new_notebook(cells=cells, metadata=metadata)


class _Builder:
    def __init__(self, key: Key, book_url: str) -> None:
        self.key = key
        self.book_url = book_url
        self.preamble: list[NotebookNode] = []
        self.cells: list[NotebookNode] = []
        self.shown: list[str] = []
        self.asked: list[str] = []
        self.given_cells = 0
        self.started = False

    def refuse(self, message: str) -> CourseError:
        return CourseError(f"assignments/{self.key.name}/notebook.md {message}")

    def add(self, cell: NotebookNode) -> None:
        marks = set(cell.metadata) - {"lines_to_next_cell", "region_name"}
        if unknown := marks - {"numbers", "answer", "tags"}:
            raise self.refuse(f'marks a cell with {min(unknown)}. Use answer="…" or numbers="…".')
        if "answer" not in marks and "BEGIN SOLUTION" in cell.source:
            raise self.refuse('has a solution in a cell that is not marked answer="…".')
        waits = not (self.started or marks - {"tags"}) and _is_preamble(cell)
        if (cell.cell_type == "code" and not waits) or "answer" in marks:
            self._start(before_prompt="answer" in marks)
        if "numbers" in marks:
            self._numbers(cell.metadata["numbers"])
        elif "answer" in marks:
            self._answer(cell.metadata["answer"], cell)
        elif cell.cell_type == "code":
            self.given_cells += 1
            given = _code(cell.source, f"code-{self.given_cells}", locked=True)
            (self.preamble if waits else self.cells).append(given)
        elif cell.source.strip():
            self.cells.append(v4.new_markdown_cell(cell.source))

    def finished(self) -> list[NotebookNode]:
        if missing := [name for name in self.key.parts if name not in self.asked]:
            raise self.refuse(f'has no cell marked answer="{missing[0]}", which the key marks.')
        for question in self.key.questions:
            if [name for name in self.asked if name in question.parts] != list(question.parts):
                raise self.refuse(f"must ask in the key's order: {', '.join(question.parts)}.")
        return self.cells

    def _start(self, before_prompt: bool) -> None:
        """The cells that come before any other code, as late as they can: the problem is first."""
        if not self.started:
            self.started = True
            total = sum(part.points for part in self.key.parts.values())
            # A part's own text stays with its answer.
            place = len(self.cells) - (before_prompt and len(self.cells) > 1)
            self.cells[place:place] = [
                v4.new_markdown_cell(_HOW.format(points=total), metadata={"id": "instructions"}),
                v4.new_code_cell(
                    'student_id = ""  # your ID goes between the quotes', metadata={"id": ID_CELL}
                ),
                _folded(_code(_SETUP.format(name=self.key.name), "setup", locked=True)),
                *self.preamble,
            ]

    def _numbers(self, name: Any) -> None:
        question = next((q for q in self.key.questions if q.name == name), None)
        if question is None or name in self.shown:
            known = ", ".join(q.name for q in self.key.questions)
            raise self.refuse(f'has numbers="{name}". Each of {known} must be shown once.')
        self.shown.append(name)
        rows = "".join(f"    {k}={_literal(x)},\n" for k, x in question.specs.items())
        head = f'    student_id, {_literal(self.key.draw_name)}, "{name}",\n'
        source = f"{_NUMBERS}\n{name} = homework.numbers(\n{head}{rows})\n{name}"
        self.cells.append(_folded(_code(source, f"numbers-{name}", locked=True)))

    def _answer(self, name: Any, cell: NotebookNode) -> None:
        question = next((q for q in self.key.questions if name in list(q.parts)), None)
        if question is None or name in self.asked:
            known = ", ".join(self.key.parts)
            raise self.refuse(f'has answer="{name}". Each of {known} must be answered once.')
        part = question.parts[name]
        wanted = "markdown" if isinstance(part, Written) else "code"
        if cell.cell_type != wanted:
            raise self.refuse(f"must answer {name} in a {wanted} cell.")
        if question.name not in self.shown and not isinstance(part, Written):
            if question.givens:
                raise self.refuse(f'needs a cell marked numbers="{question.name}" before {name}.')
            self._numbers(question.name)
        self.asked.append(name)
        self._prompt(part)
        if isinstance(part, Written):
            self.cells += _written(part, cell.source)
        else:
            answer = _code(cell.source, f"answer-{name}", solution=True)
            self.cells += [answer, _test(self.key.name, question, part)]

    def _prompt(self, part: Part) -> None:
        """Put a heading above the text that leads to an answer, and what to hand in below it."""
        last = self.cells[-1]
        is_prose = last.cell_type == "markdown" and not last.metadata
        text = self.cells.pop().source if is_prose else ""
        above = ""
        if text.startswith("#"):  # the author's own heading stays on top
            above, _, text = text.partition("\n")
        points = f"{part.points:g} point{'s' * (part.points != 1)}"
        rule = ""
        if part.kind not in ("written", "choice"):
            rule = f"*You may {'' if part.may_use_heatlab else 'not '}use heatlab's solvers here.*"
        heading = f"### Part {len(self.asked)}. {part.title} ({points})"
        rule += " " + reference(part.section, self.key.sections, self.book_url)
        blocks = (block.strip() for block in (above, heading, text, part.instruction(), rule))
        self.cells.append(v4.new_markdown_cell("\n\n".join(filter(None, blocks))))


def _test(assignment: str, question: Question, part: Part) -> NotebookNode:
    arguments = [_literal(x) for x in (part.name, question.name, part.kind)]
    arguments += [f"{name}={_literal(x)}" for name, x in part.public_form().items()]
    call = f"homework.check({', '.join(arguments)})"
    if len(call) > 90:
        lines = [", ".join(arguments[:3]), *arguments[3:]]
        call = "homework.check(\n" + "".join(f"    {line},\n" for line in lines) + ")"
    source = (
        f"{_CHECK}\n{call}\n### BEGIN HIDDEN TESTS\nimport autograder.mark.stock\n\n"
        f'autograder.mark.stock.score("{assignment}", "{part.name}")\n### END HIDDEN TESTS'
    )
    return _folded(_code(source, cell_id(part), grade=True, locked=True, points=part.points))


def _written(part: Written, model: str) -> list[NotebookNode]:
    rubric = "".join(f"- **{points:g}**: {line}\n" for line, points in part.rubric.items())
    scheme = f"**Your answer:**\n\n=== BEGIN MARK SCHEME ===\n\n{rubric}\n=== END MARK SCHEME ==="
    answer = _nbgrader(cell_id(part), grade=True, solution=True, points=part.points)
    return [
        v4.new_markdown_cell(scheme, metadata=_nbgrader(f"rubric-{part.name}", locked=True)),
        v4.new_markdown_cell(model, metadata=answer),
    ]


def _code(source: str, grade_id: str, **roles: Any) -> NotebookNode:
    return v4.new_code_cell(source, metadata=_nbgrader(grade_id, **roles))


def _folded(cell: NotebookNode) -> NotebookNode:
    """For Jupyter, and for Colab."""
    cell.metadata.update(jupyter={"source_hidden": True}, cellView="form")
    return cell


def _is_preamble(cell: NotebookNode) -> bool:
    """Whether it has only imports and constants, which the text around it does not lead up to."""
    lines = filter(None, map(str.strip, cell.source.splitlines()))
    return cell.cell_type == "code" and all(map(_PREAMBLE.match, lines))


def _nbgrader(grade_id: str, **roles: Any) -> dict[str, Any]:
    plain = {"grade": False, "solution": False, "locked": False, "task": False}
    return {"nbgrader": {**plain, "grade_id": grade_id, "schema_version": 3, **roles}}


def _literal(value: Any) -> str:
    """Python's own notation, with double quotes."""
    if isinstance(value, str):
        return json.dumps(value, ensure_ascii=False)
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_literal(k)}: {_literal(x)}" for k, x in value.items()) + "}"
    if isinstance(value, list | tuple):
        return ("[{}]" if isinstance(value, list) else "({})").format(
            ", ".join(map(_literal, value))
        )
    return str(value)
