"""What the second pass sends to the student's process, and what it takes from the replies."""

import contextlib
import json
import re

import numpy as np
import pytest

from autograder.keys.values import Working
from heatlab.homework.sampling import take
from tests.autograder.mark.pipe import KEY, NUMBERS, RIGHT, but, notebook, pipe

WRONG = RIGHT | {
    "R": but("R", "R_layer + R_film", "-pipe.T_i**2 * pipe.h"),
    "T_s": but("T_s", "+ Q", "- Q"),
    "radiated": "radiated = pipe.h * pipe.eps",
    "shell": but("shell", "np.log(", "np.log10("),
    "profile": but("profile", "1 - x", "1 + x"),
    "curves": but("curves", "exp(-3 * s", "exp(3 * s"),
    "decay": but("decay", "(1 + step / 2)", "(1 - step / 2)"),
}


def conversation(work, reply=lambda request: take(request, {})):
    """The requests, as the JSON that is sent, and the marks."""
    marking, sent = work.marking(), []
    try:
        request = next(marking)
        while True:
            sent.append(json.dumps(request))
            request = marking.send(json.loads(json.dumps(reply(json.loads(sent[-1])))))
    except StopIteration as finished:
        return sent, finished.value


@pytest.fixture(scope="module")
def wrong():
    return notebook(**WRONG)


@pytest.fixture(scope="module")
def sent(wrong):
    return conversation(wrong)[0]


def test_right_answers_ask_for_nothing():
    sent, marks = conversation(notebook(**RIGHT))
    assert sent == []
    assert {mark.points for mark in marks.values()} == {10}


def test_no_request_holds_a_right_value_of_the_students_own(sent):
    text = " ".join(sent)
    numbers = np.array([float(x) for x in set(re.findall(r"\d+\.\d{4,}(?:e-?\d+)?", text))])
    truth = Working(pipe, vars(NUMBERS), {})
    right = [truth.answer(name) for name in ("R", "Q", "T_s", "share", "radiated", "doubled")]
    assert any(run["supplied"] for request in map(json.loads, sent) for run in request["runs"])
    for value in [*right, truth.answer("T_s") - 273.15]:
        assert not np.isclose(numbers, value, rtol=1e-4, atol=0).any()


def test_no_request_holds_the_right_value_of_the_answer_that_it_tries(sent):
    tried = 0
    for run in (run for request in map(json.loads, sent) for run in request["runs"]):
        if "tried" in run:
            tried += 1
            assert run["tried"]["name"] not in run["supplied"]
    assert tried


def test_no_request_holds_the_keys_words(sent):
    assert not re.search("film left out|leaves the film|dry lagging|tolerance", " ".join(sent))


def test_the_same_work_gets_the_same_requests(wrong, sent):
    assert conversation(wrong)[0] == sent


def test_no_words_of_a_reply_reach_a_mark(wrong):
    def talkative(request):
        reply = take(request, {})
        for run in reply["runs"]:
            for sample in filter(None, [*run["samples"].values(), *run["trials"]]):
                sample |= dict.fromkeys(("read", "source", "unit", "text", "problem"), "LEAK")
                for curve in sample["value"] if isinstance(sample["value"], list) else ():
                    with contextlib.suppress(TypeError):
                        curve |= dict.fromkeys(("legend", "xlabel", "ylabel"), "LEAK")
        return reply

    marks = conversation(wrong, talkative)[1]
    assert marks["test-shell"].faults
    assert "LEAK" not in repr(marks)


def test_no_value_of_a_reply_reaches_a_mark(wrong):
    def numbers(marks):
        return set(
            re.findall(r"\d[\d.]{2,}", " ".join(m.reason + m.answer for m in marks.values()))
        )

    alone = conversation(wrong, lambda request: None)[1]
    in_the_code = set(re.findall(r"\d[\d.]{2,}", " ".join(WRONG.values())))
    assert numbers(conversation(wrong)[1]) <= numbers(alone) | in_the_code


@pytest.mark.parametrize(
    "junk", [None, 7, "x", [], {}, {"value": None}, {"value": "1"}, {"value": [[[]]]}, [1e308]]
)
def test_a_forged_reply_earns_nothing_and_breaks_nothing(wrong, junk):
    def forged(request):
        def run(plan):
            return {"samples": dict.fromkeys(KEY.parts, junk), "trials": [junk] * 5000}

        return {"runs": [run(plan) for plan in request["runs"]], "work": junk, "stopped": 0}

    first = conversation(wrong, lambda request: None)[1]
    for reply in (forged, lambda request: junk, lambda request: {"runs": junk}):
        marks = conversation(wrong, reply)[1]
        assert all(marks[cell].points <= first[cell].points for cell in first)
