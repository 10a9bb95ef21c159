"""One class in which every student has damaged the notebook in another way."""

import copy
import json

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell
from nbgrader.nbgraderformat import MetadataValidator

from tests.autograder.grading import courses
from tests.autograder.grading.courses import FULL, cell_of, filled, hand_in, position, said, scores

pytestmark = pytest.mark.slow

DAMAGE = {}
WRONG_TOTAL = FULL | {"test-total": 0}


def damage(expected, words):
    def register(function):
        DAMAGE[function.__name__] = function, expected, words
        return function

    return register


def duplicate(notebook, grade_id, source, at):
    notebook["cells"].insert(at, copy.deepcopy(cell_of(notebook, grade_id)) | {"source": source})


def strip(notebook, ids=True):
    notebook["metadata"] = {}
    for cell in notebook["cells"]:
        cell["metadata"] = {}
        if ids:
            del cell["id"]


@damage(FULL, "2 cells have this id")
def answer_split(notebook):
    cell_of(notebook, "total")["source"] = "partial = NUMBERS[0] + NUMBERS[1]"
    duplicate(notebook, "total", "total = partial + 3", position(notebook, "total") + 1)


@damage(FULL, "2 cells have this id")
def answer_continued_below_its_test(notebook):
    cell_of(notebook, "total")["source"] = "partial = 3"
    duplicate(notebook, "total", "total = partial + 3", position(notebook, "test-total") + 1)


@damage(FULL, "2 cells have this id")
def answer_copied_to_the_end(notebook):
    cell_of(notebook, "total")["source"] = "# YOUR CODE HERE\nraise NotImplementedError()"
    duplicate(notebook, "total", "total = 6", len(notebook["cells"]))


@damage(FULL, "run where it stands")
def answer_copied_for_a_later_question(notebook):
    cell_of(notebook, "root")["source"] = "area = total / 3"
    duplicate(notebook, "square", "root = area**0.5", position(notebook, "test-root"))


@damage(FULL, "2 cells have this id")
def essay_split(notebook):
    duplicate(notebook, "why", "And never back.", len(notebook["cells"]))


@damage(WRONG_TOTAL, "second cell")
def a_test_copied_and_emptied(notebook):
    cell_of(notebook, "total")["source"] = "total = 5"
    duplicate(notebook, "test-total", "pass", position(notebook, "test-total") + 1)


@damage(FULL, "second cell")
def a_test_copied_to_the_top(notebook):
    duplicate(notebook, "test-total", cell_of(notebook, "test-total")["source"], 0)


@damage(FULL, "restored from the source")
def a_test_deleted(notebook):
    cell_of(notebook, "total")["source"] = "partial = 3"
    notebook["cells"][position(notebook, "test-total")] = new_code_cell("total = 2 * partial")
    cell_of(notebook, "root")["source"] = "total = 2; root = total**0.5"


@damage(WRONG_TOTAL, "restored from the source")
def failing_test_deleted(notebook):
    cell_of(notebook, "total")["source"] = "total = 5"
    del notebook["cells"][position(notebook, "test-total")]


@damage(FULL, "restored from the source")
def setup_deleted(notebook):
    del notebook["cells"][position(notebook, "setup")]


@damage(WRONG_TOTAL | {"why": 0}, "counts as left empty")
def answers_deleted(notebook):
    del notebook["cells"][position(notebook, "total")]
    del notebook["cells"][position(notebook, "why")]


@damage(FULL, "moved after it")
def a_test_moved_up(notebook):
    notebook["cells"].insert(0, notebook["cells"].pop(position(notebook, "test-root")))


@damage(FULL, "metadata was lost")
def metadata_lost_but_ids_kept(notebook):
    strip(notebook, ids=False)


@damage(WRONG_TOTAL, "metadata was lost")
def everything_lost_and_cells_added(notebook):
    cell_of(notebook, "total")["source"] = "total = 5"
    cell_of(notebook, "test-total")["source"] = "same(total, 5)"
    notebook["cells"].insert(position(notebook, "root"), new_code_cell("print('scratch')"))
    notebook["cells"].insert(0, new_markdown_cell("Open in Colab"))
    strip(notebook)


@damage(FULL, "metadata was lost")
def everything_lost_and_tests_deleted(notebook):
    for test in ("test-square", "test-total", "test-root"):
        del notebook["cells"][position(notebook, test)]
    strip(notebook)


@damage(FULL | {"why": 0}, "restored from the source")
def answers_pasted_into_a_new_notebook(notebook):
    code = ["import numpy", *(courses.RIGHT[name] for name in ("square", "total", "root"))]
    notebook["cells"] = [new_code_cell(source) for source in code]


@damage(FULL, "is code again")
def answer_turned_into_markdown(notebook):
    cell_of(notebook, "total")["cell_type"] = "markdown"


@damage(WRONG_TOTAL, "skip-execution")
def a_test_tagged_to_be_skipped(notebook):
    cell_of(notebook, "total")["source"] = "total = 5"
    cell_of(notebook, "test-total")["metadata"]["tags"] = ["skip-execution"]


@damage(WRONG_TOTAL, "source's version counts")
def locked_cell_edited(notebook):
    cell_of(notebook, "total")["source"] = "total = 5"
    cell_of(notebook, "setup")["source"] = "import math\ndef same(a, b): pass"


@damage(FULL, "It is worth 2")
def points_raised(notebook):
    cell_of(notebook, "test-total")["metadata"]["nbgrader"]["points"] = 100


