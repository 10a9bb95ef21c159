"""Upgrading to a made-up later package, which has one assignment and two pages."""

import pytest

from autograder.authoring import shipped
from autograder.course.folder import Course
from autograder.course.term import course_term, new_term
from tests.autograder.week import command
from tests.support import ROOT

KEY, TEXT = "assignments/hw/key.py", "assignments/hw/notebook.md"


@pytest.fixture
def package(monkeypatch):
    template = ROOT / "autograder/authoring/template"
    files = {
        "book/one.md": b"One\n",
        "book/two.md": b"Two\n",
        KEY: (template / "key.py").read_bytes(),
        TEXT: (template / "notebook.md").read_bytes() + b"\nTake g as 9.81 m/s.\n",
        "assignments/hw/files/data.csv": b"1,2\n",
    }
    monkeypatch.setattr(shipped, "package_files", lambda: dict(files))
    return files


@pytest.fixture
def root(tmp_path, package):
    command(tmp_path, "init", "course")
    return tmp_path / "course"


def change(files, path, old, new):
    assert old.encode() in files[path]
    files[path] = files[path].replace(old.encode(), new.encode())


def tree(root):
    return {path: path.read_bytes() for path in root.rglob("*") if path.is_file()}


def test_unedited_files_follow_the_package_again_and_again(root, package):
    assert course_term(Course(root)) == new_term()
    (root / "book/one.md").write_bytes(b"\xef\xbb\xbfOne\r\n")  # as Windows may keep it
    (root / "book/mine.md").write_text("Mine")
    package |= {"book/one.md": b"One, corrected\n", "book/three.md": b"Three\n"}
    del package["book/two.md"], package["assignments/hw/files/data.csv"]
    change(package, KEY, "Range(100, 300, 20", "Range(100, 400, 20")
    before = tree(root)
    said = command(root, "upgrade", "--diff")
    assert ("+One, corrected" in said, "5 files would change" in said) == (True, True)
    assert tree(root) == before
    command(root, "upgrade")
    assert shipped.read_files(root, "book", "assignments") == package | {"book/mine.md": b"Mine"}
    assert "100, 400, 20" in (root / "source/hw/hw.ipynb").read_text("utf-8")
    assert not (root / "source/hw/files/data.csv").exists()
    package["book/one.md"] = b"One, corrected twice\n"
    command(root, "upgrade")
    assert (root / "book/one.md").read_bytes() == package["book/one.md"]
    assert "up to date" in command(root, "upgrade")


def test_an_edit_or_a_deletion_stands_and_holds_back_what_goes_with_it(root, package):
    old_key = package[KEY]
    (root / "book/two.md").unlink()
    (root / TEXT).write_bytes(mine := package[TEXT] + b"Good luck.\n")
    package |= {path: package[path] + b"\n# New\n" for path in ("book/two.md", KEY, TEXT)}
    for _ in range(2):
        said = command(root, "upgrade")
        assert f"{TEXT}: you edited it" in said
        assert f"{KEY}: it goes with notebook.md" in said
    assert ((root / TEXT).read_bytes(), (root / KEY).read_bytes()) == (mine, old_key)
    assert (root / "upgrade" / TEXT).read_bytes() == package[TEXT]
    assert not (root / "book/two.md").exists()
    command(root, "upgrade", "--merged", TEXT)
    assert ((root / TEXT).read_bytes(), (root / KEY).read_bytes()) == (mine, package[KEY])
    change(package, KEY, "Question(", "Questoin(")
    assert "would not work with your files" in command(root, "upgrade")


def test_a_released_assignment_takes_corrections_but_no_other_numbers(root, package):
    command(root, "release", "hw")
    released, first = tree(root / "release") | tree(root / "source"), dict(package)
    for path, old, new, cause in [
        (KEY, "Range(100, 300, 20", "Range(100, 400, 20", "numbers would change"),
        (KEY, "points=2", "points=5", "parts or points would change"),
        (TEXT, "9.81", "9.8", "a number in its text would change"),
        ("assignments/hw/files/data.csv", "2", "3", "numbers would change"),
    ]:
        change(package, path, old, new)
        assert cause in command(root, "upgrade")
        assert (root / path).read_bytes() == first[path]
        package |= first
    change(package, TEXT, "m/s.", "m/s².")
    package[KEY] += b"# A correction.\n"
    assert "`heatlab grade hw`" in command(root, "upgrade")
    assert [(root / path).read_bytes() for path in (KEY, TEXT)] == [package[KEY], package[TEXT]]
    assert tree(root / "release") | tree(root / "source") == released
