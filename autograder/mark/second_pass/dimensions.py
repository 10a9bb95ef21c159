"""The dimensions of a program's quantities, by which the search leaves out hopeless edits.

Whatever cannot be told is None, and rules nothing out.
"""

import ast
import itertools
from typing import Any

from autograder.keys.functions import Probed
from autograder.keys.question import Question
from autograder.mark.second_pass.notebook import Program
from autograder.mark.second_pass.variants import Variants
from heatlab.homework.plot_recorder import DRAWING
from heatlab.homework.statements import called
from heatlab.homework.units import dimensions

Powers = tuple[float, ...]
"""Of mass, length, time, temperature and current."""

_NONE: Powers = (0.0,) * 5
_PURE = "exp log ln log10 sin cos tan sinh cosh tanh arccosh acosh erf erfc erfinv j0 j1 i0 i1"
_KEEPING = ("abs", "float", "array", "asarray", "sum", "min", "max", "simplify", "round", "list")
_DEEPEST_CALL = 3


class Dimensions:
    """Works through a program once, and notes where its dimensions do not fit."""

    def __init__(self, program: Program, question: Question, variants: Variants) -> None:
        self._literals, part = program.literals, program.answer.part
        self._known: dict[str, Any] = {
            f"{question.name}.{name}": dimensions(x.unit) for name, x in question.givens.items()
        }
        for name, typed in variants.typed.items():
            self._known[name] = dimensions(question.givens[typed.given].unit)
        self._unknown = set(variants.unexplained)
        self._inputs: dict[str, Powers | None] = {}
        for name, x in part.inputs.items() if isinstance(part, Probed) else ():
            named = [question.givens.get(bound) for bound in x.bounds() if isinstance(bound, str)]
            like = x if x.unit or not named else named[0]
            self._inputs[name] = dimensions(like.unit) if like else None
        self._nodes: dict[ast.AST, Any] = {}
        self._functions: dict[str, ast.FunctionDef] = {}
        self._misfits: list[Powers] = []
        self._results: list[Any] = []
        self._depth = 0
        for code in program.codes:
            self._run(code.text.tree.body)
        source = program.answer.source
        if part.kind == "function" and source in self._functions:
            self._results = [self._call(source, list(self._inputs.values()))]
        elif part.kind != "plot":
            self._results = [self._known.get(source)]
        results = [_common(result) for result in self._results]
        self._is_told = bool(results) and None not in results and not variants.hides_a_given
        for result in results:
            self._compare(result, dimensions(getattr(part, "unit", "")))

    def may_add(self, node: ast.AST, name: str) -> bool:
        """Whether ``name``, or the number 1, may be added to what stands at ``node``."""
        a = _common(self._nodes.get(node))
        b = _NONE if name == "1" else _common(self._known.get(name))
        return not self._is_told or a is None or b is None or a == b

    def may_bring(self, name: str, old: str = "") -> bool:
        """Whether one more factor ``name``, or ``name`` in place of ``old``, could mend it."""
        new, gone = _common(self._known.get(name)), _common(self._known.get(old, _NONE))
        if not self._is_told or new is None or gone is None or new == gone:
            return True
        change = _times(new, gone, -1)
        return any(_are_parallel(change, misfit) for misfit in self._misfits)

    def _compare(self, a: Powers | None, b: Powers | None) -> None:
        if a is not None and b is not None and a != b:
            self._misfits.append(_times(a, b, -1))

    def _run(self, body: list[ast.stmt]) -> Any:
        """Returns what the body returns."""
        returned = None
        for node in body:
            if isinstance(node, ast.FunctionDef):
                self._functions[node.name] = node
            elif isinstance(node, ast.Assign):
                is_number = isinstance(node.value, ast.Name) and node.value.id in self._literals
                value = self._known.get(node.value.id) if is_number else self._of(node.value)  # type: ignore[attr-defined]
                for target in node.targets:
                    self._bind(target, value)
            elif isinstance(node, ast.For):
                items = self._of(node.iter)
                self._bind(node.target, items[0] if isinstance(items, list) and items else items)
                self._run(node.body)
            elif isinstance(node, ast.Return | ast.Expr) and node.value:
                value = self._of(node.value)
                returned = value if isinstance(node, ast.Return) else returned
            else:  # what other statements bind is not followed
                for name in ast.walk(node):
                    if isinstance(name, ast.Name) and isinstance(name.ctx, ast.Store):
                        self._known[name.id] = None
        return returned

    def _bind(self, target: ast.expr, value: Any) -> None:
        if isinstance(target, ast.Name):
            self._known[target.id] = self._inputs.get(target.id) if value is None else value
        elif isinstance(target, ast.Tuple):
            fits = isinstance(value, list) and len(value) == len(target.elts)
            for index, item in enumerate(target.elts):
                self._bind(item, value[index] if fits else None)

    def _of(self, node: ast.expr) -> Any:
        """Powers, None, or for a list or tuple a list of either."""
        self._nodes[node] = value = self._worked(node)
        return value

    def _worked(self, node: ast.expr) -> Any:
        match node:
            case ast.Name(id=name) if name in self._literals and name not in self._known:
                is_constant = 0 < self._literals[name].value < 1e-7  # σ has dimensions
                return None if name in self._unknown or is_constant else _NONE
            case ast.Name(id="pi") | ast.Attribute(attr="pi"):
                return _NONE
            case ast.Name() | ast.Attribute():
                return self._known.get(ast.unparse(node))
            case ast.UnaryOp(operand=inner) | ast.Subscript(value=inner):
                return _common(self._of(inner))
            case ast.List(elts=items) | ast.Tuple(elts=items):
                return [None if self._is_number(x) else self._of(x) for x in items]
            case ast.BinOp():
                return self._operation(node)
            case ast.Call(args=arguments):
                return self._call(called(node), [self._of(x) for x in arguments])
        return None

    def _is_number(self, node: ast.expr) -> bool:
        return isinstance(node, ast.Name) and node.id in self._literals.keys() - self._known.keys()

    def _operation(self, node: ast.BinOp) -> Powers | None:
        a, b = _common(self._of(node.left)), _common(self._of(node.right))
        if isinstance(node.op, ast.Add | ast.Sub):
            if self._is_number(node.left) or self._is_number(node.right):  # such as 273.15
                return b if self._is_number(node.left) else a
            self._compare(a, b)
            return None if a is None or b is None else a
        if isinstance(node.op, ast.Pow):
            typed = self._literals.get(getattr(node.right, "id", ""))
            return _times(_NONE, a, typed.value) if a and typed else a if a == _NONE else None
        if a is None or b is None or not isinstance(node.op, ast.Mult | ast.Div):
            return None
        return _times(a, b, 1 if isinstance(node.op, ast.Mult) else -1)

    def _call(self, name: str, arguments: list[Any]) -> Any:
        first = _common(arguments[0]) if arguments else None
        if (function := self._functions.get(name)) and self._depth < _DEEPEST_CALL:
            outer, self._depth = dict(self._known), self._depth + 1
            names = [a.arg for a in function.args.args]
            self._known |= dict.fromkeys(names) | dict(zip(names, arguments, strict=False))
            returned = self._run(function.body)
            self._known, self._depth = self._known | outer, self._depth - 1
            return returned
        if name in DRAWING and len(arguments) > 1:
            self._results.append(arguments[1])
        elif name in _PURE.split():
            self._compare(first, _NONE)
            return None if first is None else _NONE
        elif name == "sqrt" and first:
            return _times(_NONE, first, 0.5)
        elif name == "linspace" and len(arguments) > 1:
            return None if arguments[1] == _NONE else arguments[1]
        return first if name in _KEEPING else None


def _times(a: Powers, b: Powers, power: float) -> Powers:
    return tuple(x + power * y for x, y in zip(a, b, strict=True))


def _are_parallel(a: Powers, b: Powers) -> bool:
    pairs = itertools.combinations(zip(a, b, strict=True), 2)
    return all(abs(x * v - y * u) < 1e-9 for (x, u), (y, v) in pairs)


def _common(value: Any) -> Powers | None:
    """The dimensions of a quantity, or those that all the entries of a list share."""
    if not isinstance(value, list):
        return value
    entries = {_common(entry) for entry in value}
    return entries.pop() if len(entries) == 1 else None