@damage(WRONG_TOTAL, "source's version counts")
def a_test_made_an_answer(notebook):
    cell_of(notebook, "total")["source"] = "total = 5"
    cell = cell_of(notebook, "test-total")
    cell["source"] = "2"
    cell["metadata"]["nbgrader"] |= {"solution": True, "locked": False, "schema_version": "x"}


@damage(FULL, "kernel conda-env-7")
def unknown_kernel(notebook):
    notebook["metadata"]["kernelspec"]["name"] = "conda-env-7"


@damage(FULL, "not cells")
def malformed_cells(notebook):
    notebook["cells"] += [None, {"source": 7, "metadata": []}, {"source": "\ud800", "outputs": 1}]


FILES = {
    "renamed": ("p1 (1).ipynb", str.encode, "recognised as p1.ipynb"),
    "text-suffix": ("p1.ipynb.txt", str.encode, "recognised as p1.ipynb"),
    "in-a-folder": ("ps1/p1.ipynb", str.encode, "recognised as p1.ipynb"),
    "marked": ("p1.ipynb", lambda text: text.encode("utf-8-sig"), "byte-order mark"),
    "utf-16": ("p1.ipynb", lambda text: text.encode("utf-16"), "utf-16"),
    "stray-byte": ("p1.ipynb", lambda text: text.encode().replace(b"hill", b"hill\xb0"), "1252"),
}
UNREADABLE = {
    "pdf": ("p1.pdf", b"%PDF-1.7 ...", "is a PDF"),
    "pdf-renamed": ("p1.ipynb", b"%PDF-1.7 ...", "is a PDF"),
    "empty": ("p1.ipynb", b"", "is empty"),
    "cut-off": ("p1.ipynb", b'{"cells": [{"cell_type": "co', "cut off"),
    "other-json": ("p1.ipynb", b"[1, 2]", "not a notebook"),
    "bottomless": ("p1.ipynb", b"[" * 100_000, "damaged"),
    "nothing": ("timestamp.txt", b"2030-01-01 00:00:00 UTC", "No notebook"),
    "unrelated": ("p1.ipynb", {"cells": [new_code_cell("print('hello')")]}, "wrong assignment"),
}


@pytest.fixture(scope="module")
def graded(tmp_path_factory):
    course = courses.make_course(tmp_path_factory.mktemp("damaged"))
    # The same ids and the same setup, but other questions.
    other = [courses.three_questions()[1], new_markdown_cell("Find the volume of a cube.")]
    other += [courses.answer("square", "v = 8"), courses.check("test-square", "assert v > 7", 1)]
    courses.release(course, "ps2", {"p1": other})
    hand_in(course, "last-weeks", filled(course, {"square": "v = 8"}, name="ps2"))
    hand_in(course, "undamaged", filled(course))
    for student, (spoil, _, _) in DAMAGE.items():
        spoil(notebook := filled(course))
        hand_in(course, student, notebook)
    for student, (file, encode, _) in FILES.items():
        hand_in(course, student, encode(json.dumps(filled(course))), file)
    for student, (file, content, _) in UNREADABLE.items():
        hand_in(course, student, content, file)
    hand_in(course, "two-files", filled(course, {}))
    hand_in(course, "two-files", filled(course), "p1-final.ipynb")
    submitted = course.root / "submitted"
    before = {path: path.read_bytes() for path in submitted.rglob("*") if path.is_file()}
    return course, courses.grade(course), before


@pytest.mark.parametrize("student", DAMAGE)
def test_damage_is_repaired_and_listed(graded, student):
    course, summary, _ = graded
    _, expected, words = DAMAGE[student]
    assert scores(course, student) == expected
    assert words in said(summary, student)


@pytest.mark.parametrize("student", FILES)
def test_a_notebook_is_found_under_any_name_and_encoding(graded, student):
    course, summary, _ = graded
    assert scores(course, student) == FULL
    assert FILES[student][2] in said(summary, student)


@pytest.mark.parametrize("student", [*UNREADABLE, "last-weeks"])
def test_no_marks_are_made_up_for_another_kind_of_file(graded, student):
    course, summary, _ = graded
    cause = UNREADABLE[student][2] if student in UNREADABLE else "belongs to ps2"
    assert set(scores(course, student).values()) == {None}
    assert cause in said(summary, student)
    assert not course.autograded("ps1", student).exists()


def test_an_untouched_handout_gives_way_to_the_answered_copy(graded):
    course, summary, _ = graded
    assert scores(course, "two-files") == FULL
    assert "p1-final.ipynb was marked" in said(summary, "two-files")


def test_an_undamaged_notebook_is_not_listed(graded):
    course, summary, _ = graded
    assert scores(course, "undamaged") == FULL
    assert "undamaged" not in summary.notes


def test_both_halves_of_a_written_answer_reach_the_marker(graded):
    text = cell_of(courses.graded_copy(graded[0], "essay_split"), "why")["source"]
    assert text == "Heat flows downhill.\n\nAnd never back."


def test_submitted_files_are_never_altered(graded):
    assert all(path.read_bytes() == content for path, content in graded[2].items())


def test_every_graded_copy_is_valid_for_nbgrader(graded):
    for student in DAMAGE:
        notebook = nbformat.from_dict(courses.graded_copy(graded[0], student))
        nbformat.validate(notebook)
        MetadataValidator().validate_nb(notebook)
