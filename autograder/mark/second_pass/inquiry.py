"""What the working shows about one answer that its sample did not settle."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from autograder.course.settings import MarkingSettings
from autograder.data.mark import Mark
from autograder.keys.functions import Probed
from autograder.keys.measured import three_figures
from autograder.keys.numbers import Number
from autograder.mark.judge import Outcome, Suspects, points_for
from autograder.mark.markers import marker_of
from autograder.mark.second_pass.earlier_functions import follows_from_functions
from autograder.mark.second_pass.omissions import omissions
from autograder.mark.second_pass.repairs import Repair, repaired
from autograder.mark.second_pass.rerun import Rerun
from autograder.mark.second_pass.runs import Asking, Case
from autograder.mark.second_pass.search import EXACT, Found, search
from heatlab.homework.units import from_si

_CHANCE = 0.15
"""Code that is out by more than this for other students came near for its own by chance."""


@dataclass
class Inquiry:
    """One answer's second pass."""

    rerun: Rerun
    first: Outcome
    weigh: Callable[[Suspects], Outcome]
    """Judges the first pass's sample again, with only some diagnoses allowed."""
    inherits: list[str]
    """The wrong earlier answers that this one's code shares a statement with, or reads."""
    rearranged: bool
    """Whether the program differs from what ran in the first pass."""
    lines: Callable[[int, int], str]
    """The student's line, by cell and number."""
    settings: MarkingSettings
    known: dict[tuple[str, ...], str]
    """The slips that have been charged, and the part in which each was."""
    repair: Repair | None = None

    def outcome(self, needs: list[str]) -> Asking[Outcome]:
        """Try follow-through, then confirm the diagnosis, then search for the slip."""
        rerun = self.rerun
        if not rerun.program.needed and self.first.answer is None:
            return self._unexplained(self.first, Found())
        if not (yield from rerun.start(needs)):
            return self._unconfirmed("Its code could not be run again within the limits.")
        if self._is_right() or (yield from follows_from_functions(rerun)):
            if self.rearranged or self.inherits or self.first.answer is None:
                return self._right()
            return self._unconfirmed("Its code gives another answer when it is run again.")
        outcome = self._diagnosed()
        found = Found()
        if self.settings.search and rerun.varies_by(0):
            is_named = outcome.mark.verdict == "diagnosed"
            found = yield from (search(rerun, rounds=1) if is_named else search(rerun))
        if outcome.mark.misconception in outcome.part.mistakes and found.edit:
            if not found.exact:
                return outcome
            if not found.edit.physics and not self._is_exactly(outcome):
                plain = self._undiagnosed()  # the listed mistake only comes near
                outcome = replace(plain, mark=replace(plain.mark, points=outcome.mark.points))
        if found.edit:
            self.repair = Repair.of(found, rerun.program, self.lines)
            return repaired(outcome, self.repair, rerun.marker, self.known)
        return outcome if outcome.mark.verdict == "diagnosed" else self._unexplained(outcome, found)

    def holds_for_others(self, needs: list[str]) -> Asking[bool]:
        """False if an answer that is within the tolerance is so by chance."""
        rerun = self.rerun
        if not any(s.reads for s in rerun.program.own) or not (yield from rerun.start(needs)):
            return True
        errors = [case.error(rerun.marker, case.sample) for case in rerun.others]
        is_typed = rerun.variants.typed or rerun.variants.unexplained
        return bool(is_typed) or sum(_CHANCE < error < math.inf for error in errors) < 2

    def _is_exactly(self, outcome: Outcome) -> bool:
        """Whether the answer is the listed mistake's, and not just within its tolerance."""
        marker, v = marker_of(outcome.part), outcome.road.v
        if outcome.answer is None or outcome.method is None:
            return True
        wrong = outcome.part.expected(v, outcome.method)
        return marker.error(outcome.answer, wrong, v) <= EXACT

    def _is_right(self) -> bool:
        def fits(case: Case) -> bool:
            return case.error(self.rerun.marker, case.sample) <= self.rerun.tolerance

        cases, own = self.rerun.cases, self.rerun.own
        is_absurd = self.first.answer is not None and not self.rearranged
        if own in cases and not (is_absurd and self.inherits and len(cases) > 1):
            return fits(own)
        return all(map(fits, cases))

    def _right(self) -> Outcome:
        first, marker = self.first, self.rerun.marker
        form = marker.presentation(first.answer) if first.answer is not None else None
        if self.inherits:
            reason = (
                "Your working here is right. It is out only because of your "
                f"{_and(self.inherits)}, and the earlier mistake is not counted twice."
            )
        else:
            reason = (
                "Your working is right, and earns its marks. But the notebook does not get there "
                "when it runs from the top. Restart the kernel and run all cells to see why."
            )
        got = marker.got(first.answer) if first.answer is not None else ""
        share = form.share if form else 1
        was_wrong = first.answer is not None and not self.inherits
        mark = replace(
            first.mark,
            points=points_for(first.part, share),
            verdict="partial" if share < 1 else "follow_through" if self.inherits else "right",
            reason=" ".join(filter(None, (got, reason, form.reason if form else ""))),
            misconception="",
            section=first.part.section,
            doubt="Its value is wrong, but its code is right when run again." if was_wrong else "",
        )
        return replace(first, mark=mark, method=first.part.method)

    def _diagnosed(self) -> Outcome:
        """The outcome with only a diagnosis that holds on every student's numbers."""
        rerun, first = self.rerun, self.first
        if isinstance(first.part, Probed) and first.mark.verdict == "diagnosed":
            return first  # it was tried on other numbers in the first pass
        if not rerun.varies_by(0):
            return self._unconfirmed()
        is_as_it_ran = rerun.cases[0].is_own and not self.rearranged
        if first.mark.verdict != "diagnosed" and is_as_it_ran:
            return first
        refuted: set[str] = set()
        while (lead := self._weighed(rerun.cases[0], lambda x: x not in refuted)).misconception:
            name = lead.misconception
            if all(self._weighed(case, name.__eq__).misconception for case in rerun.cases[1:]):
                outcome = first if name == first.mark.misconception else self.weigh(name.__eq__)
                return outcome if outcome.mark.misconception else self._on_top(lead)
            if name in refuted:
                break
            refuted.add(name)
        if first.mark.verdict != "diagnosed":
            return first
        # A number worked by hand, or copied from above, does not change as it should.
        is_unlike = is_as_it_ran and first.mark.misconception not in refuted
        is_typed = rerun.variants.unexplained and first.part.kind != "plot"
        return self._unconfirmed() if is_typed or is_unlike else self._undiagnosed()

    def _weighed(self, case: Case, suspects: Suspects) -> Mark:
        sample = case.sample
        if self.first.part.kind == "plot" and sample and isinstance(sample["value"], list):
            labels = {"xlabel": "x", "ylabel": "y", "named": True}
            curves = [curve | labels for curve in sample["value"] if isinstance(curve, dict)]
            sample = sample | {"value": curves}
        return case.judge.weigh(self.rerun.marker.part, sample, suspects).mark

    def _on_top(self, lead: Mark) -> Outcome:
        """A diagnosis that shows only once the earlier fault is mended."""
        first = self.first
        listed = first.part.mistakes.get(lead.misconception)
        if listed is None or lead.points < first.mark.points:
            return self._undiagnosed()
        allows = f" This allows for your own {_and(self.inherits)}." if self.inherits else ""
        mark = replace(
            first.mark,
            points=lead.points,
            verdict="diagnosed",
            reason=f"{listed.explanation}{allows}",
            misconception=listed.name,
            section=listed.section,
            doubt="",
        )
        return replace(first, mark=mark)

    def _undiagnosed(self) -> Outcome:
        is_named = self.first.mark.verdict == "diagnosed"
        return self.weigh(lambda name: False) if is_named else self.first

    def _unconfirmed(self, why: str = "") -> Outcome:
        """Agreement on one number keeps its marks only to three figures, and is listed."""
        first, mark = self.first, self.first.mark
        if mark.verdict != "diagnosed":
            return replace(first, mark=replace(mark, doubt=why or mark.doubt))
        doubt = f"It agrees with “{mark.misconception}” on the student's own numbers only. {why}"
        if not _is_precise(first):
            plain = self._undiagnosed()
            return replace(plain, mark=replace(plain.mark, doubt=doubt.strip()))
        hedge = "This is judged from the result alone, so the cause may be another."
        mark = replace(mark, reason=f"{mark.reason} {hedge}", doubt=doubt.strip())
        return replace(first, mark=mark)

    def _unexplained(self, outcome: Outcome, found: Found) -> Outcome:
        mark, program = outcome.mark, self.rerun.program
        is_worked = any(s.reads or re.search(r"[\d)]\s*[-+*/]", s.text) for s in program.own)
        if not is_worked and outcome.answer is not None:
            return outcome
        doubt = mark.doubt
        if not doubt and mark.points < mark.max_points / 2:
            doubt = "The working earns little or nothing, and no cause was found."
            if self.inherits:
                doubt += f" It may follow from the wrong {_and(self.inherits)}."
        if found.ran_out:
            doubt = f"{doubt} The search for a slip ran out.".strip()
        hint = omissions(self.rerun) if outcome.answer is not None else ""
        mark = replace(mark, reason=f"{mark.reason} {hint}".strip(), doubt=doubt)
        return replace(outcome, mark=mark)


def _is_precise(outcome: Outcome) -> bool:
    """Whether the answer has three figures or more. A guess has fewer, or they all agree."""
    part = outcome.part
    if not isinstance(part, Number):
        return True
    values: Any = np.ravel(from_si(outcome.answer, outcome.unit or part.unit))
    if not all(np.isclose(x, float(f"{x:.2g}"), rtol=1e-9, atol=0) for x in values):
        return True
    listed = part.mistakes.get(outcome.mark.misconception)
    target = part.expected(outcome.road.v, listed.method if listed else part.method).value
    digits = [
        f"{abs(x):.2e}"[:4] for x in np.ravel(from_si(three_figures(target, part.unit), part.unit))
    ]
    return digits == [f"{abs(x):.2e}"[:4] for x in values]


def _and(names: list[str]) -> str:
    return " and ".join(names)
