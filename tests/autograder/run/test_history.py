"""The input history has an entry for every cell, also after a crash."""

import contextlib

import pytest

from autograder.course.limits import Limits
from autograder.data.job import Checkers, Job, Program, Step
from autograder.run.pool import LocalPool

pytestmark = pytest.mark.slow


@pytest.mark.parametrize(("third", "kept"), [("c = 3", "c = 3"), ("os._exit(1)", "# left out")])
def test_every_cell_has_its_place(third, kept):
    steps = [Step("given", "import os"), Step("sample", "{}"), Step("student", third)]
    steps.append(Step("student", "print(In[1:-1])"))
    with contextlib.closing(LocalPool(1, sandbox=True)) as pool:
        outcome = pool.submit(Job([Program(steps, Checkers(), 0)], {}, Limits())).result()
    printed = outcome.replies[0][-1].outputs[0].text
    assert printed == f"{['import os', 'homework.check(...)', kept]}\n"
