"""One student's graded copy, cut into parts, with nothing in it that they may not see.

Only the student's own cells are ever quoted. Test cells, task cells and locked cells are restored
from the instructor's version during grading, so of those only a verdict is taken, and what a test
printed if all of it was handed out.
"""

import builtins
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import msgspec

from autograder.course.folder import Course
from autograder.data.mark import Mark
from autograder.data.result import Result
from autograder.display.outline import (
    SHORTEST_SECRET,
    Outline,
    lines_of,
    read_cells,
    role_of,
    text_of,
)
from autograder.display.outputs import CUT_SHORT, MAX_TEXT, plot_url, screened
from autograder.display.pictures import Picture, with_pictures
from autograder.record.class_marks import Cell, ClassMarks, Score

MARK_OUTPUT = "application/vnd.heatlab.mark+json"
"""What a judged test cell displays under stock nbgrader, which stores no result of ours."""
TIME_OUTS = ("KeyboardInterrupt", "CellTimeoutError")
MAX_PLOTS = 8
_WAIVED = {
    "void": "Your instructor has taken this part out. It counts for nobody.",
    "full_marks": "Your instructor has given everyone full marks for this part.",
}


@dataclass
class Work:
    """What the student wrote for a part, and what came of it."""

    prose: list[str | Picture] = field(default_factory=list)
    code: list[str] = field(default_factory=list)
    printed: list[str] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)
    plots: list[str] = field(default_factory=list)
    """As data URLs."""
    comments: list[str] = field(default_factory=list)
    untouched: bool = False
    """True if an answer cell is as it was handed out."""


@dataclass
class Part:
    """One marked cell of one student."""

    cell: Cell
    title: str
    worth: float
    score: Score
    work: Work = field(default_factory=Work)
    below: Work = field(default_factory=Work)
    """Cells added just below an answer that is marked by hand. The next part has them too."""
    mark: Mark | None = None
    reason: str = ""
    error: str = ""
    """The kind of error that failed a plain test."""
    failed: bool = False
    """Whether a plain test failed. The score of one that is worth nothing cannot tell."""
    test_printed: str = ""
    """What a test printed, if the student was handed all of it and lost marks."""


@dataclass
class StudentWork:
    """All parts of one student, and what follows the last."""

    parts: dict[Cell, Part]
    rest: Work = field(default_factory=Work)
    typed_id: str | None = None
    """The ID that the student's numbers came from; None in a plain assignment."""


def read_student_work(
    course: Course, marks: ClassMarks, outline: Outline, student: str, result: Result | None
) -> StudentWork:
    """The parts of ``student``. ``result`` is None after stock nbgrader's grading."""
    mine = marks.students[student]
    unmarked = Score(None, None, None, True)
    answers = StudentWork(
        {
            cell: Part(
                cell, outline.titles[cell], marks.worth[cell], mine.scores.get(cell, unmarked)
            )
            for cell in outline.parts
        }
    )
    comments = dict(mine.comments)
    for notebook in marks.notebooks:
        folder = course.autograded(marks.name, student)
        cells = read_cells(folder / f"{notebook}.ipynb")
        secrets = _secrets(cells, outline)
        work, above = answers.rest, None
        for cell in cells:
            role = role_of(cell)
            name = (notebook, str(role.get("grade_id", "")))
            part = answers.parts.get(name) if role.get("grade") or role.get("task") else None
            if name in comments:
                work.comments.append(comments.pop(name))
            if part and not role.get("solution"):
                if result:
                    part.failed = name[1] in result.reasons.get(notebook, {})
                else:  # stock nbgrader fails a test for anything on stderr
                    part.failed = any(o.get("name") == "stderr" for o in cell.get("outputs", []))
                _read_test(cell, part, outline, answers, secrets)
            else:
                _read_work(cell, outline.released.get(name), work, outline, secrets, folder)
            if part:
                part.work, work = work, Work()
            if role or text_of(cell.get("source")).strip() in outline.given - {""}:
                above = part if role.get("solution") else None
            elif above:
                _read_work(cell, None, above.below, outline, secrets, folder)
        answers.rest = work
        for part in answers.parts.values():
            if not cells and part.cell[0] == notebook and part.score.auto == 0:
                part.reason = f"No readable {notebook}.ipynb was handed in."
    for name, comment in comments.items():
        (answers.parts[name].work if name in answers.parts else answers.rest).comments.append(
            comment
        )
    if result:
        _add_result(answers, result)
    for part in answers.parts.values():
        # A mark stored by an earlier grading does not explain today's score.
        if part.mark and abs(part.mark.points - (part.score.auto or 0)) > 1e-6:
            part.mark = None
        if part.mark:
            part.title, part.reason = part.mark.title or part.title, part.mark.reason
            part.test_printed = ""  # the same sentence again
        if part.score.waiver:
            part.mark, part.reason, part.test_printed = None, _WAIVED[part.score.waiver], ""
    return answers


