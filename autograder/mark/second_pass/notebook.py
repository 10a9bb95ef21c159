"""A submission's code cells, and the statements that one answer needs of them."""

import ast
import builtins
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from autograder.keys.parts import Part
from autograder.mark.second_pass.code import Code, Literal
from heatlab.homework.history import shows_numbers
from heatlab.homework.plot_recorder import DRAWING
from heatlab.homework.statements import Flow, Statement, called, names_in

MOST_STATEMENTS = 300
MOST_SPARE = 3
"""With more unused variables than this, none may stand in for a name: trying many must not pay."""

_DRAWS = re.compile(rf"\b({'|'.join(DRAWING)})\(")


@dataclass(frozen=True)
class Cell:
    """A code cell that ran, or the place of a part's test cell."""

    source: str = ""
    editable: bool = True
    """False for the instructor's code, and for an answer cell that is as it was handed out."""
    tests: str = ""
    """The name of the part that is sampled here."""


@dataclass(frozen=True)
class Answer:
    """Where a part's answer is sampled, and the expression that stands for it."""

    part: Part
    cell: int
    source: str


def runnable(cells: Iterable[Cell]) -> list[str]:
    """The cells' sources. The numbers are left out, because each run has its own."""
    return ["" if shows_numbers(cell.source) else cell.source for cell in cells]


def first_own(cells: list[Cell], test: int) -> int:
    """Where the work for the test cell at ``test`` starts."""
    while test and not (cells[test - 1].tests or shows_numbers(cells[test - 1].source)):
        test -= 1
    return test


def needed_by(answer: Answer, cells: list[Cell], flow: Flow) -> list[Statement]:
    """The statements that an answer depends on. ``flow`` is of the cells above its test."""
    if answer.part.kind != "plot":
        return flow.slice(names_in(answer.source))
    start = first_own(cells, answer.cell)
    return flow.slice([], [s for s in flow.statements if s.cell >= start and _draws(s)])


def _draws(statement: Statement) -> bool:
    node = statement.node
    if isinstance(node, ast.FunctionDef):
        return False
    calls = [n for n in ast.walk(node) if isinstance(n, ast.Expr) and isinstance(n.value, ast.Call)]
    own = (n.value for n in calls if isinstance(n.value.func, ast.Name))  # type: ignore[attr-defined]
    return bool(_DRAWS.search(statement.text)) or any(called(x) != "print" for x in own)  # type: ignore[arg-type]


def with_work_from_below(
    sources: list[str], cells: list[Cell], answer: Answer, known: Iterable[str]
) -> list[str]:
    """The sources, with what the answer lacks brought up from the cells below its test.

    A student who runs cells out of order has it all defined, and never sees the fault.
    """
    start, test = first_own(cells, answer.cell), answer.cell
    flow, sources = Flow(sources[:test]), list(sources)
    needs = [flow.needs[s] for s in needed_by(answer, cells, flow)]
    lacking = {name for need in needs for name, writers in need.items() if not writers}
    lacking -= {*known, *vars(builtins), "*"}
    is_set = any(answer.part.name in s.writes for s in flow.statements if s.cell >= start)
    for index in range(test + 1, len(sources)):
        below = Flow([sources[index]])
        written = {name for s in below.statements for name in s.writes}
        if not is_set and answer.part.name in written:
            sources[test], is_set = sources[index], True
        elif found := lacking & written:
            brought = [s.text for s in below.slice(found)]
            sources[start - 1] = "\n".join([sources[start - 1], *brought])
            lacking -= found
        is_set = is_set or bool(cells[index].tests)
    return sources


class Program:
    """The statements that one answer needs, in a form that can be run again and edited."""

    def __init__(
        self, sources: list[str], cells: list[Cell], answer: Answer, earlier: list[Answer]
    ) -> None:
        self.answer = answer
        self._flow = flow = Flow(sources[: answer.cell + 1])
        self.needed = needed_by(answer, cells, flow)
        self.reads = {name for s in self.needed for name in flow.needs[s]}
        self.reads |= {x for s in self.needed for x in s.reads_later} | names_in(answer.source)
        self.earlier = {e.part.name: needed_by(e, cells, Flow(sources[: e.cell])) for e in earlier}
        """The statements that each earlier answer depends on."""
        self._ends = {e.part.name: e.cell for e in [*earlier, answer]}
        taken = {s for needed in self.earlier.values() for s in needed}
        self.own = [s for s in self.needed if s not in taken and cells[s.cell].editable]
        """The student's statements that no earlier answer depends on."""
        start = first_own(cells, answer.cell)
        spare = [s for s in flow.statements if s.cell >= start and s not in self.needed]
        spare = [s for s in spare if _is_arithmetic(s)]
        self.spare = spare if len(spare) <= MOST_SPARE else []
        """Variables that were worked out and not used."""
        self.literals: dict[str, Literal] = {}
        self.codes: list[Code] = []

    def assemble(self, asked: Iterable[str]) -> bool:
        """Settle what runs, with the earlier answers ``asked``. False if that is too much."""
        more = [s for name in asked for s in self.earlier[name]]
        running = self._flow.slice([], [*self.needed, *self.spare, *more])
        if len(running) > MOST_STATEMENTS:
            return False
        self.codes = [Code(statement, self.literals) for statement in running]
        return True

    def uses(self, name: str) -> bool:
        """Whether statements after an earlier part's test read that part's answer."""
        later = [s for s in self.needed if s.cell > self._ends[name]]
        return any(
            name in s.reads_later
            or (
                name in self._flow.needs[s]
                and all(w.cell < self._ends[name] for w in self._flow.needs[s][name])
            )
            for s in later
        )

    def statements(self) -> list[dict[str, Any]]:
        """What ``replay`` runs. A last, empty statement stands where the answer is sampled."""
        changed = {name for code in self.codes for name in code.statement.changes}
        draws = self.answer.part.kind == "plot"
        rows: list[dict[str, Any]] = [_row("pass")]
        for code in self.codes:
            s = code.statement
            rows.append(
                _row(code.source, self._flow.needs[s], s.writes)
                | {"volatile": bool(s.writes & changed) or "*" in s.writes or (draws and _draws(s))}
                | {"spare": s not in self.needed}
            )
        for name, cell in self._ends.items():
            rows[sum(code.statement.cell <= cell for code in self.codes)]["ends"].append(name)
        return rows

    def place(self, code: Code) -> str:
        """The key by which a trial names a statement."""
        return str(self.codes.index(code) + 1)


def _row(text: str, reads: Iterable[str] = (), writes: Iterable[str] = ()) -> dict[str, Any]:
    row: Mapping[str, Any] = {"text": text, "reads": sorted(reads), "writes": sorted(writes)}
    return {**row, "volatile": False, "spare": False, "ends": []}


def _is_arithmetic(statement: Statement) -> bool:
    """Whether it gives a variable a value by nothing more than a formula."""
    if not isinstance(statement.node, ast.Assign) or statement.changes:
        return False
    plain = ("sqrt", "log", "exp", "sin", "cos", "tanh", "sinh", "cosh", "symbols", "Symbol")
    calls = (n for n in ast.walk(statement.node) if isinstance(n, ast.Call))
    return all(called(call) in plain for call in calls)
