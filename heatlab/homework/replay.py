"""Running a student's statements again, with other numbers or with one of them changed.

The request is plain data, made outside the sandbox. It has the statements, the numbers for each
run, what to sample, and the changes to try. It never says what the result should be.
"""

import contextlib
import importlib
import math
import re
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from functools import lru_cache
from types import CodeType, FrameType, SimpleNamespace
from typing import Any

import numpy as np

from heatlab.homework.forms import Sample, sample_value
from heatlab.homework.guards import TooSlow, quietly, time_limit
from heatlab.homework.plot_recorder import Recorder, recording

MOST_WORK = 5_000_000
"""For running the statements once. A unit of work is roughly a microsecond of a fast machine."""
BACKSTOP_SECONDS = 15.0
"""CPU time for the same. It stops what the count of work cannot see: a library that never ends."""

_FILE = "<working "
_SYMBOLIC = 25
"""How much more arithmetic costs on SymPy's objects."""
_CALLS = {
    r"\b(dsolve|integrate|summation)\(|\.doit\(": 60_000,
    r"(?<!linalg)\.(solve|nsolve|solveset|linsolve)\(": 15_000,
    r"\b(lambdify|limit|series|solve_bvp|solve_ivp|spsolve)\(": 3_000,
    r"\b(diff|subs|evalf|Quantity)\(": 500,
    r"\b(fsolve|minimize|minimize_scalar|root|quad|solve|solve_banded)\(": 100,
}
_LOOPS = re.compile(r"\b(while|def|lambda)\b|\bfor [^\n]* in [^\[(]")
_TIDYING = ("simplify", "trigsimp", "factor", "collect", "cancel", "together", "nsimplify")


class _Exhausted(BaseException):
    """Not an Exception, so that a student's ``except Exception`` cannot swallow it."""


def replay(request: Mapping[str, Any]) -> Sample:
    """For each run, the samples as the statements stand, and one for each change that is tried."""
    with contextlib.ExitStack() as stack:
        stack.enter_context(quietly())
        stack.enter_context(_untidied())
        recorder = stack.enter_context(recording()) if request["draws"] else Recorder()
        meter, runs = _Meter(), []
        for plan in request["runs"]:
            run = _Run(request["statements"], plan, meter, recorder)
            runs.append({"samples": run.first(), "trials": run.trials(request["budget"])})
    return {"runs": runs, "work": meter.work, "stopped": meter.stopped}


class _Meter:
    """Counts work by the student's lines that run, which is the same on every machine."""

    def __init__(self) -> None:
        self.work, self.stopped = 0, 0
        self.deadline = time.process_time() + BACKSTOP_SECONDS
        """For running the statements as they stand. Trials put it off."""
        self._limit = 0
        self._weights: dict[str, list[int]] = {}
        self._compiled: dict[str, tuple[CodeType, int]] = {}

    def compile(self, text: str) -> tuple[CodeType, int]:
        """The code, and the work of compiling it and running each of its lines once."""
        if text not in self._compiled:
            weights = [_weight(line) for line in text.split("\n")]
            self._weights[name := f"{_FILE}{len(self._weights)}>"] = weights
            self._compiled[text] = compile(text, name, "exec", dont_inherit=True), sum(weights)
            self.work += 40 + 2 * len(text)
        return self._compiled[text]

    @contextlib.contextmanager
    def limited(self, work: int, seconds: float, traced: bool) -> Iterator[None]:
        """Stop what runs meanwhile, in silence, when it has done ``work`` more or has failed."""
        self._limit, previous = self.work + work, sys.gettrace()
        try:
            with time_limit(seconds):
                sys.settrace(self._call if traced else None)
                try:
                    yield
                finally:
                    sys.settrace(previous)
        except TooSlow:
            self.stopped += 1
        except (Exception, SystemExit, _Exhausted):
            pass

    def _call(self, frame: FrameType, event: str, argument: Any) -> Callable[..., Any] | None:
        return self._line if frame.f_code.co_filename in self._weights else None

    def _line(self, frame: FrameType, event: str, argument: Any) -> Callable[..., Any]:
        if event == "line":
            self.work += self._weights[frame.f_code.co_filename][frame.f_lineno - 1]
            if self.work > self._limit:
                raise _Exhausted
        return self._line


@lru_cache(maxsize=4096)
def _weight(line: str) -> int:
    if "(" not in line:
        return 1
    calls = (cost for pattern, cost in _CALLS.items() if re.search(pattern, line))
    return 1 + len(line) // 20 + next(calls, 0)


