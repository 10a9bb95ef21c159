"""An assignment's notebooks as the instructor made them."""

import json
from dataclasses import replace
from pathlib import Path

from nbgrader.api import Assignment, Notebook

from autograder.course.errors import CourseError
from autograder.course.folder import Course
from autograder.data.cells import Slot, Template, without_secrets
from autograder.data.names import defined_names, find_checkers, is_unsolved
from autograder.repair.reading import Cell, UnreadableError, read_notebook


def load_templates(course: Course, assignment: Assignment) -> list[Template]:
    """Tests and points come from the gradebook, as in nbgrader, and their order from release/."""
    return [_template(course, assignment.name, notebook) for notebook in assignment.notebooks]


def require_python(template: Template) -> None:
    """Refuse a notebook in another language."""
    language = str(template.kernelspec.get("language") or "python")
    if not language.lower().startswith("python"):
        raise CourseError(
            f"{template.name}.ipynb is in {language}, and `heatlab grade` runs only Python. "
            "Use `nbgrader autograde` for it."
        )


def _template(course: Course, assignment: str, notebook: Notebook) -> Template:
    solved = _cells(course.source(assignment) / f"{notebook.name}.ipynb")
    released = _cells(course.release(assignment) / f"{notebook.name}.ipynb")
    known = _known_slots(notebook)
    solutions = {cell.grade_id: cell.source for cell in solved if cell.cell_type == "code"}
    slots = []
    for cell in released or solved:
        slot = known.pop(cell.grade_id, Slot(cell.cell_type, cell.source))
        if released:
            slot = replace(slot, released=cell.source, released_checksum=cell.checksum)
        if slot.solution:
            solution = solutions.get(slot.grade_id, "")
            slot = replace(slot, defines=defined_names(solution), solved=solution)
        slots.append(
            replace(slot, cell_id=cell.cell_id, skipped=cell.skipped, attachments=cell.attachments)
        )
    slots += known.values()
    code = [slot for slot in slots if slot.cell_type == "code"]
    tests = [slot.source for slot in code if slot.is_test]
    given = [slot.source or slot.released for slot in code if not (slot.solution or slot.is_test)]
    answers = [solutions.get(slot.grade_id, slot.source) for slot in code if slot.solution]
    return Template(
        assignment,
        notebook.name,
        slots,
        json.loads(notebook.kernelspec or "{}"),
        find_checkers(tests, given, answers, _tests_of_unsolved(code)),
        "\n".join([*given, *answers, *tests]),
    )


def _tests_of_unsolved(code: list[Slot]) -> list[str]:
    """The tests that follow an answer for which the source has no solution."""
    tests, unsolved, tested = [], False, False
    for slot in code:
        if slot.solution:
            unsolved, tested = is_unsolved(slot.solved) or (unsolved and not tested), False
        elif slot.is_test:
            tested = True
            tests += [slot.source] if unsolved else []
    return tests


def _known_slots(notebook: Notebook) -> dict[str, Slot]:
    points = {cell.name: cell.max_score for cell in (*notebook.grade_cells, *notebook.task_cells)}
    solutions = {cell.name for cell in notebook.solution_cells}
    tasks = {cell.name for cell in notebook.task_cells}
    return {
        cell.name: Slot(
            cell.cell_type,
            released=without_secrets(cell.source or "").rstrip("\n"),
            source=cell.source or "",
            grade_id=cell.name,
            checksum=cell.checksum or "",
            points=points.get(cell.name),
            solution=cell.name in solutions,
            task=cell.name in tasks,
            locked=cell.locked,
        )
        for cell in notebook.source_cells
    }


def _cells(path: Path) -> list[Cell]:
    try:
        return read_notebook(path.read_bytes())[0]
    except (OSError, UnreadableError):
        return []
