"""One answer's program, run again on its student's numbers and on made-up students'."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np

from autograder.keys.functions import Expression, Probed
from autograder.keys.key import Key
from autograder.keys.numbers import Number
from autograder.keys.parts import Part
from autograder.keys.question import Question
from autograder.keys.solvers import Solver
from autograder.mark.judge import Judge, Outcome
from autograder.mark.markers import marker_of
from autograder.mark.second_pass.code import Code
from autograder.mark.second_pass.notebook import Answer, Program
from autograder.mark.second_pass.runs import Asking, Case, Reply
from autograder.mark.second_pass.variants import Variants
from heatlab.homework.units import from_si

OTHER_STUDENTS = 3


@dataclass(frozen=True)
class Earlier:
    """A part that has been marked."""

    answer: Answer
    question: Question
    outcome: Outcome
    as_asked: bool
    """Its variable holds it, in a form that later cells can work with."""
    mended: bool = False
    """The edit that repairs it has been made in the cells."""

    @property
    def is_right(self) -> bool:
        """Whether its values are, even if it lost marks for its form."""
        return self.outcome.mark.verdict == "right" or self.outcome.in_other_form


class Rerun:
    """Holds the cases of one answer, and makes the requests for them."""

    def __init__(
        self,
        key: Key,
        question: Question,
        numbers: Mapping[str, Mapping[str, float]],
        program: Program,
        first: Outcome,
        earlier: Sequence[Earlier],
        slip_credit: float,
    ) -> None:
        self._key, self.question, self._numbers = key, question, numbers
        self.program, self._first, self._slip_credit = program, first, slip_credit
        part = first.part
        self.marker = marker_of(_plain(_Same(part)), slip_credit)
        self.screen = marker_of(_cheap(_Same(part)), slip_credit)
        self.tolerance: float = getattr(part, "tolerance", 0.02)
        self._earlier = {e.outcome.part.name: e for e in earlier if e.question is question}
        self.cases: list[Case] = []
        self.asked: list[Earlier] = []
        """The wrong earlier answers from which the key works this one."""

    def start(self, needs: Sequence[str]) -> Asking[bool]:
        """Run the program as it stands. False if it cannot be."""
        wrong = [e for e in self._earlier.values() if not e.is_right and not e.mended]
        self.asked = [e for e in wrong if e.outcome.part.name in needs]
        self.asked += [e for e in self._earlier.values() if e.outcome.part.kind == "design"]
        if not self.program.assemble(e.outcome.part.name for e in self.asked):
            return False
        self.variants = Variants(self.program, self.question, self._numbers[self.question.name])
        self._statements = self.program.statements()
        self.cases = self._cases(wrong)
        asks = {e.outcome.part.name: self.request(e.answer, e.outcome) for e in self.asked}
        asks[self._first.part.name] = self.request(self.program.answer, self._first)
        reply = yield from self.run(self.cases, [asks] * len(self.cases))
        for case, samples in zip(self.cases, reply.samples, strict=True):
            case.sample = samples.get(self._first.part.name)
            for e in self.asked:
                self._prime(case, e, samples.get(e.outcome.part.name))
        self.own, *others = self.cases
        self.others = others
        if any(case.supplied != self.own.supplied for case in others if self._replaced(wrong)):
            self.cases = others  # on the student's own numbers, the earlier fault is still there
        return not reply.cut_short

    def _cases(self, wrong: list[Earlier]) -> list[Case]:
        own = self._case(self._numbers[self.question.name], is_own=True)
        unfit = [e for e in self._earlier.values() if not e.as_asked and not e.mended]
        replaced = self._replaced([*wrong, *unfit])
        for e in replaced:
            if e.outcome.answer is not None:
                own.supplied[e.outcome.part.name] = _in_own_unit(e.outcome.answer, e.outcome)
        is_probed = isinstance(self._first.part, Probed)
        count = int(bool(self.asked or replaced)) if is_probed else OTHER_STUDENTS
        cases = [own]
        for given in self.variants.others(self._key, count, anyway=is_probed):
            case = self._case(given, is_own=False)
            for e in replaced:
                name = e.outcome.part.name
                value = case.judge.answer(e.outcome.part)
                if np.allclose(value, own.judge.answer(e.outcome.part), rtol=1e-3, atol=0):
                    break  # that is the student's own right value, which never goes in
                case.supplied[name] = _in_own_unit(value, e.outcome)
            else:
                cases.append(case)
        return cases

    def _replaced(self, candidates: list[Earlier]) -> list[Earlier]:
        numbers = [e for e in candidates if isinstance(e.outcome.part, Number)]
        return [e for e in numbers if self.program.uses(e.outcome.part.name)]

    def _case(self, given: Mapping[str, float], is_own: bool) -> Case:
        return Case(given, Judge(self.question, given, self._slip_credit), is_own)

    def _prime(self, case: Case, earlier: Earlier, sample: Any) -> None:
        """Tell a case's judge of an earlier answer, with only the diagnosis that it had."""
        part, known = _plain(_Same(earlier.outcome.part)), earlier.outcome.mark.misconception
        outcome = case.judge.weigh(part, sample, lambda name: name == known)
        is_absurd = isinstance(part, Number) and outcome.method is None
        case.judge.remember(replace(outcome, method=part.method) if is_absurd else outcome)

    def varies_by(self, share: float) -> bool:
        """Whether the cases differ enough that agreement on all of them is evidence."""
        part = self.marker.part
        if not isinstance(part, Number):
            return isinstance(part, Probed) or len(self.cases) > 2
        first, *rest = (case.roads(part)[0].expected.excess for case in self.cases)
        gaps = sorted(float(np.abs(x - first).max() / np.abs(first).max()) for x in rest)
        return len(gaps) >= 2 and gaps[-2] > 0.005 and gaps[-1] > max(share, 0.02)

    def request(self, answer: Answer, outcome: Outcome, screen: bool = False) -> dict[str, Any]:
        """What to sample for a part: its values alone, read as they were in the first pass."""
        part = (_cheap if screen else _plain)(_Same(answer.part))
        request = self._key.request(self.question, part)
        request |= {"source": answer.source, "may_use_heatlab": True, "values_only": True}
        if part.kind == "plot":
            request["points"] = 6 if screen else 40
        return request | ({"unit": outcome.unit} if outcome.unit else {})

    def run(self, cases: Sequence[Case], asks: Sequence[Mapping[str, Any]]) -> Asking[Reply]:
        """The samples that ``asks`` names, for each case."""
        plans = [self._plan(case) | {"asks": x} for case, x in zip(cases, asks, strict=True)]
        return (yield from self._sent(plans, 0))

    def tried(
        self, cases: Sequence[Case], trials: list[dict[Code, str]], work: int, screen: bool = False
    ) -> Asking[Reply]:
        """The answer with each set of changes, for each case, as far as ``work`` goes."""
        request = self.request(self.program.answer, self._first, screen)
        places = {code: self.program.place(code) for code in self.program.codes}
        changes = [{places[code]: text for code, text in trial.items()} for trial in trials]
        more = {"asks": {self._first.part.name: request}, "tried": request, "trials": changes}
        return (yield from self._sent([self._plan(case) | more for case in cases], work))

    def _plan(self, case: Case) -> dict[str, Any]:
        return {
            "numbers": {**self._numbers, self.question.name: case.given},
            "given": case.given,
            "variables": self.variants.variables(case.given),
            "supplied": case.supplied,
            "trials": [],
        }

    def _sent(self, plans: list[dict[str, Any]], work: int) -> Asking[Reply]:
        draws = any("plt" in s["reads"] or "pyplot" in s["text"] for s in self._statements)
        request = {"kind": "replay", "statements": self._statements, "draws": draws}
        return Reply.read((yield request | {"runs": plans, "budget": work}), len(plans))


def _in_own_unit(value: Any, outcome: Outcome) -> Any:
    assert isinstance(outcome.part, Number)
    return np.asarray(from_si(value, outcome.unit or outcome.part.unit)).tolist()


@dataclass(frozen=True, eq=False)
class _Same:
    """A part as the key of a cache."""

    part: Part

    def __hash__(self) -> int:
        return id(self.part)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Same) and other.part is self.part


@cache
def _plain(same: _Same) -> Part:
    """The part with no conditions to check, which take derivatives."""
    part = same.part
    return replace(part, conditions=[]) if isinstance(part, Expression) else part


@cache
def _cheap(same: _Same) -> Part:
    """The part as it is first tried for each edit: on fewer inputs and coarser grids."""
    part = _plain(same)
    if isinstance(part, Solver):
        return replace(part, probes=1, cells=part.cells[:3])
    return replace(part, probes=2) if isinstance(part, Probed) else part
