"""Finding the answer when it is not under the name that was asked for.

Every rule here goes by the form of the student's cells. None can go by which value is right,
because that is not known here.
"""

import ast
import contextlib
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from heatlab.homework.reading import Ambiguous, Blank, Unusable
from heatlab.homework.spelling import is_near, pair, plain
from heatlab.homework.statements import Statement, called, is_stub, names_in, statements_of
from heatlab.homework.text import unit_in
from heatlab.homework.units import conversion

NOT_SET = "is not set: its cell is empty, was not run, hit an error, or uses another name"
MOST_SHOWN = 3
"""Of more values than this, none is taken for the answer."""

_FIELD = re.compile(r"\{[^{}]*\}|%[-+ #\d.]*[sdfgeEGri]")


@dataclass(frozen=True)
class Candidate:
    """An expression of the student's, with the words that were printed around its value."""

    code: str
    before: str = ""
    after: str = ""
    sure: bool = True


class Work:
    """The cells in which a student worked on one answer."""

    def __init__(self, cells: list[str]) -> None:
        self.cells = cells
        self.statements = [s for i, cell in enumerate(cells) for s in statements_of(cell, i)]

    def shown(self) -> list[Candidate]:
        """What the cells print or display, at their top level."""
        found: list[Candidate] = []
        for s, following in zip(self.statements, [*self.statements[1:], None], strict=False):
            if not isinstance(s.node, ast.Expr):
                continue
            value = s.node.value
            if isinstance(value, ast.Call) and called(value) in ("print", "display", "pprint"):
                found += _printed(value.args)
            elif following is None or following.cell != s.cell:
                found += _printed([value]) or [Candidate(ast.unparse(value))]
        return found

    def stated_unit(self, code: str, wanted: str) -> str | None:
        """The unit that a comment or a print gives to ``code``, if they name just one."""
        words = [shown.after for shown in self.shown() if shown.code == code]
        if last := next((s for s in reversed(self.statements) if code in s.writes), None):
            lines = self.cells[last.cell].splitlines()
            words.append(lines[min(last.node.end_lineno or 1, len(lines)) - 1].partition("#")[2])
        phrases = (re.split(r"\bin\b|[,;]", text) for text in words if text.strip())
        found = (unit_in(x[-1], wanted) or unit_in(x[0], wanted) for x in phrases)
        units = {conversion(unit): unit for unit in found if unit}
        return units.popitem()[1] if len(units) == 1 else None

    def locate(self, request: Mapping[str, Any], fits: Callable[[str], bool]) -> Candidate:
        """What stands for the answer. ``fits`` says whether an expression has the right form."""
        name = request["name"]
        self._refuse_unfinished(name)
        bound = [x for s in self.statements for x in sorted(s.writes) if not _is_import(s)]
        if same := [x for x in dict.fromkeys(bound) if plain(x) == plain(name) and fits(x)]:
            return Candidate(same[-1], sure=len(same) == 1)
        if fields := request.get("fields"):
            entries = pair(dict.fromkeys(bound), list(fields))
            design = ", ".join(f"{field!r}: {own}" for own, field in entries.items())
            if len(entries) == len(fields) and fits(f"{{{design}}}"):
                return Candidate(f"{{{design}}}")
        everything = self.shown()
        shown = list({x.code: x for x in everything if fits(x.code)}.values())
        if not shown and request["kind"] == "array" and everything:
            together = Candidate(f"[{', '.join(x.code for x in everything)}]")
            shown = [together] if fits(together.code) else []
        ends = [Candidate(x) for x in self._ends() if fits(x)]
        if self.statements and is_stub(self.statements[-1].node):  # the rest may be the handout's
            ends = [x for x in ends if is_near(x.code, name)]
        for found in (
            shown,
            [x for x in shown if any(is_near(w, name) for w in re.findall(r"\w+", x.before))],
            [x for x in shown if any(is_near(word, name) for word in names_in(x.code))],
            [x for x in ends if is_near(x.code, name)],
            [] if shown else ends,
        ):
            if len(found) == 1:
                return found[0]
        several = shown or ends
        if not several:
            raise Blank(NOT_SET)
        if len(several) > MOST_SHOWN:
            raise Ambiguous(f"is not set, and any of {len(several)} values could be meant")
        return Candidate(several[-1].code, sure=False)

    def _refuse_unfinished(self, name: str) -> None:
        for s in self.statements[:-1]:
            if is_stub(s.node) and s.cell == self.statements[-1].cell:
                raise Unusable(
                    "is not set, because its cell stops at `raise NotImplementedError()`. "
                    "Delete that line. Marking passes over it, but your notebook does not"
                )
        unread = any(cell.strip() and not statements_of(cell) for cell in self.cells[-1:])
        if unread or any(name in s.sets and not _is_call(s) for s in self.statements):
            raise Blank(NOT_SET)

    def _ends(self) -> list[str]:
        """The variables and functions of the last cell from which nothing more is worked."""
        ends: list[str] = []
        for s in self.statements:
            if s.writes and s.cell == self.statements[-1].cell and not _is_import(s):
                ends = [x for x in ends if x not in s.reads | s.reads_later | s.writes]
                is_loop = isinstance(s.node, ast.For | ast.While)
                ends += sorted(s.changes if is_loop else s.writes if len(s.writes) == 1 else ())
        return ends

    def bare_word(self, name: str) -> str:
        """The word in ``name = word``, as when the quotes round a letter were left out."""
        values = [getattr(s.node, "value", None) for s in self.statements if name in s.sets]
        return values[-1].id if values and isinstance(values[-1], ast.Name) else ""

    def figures(self, namespace: Mapping[str, Any]) -> list[Any]:
        """The figures that the cells draw, which Jupyter has closed, by drawing them again."""
        import matplotlib.pyplot as plt

        if all(is_stub(s.node) or s.sets for s in self.statements):
            return []
        scratch, real, figures = dict(namespace), (plt.show, plt.close), list[Any]()
        before = set(plt.get_fignums())

        def keep(*arguments: Any, **options: Any) -> None:
            for number in sorted(set(plt.get_fignums()) - before):
                figures.append(plt.figure(number))
                real[1](number)

        plt.show = plt.close = keep
        try:
            for cell in range(len(self.cells)):
                with contextlib.suppress(Exception):
                    for statement in (s for s in self.statements if s.cell == cell):
                        exec(statement.text, scratch)
                keep()
        finally:
            plt.show, plt.close = real
        return figures


