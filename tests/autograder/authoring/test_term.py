import hashlib
import shutil

import nbformat
import pytest

from autograder.course.term import course_term, new_term
from autograder.keys.key import load_key
from autograder.repair.numbers import drawn_for
from heatlab import __version__, homework
from tests.autograder.authoring.courses import small_course
from tests.autograder.week import command


def set_term(course, term):
    (course.root / "heatlab.toml").write_text(f"[course]\nterm = '{term}'\n" if term else "")


@pytest.mark.parametrize(("term", "name"), [("", "hw"), ('27 "b"', 'hw, 27 \\"b\\"')])
def test_the_handout_and_the_key_draw_with_the_term_which_then_stays(tmp_path, term, name):
    course = small_course(tmp_path)
    set_term(course, "a first thought")
    set_term(course, term)
    command(tmp_path, "release", "hw")
    key = load_key(course, "hw")
    (question,) = key.questions
    cells = nbformat.read(course.release("hw") / "hw.ipynb", 4).cells
    (source,) = (cell.source for cell in cells if cell.id.startswith("numbers-"))
    assert drawn_for(source) == name
    for student in ("ab1", "cd2", "ef3"):
        names = {"homework": homework, "student_id": student}
        exec(source, names)
        given = key.given(question, student)
        assert given == {x: getattr(names[question.name], x) for x in given}
        text = f'["{name}","{question.name}","{student}","L"]'  # as docs/formats.md has it
        ticket = int(hashlib.sha256(text.encode()).hexdigest(), 16)
        assert given["L"] == pytest.approx((100 + 20 * (ticket % 11)) / 1000)

    set_term(course, "2028")
    assert "put it back" in command(tmp_path, "release", "hw", status=1)
    course.submitted("hw", "ab1").mkdir(parents=True)
    shutil.rmtree(course.release("hw"))
    assert "put it back" in command(tmp_path, "release", "hw", status=1)
    shutil.rmtree(tmp_path / "submitted")
    assert course_term(course) == "2028"


def test_a_new_term_is_never_the_last_one():
    terms = [new_term()]
    for _ in range(3):
        terms.append(new_term(terms[-1]))
    assert len(set(terms)) == 4


def test_the_version(tmp_path):
    assert command(tmp_path, "--version") == f"heatlab {__version__}\n"
