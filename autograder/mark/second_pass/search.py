"""The search for the smallest edit that makes an answer right, also on other students' numbers."""

import itertools
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from autograder.mark.second_pass.code import Code, Splice
from autograder.mark.second_pass.edits import edits_of
from autograder.mark.second_pass.rerun import Rerun
from autograder.mark.second_pass.runs import Asking
from autograder.mark.second_pass.spots import Edit, Spots

BUDGET = 4_000_000
"""The work that the search may spend on one answer, in the units of ``replay``."""
EXACT = 0.002
"""An edit that comes this near on every student's numbers is the repair."""

_ROUNDS = ((250, 80_000), (600, 400_000), (4000, BUDGET))
"""The most edits and the most work for each request. Most slips are found in the first."""
_MOST_CONFIRMED = 20
_GAIN = 15
"""An edit that is not exact, as in an approximate method, must cut the error by this factor."""


@dataclass(frozen=True)
class Found:
    """What the search came to."""

    edit: Edit | None = None
    exact: bool = True
    elsewhere: bool = False
    """An edit of the same kind in another statement does as well."""
    ran_out: bool = False


def search(rerun: Rerun, rounds: int = len(_ROUNDS)) -> Asking[Found]:
    """Each edit is screened on one set of numbers, and those that pass are tried on all."""
    spots = Spots(rerun.program, rerun.question, rerun.variants)
    edits, first = _distinct(edits_of(spots)), rerun.cases[0]
    before = first.error(rerun.marker, first.sample)
    near = max(EXACT, min(rerun.tolerance, before / _GAIN))
    waiting: list[Edit] = []
    best, left, cost = Found(), BUDGET, 1.0
    for size, work in _ROUNDS[:rounds]:
        work = min(work, left)
        waiting += itertools.islice(edits, max(0, min(size, int(2 * work / cost)) - len(waiting)))
        if not waiting or work <= 0:
            break
        reply = yield from rerun.tried([first], [changes_of(e) for e in waiting], work, screen=True)
        samples, left = reply.trials[0][: len(waiting)], left - reply.work
        passed = sorted((e > EXACT, i) for i, e in first.near(rerun.screen, samples, near))
        hopeful = [waiting[i] for _, i in passed[:_MOST_CONFIRMED]]
        waiting, cost = waiting[len(samples) :], max(1.0, reply.work / max(len(samples), 1))
        if hopeful and (found := (yield from _confirmed(rerun, hopeful, near))).edit:
            if found.exact:
                return found
            best = best if best.edit else found
        if reply.cut_short and not samples:
            return best if best.edit else Found(ran_out=True)
    return best if best.edit else Found(ran_out=bool(waiting) or next(edits, None) is not None)


def _confirmed(rerun: Rerun, edits: list[Edit], near: float) -> Asking[Found]:
    reply = yield from rerun.tried(rerun.cases, [changes_of(e) for e in edits], BUDGET)
    passed: list[tuple[bool, float, Edit]] = []
    for edit, *samples in zip(edits, *reply.trials, strict=False):
        error = max(c.error(rerun.marker, x) for c, x in zip(rerun.cases, samples, strict=True))
        if error <= near and rerun.varies_by(_GAIN * error):
            passed.append((error > EXACT, error * (error > EXACT), edit))
    if not passed:
        return Found()
    rough, _, edit = min(passed, key=lambda row: row[:2])
    places = {x.changes[0][0] for is_rough, _, x in passed if x.kind == edit.kind and not is_rough}
    return Found(edit, exact=not rough, elsewhere=len(places) > 1)


def changes_of(edit: Edit) -> dict[Code, str]:
    """The new source of each statement that an edit changes."""
    splices: dict[Code, list[Splice]] = defaultdict(list)
    for code, splice in edit.changes:
        splices[code].append(splice)
    return {code: code.text.spliced(some) for code, some in splices.items()}


def _distinct(edits: Iterator[Edit]) -> Iterator[Edit]:
    seen = set()
    for edit in edits:
        if edit.changes not in seen:
            seen.add(edit.changes)
            yield edit
