"""Where heatlab must not do what nbgrader does, or cannot: the mark is fair, or it is listed."""

import socket
import sys

import pytest
from nbformat.v4 import new_code_cell

from autograder.cli.grade import show
from tests.autograder.grading import courses
from tests.autograder.grading.courses import answer, check, filled, given, hand_in, said, scores

pytestmark = pytest.mark.slow

SETUP = """import logging, os, subprocess, sys, traceback, unittest, warnings
import numpy as np
def complain(text):
    print(text, file=sys.stderr)"""
RIGHT, WRONG = "def half(n):\n    return n / 2", "def half(n):\n    return n // 2"
REPORTS = {
    "helper": "if half(3) != 1.5:\n    complain('no')",
    "traceback": "try:\n    assert half(3) == 1.5\nexcept Exception:\n    traceback.print_exc()",
    "logging": "if half(3) != 1.5:\n    logging.error('no')",
    "warn": "if half(3) != 1.5:\n    warnings.warn('no')",
    "module": "import checks\nchecks.equal(half(3), 1.5)",
    "unittest": "class T(unittest.TestCase):\n    def test(self):\n"
    "        self.assertEqual(half(3), 1.5)\nunittest.main(argv=[''], exit=False)",
}
UNCLEAR = {
    "program": "subprocess.run(f'test {half(3)} = 1.5 || echo no >&2', shell=True);",
    "unlocked": "editable(half(3), 1.5)",
}
EDITABLE = "def editable(a, b):\n    if a != b:\n        sys.stderr.write('no')"
NOISE = {
    "warns": "warnings.warn('hm', stacklevel=2)",
    "numpy": "np.log(0)",
    "prints": "print('debug', file=sys.stderr)",
    "logs": "logging.warning('hm')",
}


def noisy(line):
    return f"def half(n):\n    {line}\n    return n / 2"


@pytest.fixture(scope="module")
def stderr(tmp_path_factory):
    course = courses.make_course(tmp_path_factory.mktemp("stderr"), [])
    cells = [given("setup", SETUP), new_code_cell(EDITABLE), answer("half", RIGHT)]
    cells += [check(name, code, 1) for name, code in (REPORTS | UNCLEAR).items()]
    cells.append(check("library", "assert np.log(half(3) - 1) < 1", 1))
    checks = "import sys\ndef equal(a, b):\n    if a != b:\n        print('no', file=sys.stderr)"
    courses.release(course, "ps1", {"p1": cells}, {"checks.py": checks})
    answers = {"right": RIGHT, "wrong": WRONG, "calls-helper": noisy("complain('hm')")}
    answers["mutes"] = f"{WRONG}\nsys.stderr = open(os.devnull, 'w')"
    for student, code in (answers | {name: noisy(line) for name, line in NOISE.items()}).items():
        notebook = filled(course, half=code)
        notebook["cells"][1]["source"] += "\n# my note"
        hand_in(course, student, notebook)
    return course, courses.grade(course)


@pytest.mark.parametrize("student", ["wrong", "mutes"])
def test_a_failure_reported_on_stderr_scores_nothing(stderr, student):
    assert scores(stderr[0], student) == dict.fromkeys([*REPORTS, *UNCLEAR], 0) | {"library": 1}


@pytest.mark.parametrize("student", ["right", *NOISE])
def test_the_noise_of_correct_code_costs_nothing(stderr, student):
    course, summary = stderr
    assert set(scores(course, student).values()) == {1}
    assert said(summary, student) == ""
    assert summary.warnings == []


def test_output_that_could_be_anyones_is_listed(stderr):
    course, summary = stderr
    listed = {note.cell: note.message for note in summary.notes["wrong"]}
    assert listed.keys() == {*UNCLEAR, "library"}
    assert "divide by zero" in listed["library"]
    assert set(scores(course, "calls-helper").values()) == {1}
    assert "nbgrader would give 0" in said(summary, "calls-helper")


def test_the_instructors_cell_fails_in_the_sandbox(tmp_path, monkeypatch, capsys):
    data, library = tmp_path / "data/rows.txt", tmp_path / "library/course_tools.py"
    for path in (data, library):
        path.parent.mkdir()
        path.write_text("size = 3")
    monkeypatch.setattr(sys, "path", [*sys.path, str(library.parent)])
    monkeypatch.setenv("COURSE_TERM", "spring")
    needs = {
        "file": (f"size = len(open({str(data)!r}).read().split())", str(data)),
        "module": ("from course_tools import size", str(library)),
        "variable": ("import os\nsize = len(os.environ['COURSE_TERM']) // 2", "COURSE_TERM"),
    }
    course = courses.make_course(tmp_path / "course", [])
    notebooks = {
        name: [
            given(f"load-{name}", code),
            answer(f"x-{name}", "x = size"),
            check(name, "x / 3", 1),
        ]
        for name, (code, _) in needs.items()
    }
    courses.release(course, "ps1", notebooks)
    for name in needs:
        hand_in(course, "ada", filled(course, {f"x-{name}": "x = size"}, name), f"{name}.ipynb")
    summary = courses.grade(course)
    assert scores(course, "ada") == dict.fromkeys(needs)
    for name, (_, cause) in needs.items():
        (warning,) = (w for w in summary.warnings if f"solution in {name}.ipynb fails {name}" in w)
        assert cause in warning
        assert "under [limits] in heatlab.toml" in warning
    show(courses.grade(course))
    assert "stops your own solution" in capsys.readouterr().out

    folders = [str(data.parent), str(library.parent)]
    cure = f"[limits]\nreadable = {folders}\nenvironment = {{COURSE_TERM = 'spring'}}"
    (course.root / "heatlab.toml").write_text(cure)
    summary = courses.grade(course)
    assert scores(course, "ada") == dict.fromkeys(needs, 1)
    assert (summary.warnings, summary.notes) == ([], {})