class _Run:
    """The statements on one set of numbers."""

    def __init__(
        self, statements: list[Any], plan: Mapping[str, Any], meter: _Meter, recorder: Recorder
    ) -> None:
        self._statements, self._plan, self._meter = statements, plan, meter
        self._recorder = recorder
        self._start: dict[str, Any] = {
            name: SimpleNamespace(**x) for name, x in plan["numbers"].items()
        }
        self._start |= {"__name__": "__main__", "display": print, **plan["variables"]}
        self._start |= {"_pi": math.pi, "_module": importlib.import_module}  # for the changes
        self._namespace = dict(self._start)
        self._traced = any(_LOOPS.search(s["text"]) for s in statements)
        self._results: list[dict[str, Any] | None] = []
        """What each statement bound, if that can be used again."""
        self._factors: list[int] = []
        self._work = 0

    def first(self) -> dict[str, Sample]:
        """Run each statement, whether or not those before it failed. Returns the samples."""
        samples, began = {}, self._meter.work
        for index, statement in enumerate(self._statements):
            values = [self._namespace.get(name) for name in statement["reads"]]
            self._factors.append(_SYMBOLIC if any(map(_is_sympy, values)) else 1)
            self._results.append(None)
            with self._limited(began):
                self._execute(index, statement["text"])
                if not statement["volatile"]:
                    bound = self._namespace.keys() & statement["writes"]
                    self._results[-1] = {name: self._namespace[name] for name in bound}
            for name in statement["ends"]:
                if name in self._plan["asks"]:
                    with self._limited(began):
                        samples[name] = self._sample(self._plan["asks"][name])
                self._supply(name)
        self._work = self._meter.work - began
        return samples

    def trials(self, budget: int) -> list[Sample | None]:
        """The last answer with each set of changes, for as many as ``budget`` allows."""
        samples: list[Sample | None] = []
        most, began = 20 * self._work + 20_000, time.process_time()
        for changes in self._plan["trials"]:
            if self._meter.work > budget or self._meter.stopped > 2:
                break
            samples.append(None)
            with self._meter.limited(most, 1 + most / MOST_WORK * BACKSTOP_SECONDS, self._traced):
                samples[-1] = self._trial(changes)
        self._meter.deadline += time.process_time() - began
        return samples

    def _limited(self, began: int) -> contextlib.AbstractContextManager[None]:
        left = 0 if self._meter.stopped else MOST_WORK - (self._meter.work - began)
        seconds = self._meter.deadline - time.process_time() if left > 0 else 0
        return self._meter.limited(left, max(seconds, 0.01), self._traced)

    def _trial(self, changes: Mapping[str, str]) -> Sample:
        """Only what the changes can reach is run again."""
        self._namespace.clear()
        self._namespace.update(self._start)
        self._recorder.clear()
        changed: set[str] = set()
        for index, statement in enumerate(self._statements):
            text, result = changes.get(str(index)), self._results[index]
            is_reached = text is not None or not changed.isdisjoint(statement["reads"])
            if is_reached:
                changed.update(statement["writes"])
            if result is not None and not is_reached:
                self._namespace.update(result)
            else:
                with contextlib.suppress(Exception) if statement["spare"] else _NOTHING:
                    self._execute(index, statement["text"] if text is None else text)
            for name in statement["ends"]:
                self._supply(name)
        return self._sample(self._plan["tried"])

    def _execute(self, index: int, text: str) -> None:
        code, work = self._meter.compile(text)
        factor = self._factors[index]
        self._meter.work += work + (len(text) * factor // 4 if factor > 1 else 0)
        exec(code, self._namespace)

    def _supply(self, name: str) -> None:
        if (value := self._plan["supplied"].get(name)) is not None:
            self._namespace[name] = np.array(value) if isinstance(value, list) else value

    def _sample(self, request: Mapping[str, Any]) -> Sample:
        self._meter.work += {"expression": 400, "plot": 500}.get(request["kind"], 60)
        if request["kind"] == "plot":
            return {"value": self._recorder.take_curves(request["points"])}
        source = request["source"]
        value = self._namespace[source] if source.isidentifier() else eval(source, self._namespace)
        taken = sample_value(value, request, self._plan["given"], self._namespace)
        return {"value": taken["value"]}


_NOTHING = contextlib.nullcontext()


def _is_sympy(value: Any) -> bool:
    home = value.__name__ if type(value) is type(sys) else type(value).__module__
    return str(home).startswith("sympy")


@contextlib.contextmanager
def _untidied() -> Iterator[None]:
    """SymPy's slow ways of tidying an expression change no value, so they do nothing meanwhile."""
    sympy = vars(sys.modules["sympy"]) if "sympy" in sys.modules else {}
    real = {name: sympy[name] for name in _TIDYING if name in sympy}
    sympy.update(dict.fromkeys(real, lambda expression, *_, **__: sympy["sympify"](expression)))
    try:
        yield
    finally:
        sympy.update(real)