def _is_import(statement: Statement) -> bool:
    return isinstance(statement.node, ast.Import | ast.ImportFrom)


def _is_call(statement: Statement) -> bool:
    """Whether it keeps what ``print`` returns, which is None."""
    value = getattr(statement.node, "value", None)
    return isinstance(value, ast.Call) and called(value) in ("print", "display")


def _printed(arguments: list[ast.expr]) -> list[Candidate]:
    pieces = [piece for argument in arguments for piece in _pieces(argument)]
    texts = ["", *(piece if isinstance(piece, str) else "" for piece in pieces), ""]
    return [
        Candidate(ast.unparse(piece), texts[index], texts[index + 2])
        for index, piece in enumerate(pieces)
        if not isinstance(piece, str)
    ]


def _pieces(node: ast.expr) -> Iterator[str | ast.expr]:
    """The words and the values of something that is printed, in order."""
    match node:
        case ast.Constant(value=str(text)):
            yield text
        case ast.JoinedStr(values=values):
            yield from (piece for value in values for piece in _pieces(value))
        case ast.FormattedValue(value=value) | ast.Call(func=ast.Name(id="str"), args=[value]):
            yield value
        case ast.BinOp(left=ast.Constant(value=str(text)), op=ast.Mod(), right=right):
            yield from _filled(text, right.elts if isinstance(right, ast.Tuple) else [right])
        case ast.Call(func=ast.Attribute(value=ast.Constant(value=str(text)), attr="format")):
            yield from _filled(text, node.args)
        case ast.BinOp(op=ast.Add()) if any(isinstance(x, str) for x in _sides(node)):
            yield from _sides(node)
        case _:
            yield node


def _sides(node: ast.BinOp) -> list[str | ast.expr]:
    return [*_pieces(node.left), *_pieces(node.right)]


def _filled(template: str, values: list[ast.expr]) -> Iterator[str | ast.expr]:
    first, *rest = _FIELD.split(template)
    yield first
    for value, text in zip(values, rest, strict=False):
        yield from (value, text)
