"""A notebook's code as statements, and which of them a value depends on. Nothing here runs it."""

import ast
import re
import warnings
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

LONGEST_CELL = 30_000
"""Characters. A longer cell is not read."""
DEEPEST = 100

_TIMED = re.compile(r"^([ \t]*)%time +", re.MULTILINE)
_MAGIC = re.compile(r"^([ \t]*)[%!].*", re.MULTILINE)
_COMPREHENSIONS = (ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp)
_FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef, ast.Lambda)


@dataclass(frozen=True)
class Statement:
    """One statement at the top level of a cell."""

    cell: int
    line: int
    """Its first line in the cell, from 1."""
    text: str
    column: int
    node: ast.stmt = field(compare=False)
    reads: frozenset[str] = field(compare=False)
    reads_later: frozenset[str] = field(compare=False)
    """What a function that it defines reads when that is called."""
    sets: frozenset[str] = field(compare=False)
    """The names that it is sure to bind."""
    writes: frozenset[str] = field(compare=False)
    """The names that it may bind or change."""
    changes: frozenset[str] = field(compare=False)
    """The names whose objects it may change in place."""


@dataclass
class _Names:
    """Gathers what code reads and writes, in the order in which it runs."""

    reads: set[str] = field(default_factory=set)
    later: set[str] = field(default_factory=set)
    sets: set[str] = field(default_factory=set)
    binds: set[str] = field(default_factory=set)
    changes: set[str] = field(default_factory=set)

    def visit(self, node: ast.AST) -> None:
        if isinstance(node, ast.Name):
            if isinstance(node.ctx, ast.Load):
                self.read([node.id])
            else:
                self.bind(node.id)
        elif isinstance(node, _FUNCTIONS):
            self._function(node)
        elif isinstance(node, _COMPREHENSIONS):
            inner = _Names()
            parts = [node.key, node.value] if isinstance(node, ast.DictComp) else [node.elt]
            for loop in node.generators:
                inner.visit_all([loop.iter, loop.target, *loop.ifs])
            inner.visit_all(parts)
            self.read(inner.reads)
            self.changes |= inner.changes - inner.binds
        elif isinstance(node, ast.alias):
            self.bind((node.asname or node.name).partition(".")[0])
        elif isinstance(node, ast.Assign):
            self.visit_all([node.value, *node.targets])
        elif isinstance(node, ast.AugAssign):
            self.visit(node.value)
            self._change(node.target)
            self.visit(node.target)
        elif isinstance(node, ast.For):
            self.visit_all([node.iter, node.target, *node.body, *node.orelse])
        elif isinstance(node, ast.If | ast.Try | ast.Match):
            sure = set(self.sets)
            for child in ast.iter_child_nodes(node):
                self.visit(child)
                self.sets = set(sure)
        else:
            if isinstance(node, ast.Subscript | ast.Attribute) and type(node.ctx) is not ast.Load:
                self._change(node)
            elif isinstance(node, ast.Expr) and isinstance(node.value, ast.Call):
                self._call(node.value)
            self.visit_all(ast.iter_child_nodes(node))
            if isinstance(node, ast.ClassDef):
                self.later |= self.reads
                self.bind(node.name)

    def visit_all(self, nodes: Iterable[ast.AST]) -> None:
        for node in nodes:
            self.visit(node)

    def read(self, names: Iterable[str]) -> None:
        self.reads.update(name for name in names if name not in self.sets)

    def bind(self, name: str) -> None:
        self.sets.add(name)
        self.binds.add(name)

    def _call(self, call: ast.Call) -> None:
        """A call whose result is dropped is there to change something."""
        if not isinstance(call.func, ast.Name):
            if base_name(call.func) not in ("np", "numpy", "sp", "sympy", "plt", "homework"):
                self._change(call.func)
        elif call.func.id not in ("print", "display", "pprint", "help"):
            for argument in call.args:
                if isinstance(argument, ast.Name):
                    self._change(argument)

    def _change(self, node: ast.expr) -> None:
        if name := base_name(node):
            self.read([name])
            self.changes.add(name)

    def _function(self, node: ast.FunctionDef | ast.AsyncFunctionDef | ast.Lambda) -> None:
        inner = _Names(sets={a.arg for a in ast.walk(node.args) if isinstance(a, ast.arg)})
        inner.visit_all(node.body if isinstance(node.body, list) else [node.body])
        self.visit_all([*node.args.defaults, *filter(None, node.args.kw_defaults)])
        self.later |= inner.reads | inner.later
        if isinstance(node, ast.Lambda):
            self.read(inner.reads)
        else:
            self.visit_all(node.decorator_list)
            self.bind(node.name)


def base_name(node: ast.expr) -> str:
    """The name that an expression such as ``a.b[0].c`` starts from; empty if there is none."""
    while isinstance(node, ast.Attribute | ast.Subscript):
        node = node.value
    return node.id if isinstance(node, ast.Name) else ""


def called(call: ast.Call) -> str:
    """The last word of what is called: ``log`` for ``np.log(x)``."""
    return getattr(call.func, "attr", None) or getattr(call.func, "id", "")