def test_a_test_that_nobody_passes_is_pointed_out(tmp_path, capsys):
    cells = [answer("x", "x = 1"), check("fair", "assert x == 1", 1)]
    cells += [check("faulty", "assert x == y", 1), check("hard", "assert type(x) is int", 1)]
    course = courses.make_course(tmp_path, cells)
    hand_in(course, "ada", filled(course, x="x = 1.0"))
    hand_in(course, "bo", filled(course, x="x = 2.0"))
    solution, faulty, hard = courses.grade(course).warnings
    assert "solution in p1.ipynb fails faulty. It ends with: NameError" in solution
    assert "All 2 submissions score 0 on faulty" in faulty
    assert "All 2 submissions score 0 on hard" in hard
    show(courses.grade(course))
    printed = capsys.readouterr()
    assert "score 0 on hard" in printed.err
    assert "Nothing needs a look" not in printed.out


def test_a_refusal_is_listed_if_it_costs_a_mark(tmp_path):
    course = courses.make_course(tmp_path / "course")
    outside = tmp_path / "outside.txt"
    outside.write_text("6")
    with socket.create_server(("127.0.0.1", 0)) as server:
        connect = f"import socket\nsocket.create_connection({server.getsockname()})"
        refused = {
            "network": (connect, "the network"),
            "caught": (f"try:\n    exec({connect!r})\nexcept OSError:\n    1 / 0", "the network"),
            "file": (f"open({str(outside)!r})", str(outside)),
            "climbs": ("open('../../../../outside.txt')", str(outside)),
            "shell": (f"rows = !cat {outside}\nint(rows[0])", str(outside)),
            "session": ("import os\nos.setsid()", "stopped by the sandbox"),
            "system": ("open('/proc/version')", "/proc/version"),
            "installs": ("%pip install nothing\nimport nothing", "not installed"),
            "descriptors": ("%%bash\ncat <(echo 6)\nexit", "/dev/fd/"),
            "kernel": ("get_ipython().kernel.do_shutdown(True)", "kernel.do_shutdown"),
        }
        for student, (code, _) in refused.items():
            hand_in(course, student, filled(course, total=f"{code}\ntotal = 6"))
        hand_in(course, "harmless", filled(course, total=f"total = 6\n{connect}"))
        hand_in(course, "own-fault", filled(course, total="open('/no/such/file')"))
        summary = courses.grade(course)
    assert summary.notes.keys() == refused.keys()
    for student, (_, words) in refused.items():
        assert scores(course, student)["test-total"] == 0
        assert said(summary, student).startswith("[sandbox]")
        assert words in said(summary, student)


STUB = "def sum(values):\n    raise NotImplementedError"
OWN_SUM = "def sum(values):\n    return 'mine'"


def test_an_answer_may_be_named_like_a_builtin(tmp_path):
    course = courses.make_course(tmp_path, [])
    sources = {
        "locked": [given("stub", STUB), answer("own", "pass")],
        "unlocked": [new_code_cell(STUB), answer("own", "x = 1")],
        "unsolved": [answer("own", "# YOUR CODE HERE\nraise NotImplementedError()")],
    }
    test = "assert sum([1]) == 'mine'"
    courses.release(course, "ps1", {n: [*c, check(n, test, 1)] for n, c in sources.items()})
    for name in sources:
        hand_in(course, "ada", filled(course, {"own": OWN_SUM}, name), f"{name}.ipynb")
    assert courses.grade(course).notes == {}
    assert scores(course, "ada") == dict.fromkeys(sources, 1)


def test_later_cells_find_no_hidden_test_in_the_history(tmp_path):
    test = "assert x\n### BEGIN HIDDEN TESTS\nassert x == 987654\n### END HIDDEN TESTS"
    cells = [answer("x", "x = 987654"), check("test", test, 1), answer("later", "pass")]
    course = courses.make_course(tmp_path, cells)
    hand_in(course, "ada", filled(course, x="x = 1", later="print(In, _i, _i2)"))
    courses.grade(course)
    assert "assert x" in courses.shown(course, "ada", "later")
    assert "987654" not in courses.shown(course, "ada", "later")


def test_a_harmless_refusal_in_the_setup_takes_no_blame(tmp_path):
    setup = given("setup", "%pip install numpy\n!touch /usr/nothing\nimport sys")
    cells = [setup, answer("x", "x = 1"), check("test", "assert x == 1 and sys.modules", 1)]
    course = courses.make_course(tmp_path, cells)
    hand_in(course, "ada", filled(course, x="x = 2"))
    summary = courses.grade(course)
    assert (scores(course, "ada"), summary.notes) == ({"test": 0}, {})
    (warning,) = summary.warnings
    assert warning.startswith("test reads sys.modules")


def test_a_setting_that_is_not_honoured_is_named(tmp_path, monkeypatch):
    startup = tmp_path / "ipython/profile_default/startup/00-imports.py"
    startup.parent.mkdir(parents=True)
    startup.touch()
    course = courses.make_course(tmp_path / "course", config="c.Execute.skip_cells_with_tag = 'x'")
    hand_in(course, "ada", filled(course))
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path / "ipython"))
    setting, file = courses.grade(course).warnings
    assert "sets skip_cells_with_tag" in setting
    assert str(startup) in file
