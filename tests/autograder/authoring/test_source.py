import nbformat
import pytest

from autograder.authoring.release import release_assignment
from autograder.authoring.source import assignment_names, generated, write_source
from autograder.authoring.start import init_course, new_assignment
from autograder.course.errors import CourseError
from autograder.course.settings import check_settings
from autograder.keys.key import load_key
from autograder.mark.judge import judge_samples
from tests.autograder.authoring.courses import edit, small_course


@pytest.fixture
def course(tmp_path):
    return small_course(tmp_path)


def rewrite(course, **options):
    return write_source(course, load_key(course, "hw"), **options)


def in_jupyter(course, cell_id, source):
    path = course.source("hw") / "hw.ipynb"
    notebook = nbformat.read(path, 4)
    cell = next(cell for cell in notebook.cells if cell.id == cell_id)
    cell.source, cell.execution_count = source, 1
    notebook.cells.append(nbformat.v4.new_code_cell())
    nbformat.write(notebook, path)
    return path


def test_init_leaves_a_source_notebook_for_every_assignment(tmp_path):
    course = init_course(tmp_path / "Heat 101")
    check_settings(course.root)
    assert course.config.CourseDirectory.course_id == "Heat-101"
    assert (course.root / "book/_toc.yml").is_file()
    assert (course.root / ".github/workflows/book.yml").is_file()
    assert not [*course.root.rglob("_build"), *course.root.rglob("__pycache__")]
    assert "hw05-fuel-rod" in assignment_names(course)
    for name in assignment_names(course):
        assert {path.name for path in course.source(name).iterdir()} <= {f"{name}.ipynb", "files"}
        nbformat.validate(nbformat.read(course.source(name) / f"{name}.ipynb", 4))


def test_nothing_of_the_users_is_overwritten(course):
    for taken in (course.root, course.root / "nbgrader_config.py"):
        with pytest.raises(CourseError, match="left alone"):
            init_course(taken)
    with pytest.raises(CourseError, match="left alone"):
        new_assignment(course, "hw")
    with pytest.raises(CourseError, match="cannot name"):
        new_assignment(course, "../hw")


def test_the_notebook_follows_the_key(course):
    before = load_key(course, "hw").fingerprint
    edit(course, "key.py", "Range(100, 300, 20", "Range(100, 400, 20")
    edit(course, "key.py", "points=2", "points=5")
    in_jupyter(course, "student-id", 'student_id = "me"')
    rewrite(course)
    text = (course.source("hw") / "hw.ipynb").read_text("utf-8")
    assert "L=(100, 400, 20" in text
    assert "(5 points)" in text
    assert load_key(course, "hw").fingerprint != before


def test_an_edit_made_in_jupyter_is_never_lost(course):
    path = in_jupyter(course, "answer-flux", "flux = 1  # better")
    edited = path.read_bytes()
    with pytest.raises(CourseError, match=r"has been edited.*flux = 1"):
        rewrite(course)
    assert path.read_bytes() == edited
    assert rewrite(course, set_aside_edits=True).read_bytes() == edited
    assert b"better" not in path.read_bytes()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_text_saved_on_windows(course, encoding):
    key, path = load_key(course, "hw"), course.root / "assignments/hw/notebook.md"
    before = generated(course, key)
    path.write_bytes(path.read_text("utf-8").replace("\n", "\r\n").encode(encoding))
    assert generated(course, key) == before


def test_a_missing_chapter_does_not_stop_marking(course):
    assert (
        judge_samples(load_key(course, "hw"), {})["test-flux"].section
        == "04-walls.html#resistances"
    )
    (course.root / "book/04-walls.md").unlink()
    assert judge_samples(load_key(course, "hw"), {})["test-flux"].section == ""


def test_a_withdrawn_file_does_not_reach_students(course):
    data = course.root / "assignments/hw/files/answers.csv"
    data.parent.mkdir()
    data.write_text("1,2\n")
    rewrite(course)
    data.unlink()
    with pytest.raises(CourseError, match=r"source/hw/files/answers\.csv is not in assignments"):
        release_assignment(course, "hw")
    assert (course.source("hw") / "files/answers.csv").is_file()
    assert not course.release("hw").exists()
