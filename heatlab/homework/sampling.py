"""Turning an answer into plain data, where the student's code runs.

A request says what to sample and holds no answer. A sample is JSON: ``format``, the typed ``id``,
and either a ``value`` in SI or a ``problem`` that completes the sentence "Your answer …".
docs/formats.md lists the fields that say how an answer in another form was read.
"""

from collections.abc import Mapping
from typing import Any

from heatlab.homework.forms import Sample, sample_value
from heatlab.homework.guards import TooSlow, quietly, time_limit
from heatlab.homework.history import own_cells
from heatlab.homework.locating import NOT_SET, Candidate, Work
from heatlab.homework.reading import Ambiguous, Blank, Unusable
from heatlab.homework.replay import replay
from heatlab.homework.units import conversion, spelled
from heatlab.homework.variants import draw, normalise

FORMAT = 1
SECONDS = 10.0
"""CPU time for sampling one answer. Twice this fits in nbgrader's 30 s for a cell."""


def take(request: Mapping[str, Any], namespace: Mapping[str, Any]) -> Sample:
    """Sample the answer that ``request`` names from the notebook's variables. Never raises."""
    head: Sample = {"format": FORMAT}
    try:
        if request["kind"] == "replay":
            return head | replay(request)
        head["id"] = normalise(namespace.get("student_id"))
        given = draw(head["id"], request["assignment"], request["question"], request["givens"])
        return head | sample(request, namespace, given)
    except BaseException as error:
        return head | {"problem": f"was stopped by {type(error).__name__}"}


def failure(message: str) -> Sample:
    """The sample of an answer that timed out or took its process down."""
    return {"format": FORMAT, "failure": message}


def sample(
    request: Mapping[str, Any], namespace: Mapping[str, Any], given: Mapping[str, float]
) -> Sample:
    """The value of an answer, or what is the matter with it. An interrupt gets through."""
    try:
        with quietly(), time_limit(SECONDS):
            return _Answer(request, namespace, given).sample()
    except Unusable as problem:
        unsure = {"unsure": True} if isinstance(problem, Ambiguous) else {}
        return {"problem": str(problem)[:400], "blank": isinstance(problem, Blank), **unsure}
    except TooSlow:
        return {"problem": f"took longer than {SECONDS:g} s"}
    except RecursionError:
        return {"problem": "is too deeply nested to mark"}
    except (Exception, SystemExit) as error:
        return {"problem": f"raised {type(error).__name__}: {error}"[:400]}


class _Answer:
    """One answer, wherever in its cells it is."""

    def __init__(
        self, request: Mapping[str, Any], namespace: Mapping[str, Any], given: Mapping[str, float]
    ) -> None:
        self._request, self._namespace, self._given = request, namespace, given
        self._name, self._kind = request["name"], request["kind"]
        self._work = Work(own_cells(namespace, self._name))

    def sample(self) -> Sample:
        if self._kind == "plot":
            return self._plot()
        word = self._work.bare_word(self._name) if self._kind == "choice" else ""
        if word and not isinstance(self._namespace.get(self._name), str | list | tuple | set):
            return self._read(word) | {"read": f"It was read as if {word} were in quotes."}
        value = self._namespace.get(self._name, ...)
        if value is not None and value is not ...:
            return self._in_stated_unit(self._name)
        try:
            found = self._work.locate(self._request, self._fits)
        except Blank:
            if value is ...:
                raise
            return self._read(None)
        return self._located(found)

    def _read(self, value: Any, unit: str | None = None) -> Sample:
        request = self._request if unit is None else {**self._request, "unit": unit}
        return sample_value(value, request, self._given, self._namespace)

    def _value(self, code: str) -> Any:
        return self._namespace[code] if code.isidentifier() else eval(code, dict(self._namespace))

    def _fits(self, code: str) -> bool:
        try:
            value = self._value(code)
            self._read(value)
        except Exception:
            return False
        return self._kind != "expression" or bool(getattr(value, "args", True))

    def _located(self, found: Candidate) -> Sample:
        taken = self._in_stated_unit(found.code)
        read = f"{self._name} is not set, so `{found.code[:80]}` was taken for it."
        taken |= {"source": found.code, "read": f"{read} {taken.get('read', '')}".strip()}
        return taken if found.sure else taken | {"unsure": True}

    def _in_stated_unit(self, code: str) -> Sample:
        """A bare number is in the unit that was asked for, unless its cell says otherwise."""
        value, wanted = self._value(code), self._request.get("unit", "")
        taken = self._read(value)
        if self._kind not in ("number", "array", "function"):
            return taken
        unit = self._work.stated_unit(code, wanted)
        if unit is None and self._is_percentage(taken["value"]):
            unit = "percent"
        if unit is None or conversion(unit) == conversion(wanted):
            return taken
        stated = self._read(value, unit)
        if stated["value"] == taken["value"] or hasattr(value, "m_as") or isinstance(value, str):
            return taken  # it has a unit of its own
        read = f"It was read in {spelled(unit)}, as your cell says."
        return stated | {"read": read, "unit": unit, "as_asked": taken["value"]}

    def _is_percentage(self, value: Any) -> bool:
        """Whether a share of 1 at most was multiplied by 100."""
        values = value if isinstance(value, list) else [value]
        return (
            not self._request.get("unit")
            and self._request.get("within", [None, None])[1] == 1
            and all(isinstance(x, float) and 1.5 < x <= 100 for x in values)
            and any("100" in cell or "%" in cell for cell in self._work.cells)
        )

    def _plot(self) -> Sample:
        try:
            if self._name not in self._namespace:
                raise Blank(NOT_SET)
            return self._read(self._namespace[self._name])
        except Unusable:
            if not (figures := self._work.figures(self._namespace)):
                raise
        read = f"{self._name} does not hold your plot, so the one that your cell draws was taken."
        return self._read(figures) | {"read": read}
