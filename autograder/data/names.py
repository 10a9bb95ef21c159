"""Which names a notebook's code defines, and which its tests rely on."""

import ast
import builtins
import re

from autograder.data.job import Checkers

_DEFINITION = re.compile(r"^(?:(?:async )?def (\w+)|class (\w+)|(\w[\w, ]{0,200})=(?!=))", re.M)
_MAGIC = re.compile(r"^([ \t]*)[%!].*", re.MULTILINE)


def defined_names(code: str) -> frozenset[str]:
    """The names that ``code`` defines at its top level. It need not be valid Python."""
    found = " ".join(" ".join(groups) for groups in _DEFINITION.findall(code))
    return frozenset(re.findall(r"\w+", found))


def bound_names(nodes: list[ast.AST]) -> set[str]:
    """The names that ``nodes`` assign, define, import or delete."""
    names = set()
    for node in nodes:
        if isinstance(node, ast.Name) and not isinstance(node.ctx, ast.Load):
            names.add(node.id)
        elif isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef):
            names.add(node.name)
        elif isinstance(node, ast.alias):
            names.add((node.asname or node.name).partition(".")[0])
        elif isinstance(node, ast.arg):
            names.add(node.arg)
        elif isinstance(node, ast.ExceptHandler) and node.name:
            names.add(node.name)
    return names


def is_unsolved(code: str) -> bool:
    """Whether ``code`` only marks the place for an answer, and does not show what it defines."""
    tree = next(iter(_nodes([code])), None)
    return isinstance(tree, ast.Module) and all(
        _is_filler(node) or isinstance(node, ast.Import | ast.ImportFrom) for node in tree.body
    )


def find_checkers(
    tests: list[str], given: list[str], solutions: list[str], tests_of_unsolved: list[str]
) -> Checkers:
    """What the instructor's code names, less what students are meant to define."""
    fixed, solved = _nodes([*given, *tests]), _nodes(solutions)
    names = {node.id for node in fixed if isinstance(node, ast.Name)}
    names |= {node.attr for node in fixed if isinstance(node, ast.Attribute)}
    names |= {node.name for node in fixed if isinstance(node, ast.alias)}
    names |= {node.name for node in fixed if isinstance(node, ast.FunctionDef | ast.ClassDef)}
    modules, imports = _imports(fixed)
    solution_modules, solution_imports = _imports(solved)
    # A solution that only repeats one of the instructor's imports does not make it the student's.
    repeated = {name for name, how in solution_imports.items() if imports.get(name) == how}
    theirs = bound_names(solved) - repeated
    theirs |= {n.attr for n in solved if isinstance(n, ast.Attribute) and type(n.ctx) is ast.Store}
    for node in _nodes(given):
        if _is_stub(node):
            theirs |= bound_names([node])
    # With no solution to go by, any builtin in a test may be the name of the answer.
    unknown = {node.id for node in _nodes(tests_of_unsolved) if isinstance(node, ast.Name)}
    theirs |= unknown & vars(builtins).keys()
    if "*" in theirs:
        return Checkers()  # any name at all may be meant to come from the student's code
    redefined = bound_names([n for n in _nodes(given) if not isinstance(n, ast.arg)])
    return Checkers(
        sorted(names - theirs),
        sorted(modules | solution_modules),
        imports,
        redefined=sorted(redefined & vars(builtins).keys()),
    )


def _is_stub(node: ast.AST) -> bool:
    """Whether it defines a function or class that is yet to be written."""
    return isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef) and all(
        _is_filler(part) or _is_stub(part) for part in node.body
    )


def _is_filler(node: ast.stmt) -> bool:
    if isinstance(node, ast.Return | ast.Expr):
        return node.value is None or isinstance(node.value, ast.Constant)
    is_refusal = isinstance(node, ast.Raise) and "NotImplemented" in ast.unparse(node)
    return is_refusal or isinstance(node, ast.Pass)


def _imports(nodes: list[ast.AST]) -> tuple[set[str], dict[str, str]]:
    modules: set[str] = set()
    statements = {}
    for node in nodes:
        if not isinstance(node, ast.Import | ast.ImportFrom):
            continue
        origin = getattr(node, "module", None)
        for alias in node.names:
            parts = (f"{origin}.{alias.name}" if origin else alias.name).split(".")
            modules.update(".".join(parts[: end + 1]) for end in range(len(parts)))
            start = f"from {origin} " if origin else ""
            statements[bound_names([alias]).pop()] = f"{start}import {ast.unparse(alias)}"
    # These are reached as attributes, with no import of their own.
    modules |= {f"{name}.testing" for name in modules & {"numpy", "pandas"}}
    return modules, statements


def _nodes(cells: list[str]) -> list[ast.AST]:
    nodes: list[ast.AST] = []
    for code in cells:
        for attempt in (code, _MAGIC.sub(r"\1pass", code)):
            try:
                nodes += ast.walk(ast.parse(attempt))
                break
            except SyntaxError:
                continue
        else:
            nodes += [ast.Name(name, ast.Store()) for name in defined_names(code)]
    return nodes
