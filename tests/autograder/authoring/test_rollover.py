import tomllib

from autograder.course.folder import Course
from tests.autograder.week import DUE, command, give_marks, make_course


def test_a_plain_course_is_cut_loose_from_the_old_terms_data(tmp_path):
    course = make_course(tmp_path, f'{DUE}weight = 2  # the long one\nvoid = ["why"]\n')
    give_marks(course, "ana")
    with (course.root / "nbgrader_config.py").open("a") as config:
        config.write(f"c.CourseDirectory.root = {str(course.root)!r}\n")
        config.write(f"c.CourseDirectory.db_url = {f'sqlite:///{course.root}/gradebook.db'!r}\n")
        config.write("c.CourseDirectory.submitted_directory = '../handed-in'\n")
    (course.root / "grades.csv").write_text("id\nana\n")
    (course.root / "plugin.py").write_text("")
    assert "left alone" in command(course.root, "rollover", course.root, status=1)
    assert "is inside source" in command(course.root, "rollover", "source/next", status=1)
    said = command(course.root, "rollover", "../next", "--term", "2028")
    assert "students' data: grades.csv." in said
    new = Course(tmp_path / "next")
    assert {path.name for path in new.root.iterdir()} == {
        *("heatlab.toml", "nbgrader_config.py", "plugin.py", "source")
    }
    text = (new.root / "heatlab.toml").read_text()
    assert (tomllib.loads(text)["assignments"], "# the long one" in text) == (
        {"ps1": {"weight": 2}},
        True,
    )
    assert new.submitted("ps1", "ana") == new.root / "submitted/ana/ps1"
    assert new.directory.db_url == f"sqlite:///{new.root / 'gradebook.db'}"
    assert "a new term" in command(new.root, "rollover", "../third", "--term", "2028", status=1)
