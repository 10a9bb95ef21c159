"""Which folded cells a page may leave out. Running all of them gives the right answer."""

import contextlib
import io

import pytest

from autograder.publish.page.needs import needed

# Each is a page of folded cells. After the cells comes the number that may be left out.
PAGES = {
    "unread": (["a = 1", "b = 2", "print(a)"], 1),
    "set again": (["a = 1", "a = 2", "print(a)"], 1),
    "a chain": (["a = 1", "b = a + 1", "c = 5", "print(b)"], 1),
    "read, then set": (["a = 1", "a = a + 1", "print(a)"], 0),
    "added to": (["a = 1", "a += 1", "print(a)"], 0),
    "perhaps set": (["a = 1", "if False: a = 2", "print(a)"], 0),
    "an empty loop": (["a = 1", "for a in []: pass", "print(a)"], 0),
    "a loop's own name": (["i = 9", "for i in [1]: print(i)"], 1),
    "a comprehension": (["x = [1, 2]", "y = 3", "print([y * x for x in x])"], 0),
    "an item": (["a = [1]", "a[0] = 2", "print(a)"], 0),
    "a method": (["a = [1]", "a.append(2)", "print(a)"], 0),
    "an argument": (["a = []\ndef add(to): to.append(1)", "add(a)", "print(a)"], 0),
    "another name for it": (["a = []", "b = a", "b.append(1)", "print(a)"], 0),
    "its first name": (["a = []", "b = {1: a}", "a.append(1)", "print(b)"], 0),
    "a loop over it": (["a = [[]]", "for b in a: b.append(1)", "print(a)"], 0),
    "a call's call": (["a = []\nf = lambda: a.append(1)", "g = lambda: f()", "g()", "print(a)"], 0),
    "a function's effect": (["a = []\ndef add(): a.append(1)", "add()", "print(a)"], 0),
    "read when called": (["def f(): return a", "a = 1", "a = 2", "print(f())"], 0),
    "a parameter": (["a = 1", "def f(a): return a", "print(f(2))"], 1),
    "a default": (["a = 1", "def f(a=a): return a", "print(f())"], 0),
    "a global": (["a = 1", "def f():\n global a\n a = 2\nf()", "print(a)"], 0),
    "an import": (["import math", "import json", "math.sin(1)", "print(math.e)"], 2),
    "a star": (["from math import *", "print(e)"], 0),
    "a seed": (["import random", "random.seed(1)", "print(random.random())"], 0),
    "by its text": (["a = 1", "print(eval('a'))"], 0),
}


def last_printed(sources):
    names = {}
    for source in sources:
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            exec(source, names)
    return printed.getvalue()


@pytest.mark.parametrize(("sources", "left_out"), PAGES.values(), ids=PAGES)
def test_the_last_cell_prints_what_it_would_after_all(sources, left_out):
    chosen = needed(sources, [True] * len(sources))
    assert last_printed([sources[i] for i in chosen]) == last_printed(sources) != ""
    assert len(sources) - len(chosen) == left_out


def test_a_cell_in_view_always_runs():
    assert needed(["a = 1", "b = 2", "c = 3"], [False, True, False]) == [0, 2]


@pytest.mark.parametrize("last", ["%time b", "print(b"])
def test_all_run_if_a_cell_is_not_plain_python(last):
    assert needed(["a = 1", "b = 2", last], [True] * 3) == [0, 1, 2]
