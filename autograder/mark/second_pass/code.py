"""A student's statement with a variable in place of each number, so that both can be changed."""

import ast
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate

from heatlab.homework.statements import Statement, parse

Splice = tuple[int, int, str]
"""The text that replaces the characters from one offset to another."""

_PLACEHOLDER = re.compile(r"\b_n\d+\b")
_BORROWED = re.compile(r"_module\(['\"][\w.]+['\"]\)\.")


@dataclass(frozen=True)
class Literal:
    """A number as the student typed it."""

    text: str
    value: float
    negated: bool
    """Whether a minus sign stands before it."""


class Text:
    """Source, with the offset of each node of its syntax tree."""

    def __init__(self, source: str) -> None:
        self.source = source
        self.tree = parse(source) or ast.Module([], [])
        self._lines = [line.decode() for line in source.encode().splitlines(keepends=True)]
        self._starts = [0, *accumulate(map(len, self._lines))]

    def span(self, node: ast.expr | ast.stmt) -> tuple[int, int]:
        """Where ``node`` starts and ends."""
        end = self._offset(node.end_lineno or 1, node.end_col_offset or 0)
        return self._offset(node.lineno, node.col_offset), end

    def of(self, node: ast.expr | ast.stmt) -> str:
        """The source of ``node``."""
        return self.source[slice(*self.span(node))]

    def spliced(self, splices: Iterable[Splice]) -> str:
        """The source with changes that do not overlap."""
        source = self.source
        for start, end, new in sorted(splices, reverse=True):
            source = source[:start] + new + source[end:]
        return source

    def _offset(self, line: int, column: int) -> int:
        text = self._lines[line - 1]
        within = column if text.isascii() else len(text.encode()[:column].decode(errors="ignore"))
        return self._starts[line - 1] + within


class Code:
    """One statement of a program. Its numbers are added to ``literals``."""

    def __init__(self, statement: Statement, literals: dict[str, Literal]) -> None:
        self.statement = statement
        self.source = statement.text
        if re.search(r"(?<![\w.])\.?\d", self.source):
            typed, splices = Text(self.source), []
            for node, negated in numbers_in(typed.tree):
                name = f"_n{len(literals)}"
                literals[name] = Literal(typed.of(node), node.value, negated)  # type: ignore[arg-type]
                splices.append((*typed.span(node), name))
            self.source = typed.spliced(splices)

    @cached_property
    def text(self) -> Text:
        """The statement, ready to be edited."""
        return Text(self.source)


def numbers_in(node: ast.AST, negated: bool = False) -> Iterator[tuple[ast.Constant, bool]]:
    """The typed numbers, each with whether a minus sign stands before it."""
    if isinstance(node, ast.Constant):
        if type(node.value) in (int, float) and abs(node.value) < 1e150:  # type: ignore[arg-type]
            yield node, negated
    elif not isinstance(node, ast.JoinedStr | ast.pattern):
        minus = isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.USub)
        for child in ast.iter_child_nodes(node):
            yield from numbers_in(child, minus)


def as_typed(source: str, literals: dict[str, Literal]) -> str:
    """``source`` with the student's own numbers back in it."""
    return _PLACEHOLDER.sub(lambda m: literals[m[0]].text if m[0] in literals else m[0], source)


def readable(source: str, literals: dict[str, Literal]) -> str:
    """The same, and without the names by which an edit reaches π or a library's function."""
    return re.sub(r"\b_pi\b", "pi", _BORROWED.sub("", as_typed(source, literals)))


def shown_statement(source: str, line: int) -> str:
    """The innermost statement on a line, from 0, without needless brackets or its body."""
    nodes = [n for n in ast.walk(parse(source) or ast.Pass()) if isinstance(n, ast.stmt)]
    around = [n for n in nodes if getattr(n, "lineno", 0) <= line + 1 <= (n.end_lineno or 0)]
    return ast.unparse(around[-1]).partition("\n")[0] if around else ""
