"""The places in a student's statements at which an edit can be made, and what is in scope there."""

import ast
import re
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from autograder.keys.question import Question
from autograder.mark.second_pass.code import Code, Splice
from autograder.mark.second_pass.dimensions import Dimensions
from autograder.mark.second_pass.notebook import Program
from autograder.mark.second_pass.variants import Variants
from heatlab.homework.plot_recorder import DRAWING
from heatlab.homework.statements import called
from heatlab.homework.units import TEMPERATURES

_COSMETIC = re.compile(
    r"print|display|symbols|Symbol|Function|subplots|figure|legend|grid|text|annotate|show"
    r"|set|set_\w+|[xy]label|[xy]lim|title|ax[hv]line|zeros|ones|empty|eye|len|enumerate"
)
_EDITED_ARGUMENTS = {
    **dict.fromkeys(("brentq", "bisect", "fsolve", "newton", "root_scalar", "minimize_scalar"), 1),
    **dict.fromkeys(("round", "Quantity"), 1),
    **dict.fromkeys(("linspace", "logspace", "geomspace", *DRAWING), 2),
}
_MOST_NAMES = 40


class Edit(NamedTuple):
    """A small change to a student's code."""

    changes: tuple[tuple[Code, Splice], ...]
    kind: str
    """A few words, by which the class report counts it."""
    cause: str
    """Follows "In `the line`, "."""
    physics: bool = False
    """It changes which quantities or effects count, so the fault may be a wrong law."""
    group: Hashable = None
    """Edits of one group are the same slip in different places."""


@dataclass(frozen=True)
class Scope:
    """The quantities that an edit may bring in."""

    names: tuple[str, ...]
    unused: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Spot:
    """One node of a statement's syntax tree."""

    code: Code
    node: ast.expr | ast.stmt
    parent: ast.AST
    scope: Scope
    counts: bool
    """It is in a ``range`` or an index, and so a whole number."""

    @cached_property
    def span(self) -> tuple[int, int]:
        return self.code.text.span(self.node)

    @cached_property
    def text(self) -> str:
        return self.code.source[slice(*self.span)]

    def of(self, node: ast.expr) -> str:
        """The source of a node of the same statement, in brackets unless it needs none."""
        text = self.code.text.of(node)
        is_whole = isinstance(node, ast.Name | ast.Attribute | ast.Call | ast.Subscript)
        return text if is_whole else f"({text})"

    def edit(
        self, new: str, kind: str, cause: str, *, physics: bool = False, group: Hashable = None
    ) -> Edit:
        """The edit that puts ``new`` here."""
        new = f"({new})" if isinstance(self.node, ast.expr) else new
        group = group and (kind, group)
        return Edit(((self.code, (*self.span, new)),), kind, cause, physics, group)


