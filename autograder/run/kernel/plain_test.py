"""Running a plain test cell past IPython's hooks, which the student's code may have changed."""

import ast
import inspect
import linecache
import math
import numbers
import sys
from typing import Any

from IPython.core.displayhook import DisplayHook
from IPython.core.inputtransformer2 import TransformerManager

from autograder.data.job import Reply
from autograder.run.kernel.guard import Guard
from autograder.run.kernel.outputs import TEST_FILE, encodable
from autograder.run.kernel.shell import OUTPUTS, Shell

_transform = TransformerManager().transform_cell


def run_test(shell: Shell, guard: Guard, source: str, reply: Reply) -> None:
    """Run ``source``, and fill in ``reply``. What the test raises is left to the caller."""
    code = _transform(source)
    linecache.cache[TEST_FILE] = (len(code), None, code.splitlines(keepends=True), TEST_FILE)
    tree = compile(code, TEST_FILE, "exec", ast.PyCF_ONLY_AST | ast.PyCF_ALLOW_TOP_LEVEL_AWAIT)
    reply.restored += guard.redirect(tree)
    last = tree.body.pop() if tree.body and isinstance(tree.body[-1], ast.Expr) else None
    sys.settrace(None)
    shell.ast_transformers = []
    _evaluate(shell, tree, "exec")
    value = _evaluate(shell, ast.Expression(last.value), "eval") if last else None
    if value is not None and not DisplayHook.semicolon_at_end_of_expression(code):
        assert shell.display_formatter is not None
        bundle, _ = shell.display_formatter.format(value)
        OUTPUTS.show("result", bundle)
        reply.value = _as_number(value)
        reply.ended_false = type(value).__name__ in ("bool", "bool_") and not value
    # A magic such as %run shows an error without raising it.
    reply.error = OUTPUTS.error or encodable(OUTPUTS.test_complaint)
    reply.completed = not reply.error


def _evaluate(shell: Shell, tree: Any, mode: str) -> Any:
    flags = ast.PyCF_ALLOW_TOP_LEVEL_AWAIT
    code = compile(tree, TEST_FILE, mode, flags, dont_inherit=True, optimize=0)
    value = eval(code, shell.user_ns)
    return shell.loop_runner(value) if code.co_flags & inspect.CO_COROUTINE else value


def _as_number(value: Any) -> float | None:
    """The partial credit that ``value`` stands for, if it is a number or prints as one."""
    if getattr(value, "shape", None) == () and type(value).__module__ == "numpy":
        value = value.item()
    if isinstance(value, bool):
        return None
    try:
        return float(value) if isinstance(value, numbers.Number) else float(repr(value))  # type: ignore[arg-type]
    except OverflowError:
        return math.inf
    except (TypeError, ValueError):
        return None
