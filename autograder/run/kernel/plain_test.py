"""Running a plain test cell past IPython's hooks, which the student's code may have changed."""

import __future__

import ast
import inspect
import linecache
import math
import numbers
import sys
from typing import Any

from IPython.core.displayhook import DisplayHook

from autograder.data.cells import without_secrets
from autograder.data.job import Reply
from autograder.run.kernel.guard import Guard
from autograder.run.kernel.outputs import OUTPUTS
from autograder.run.kernel.shell import Shell, Transformer

_transform = Transformer().transform_cell
_FUTURES = sum({getattr(__future__, name).compiler_flag for name in __future__.all_feature_names})


def run_test(shell: Shell, guard: Guard, source: str, reply: Reply, interactivity: str) -> bool:
    """Run ``source``, and say whether it showed a result. What it raises is left to the caller.

    ``interactivity`` is IPython's setting for which expressions are shown.
    """
    code, public = _transform(source), without_secrets(source)
    # Later cells can read the history and the code's lines, so hidden tests stay out of both.
    shell.count_cell(public, code if public == source else _transform(public))
    name = f"<test cell {shell.execution_count - 1}>"
    shell.cells[name] = True
    linecache.cache[name] = (len(code), None, code.splitlines(keepends=True), name)
    try:
        return _run(shell, guard, code, name, reply, interactivity)
    finally:
        if public != source:
            del linecache.cache[name]


def _run(shell: Shell, guard: Guard, code: str, name: str, reply: Reply, shows: str) -> bool:
    tree = compile(code, name, "exec", ast.PyCF_ONLY_AST | _flags(shell), dont_inherit=True)
    reply.restored += guard.redirect(tree)
    sys.settrace(None)
    shell.ast_transformers = []
    is_quiet = ";" in code and DisplayHook.semicolon_at_end_of_expression(code)
    has_result = False
    for node in tree.body:
        is_shown = shows == "all" or (shows != "none" and node is tree.body[-1])
        if not (is_shown and isinstance(node, ast.Expr)):
            _evaluate(shell, ast.Module([node], []), name, "exec")
            continue
        value = _evaluate(shell, ast.Expression(node.value), name, "eval")
        if value is None or is_quiet:
            continue
        assert shell.display_formatter is not None
        bundle, _ = shell.display_formatter.format(value)
        shell.displayhook.update_user_ns(value)
        OUTPUTS.show("result", bundle)
        if not has_result:  # nbgrader reads the first
            reply.value = _as_number(value)
            reply.ended_false = type(value).__name__ in ("bool", "bool_") and not value
        has_result = True
    return has_result


def _flags(shell: Shell) -> int:
    return ast.PyCF_ALLOW_TOP_LEVEL_AWAIT | (shell.compile.flags & _FUTURES)


def _evaluate(shell: Shell, tree: Any, name: str, mode: str) -> Any:
    code = compile(tree, name, mode, _flags(shell), dont_inherit=True, optimize=0)
    shell.compile.flags |= code.co_flags & _FUTURES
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
