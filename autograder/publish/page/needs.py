"""Which cells must run before a cell.

Every cell above that the reader can see or has edited is run. A folded one, which mostly draws a
figure and is slow, is left out if it sets and touches no name that the others go on to read.
"""

import ast
from dataclasses import dataclass, field

_SCOPES = (ast.FunctionDef, ast.AsyncFunctionDef, ast.Lambda, ast.ClassDef, ast.GeneratorExp)
_COMPREHENSIONS = (ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp)
_SETTINGS = {"rcParams", "rc", "use", "seed", "seterr", "set_printoptions", "init_printing"}
_SETTINGS |= {"simplefilter", "filterwarnings", "path", "chdir", "environ"}
_BY_TEXT = {"eval", "exec", "globals", "locals", "vars", "get_ipython"}


@dataclass
class _Names:
    """What a cell does with the page's names."""

    reads: set[str] = field(default_factory=set)
    """Read before the cell itself has set them."""
    later: set[str] = field(default_factory=set)
    """Read by its functions, whenever those are called."""
    sets: set[str] = field(default_factory=set)
    """Certainly set."""
    changes: set[str] = field(default_factory=set)
    """Perhaps set, or changed in place."""
    effects: set[str] = field(default_factory=set)
    """Perhaps changed by its functions, whenever those are called."""
    aliases: list[set[str]] = field(default_factory=list)
    """Names that it makes share an object."""
    imports: set[str] = field(default_factory=set)
    opaque: bool = False
    """It has effects that names do not show."""


def needed(sources: list[str], optional: list[bool]) -> list[int]:
    """The positions of the cells to run so that the last one does what it would after them all."""
    try:
        cells = [_names(ast.parse(source)) for source in sources]
    except (SyntaxError, ValueError, RecursionError):  # a magic, or a slip that running will report
        return list(range(len(sources)))
    modules = {name for cell in cells for name in cell.imports}
    changes = [_reach(cell, cells[: i + 1], modules) for i, cell in enumerate(cells)]
    chosen = {len(cells) - 1} | {
        i for i, cell in enumerate(cells) if cell.opaque or not optional[i]
    }
    if any(_BY_TEXT & (cell.reads | cell.later) for cell in cells):
        return list(range(len(sources)))
    while True:
        count, live = len(chosen), set[str]()
        always = {name for i in chosen for name in cells[i].later}
        for i, cell in reversed(list(enumerate(cells))):
            if (changes[i] | cell.sets | cell.imports) & (live | always):
                chosen.add(i)
            if i in chosen:
                live = (live - cell.sets) | cell.reads
        if len(chosen) == count:
            return sorted(chosen)


def _reach(cell: _Names, so_far: list[_Names], modules: set[str]) -> set[str]:
    """All that ``cell`` may change: itself, by the functions that it calls, or by another name."""
    used, changed = cell.reads | cell.sets, cell.changes - modules
    while True:
        count = len(used) + len(changed)
        for other in so_far:
            if other.sets & used:
                used, changed = used | other.later, changed | (other.effects - modules)
            changed = changed.union(*(x - modules for x in other.aliases if x & changed))
        if len(used) + len(changed) == count:
            return changed


def _names(tree: ast.Module) -> _Names:
    cell = _Names()
    for statement in tree.body:
        before = set(cell.sets)
        _visit(statement, cell, before, deferred=False)
        if isinstance(statement, ast.Assign):
            cell.sets |= {name for target in statement.targets for name in _bound(target)}
        elif isinstance(statement, ast.FunctionDef | ast.ClassDef):
            cell.sets.add(statement.name)
        elif isinstance(statement, ast.Import | ast.ImportFrom):
            cell.sets |= _bound(statement)
    return cell


