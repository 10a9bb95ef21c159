"""A course that the first release made goes through `heatlab upgrade` and `heatlab rollover`.

That release left no digests in a course. starter-3649e6e has some of the files that its
`heatlab init` copied, byte for byte, and they are added to the stored course here.
"""

import json
from pathlib import Path

import pytest

from autograder.authoring import shipped
from autograder.course.folder import Course
from autograder.keys.key import load_key
from tests.promises import stored_course
from tests.promises.command import attempt, run
from tests.promises.stored_course import NAME, read_gradebook, students, unpack
from tests.promises.test_released_course import expected

HERE = Path(__file__).parent
RELEASE, SHIPPED = HERE / "3649e6e", "hw03-winter-garment"
KEY = f"assignments/{SHIPPED}/key.py"


@pytest.fixture
def old(tmp_path):
    return unpack(HERE / "starter-3649e6e", unpack(RELEASE / "course", tmp_path / "made-up"))


def drawn(root, name):
    key = load_key(Course(root), name)
    return [key.given(question, student) for question in key.questions for student in "abc"]


def test_an_edited_copy_is_told_from_an_unedited_one(old):
    (old / KEY).write_bytes(mine := (old / KEY).read_bytes() + b"# Mine.\n")
    assert f"{KEY}: you edited it" in attempt("upgrade", cwd=old)[1]
    assert (old / KEY).read_bytes() == mine


def test_upgrade_and_rollover(old, tmp_path):
    package = shipped.package_files()
    (old / "book/intro.md").write_text("My own welcome.\n")
    assert (old / KEY).read_bytes() != package[KEY]
    run("release", SHIPPED, cwd=old)
    numbers = drawn(old, SHIPPED)

    run("upgrade", cwd=old)
    assert drawn(old, SHIPPED) == numbers
    assert read_gradebook(old) == expected(RELEASE, "gradebook")
    for name, given in expected(RELEASE, "numbers").items():
        typed_id = students(RELEASE)[name].get("typed_id", name)
        assert stored_course.numbers(old, typed_id).items() >= given.items()
    # The old marks were judged by another heatlab, which whoever hands them out must be told.
    for command in ("export", "feedback"):
        assert "may be out of date" in attempt(command, NAME, cwd=old)[1]

    before = {path: path.read_bytes() for path in stored_course.files(old)}
    new = tmp_path / "next"
    run("rollover", new, cwd=old)
    assert {path: path.read_bytes() for path in stored_course.files(old)} == before
    assert {path.name for path in new.iterdir()} == {
        *(".gitignore", shipped.FILE_NAME, "heatlab.toml", "nbgrader_config.py"),
        *("assignments", "book", "source"),
    }
    everything = b"".join(path.read_bytes() for path in stored_course.files(new))
    for entry in expected(RELEASE, "gradebook").values():
        assert entry["kept"]["person"][-1].encode() not in everything

    run("upgrade", cwd=new)  # nothing is released there, so nothing is held back
    assert shipped.read_files(new, f"assignments/{SHIPPED}") == {
        path: data for path, data in package.items() if path.startswith(f"assignments/{SHIPPED}/")
    }
    assert (new / "book/intro.md").read_text() == "My own welcome.\n"
    assert drawn(new, NAME) != drawn(old, NAME)

    run("release", NAME, cwd=new)
    work = tmp_path / "ana.ipynb"
    work.write_bytes(stored_course.filled_in(new, "ana", {}, worked=True))
    run("collect", NAME, work, cwd=new)
    run("grade", NAME, cwd=new)
    result = json.loads((new / ".heatlab/results" / NAME / "ana.json").read_bytes())["result"]
    assert {mark["verdict"] for mark in result["marks"].values()} == {"right"}
    assert "out of date" not in attempt("export", NAME, cwd=new)[1]
    with (new / "assignments" / NAME / "key.py").open("a") as key:
        key.write("# A correction.\n")
    assert "(ana) may be out of date" in attempt("export", NAME, cwd=new)[1]