def parse(source: str) -> ast.Module | None:
    """The syntax tree of a cell, less its magics. None if it is not Python, or is too large."""
    if len(source) > LONGEST_CELL:
        return None
    for text in (source, _without_magics(source)):
        try:
            with warnings.catch_warnings(action="ignore"):
                tree = ast.parse(text)
        except (SyntaxError, ValueError, RecursionError, MemoryError):
            continue
        level: list[ast.AST] = [tree]
        for _ in range(DEEPEST):
            if not (level := [x for node in level for x in ast.iter_child_nodes(node)]):
                return tree
        break
    return None


def _without_magics(source: str) -> str:
    """Each line keeps its length, so that positions in the tree are those in the source."""
    source = _TIMED.sub(lambda timed: f"{timed[1]}pass; ".ljust(len(timed[0])), source)
    return _MAGIC.sub(lambda magic: f"{magic[1]}0".ljust(len(magic[0])), source)


@lru_cache(maxsize=2048)
def statements_of(source: str, cell: int = 0) -> tuple[Statement, ...]:
    """The statements of one cell; none if it cannot be read."""
    if (tree := parse(source)) is None:
        return ()
    lines, found = source.encode(errors="replace").splitlines(keepends=True), []
    for node in tree.body:
        first = min([node.lineno, *(d.lineno for d in getattr(node, "decorator_list", ()))])
        own = lines[first - 1 : node.end_lineno]
        own[-1] = own[-1][: node.end_col_offset]
        own[0] = own[0][node.col_offset :]
        names = _Names()
        names.visit(node)
        keeps_function = not isinstance(node, ast.Assign) or not isinstance(node.value, ast.Call)
        found.append(
            Statement(
                cell,
                first,
                b"".join(own).decode(errors="replace"),
                node.col_offset,
                node,
                frozenset(names.reads if keeps_function else names.reads | names.later),
                frozenset(names.later if keeps_function else ()),
                frozenset(names.sets - names.changes),
                frozenset(names.binds | names.changes),
                frozenset(names.changes),
            )
        )
    return tuple(found)


def names_in(expression: str) -> frozenset[str]:
    """The names that an expression reads."""
    return frozenset().union(*(s.reads for s in statements_of(expression)))


class Flow:
    """Which statements each statement needs, for cells that run in the order given."""

    def __init__(self, cells: Sequence[str]) -> None:
        self.statements = [s for i, cell in enumerate(cells) for s in statements_of(cell, i)]
        self.needs: dict[Statement, dict[str, tuple[Statement, ...]]] = {}
        """For each name that a statement reads, also through functions, the ones that wrote it."""
        self._writers: dict[str, tuple[Statement, ...]] = {}
        for statement in self.statements:
            self.needs[statement] = self._resolve(statement.reads)
            for name in statement.writes:
                kept = () if name in statement.sets else self._writers.get(name, ())
                self._writers[name] = (*kept, statement)

    def _resolve(self, names: Iterable[str]) -> dict[str, tuple[Statement, ...]]:
        found, waiting = {}, ["*", *names]  # "*" is what `from numpy import *` binds
        while waiting:
            if (name := waiting.pop()) not in found:
                found[name] = self._writers.get(name, ())
                waiting += [later for writer in found[name] for later in writer.reads_later]
        return found

    def slice(
        self,
        names: Iterable[str],
        also: Iterable[Statement] = (),
        stop_at: Collection[str] = (),
    ) -> list[Statement]:
        """The statements that ``names``, at the end, and ``also`` depend on, in their order."""
        kept: set[Statement] = set()
        waiting = [*also, *_writers(self._resolve(names), stop_at)]
        while waiting:
            if (statement := waiting.pop()) not in kept:
                kept.add(statement)
                waiting += _writers(self.needs[statement], stop_at)
        stars = [s for s in self.statements if "*" in s.writes]
        return [s for s in self.statements if s in kept or s in stars]


def _writers(
    needs: dict[str, tuple[Statement, ...]], stop_at: Collection[str]
) -> Iterator[Statement]:
    return (writer for name, writers in needs.items() if name not in stop_at for writer in writers)


def is_stub(node: ast.AST) -> bool:
    """Whether this is the ``raise NotImplementedError()`` of a handout."""
    if not isinstance(node, ast.Raise) or node.exc is None:
        return False
    raised = node.exc.func if isinstance(node.exc, ast.Call) else node.exc
    return base_name(raised) == "NotImplementedError"


def without_leftover_stubs(source: str) -> str:
    """``source`` with each ``raise NotImplementedError()`` that has work below it disabled."""
    if "NotImplementedError" not in source or (tree := parse(source)) is None:
        return source
    lines = source.split("\n")
    for block in ast.walk(tree):
        if isinstance(block, ast.Module | ast.FunctionDef):
            for node in filter(is_stub, block.body[:-1]):
                line = lines[node.lineno - 1] if node.lineno <= len(lines) else ""
                if node.end_lineno == node.lineno and re.fullmatch(r"\s*raise [^;]*", line):
                    lines[node.lineno - 1] = line.replace("raise", "pass  # raise", 1)
    return "\n".join(lines)
