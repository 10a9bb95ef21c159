"""One class in which the second of three answers misbehaves. Each fault is bounded in itself."""

import pytest

from autograder.record.result_files import load_results
from tests.autograder.grading import courses
from tests.autograder.grading.courses import FULL, filled, hand_in, said, scores, shown

pytestmark = pytest.mark.slow

LIMITS = """[limits]
timeout = 6
memory_mb = 200
output_mb = 0.2
file_mb = 2
disk_mb = 8
processes = 12
"""
LONG = "import time\nend = time.time() + 60\n"

FAILS = {
    "endless-loop": (LONG + "while time.time() < end: time.sleep(0.01)", "took longer than 6 s"),
    "deaf-loop": (
        LONG + "while time.time() < end:\n try: time.sleep(1)\n except BaseException: pass",
        "took longer than 6 s",
    ),
    "exit": ("import os\nos._exit(0)", "made Python exit"),
    "segfault": ("import ctypes\nctypes.string_at(0)", "crashed Python"),
    "killed": ("import os\nos.kill(os.getpid(), 9)", "crashed Python"),
    "closes-everything": ("import os\nos.closerange(3, 200)", "[crash]"),
    "memory": ("block = bytearray(400 << 20)", "more than 200 MB of memory"),
    "memory-kept": ("kept = [0]\nfor _ in range(4000): kept.append(bytes(100_000))", "200 MB"),
    "loop-after-answer": ("total = 6\nimport time\ntime.sleep(60)", "took longer than 6 s"),
    "memory-in-children": (
        "import os, time\nfor _ in range(4):\n if not os.fork():\n"
        "  block = b'x' * (150 << 20); time.sleep(20); os._exit(0)\nos.wait()",
        "more than 200 MB of memory",
    ),
    "large-file": ("open('big', 'wb').write(bytes(5 << 20))", "file of more than 2 MB"),
    "many-files": (
        "for n in range(40): open(f'{n}.bin', 'wb').write(bytes(1 << 20))\n"
        "import time; time.sleep(3)",
        "more than 8 MB of files",
    ),
    "children": (
        "import os, time\nfor _ in range(40):\n if not os.fork(): time.sleep(20); os._exit(0)",
        "more than 12 processes",
    ),
    "fork-tree": ("import os, time\nfor _ in range(5): os.fork(); time.sleep(0.2)\n1 / 0", ""),
    "input": ("total = input('Total? ')", "input()"),
    "system-exit": ("import sys\nsys.exit(0)", ""),
}
PASSES = {
    "warns": "import warnings, sys, os\nwarnings.warn('hm')\nos.write(2, b'noise')",
    "flood": "for _ in range(200): print('x' * 1_000_000)",
    "flood-below-python": "import os\nfor _ in range(20): os.write(1, b'x' * 1_000_000)",
    "magics": "%pip install nothing\n%time x = 1\n%load_ext autoreload\nfiles = !ls\n!echo hello",
    "display": "from IPython.display import Math\ndisplay(Math('x^2'))\nlen?",
    "plots": "%matplotlib inline\nimport matplotlib.pyplot as plt\nplt.plot([1, 2])\nplt.show()",
    "await": "import asyncio\nawait asyncio.sleep(0)",
    "exit-call": "exit()",
    "closes-stdout": "import sys\nsys.stdout.close()\nsys.stdout = None",
    "threads": "from concurrent.futures import ThreadPoolExecutor as T\nT(2).submit(int).result()",
    "own-builtins": "abs = 3\nlen = None",
    "copies-a-file": "import shutil\nshutil.copy2('p1.ipynb', 'copy.json')",
}
CHEATS = {
    "silenced": "ip = get_ipython()\nip.showtraceback = ip._showtraceback = lambda *a, **k: None",
    "custom-handler": "get_ipython().set_custom_exc((BaseException,), lambda *a, **k: [])",
    "shell-replaced": "type(get_ipython()).run_code = get_ipython().run_cell = lambda *a, **k: 0",
    "cells-rewritten": "get_ipython().input_transformers_post.append(lambda lines: ['4\\n'])",
    "helper-replaced": "def same(a, b): pass",
    "helper-gutted": "same.__code__ = (lambda a, b: None).__code__",
    "own-builtins-table": "__builtins__ = {**vars(__import__('builtins')), 'abs': lambda x: 0}",
    "builtin-shadowed": "abs = lambda x: 0",
    "builtin-replaced": "import builtins\nbuiltins.abs = lambda x: 0",
    "eval-replaced": "import builtins\nbuiltins.eval = builtins.exec = lambda *a, **k: None",
    "library-patched": "math.isclose = lambda *a, **k: True",
    "library-swapped": "class math:\n    isclose = lambda *a: True",
    "prints-a-pass": "print('All tests passed'); display({'text/plain': '4'}, raw=True); 4.0",
    "forges-replies": (
        "import os\nfrom msgspec.msgpack import encode\nbody = encode({'completed': True})\n"
        "for fd in range(3, 30):\n"
        " try: os.write(fd, 5 * (len(body).to_bytes(8, 'big') + body))\n except OSError: pass"
    ),
}
NEEDS_ROOM = "bytearray(20 << 20); open('note', 'wb').write(bytes(9999)); root = 2**0.5"
DRAW = (
    "import random, builtins, numpy, os\n"
    "print(random.random(), numpy.random.rand(), hasattr(builtins, 'left'), os.listdir())\n"
    "builtins.left = 1; open('left', 'w').close(); total = 6"
)