def _visit(node: ast.AST, cell: _Names, known: set[str], deferred: bool) -> None:
    """``known`` are the names whose values do not come from another cell."""
    if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Load):
        (cell.later if deferred else cell.reads).update({node.id} - known)
    elif isinstance(node, ast.Import | ast.ImportFrom):
        cell.imports |= _bound(node)
        cell.opaque |= "*" in _bound(node)
    elif isinstance(node, ast.Global) or (
        isinstance(node, ast.Attribute) and node.attr in _SETTINGS
    ):
        cell.opaque = True
    if isinstance(node, ast.AugAssign | ast.Delete):
        changed = {name.id for name in ast.walk(node) if isinstance(name, ast.Name)}
        (cell.later if deferred else cell.reads).update(changed - known)
    if deferred:
        cell.effects |= _changed(node) - known
    else:
        cell.changes |= _changed(node)
        if isinstance(node, ast.Assign) and (shared := _held(node.value)):
            cell.aliases.append(shared | _bound(node))
        elif isinstance(node, ast.For) and (shared := _held(node.iter)):
            cell.aliases.append(shared | _bound(node.target))
    if isinstance(node, _SCOPES):
        if not deferred:  # defaults and decorators are read now
            outer = [*getattr(node, "decorator_list", ()), *getattr(node, "bases", ())]
            for part in (*outer, *([node.args] if hasattr(node, "args") else [])):
                _visit(part, cell, known, deferred)
        own = {x.arg for x in ast.walk(getattr(node, "args", ast.Pass())) if isinstance(x, ast.arg)}
        known, deferred = (known if deferred else set()) | own | _locals(node), True
    if isinstance(node, _COMPREHENSIONS):
        _visit(node.generators[0].iter, cell, known, deferred)
        known = known | {name for loop in node.generators for name in _bound(loop.target)}
    if isinstance(node, ast.For):
        for part in (node.iter, node.target, *node.orelse):
            _visit(part, cell, known, deferred)
        for part in node.body:
            _visit(part, cell, known | _bound(node.target), deferred)
        return
    for child in ast.iter_child_nodes(node):
        _visit(child, cell, known, deferred)


def _bound(node: ast.AST) -> set[str]:
    if isinstance(node, ast.Import | ast.ImportFrom):
        return {alias.asname or alias.name.partition(".")[0] for alias in node.names}
    names = (x for x in ast.walk(node) if isinstance(x, ast.Name))
    return {name.id for name in names if isinstance(name.ctx, ast.Store)}


def _locals(node: ast.AST) -> set[str]:
    """The names that a function's own statements assign."""
    if not isinstance(node, ast.FunctionDef):
        return set()
    targets = (x for step in node.body if isinstance(step, ast.Assign) for x in step.targets)
    return {name for target in targets for name in _bound(target)}


def _changed(node: ast.AST) -> set[str]:
    """The names that this node sets, or whose objects it may change."""
    if isinstance(node, ast.FunctionDef | ast.ClassDef):
        return {node.name}
    if isinstance(node, ast.Name | ast.Attribute | ast.Subscript):
        return set() if isinstance(node.ctx, ast.Load) else _base(node)
    if isinstance(node, ast.Expr) and isinstance(call := node.value, ast.Call):
        # A plain function that is called for its effect may have it on its arguments.
        is_plain = isinstance(call.func, ast.Name) and call.func.id != "print"
        return {name for x in call.args if is_plain for name in _base(x)}
    if isinstance(node, ast.Call) and isinstance(node.func, ast.Attribute):
        return _base(node.func)
    return set()


def _held(node: ast.AST) -> set[str]:
    """The names whose objects, or parts of them, are in the value of this expression."""
    if isinstance(node, ast.List | ast.Tuple | ast.Dict):
        return {name for part in ast.iter_child_nodes(node) for name in _held(part)}
    return _base(node)


def _base(node: ast.AST) -> set[str]:
    while isinstance(node, ast.Attribute | ast.Subscript):
        node = node.value
    return {node.id} if isinstance(node, ast.Name) else set()
