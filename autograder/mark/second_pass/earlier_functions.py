"""Following through from a wrong function or expression that nothing explains.

The key works the later part with the student's own function. That function is in the sandbox, so
the arguments that the key asks for are sent there, and its values come back as a table.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from autograder.keys.functions import Function
from autograder.mark import untrusted
from autograder.mark.second_pass.rerun import Earlier, Rerun
from autograder.mark.second_pass.runs import Asking, Case
from heatlab.homework.reading import MOST_VALUES, Unusable

_ROUNDS = 3
"""A key that iterates asks for new arguments each time, and nearer ones."""

Row = tuple[float, ...]


class _Table:
    """Stands in for the student's function, and notes the arguments for which it has no value."""

    def __init__(self, right: Callable[..., Any]) -> None:
        self._right = right
        self.values: dict[Row, float] = {}
        self.wanted: dict[Row, float] = {}
        """With the right function's value at each."""
        self._ratios: dict[Row, float] = {}

    def __call__(self, *arguments: Any) -> Any:
        columns = np.broadcast_arrays(*(np.asarray(x, dtype=float) for x in arguments))
        rows = list(zip(*(column.ravel().tolist() for column in columns), strict=True))
        if all(row in self.values for row in rows):
            return np.reshape([self.values[row] for row in rows], columns[0].shape)[()]
        right = np.broadcast_to(self._right(*arguments), columns[0].shape)
        self.wanted |= zip(rows, right.ravel().tolist(), strict=True)
        nearest = min(self._ratios, key=lambda row: _distance(row, rows[0]), default=None)
        return right[()] * (1.0 if nearest is None else self._ratios[nearest])

    def fill(self, sample: Any) -> None:
        """Take the values for the arguments that were wanted. Raises Unusable."""
        values = untrusted.floats(untrusted.table(sample).get("value"), len(self.wanted))
        for (row, right), value in zip(self.wanted.items(), values.tolist(), strict=True):
            self.values[row], self._ratios[row] = value, value / right if right else 1.0


def follows_from_functions(rerun: Rerun) -> Asking[bool]:
    """Whether the answer is right, given the student's own functions, on made-up numbers.

    The student's own numbers are not used: the key's arguments for those may be right values.
    """
    earlier = [e for e in rerun.asked if isinstance(e.outcome.part, Function)]
    cases = rerun.others[:2]
    if not earlier or not cases or any(case.sample is None for case in cases):
        return False
    tables = [
        {e.outcome.part.name: _Table(case.judge.answer(e.outcome.part)) for e in earlier}
        for case in cases
    ]
    for remaining in range(_ROUNDS, -1, -1):
        roads = [_road(rerun, case, mine) for case, mine in zip(cases, tables, strict=True)]
        sizes = [len(table.wanted) for mine in tables for table in mine.values()]
        if not remaining or not any(sizes):
            break
        if max(sizes) > MOST_VALUES:
            return False
        asks = [
            {
                name: _request(rerun, e, x)
                for e, (name, x) in zip(earlier, mine.items(), strict=True)
                if x.wanted
            }
            for mine in tables
        ]
        reply = yield from rerun.run(cases, asks)
        try:
            for mine, samples in zip(tables, reply.samples, strict=True):
                for name, table in mine.items():
                    if table.wanted:
                        table.fill(samples.get(name))
        except Unusable:
            return False
    return all(
        road is not None and case.error(rerun.marker, case.sample, [road]) <= rerun.tolerance
        for case, road in zip(cases, roads, strict=True)
    )


def _road(rerun: Rerun, case: Case, tables: dict[str, _Table]) -> Any:
    for table in tables.values():
        table.wanted = {}
    right = {name: case.judge.answer(rerun.question.parts[name]) for name in case.supplied}
    return case.judge.road(rerun.marker.part, tables | right)


def _request(rerun: Rerun, earlier: Earlier, table: _Table) -> dict[str, Any]:
    request = rerun.request(earlier.answer, earlier.outcome)
    points = [dict(zip(request["inputs"], row, strict=True)) for row in table.wanted]
    return request | {"points": points}


def _distance(a: Row, b: Row) -> float:
    return sum(abs(x - y) / (abs(x) + abs(y) or 1) for x, y in zip(a, b, strict=True))
