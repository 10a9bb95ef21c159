import os
import time

import pytest

from autograder.course.errors import CourseError
from autograder.demo import folder as demo_folder
from tests.support import heatlab


def write_later(path):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("mine")
    os.utime(path, (time.time() + 5,) * 2)


@pytest.fixture
def made(tmp_path):
    (tmp_path / "book").mkdir()
    (tmp_path / "book/intro.md").write_text("the demo's")
    demo_folder.sign(tmp_path)
    return tmp_path


def test_a_folder_that_the_demo_did_not_make_is_left_alone(tmp_path):
    (tmp_path / "thesis.tex").write_text("mine")
    refusal = heatlab("demo", tmp_path, cwd=tmp_path, status=1)
    assert "left alone" in refusal.stderr
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [
        ("thesis.tex", "mine")
    ]


def test_an_earlier_demo_is_replaced_though_it_was_graded_again(made):
    write_later(made / "gradebook.db")
    write_later(made / "autograded/blank/hw.ipynb")
    demo_folder.clear(made)
    assert list(made.iterdir()) == []


@pytest.mark.parametrize("file", ["notes.txt", "book/intro.md", "submitted/ana/hw/hw.ipynb"])
def test_an_earlier_demo_with_the_users_work_in_it_is_left_alone(made, file):
    write_later(made / file)
    with pytest.raises(CourseError, match="newer than the demo"):
        demo_folder.clear(made)
    assert (made / file).read_text() == "mine"