def _add_result(answers: StudentWork, result: Result) -> None:
    if result.marks and answers.typed_id is None:
        answers.typed_id = result.typed_id
    for (notebook, name), part in answers.parts.items():
        part.mark = part.mark or result.marks.get(name)
        reason = result.reasons.get(notebook, {}).get(name, "")
        cause = reason.removeprefix("The answer ")
        # The grader's own sentences are safe; an exception's message may quote a hidden test.
        if cause != reason and any(
            note.kind in ("timeout", "crash", "limit") and note.message.endswith(cause)
            for note in result.notes
        ):
            part.reason = reason


def _is_own(cell: dict[str, Any]) -> bool:
    role = role_of(cell)
    return bool(role.get("solution")) or not any(map(role.get, ("grade", "locked", "task")))


def _secrets(cells: list[dict[str, Any]], outline: Outline) -> set[str]:
    """The hidden lines, with those that AUTOTEST made, less those that the student wrote too."""
    own = lines_of("\n".join(text_of(cell.get("source")) for cell in cells if _is_own(cell)))
    tests = lines_of("\n".join(text_of(cell.get("source")) for cell in cells if not _is_own(cell)))
    tests = {
        line for line in tests - lines_of("\n".join(outline.given)) if len(line) >= SHORTEST_SECRET
    }
    return (outline.secrets | tests) - own


def _read_work(
    cell: dict[str, Any],
    handed_out: str | None,
    work: Work,
    outline: Outline,
    secrets: set[str],
    folder: Path,
) -> None:
    source, own = text_of(cell.get("source")).strip(), _is_own(cell)
    answer = bool(role_of(cell).get("solution"))
    if answer and (not source or source == (handed_out or "").strip()):
        work.untouched = True
        return
    only_id = re.fullmatch(r"(#.*\n)*student_id *=.*", source)
    written = own and bool(source) and (answer or not (source in outline.given or only_id))
    if written:
        text = source if len(source) <= 5 * MAX_TEXT else f"{source[: 5 * MAX_TEXT]}\n{CUT_SHORT}"
        if cell.get("cell_type") == "code":
            work.code.append(text)
        else:
            typed = source.replace("&lt;", "<")  # as it was before the copy was made inert
            work.prose += with_pictures(typed, cell.get("attachments"), folder, 5 * MAX_TEXT)
    for output in cell.get("outputs", []):
        data = output.get("data", {})
        if plot := plot_url(data):
            work.plots += [plot] if len(work.plots) < MAX_PLOTS else []
        elif written and output.get("output_type") == "error":
            error = f"{output.get('ename')}: {output.get('evalue')}".rstrip(": ")
            work.errors.append(screened(error, secrets))
        elif written and len(work.printed) < 10:
            text = text_of(output.get("text") or data.get("text/plain"))
            if text.strip() and not re.fullmatch(r"\[?<[^\n]{1,200} at 0x\w+>\]?", text):
                work.printed.append(screened(text, secrets))


def _read_test(
    cell: dict[str, Any], part: Part, outline: Outline, answers: StudentWork, secrets: set[str]
) -> None:
    released = outline.released.get(part.cell)
    public = released is not None and lines_of(text_of(cell.get("source"))) <= lines_of(released)
    for output in cell.get("outputs", []):
        if stated := output.get("data", {}).get(MARK_OUTPUT):
            try:
                part.mark = msgspec.convert(stated["mark"], Mark)
                answers.typed_id = str(stated["typed_id"])
            except (msgspec.ValidationError, KeyError, TypeError):
                continue
        elif output.get("output_type") == "error" and not part.error:
            # A student can name an exception after what a hidden test passed to their function.
            kind = getattr(builtins, str(output.get("ename")), None)
            known = isinstance(kind, type) and issubclass(kind, BaseException)
            part.error = output["ename"] if known or output.get("ename") in TIME_OUTS else "Error"
            detail = screened(str(output.get("evalue", "")), secrets) if public else ""
            part.reason = f"{_failure(part.error, public)} {detail}".strip()
            part.failed = True
    streams = [out for out in cell.get("outputs", []) if out.get("output_type") == "stream"]
    stderr = "".join(text_of(out.get("text")) for out in streams if out.get("name") == "stderr")
    if part.failed and stderr and not part.reason:
        part.reason = (
            "A warning was printed during the test, which nbgrader counts as failing."
            if "Warning: " in stderr
            else _failure("AssertionError", public)
        )
    if public and (part.failed or (part.score.auto or 0) < part.worth):
        part.test_printed = screened("".join(text_of(out.get("text")) for out in streams), secrets)
    if cell.get("cell_type") == "code" and not role_of(cell).get("task") and not part.reason:
        if part.score.auto is not None and part.score.auto >= part.worth:
            part.reason = "Your answer passed every test."
        elif part.score.auto is not None:
            passed = "some" if part.score.auto else "none"
            part.reason = f"Your answer earned {passed} of the test's marks."


def _failure(error: str, public: bool) -> str:
    test = "the test in your notebook" if public else "a test"
    if error in TIME_OUTS:
        return "Your answer took too long, and was stopped."
    return {
        "AssertionError": f"Your answer did not pass {test}.",
        "NotImplementedError": "This part was not answered: it still raises NotImplementedError.",
        "NameError": f"A name that {test} needs was never defined (NameError).",
    }.get(error, f"Your answer stopped {test} with an error ({error}).")
