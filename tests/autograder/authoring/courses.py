"""Small courses for the authoring tests."""

from autograder.authoring.start import new_assignment
from autograder.course.folder import Course


def small_course(folder):
    """A course with only the assignment that `heatlab new` starts, called hw."""
    (folder / "book").mkdir()
    (folder / "book/04-walls.md").write_text("(resistances)=\n## Resistances\n")
    (folder / "nbgrader_config.py").write_text("c.ClearMarkScheme.enforce_metadata = False\n")
    course = Course(folder)
    new_assignment(course, "hw")
    return course


def edit(course, file, old, new):
    path = course.root / "assignments/hw" / file
    text = path.read_text("utf-8")
    assert old in text
    path.write_text(text.replace(old, new), "utf-8")
