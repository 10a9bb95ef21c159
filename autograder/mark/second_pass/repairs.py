"""A repair that the search found: what it earns, and what the student is told."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from autograder.data.mark import Fault
from autograder.mark.judge import Outcome, points_for
from autograder.mark.marker import Marker
from autograder.mark.second_pass.code import as_typed, readable, shown_statement
from autograder.mark.second_pass.notebook import Program
from autograder.mark.second_pass.search import Found, changes_of
from heatlab.homework.statements import Statement

PHYSICS_CREDIT = 0.5
"""The most that an edit earns if it changes the physics: what a listed misconception would."""

_LONGEST_QUOTE = 200
_MISREADINGS = ("mistyped number", "wrong quantity", "unit", "diameter for radius")
"""Slips that are one misreading of the question, however often they are repeated."""


@dataclass(frozen=True)
class Repair:
    """An edit in the student's own words."""

    found: Found
    faults: tuple[Fault, ...]
    cause: str
    sources: dict[Statement, str]
    """The mended statements."""
    signature: tuple[str, ...]
    """The same for the same slip in another part."""

    @classmethod
    def of(cls, found: Found, program: Program, lines: Callable[[int, int], str]) -> "Repair":
        """The repair for an edit of ``program``."""
        assert found.edit
        literals, changed = program.literals, changes_of(found.edit)
        faults = {}
        for code, (start, _, _) in found.edit.changes:
            within, s = code.source.count("\n", 0, start), code.statement
            mended = readable(shown_statement(changed[code], within), literals)
            faults[s.cell, s.line + within] = Fault(lines(s.cell, s.line + within), mended)
        code, (start, end, new) = found.edit.changes[0]
        ordered = tuple(fault for _, fault in sorted(faults.items()))
        where = code.source[start:end] if found.edit.kind in _MISREADINGS else ordered[0].line
        return cls(
            found,
            ordered,
            readable(found.edit.cause, literals),
            {code.statement: as_typed(text, literals) for code, text in changed.items()},
            (found.edit.kind, as_typed(where, literals), as_typed(new, literals)),
        )

    @property
    def quoted(self) -> str:
        """The first two lines at fault."""
        lines = dict.fromkeys(fault.line.partition("#")[0].strip() for fault in self.faults)
        cut = [x if len(x) <= _LONGEST_QUOTE else f"{x[:_LONGEST_QUOTE]}…" for x in lines]
        return " and ".join(f"`{line}`" for line in cut[:2])


def repaired(
    outcome: Outcome, repair: Repair, marker: Marker, charged: dict[tuple[str, ...], str]
) -> Outcome:
    """The outcome with the repair. ``charged`` has the slips of earlier parts, and gains this."""
    edit, mark, part = repair.found.edit, outcome.mark, outcome.part
    assert edit
    is_read = outcome.answer is not None
    got = marker.got(outcome.answer) if is_read else mark.reason
    where = f"In {repair.quoted}, {repair.cause}."
    if repair.found.elsewhere:
        where += " The same change at another step would do as well."
    form = marker.presentation(outcome.answer) if is_read else None
    mark = replace(mark, faults=repair.faults, doubt="")
    if earlier := charged.get(repair.signature):
        reason = f"{where} That is the same slip as in {earlier}, and is not counted twice."
        points = points_for(part, form.share if form else 1)
        mark = replace(mark, points=points, verdict="follow_through", misconception="")
        mark = replace(mark, reason=f"{got} {reason}".strip(), section=part.section)
    elif mark.misconception in part.mistakes or (
        mark.verdict == "diagnosed" and mark.points >= points_for(part, marker.slip_credit)
    ):
        mark = replace(mark, reason=f"{mark.reason} {where}")
    else:
        credit, opening, doubt = marker.slip_credit, "Your method is right, but for one slip.", ""
        if edit.physics:
            credit = min(credit, PHYSICS_CREDIT)
            opening = "One change makes your answer right, but it is a change in the physics."
            doubt = f"A slip or a wrong law ({edit.kind})? It has the marks of a wrong law."
        closing = "With that changed, your code gives the right answer."
        if part.kind == "design":
            doubt = doubt or f"The repair ({edit.kind}) meets the requirements, perhaps by chance."
        elif not repair.found.exact:
            doubt = doubt or f"The repair ({edit.kind}) is within the tolerance, but not exact."
        sentences = got, opening, where, closing, form.reason if form else ""
        mark = replace(
            mark,
            points=max(mark.points, points_for(part, credit * (form.share if form else 1))),
            verdict="diagnosed",
            reason=" ".join(filter(None, sentences)),
            misconception="",
            doubt=doubt,
        )
    if mark.misconception not in part.mistakes:
        mark = replace(mark, slip=edit.kind)
    charged.setdefault(repair.signature, part.name)
    return replace(outcome, mark=mark, method=outcome.method or part.method)
