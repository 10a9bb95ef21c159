"""What must hold for every folder in assignments/.

To pin a new assignment's numbers: python -m tests.assignments.test_assignments NAME
"""

import json
import shutil
import sys
import zipfile
from pathlib import Path

import nbformat
import pytest

from autograder.authoring.release import release_assignment
from autograder.authoring.source import assignment_names, generated, require_key
from autograder.authoring.validate import validate_assignment
from autograder.course.folder import Course
from autograder.keys.key import judged
from autograder.keys.values import Working
from tests.support import ROOT

PROJECT = Course(ROOT)
GOLDEN = Path(__file__).parent / "golden"
IDS = ("ab123", "20260042", "zoë")

pytestmark = pytest.mark.parametrize("name", assignment_names(PROJECT))


def drawn(name):
    """For each ID and question, the given numbers and the answers that are one number."""
    key = require_key(PROJECT, name)
    table = {}
    for student in IDS:
        for question in key.questions:
            given = key.given(question, student)
            working = Working(question, given, {})
            numbers = [part.name for part in judged(question) if part.kind == "number"]
            answers = {part: float(f"{working.answer(part):.8g}") for part in numbers}
            table[f"{student} {question.name}"] = {"given": given, "answers": answers}
    return table


def test_numbers_never_change(name):
    golden, now = json.loads((GOLDEN / f"{name}.json").read_text("utf-8")), drawn(name)
    assert now.keys() == golden.keys()
    for case, pinned in golden.items():
        assert now[case]["given"] == pinned["given"]
        assert now[case]["answers"] == pytest.approx(pinned["answers"], rel=1e-5)


def test_it_has_six_to_ten_parts_of_mixed_kinds_and_a_schematic(name):
    key = require_key(PROJECT, name)
    assert 6 <= len(key.parts) <= 10
    assert len({part.kind for part in key.parts.values()}) >= 4
    assert all(part.section for part in key.parts.values())
    assert any("](./files/" in cell.source for cell in generated(PROJECT, key).cells)


@pytest.mark.slow
def test_it_is_sound(name):
    assert validate_assignment(PROJECT, name) == []


def secrets(key, source):
    """Lines of the worked solution, the rubrics and the diagnoses, and the marks of hiding them."""
    found = {
        "BEGIN SOLUTION",
        "HIDDEN TESTS",
        "MARK SCHEME",
        "autograder.mark",
        "import autograder",
    }
    for cell in source.cells:
        if cell.id.startswith("answer-"):
            hidden = cell.source
            if "BEGIN SOLUTION" in hidden:
                blocks = hidden.split("BEGIN SOLUTION")[1:]
                hidden = "\n".join(block.partition("END SOLUTION")[0] for block in blocks)
            found |= {line.strip() for line in hidden.splitlines() if len(line.strip()) > 40}
    for part in key.parts.values():
        found |= {mistake.explanation for mistake in part.mistakes.values()}
        found |= set(getattr(part, "rubric", ()))
    return found


@pytest.mark.slow
def test_nothing_secret_is_released(name, tmp_path):
    shutil.copytree(ROOT / "assignments" / name, tmp_path / "assignments" / name)
    (tmp_path / "nbgrader_config.py").write_text("c.ClearMarkScheme.enforce_metadata = False")
    course = Course(tmp_path)
    with zipfile.ZipFile(release_assignment(course, name)) as handout:
        files = {member: handout.read(member) for member in handout.namelist()}
    files |= {str(p): p.read_bytes() for p in course.release(name).rglob("*") if p.is_file()}
    assert sum(file.endswith(".ipynb") for file in files) == 2
    key = require_key(course, name)
    hidden = secrets(key, generated(course, key))
    assert len(hidden) > 10
    for file, content in files.items():
        assert Path(file).name not in ("key.py", "notebook.md")
        text = content.decode(errors="replace")
        if file.endswith(".ipynb"):
            text += "\n".join(cell.source for cell in nbformat.reads(text, 4).cells)
        assert [secret for secret in hidden if secret in text] == [], file


if __name__ == "__main__":
    lines = (
        f"  {json.dumps(case, ensure_ascii=False)}: {json.dumps(values)}"
        for case, values in drawn(sys.argv[1]).items()
    )
    with (GOLDEN / f"{sys.argv[1]}.json").open("x", encoding="utf-8") as file:
        file.write("{\n" + ",\n".join(lines) + "\n}\n")
