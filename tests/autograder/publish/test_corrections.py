"""Moving a student's work into a corrected handout, by the script that the site carries."""

import copy

import pytest

from tests.book.browsing import served, visit
from tests.support import ROOT

pytestmark = pytest.mark.slow

ANSWER, LOCKED = {"nbgrader": {"solution": True}}, {"nbgrader": {"locked": True}}
CARRY_OVER = """async ([work, handout]) => {
    const { carryOver } = await import(new URL('corrections.js', location));
    return carryOver(work, handout);
}"""


def cell(name, source, metadata=None, kind="code"):
    return {"id": name, "cell_type": kind, "source": source, "metadata": metadata or {}}


def handout(edition, *cells):
    given = {each["id"]: each["source"] for each in cells}
    return {
        "cells": list(cells),
        "metadata": {"heatlab_handout": {"edition": edition, "given": given}},
    }


def test_nothing_that_a_student_wrote_is_lost(browser):
    old = handout(
        "1",
        cell("cell-0", "A wal", kind="markdown"),
        cell("student-id", "id = ''"),
        cell("given", "k = 1", LOCKED),
        cell("answer-a", "a = ...", ANSWER),
        cell("answer-b", "b = ...", ANSWER),
        cell("answer-gone", "gone = ...", ANSWER),
        cell("answer-why", "Why?", ANSWER, "markdown"),
    )
    new = handout(
        "2",
        cell("cell-0", "A wall", kind="markdown"),
        cell("student-id", "id = ''"),
        cell("given", "k = 2", LOCKED),
        cell("answer-new", "new = ...", ANSWER),
        cell("answer-a", "a = ...", ANSWER),
        cell("answer-b", "b = ... # in W", ANSWER),
        cell("answer-why", "Why?", ANSWER, "markdown"),
    )
    work, picture = copy.deepcopy(old), {"sketch.png": {"image/png": "AAAA"}}
    for position, source in {
        0: "A wal. My note",
        1: "id = 'me'",
        3: "a = 1",
        5: "gone = 3",
    }.items():
        work["cells"][position]["source"] = source
    work["cells"][6].update(source="Because.", attachments=picture)
    work["cells"][4:4] = [cell("mine", "scratch = 2"), cell("empty", "")]

    with (
        served(ROOT / "autograder/publish/static") as origin,
        visit(browser, f"{origin}/corrections.js") as tab,
    ):
        result = tab.evaluate(CARRY_OVER, [work, new])
    assert [each["source"] for each in result["cells"]] == [
        *("A wal. My note", "A wall", "id = 'me'", "k = 2", "new = ..."),
        *("a = 1", "scratch = 2", "b = ... # in W", "gone = 3", "Because."),
    ]
    graded = [each["id"] for each in result["cells"] if each["metadata"]]
    assert graded == ["given", "answer-new", "answer-a", "answer-b", "answer-why"]
    assert len({each["id"] for each in result["cells"]}) == len(result["cells"])
    assert result["cells"][-1]["attachments"] == picture
    assert result["metadata"] == new["metadata"]
