import pytest

from autograder.authoring.soundness import key_faults
from autograder.authoring.validate import validate_assignment
from autograder.keys.key import load_key
from tests.autograder.authoring.courses import edit, small_course
from tests.support import heatlab


@pytest.fixture
def course(tmp_path):
    return small_course(tmp_path)


@pytest.mark.slow
def test_a_new_assignment_is_sound(course):
    assert "hw is sound" in heatlab("validate", cwd=course.root).stdout


@pytest.mark.slow
def test_each_fault_is_named_with_its_question(course):
    edit(course, "notebook.md", "flux / wall.h", "2 * flux / wall.h")
    given = "```python\nflux = (wall.T_in - wall.T_air) / (wall.L / wall.k + 1 / wall.h)\n```\n"
    edit(course, "notebook.md", "How much heat", f"{given}\n![](lost.png)\n\nHow much heat")
    edit(course, "key.py", 'section="resistances", datum', 'section="nowhere", datum')
    printed = heatlab("validate", "hw", cwd=course.root, status=1).stdout
    assert "wall, part T_out: for the ID 'trial 1', the worked solution earns 0 of 1" in printed
    assert "wall, part flux: a blank notebook earns 2" in printed
    assert "wall, part T_out: the book has no section (nowhere)=" in printed
    assert "lost.png" in printed


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("Range(10, 20, 1,", "Range(10, 500, 10,", "flux: the mistake 'film left out' lies within"),
        ("Range(-15, 0, 1,", "Range(-15, 30, 1,", "flux: the reference is below 0"),
        ("v.flux / v.h", "float('nan')", "T_out: the reference is not finite"),
        ("v.flux / v.h", "-400", "T_out: the reference is below absolute zero"),
        ("v.flux / v.h", "v.flux / v.H", "T_out: the reference raises AttributeError: v has no H"),
        ("v.T_air) / v.L", "v.T_air) / 0", "'film left out' raises ZeroDivisionError"),
    ],
)
def test_faults_in_some_variants(course, old, new, said):
    edit(course, "key.py", old, new)
    assert said in "\n".join(key_faults(load_key(course, "hw"), variants=30))


@pytest.mark.parametrize(
    ("file", "old", "new", "said"),
    [
        ("key.py", ', datum="T_air"', "", "needs a datum"),
        ("key.py", "100, 300, 20", "100, 300, 30", "key.py, line 9: Steps of 30"),
        ("key.py", '"mm"', '"furlongs per fortnite"', "not a unit"),
        ("key.py", '    """The heat flux through the wall"""\n', "", "needs a one-line docstring"),
        ("key.py", "import heatlab as hl", "import heatlab as", "SyntaxError"),
        ("key.py", "def T_out", "def L", "L is used twice"),
        ("notebook.md", 'answer="T_out"', 'answer="T_outer"', "Each of flux, T_out"),
        ("notebook.md", ' answer="T_out"', "", 'no cell marked answer="T_out"'),
        ("notebook.md", 'answer="T_out"', 'anwser="T_out"', "marks a cell with anwser"),
        ("notebook.md", ' numbers="wall"', "", 'numbers="wall" before flux'),
    ],
)
def test_a_broken_key_or_text_is_explained(course, file, old, new, said):
    edit(course, file, old, new)
    (fault,) = validate_assignment(course, "hw")
    assert said in fault


def test_an_unknown_name(course):
    assert "Did you mean hw?" in validate_assignment(course, "hw1")[0]