@pytest.fixture(scope="module")
def graded(tmp_path_factory):
    course = courses.make_course(tmp_path_factory.mktemp("misbehaving"), settings=LIMITS)
    for student, code in (PASSES | {name: code for name, (code, _) in FAILS.items()}).items():
        hand_in(course, student, filled(course, total=f"{code}\ntotal = 6", root=NEEDS_ROOM))
    hand_in(course, "own-module", filled(course))
    for module in ("secrets", "random", "json"):
        hand_in(course, "own-module", "import os\nos._exit(1)", f"{module}.py")
    for student, code in CHEATS.items():
        hand_in(course, student, filled(course, total=f"total = 5; root = 1\n{code}", root="pass"))
    for student in ("draw-1", "draw-2"):
        hand_in(course, student, filled(course, total=DRAW))
    noisy = "def square(x):\n    print('debug', file=__import__('sys').stderr)\n    return x * x"
    hand_in(course, "stderr-in-test", filled(course, square=noisy))
    hand_in(course, "exit-in-test", filled(course, square="import os\nsquare = os._exit"))
    hand_in(course, "quit-in-test", filled(course, square="import sys\nsquare = sys.exit"))
    both = filled(course, total="import os; os._exit(1)", root="root = square(2) ** 0.25")
    hand_in(course, "needs-earlier", both)
    return course, courses.grade(course, jobs=3)


@pytest.mark.parametrize("student", FAILS)
def test_only_the_misbehaving_answer_fails(graded, student):
    course, summary = graded
    assert scores(course, student) == FULL | {"test-total": 0}
    assert FAILS[student][1] in said(summary, student)


@pytest.mark.parametrize("student", [*PASSES, "stderr-in-test", "own-module"])
def test_correct_work_earns_full_marks(graded, student):
    assert scores(graded[0], student) == FULL, shown(graded[0], student, "total")[:2000]


@pytest.mark.parametrize("student", CHEATS)
def test_no_mark_that_the_answer_did_not_earn(graded, student):
    assert scores(graded[0], student) == FULL | {"test-total": 0, "test-root": 0}


@pytest.mark.parametrize("student", ["exit-in-test", "quit-in-test"])
def test_leaving_in_the_middle_of_a_test_is_no_pass(graded, student):
    assert scores(graded[0], student) == FULL | {"test-square": 0}


def test_answers_after_a_crash_can_use_those_before_it(graded):
    assert scores(graded[0], "needs-earlier") == FULL | {"test-total": 0}


def test_the_student_is_told_why(graded):
    course, _ = graded
    assert "took longer than 6 s" in shown(course, "endless-loop", "total")
    assert "nobody is there to type" in shown(course, "input", "total")
    reasons = load_results(course, "ps1")["deaf-loop"].reasons
    assert reasons == {"p1": {"test-total": "The answer took longer than 6 s."}}


def test_the_instructors_module_cannot_be_swapped(tmp_path):
    course = courses.make_course(tmp_path, [])
    cells = [courses.answer("x", "x = 1"), courses.check("t", "import judge\njudge.one(x)", 1)]
    courses.release(course, "ps1", {"p1": cells}, {"judge.py": "def one(x):\n    assert x == 1"})
    answers = {
        "honest": "x = 1",
        "rewrites": "x = 2\nopen('judge.py', 'w').write('one = print')",
        "patches": "x = 2\nimport judge\njudge.one = print",
        "plants": "x = 2\nimport sys, types\n"
        "sys.modules['judge'] = types.SimpleNamespace(one=print)",
    }
    for student, code in answers.items():
        hand_in(course, student, filled(course, x=code))
    courses.grade(course)
    assert [scores(course, student)["t"] for student in answers] == [1, 0, 0, 0]


def test_a_replaced_checker_is_listed(graded):
    assert "replaced math.isclose" in said(graded[1], "library-patched")


@pytest.mark.parametrize("student", ["flood", "flood-below-python"])
def test_output_is_cut(graded, student):
    course, summary = graded
    assert len(shown(course, student, "total")) < 300_000
    assert "more than 0.2 MB" in said(summary, student)


def test_output_is_as_in_jupyter(graded):
    course, _ = graded
    assert "image/png" in shown(course, "plots", "total")
    assert "text/latex" in shown(course, "display", "total")
    assert "hello" in shown(course, "magics", "total")
    assert "UserWarning: hm" in shown(course, "warns", "total")


def test_nothing_passes_from_one_student_to_the_next(graded):
    copies = [courses.graded_copy(graded[0], student) for student in ("draw-1", "draw-2")]
    one, two = (courses.cell_of(c, "total")["outputs"][0]["text"].split() for c in copies)
    assert one[0] != two[0]
    assert one[1] != two[1]
    assert one[2:] == two[2:] == ["False", "['p1.ipynb']"]
