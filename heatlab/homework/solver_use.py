"""Whether an answer depends on heatlab's solvers. Using them only to check it is not that."""

import ast
import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass

import heatlab
from heatlab.homework.guards import NOT_SOLVERS
from heatlab.homework.plot_recorder import DRAWING
from heatlab.homework.statements import Flow, Statement, base_name, called

_MENTION = re.compile(r'heatlab(?! import homework$|" not in sys\.modules:$)', re.MULTILINE)
"""Any but those in a handout's own set-up cell."""


@dataclass(frozen=True)
class SolverUse:
    """A solver that an answer depends on, or may depend on."""

    name: str
    sure: bool


def solver_use(
    cells: Sequence[str], first_own: int, roots: Iterable[str], earlier: Collection[str], kind: str
) -> SolverUse | None:
    """How the names ``roots`` depend on a solver, other than through the ``earlier`` answers.

    The cells from ``first_own`` on are the answer's own.
    """
    if not any(map(_MENTION.search, cells)):
        return None
    flow = Flow(cells)
    imported = _imported(flow.statements)
    uses = {s: name for s in flow.statements if (name := _solver_in(s, imported))}
    hints = {s for s in flow.statements if _may_hide_one(s)}
    if not uses and not hints:
        return None
    own = [s for s in flow.statements if s.cell >= first_own]
    if kind == "plot":
        slices = [flow.slice([], [s], {*earlier, *axes}) for s in own if (axes := _draws_on(s))]
    else:
        slices = [flow.slice(roots, stop_at=earlier)]
    found = [next((uses[s] for s in needed if s in uses), "") for needed in slices]
    if any(found):  # of several curves, one may be the solver's for comparison
        return SolverUse(next(filter(None, found)), sure=all(found))
    if hints.intersection(s for needed in [*slices, own] for s in needed):
        return SolverUse("heatlab, by a name in a string", sure=False)
    # A number that is typed in beside a solver's result may have been copied from it.
    worked = any(s.reads or s.reads_later for needed in slices for s in needed)
    beside = next((uses[s] for s in flow.slice([], own, earlier) if s in uses), "")
    return SolverUse(beside, sure=False) if beside and not worked else None


def _imported(statements: list[Statement]) -> dict[str, str]:
    """What each name that was imported from heatlab stands for."""
    names: dict[str, str] = {}
    for statement in statements:
        for node in ast.walk(statement.node) if "heatlab" in statement.text else ():
            origin = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            for alias in node.names if isinstance(node, ast.Import | ast.ImportFrom) else ():
                if (path := origin + alias.name).partition(".")[0] != "heatlab":
                    continue
                if alias.name == "*":
                    public = heatlab.__all__ if origin == "heatlab." else ["*"]
                    names |= {name: origin + name for name in public}
                elif origin or alias.asname:
                    names[alias.asname or alias.name] = path
                else:
                    names["heatlab"] = "heatlab"
    return names


def _solver_in(statement: Statement, imported: dict[str, str]) -> str:
    if imported.keys().isdisjoint(statement.reads | statement.reads_later | statement.writes):
        return ""
    nodes = list(ast.walk(statement.node))
    after = {n.value: n.attr for n in nodes if isinstance(n, ast.Attribute)}
    local = {n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)}
    for node in nodes:
        if isinstance(node, ast.Name) and node.id in imported and node.id not in local:
            path = f"{imported[node.id]}.{after.get(node, '')}".rstrip(".").split(".")[:2]
            if len(path) == 1 or _is_solver(path[1]):
                return ".".join(path)
    return ""


def _is_solver(name: str) -> bool:
    if name in ("units", "SIGMA", "__version__", *NOT_SOLVERS):
        return False
    if name not in heatlab.__all__:
        return True
    home = getattr(getattr(heatlab, name), "__module__", f"heatlab.{name}")
    return home.split(".")[1] not in NOT_SOLVERS


def _may_hide_one(statement: Statement) -> bool:
    """Code that gets at heatlab by a string, or takes all names from a solver's module."""
    if not _MENTION.search(statement.text):
        return False
    if isinstance(node := statement.node, ast.ImportFrom):
        part = str(node.module).split(".")[1:2]
        return "*" in statement.writes and any(map(_is_solver, part))
    ways = ("__import__", "import_module", "exec", "eval", "modules", "getattr")
    return any(way in statement.text for way in ways)


def _draws_on(statement: Statement) -> set[str]:
    calls = (node for node in ast.walk(statement.node) if isinstance(node, ast.Call))
    return {base_name(call.func) for call in calls if called(call) in DRAWING}
