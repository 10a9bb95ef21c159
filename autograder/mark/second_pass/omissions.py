"""For an answer that nothing explains: the quantities that matter, and that its code never uses."""

import ast
import re

from autograder.course.errors import CourseError
from autograder.keys.functions import Probed
from autograder.keys.measured import Measured
from autograder.mark.judge import Judge
from autograder.mark.second_pass.rerun import Rerun

_MOST_NAMED = 3


def omissions(rerun: Rerun) -> str:
    """A sentence that names them; empty if there are none, or they may have been typed in."""
    part = rerun.marker.part
    if isinstance(part, Probed):
        missed = {name: part.inputs[name].meaning for name in _unused_inputs(rerun, part)}
    else:
        givens = rerun.question.givens
        names = [name for name in rerun.variants.never_used if _matters(rerun, name)]
        missed = {f"{rerun.question.name}.{name}": givens[name].meaning for name in names}
    if not 0 < len(missed) <= _MOST_NAMED:
        return ""
    listed = " or ".join(f"`{x}` ({words})" if words else f"`{x}`" for x, words in missed.items())
    return f"Your working never uses {listed}, but the answer does depend on that."


def _unused_inputs(rerun: Rerun, part: Probed) -> list[str]:
    """Those that the code has under their own names, and only declares."""
    nodes = [node for s in rerun.program.needed for node in ast.walk(s.node)]
    read = {n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Load)}
    declared = set(re.findall(r"\w+", " ".join(s.text for s in rerun.program.needed)))
    has_all = declared >= set(part.inputs) and len(read & set(part.inputs)) > 0
    return [name for name in part.inputs if name not in read] if has_all else []


def _matters(rerun: Rerun, name: str) -> bool:
    part, own = rerun.marker.part, rerun.own
    if not isinstance(part, Measured):
        return False
    bounds = [float(bound) for bound in rerun.question.givens[name].bounds()]
    farthest = max(bounds, key=lambda bound: abs(bound - own.given[name]))
    try:
        [changed] = Judge(rerun.question, {**own.given, name: farthest}).roads(part)
    except CourseError:
        return False
    right = own.roads(part)[0]
    return (
        rerun.marker.error(rerun.marker.as_answer(changed.expected), right.expected, right.v) > 1e-3
    )
