"""Only what the instructor chose is published, and never a key."""

import shutil

import pytest

from autograder.authoring.source import write_source
from autograder.course import published
from autograder.course.errors import CourseError
from autograder.keys.key import load_key
from autograder.publish.site import build_site
from tests.autograder.authoring.courses import edit, small_course
from tests.promises.command import attempt, run


@pytest.fixture
def course(tmp_path):
    return small_course(tmp_path)


def test_an_assignment_is_published_only_when_asked_and_then_kept_up_to_date(course):
    copy = course.root / "published/hw/hw.ipynb"
    run("release", "hw", cwd=course.root)
    assert not copy.exists()
    (course.root / "heatlab.toml").write_text('[book]\nurl = "https://example.org/heat"')
    _, said = attempt("release", "hw", "--publish", cwd=course.root)
    assert "https://example.org/heat/lite/notebooks/index.html?path=hw/hw.ipynb" in said
    edit(course, "key.py", "points=2", "points=7")
    run("release", "hw", cwd=course.root)
    assert "(7 points)" in copy.read_text("utf-8")
    assert copy.read_bytes() == (course.release("hw") / "hw.ipynb").read_bytes()
    run("release", "hw", "--no-publish", cwd=course.root)
    assert not copy.parent.exists()
    assert (course.release("hw") / "hw.ipynb").exists()


@pytest.mark.parametrize(
    ("slip", "cause"),
    [
        (lambda root, to: shutil.copy(root / "assignments/hw/key.py", to), "looks like a key"),
        (lambda root, to: shutil.copy(root / "assignments/hw/notebook.md", to), "worked solution"),
        (lambda root, to: shutil.copy(root / "source/hw/hw.ipynb", to), "holds a solution"),
        (lambda root, to: (to / "more").symlink_to(root / "assignments"), "is a link"),
    ],
    ids=["key", "text", "source", "link"],
)
def test_a_key_among_the_published_files_stops_the_build(course, slip, cause):
    write_source(course, load_key(course, "hw"))
    (course.root / "published/hw").mkdir(parents=True)
    (course.root / "published/hw/hw.ipynb").write_text("{}")
    slip(course.root, course.root / "published/hw")
    with pytest.raises(CourseError, match=cause):
        build_site(course.root)
    assert not (course.root / "book/_build/html").exists()


def test_litter_is_not_published_and_a_name_is_quoted(tmp_path):
    release = tmp_path / "release/week 1"
    for name in ("a&b.ipynb", ".ipynb_checkpoints/old.ipynb", "__pycache__/x.pyc"):
        (release / name).parent.mkdir(parents=True, exist_ok=True)
        (release / name).write_text("{}")
    published.publish(tmp_path, release)
    assert [path.name for path in (tmp_path / "published/week 1").iterdir()] == ["a&b.ipynb"]
    assert published.links(tmp_path, "week 1")["a&b.ipynb"].endswith("=week%201/a%26b.ipynb")