class Spots:
    """All the spots of the statements that may be edited, sorted by what stands there."""

    def __init__(self, program: Program, question: Question, variants: Variants) -> None:
        self.program, self.question, self.variants = program, question, variants
        self.all: list[Spot] = []
        self.origins = {
            alias.asname or alias.name: node.module
            for code in program.codes
            if isinstance(node := code.statement.node, ast.ImportFrom)
            for alias in node.names
        }
        """The module from which each bare function was imported."""
        is_general = program.answer.part.kind in ("function", "expression", "solver")
        givens = [] if is_general else [f"{question.name}.{name}" for name in question.givens]
        unused = {f"{question.name}.{name}" for name in variants.unused}
        variables: dict[str, None] = {}
        for code in program.codes:
            statement = code.statement
            is_loop = isinstance(statement.node, ast.For | ast.While)
            variables |= dict.fromkeys(_assigned(statement.node) if is_loop else ())
            for label in re.findall(r"\blabel=(\w+)[,)]", statement.text):
                variables.pop(label, None)
            if statement in program.own and not self._is_guess(code):
                names = (*list(variables)[-_MOST_NAMES:], *givens)
                idle = unused | (variables.keys() - program.reads)
                scope = Scope(names, tuple(name for name in names if name in idle))
                self._walk(code, code.text.tree, code.text.tree, scope, counts=False)
            if statement in program.needed or statement in program.spare:
                variables |= dict.fromkeys(_assigned(statement.node))
        self.operands = [s for s in self.all if self._is_operand(s) and not s.counts]
        self.literals = [s for s in self.operands if s.text in program.literals]
        self.names = [s for s in self.operands if s.text not in program.literals]
        self.operations = [s for s in self.all if isinstance(s.node, ast.BinOp) and not s.counts]
        self.calls = [s for s in self.all if isinstance(s.node, ast.Call) and not s.counts]
        self.values = [s for s in self.all if self._is_value(s)]
        """Whole expressions: what is assigned, returned, listed or passed."""
        terms = [s for s in self.all if is_sum(s.parent) and not is_sum(s.node)]
        terms = [s for s in terms if self._is_quantity(s)]
        self.terms = sorted([*self.values, *terms], key=self._unlikeliness)
        """What a factor may be missing from, the likeliest first."""

    @cached_property
    def dimensions(self) -> Dimensions:
        """Only the later, longer lists of edits need them."""
        return Dimensions(self.program, self.question, self.variants)

    def given(self, text: str) -> str:
        """The given number that a name or a typed number stands for; empty if none."""
        if text in self.variants.typed:
            return self.variants.typed[text].given
        question, _, name = text.partition(".")
        return name if question == self.question.name and name in self.question.givens else ""

    def called(self, text: str) -> str:
        """A name in quotes, with its meaning if it is a given number."""
        given = self.question.givens.get(self.given(text))
        return f"`{text}` ({given.meaning})" if given and given.meaning else f"`{text}`"

    def is_temperature(self, text: str) -> bool:
        """Whether a name or a typed number looks like a temperature."""
        if given := self.given(text):
            return self.question.givens[given].unit in TEMPERATURES
        return bool(re.match(r"T(?![a-z]{4})|temp", text))

    def _is_guess(self, code: Code) -> bool:
        """Whether the answer is just typed in. There is no working in that to mend."""
        s = code.statement
        return (
            self.program.answer.source in s.sets
            and not s.reads
            and s.text.count("(") == 0
            and (not any(isinstance(node, ast.BinOp) for node in ast.walk(s.node)))
        )

    def _walk(self, code: Code, node: ast.AST, parent: ast.AST, scope: Scope, counts: bool) -> None:
        children = list(ast.iter_child_nodes(node))
        if isinstance(node, ast.JoinedStr | ast.Assert | ast.Raise | ast.arguments):
            return
        if isinstance(node, ast.FunctionDef | ast.Lambda):
            scope = _inside(node, scope)
        elif isinstance(node, ast.Call):
            if _COSMETIC.fullmatch(name := called(node)):
                return
            children = [*node.args[: _EDITED_ARGUMENTS.get(name)]]
            children += [] if name in _EDITED_ARGUMENTS else node.keywords
            children += [node.func.value] if _is_method_of_a_value(node) else []  # type: ignore[attr-defined]
        elif isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name):
            children = []
        if isinstance(node, ast.expr | ast.stmt):
            self.all.append(Spot(code, node, parent, scope, counts))
        for child in children:
            is_index = isinstance(node, ast.Subscript) and child is node.slice
            in_range = isinstance(node, ast.Call) and called(node) in ("range", "arange")
            self._walk(code, child, node, scope, counts or is_index or in_range)

    def _is_operand(self, spot: Spot) -> bool:
        node = spot.node
        if not isinstance(node, ast.Name | ast.Attribute) or not isinstance(node.ctx, ast.Load):
            return False
        return spot.text not in self._functions and not isinstance(spot.parent, ast.Attribute)

    @cached_property
    def _functions(self) -> set[str]:
        return {name for s in self.program.needed if s.reads_later for name in s.sets} | {
            node.name
            for s in self.program.needed
            for node in ast.walk(s.node)
            if isinstance(node, ast.FunctionDef)
        }

    def _is_quantity(self, spot: Spot) -> bool:
        node = spot.node
        if spot.counts or isinstance(getattr(node, "ctx", None), ast.Store):
            return False
        if isinstance(node, ast.Call):
            return called(node) not in (*DRAWING, "append", "lambdify", "Eq", "dsolve", "zip")
        kinds = ast.BinOp | ast.UnaryOp | ast.Subscript
        return isinstance(node, kinds) or self._is_operand(spot)

    def _is_value(self, spot: Spot) -> bool:
        holders = (
            *(ast.Assign, ast.AugAssign, ast.AnnAssign, ast.Return, ast.Lambda, ast.Call),
            *(ast.List, ast.Tuple, ast.Dict, ast.ListComp, ast.GeneratorExp, ast.keyword),
        )
        is_key = isinstance(spot.parent, ast.Dict) and spot.node in spot.parent.keys
        return isinstance(spot.parent, holders) and not is_key and self._is_quantity(spot)

    def _unlikeliness(self, spot: Spot) -> int:
        """A factor is lost from a formula that is written out, not from a call or a lone name."""
        if isinstance(spot.node, ast.BinOp):
            return 0 if isinstance(spot.node.op, ast.Mult | ast.Div | ast.Pow) else 2
        return 1 if self.given(spot.text) and isinstance(spot.parent, ast.Assign) else 3


def is_product(node: ast.AST) -> bool:
    """Whether ``node`` multiplies or divides."""
    return isinstance(node, ast.BinOp) and isinstance(node.op, ast.Mult | ast.Div)


def is_sum(node: ast.AST) -> bool:
    """Whether ``node`` adds or subtracts."""
    return isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add | ast.Sub)


def _is_method_of_a_value(call: ast.Call) -> bool:
    return isinstance(call.func, ast.Attribute) and isinstance(
        call.func.value, ast.BinOp | ast.Call
    )


def _assigned(node: ast.AST) -> Iterator[str]:
    """The variables that a statement assigns, outside any function or comprehension in it."""
    if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
        yield node.id
    elif isinstance(node, ast.Assign) and _is_no_quantity(node.value):
        return
    elif not isinstance(node, ast.FunctionDef | ast.Lambda | ast.comprehension):
        for child in ast.iter_child_nodes(node):
            yield from _assigned(child)


def _is_no_quantity(value: ast.expr) -> bool:
    if isinstance(value, ast.Call):
        return called(value) in ("subplots", "figure", "lambdify", "Function", "Eq")
    return isinstance(value, ast.Lambda | ast.Dict)


def _inside(function: ast.FunctionDef | ast.Lambda, outer: Scope) -> Scope:
    body = function.body if isinstance(function.body, list) else [function.body]
    local = [a.arg for a in function.args.args] + [x for node in body for x in _assigned(node)]
    nodes = ast.walk(function)
    read = {n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Load)}
    unused = [name for name in dict.fromkeys(local) if name not in read]
    local = [name for name in local if name in read or len(unused) <= 3]
    names = tuple(dict.fromkeys([*local[:_MOST_NAMES], *outer.names]))
    return Scope(names, tuple(x for x in dict.fromkeys([*unused, *outer.unused]) if x in names))
