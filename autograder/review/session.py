"""The markers at work: what each has open, and what a request from their page does."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Literal

from autograder.course.errors import CourseError
from autograder.display.digests import digest
from autograder.review import decisions
from autograder.review.answers import Answer
from autograder.review.assignment import Assignment, Marking
from autograder.review.pile import Pile
from autograder.review.view import Options, View, group_version

CLAIM_SECONDS = 300
"""For this long, an answer that one marker has open is passed over for the others."""
_ON_EACH: dict[str, Callable[..., Marking]] = {
    "nothing": decisions.nothing,
    "full": decisions.full,
    "accept": decisions.accept,
    "keep": decisions.keep,
    "clear": decisions.clear,
}
_WITH_VALUE: dict[str, Callable[..., Marking]] = {
    "toggle": decisions.toggle,
    "points": decisions.set_points,
    "comment": decisions.set_comment,
    "reuse": decisions.toggle_comment,
}
Action = Literal[
    "open", "show", "onward", "next", "previous", "list",
    "toggle", "points", "comment", "reuse", "nothing", "full", "accept", "keep", "clear",
    "share", "rubric", "undo",
]  # fmt: skip


class ConflictError(CourseError):
    """What the marker was looking at is no longer so."""

    def __init__(self, what: str = "This answer or its marks") -> None:
        super().__init__(
            f"{what} changed elsewhere while you had it open, so your change was not made. "
            "You now see what is stored."
        )


@dataclass(frozen=True)
class Request:
    """One action, with what the page was showing."""

    action: Action
    marker: str = ""
    """A name that the browser's tab gave itself."""
    question: int | None = None
    answer: str = ""
    members: dict[str, str] = field(default_factory=dict)
    """The version of each answer that is being marked, by handle."""
    value: str = ""
    items: list[decisions.TypedItem] = field(default_factory=list)
    from_full: bool = False
    options: Options = field(default_factory=Options)


@dataclass
class _Marker:
    last_seen: float = 0.0
    members: set[str] = field(default_factory=set)
    undo: list[tuple[Pile, list[Marking]]] = field(default_factory=list)
    """For each change, the answers as it left them, with the marks that they had before."""


class Session:
    """One assignment, open for any number of markers."""

    def __init__(self, assignment: Assignment) -> None:
        self.assignment = assignment
        self._markers: dict[str, _Marker] = {}

    def handle(self, request: Request) -> dict[str, Any]:
        """Do what is asked, and give what the page is to show. A refusal is under ``error``."""
        marker = self._markers.setdefault(request.marker, _Marker())
        with self.assignment.current():
            if request.action == "open":
                self.assignment.reload()
            view = View(self.assignment, self._pile(request.question), request.options)
            if request.action == "list":
                return {"list": view.everyone()}
            try:
                self._do(request, marker, view)
            except CourseError as error:
                view.error = str(error)
                view.open(request.answer)
            marker.last_seen, marker.members = time.monotonic(), set(view.members)
            view.is_shared = not self._claimed(marker).isdisjoint(view.members)
            return view.render()

    def _do(self, request: Request, marker: _Marker, view: View) -> None:
        pile = view.pile
        if request.action in ("open", "show") and request.answer in pile.answers:
            view.open(request.answer)
        elif request.action in ("open", "show", "onward"):
            view.open(self._waiting(pile, request, marker))
            if request.action == "onward" and request.answer in view.members:
                view.hint = "No other answer is left"
        elif request.action in ("next", "previous"):
            view.open(self._neighbour(pile, request))
        elif request.action == "undo":
            self._undo(marker, view)
        elif request.action == "rubric":
            if request.value != digest(pile.rubric):
                raise ConflictError("The rubric")
            markings, rubric = decisions.revise(pile, request.items, request.from_full)
            moved = sum(old.row.score.manual != new.score for old, new, _ in markings)
            self.assignment.save(pile, markings, rubric)
            marker.undo = [step for step in marker.undo if step[0] is not pile]
            view.saved = f"Saved the rubric. {moved} mark{'s' * (moved != 1)} changed."
            view.open(request.answer)
        else:
            markings = self._decide(pile, request)
            self.assignment.save(pile, markings)
            before = [(pile.answers[a.handle], a.row.manual, a.decision) for a, _, _ in markings]
            marker.undo = [*marker.undo[-99:], (pile, before)]
            view.saved = f"Saved for {len(markings)} answers" if markings[1:] else "Saved"
            view.open(request.answer, list(request.members))

    def _decide(self, pile: Pile, request: Request) -> list[Marking]:
        answers = self._unchanged(pile, request.members)
        if request.action == "share":
            self.assignment.check(pile.same_slip(answers[0]))
            if request.value != group_version(pile.same_slip(answers[0])):
                raise ConflictError("An answer with this slip")
            return decisions.share(pile, answers[0])
        if request.action in _ON_EACH:
            return [_ON_EACH[request.action](pile, answer) for answer in answers]
        return [_WITH_VALUE[request.action](pile, answer, request.value) for answer in answers]

    def _unchanged(self, pile: Pile, versions: dict[str, str]) -> list[Answer]:
        """The answers, provided that each is as the marker saw it."""
        if not versions:
            raise CourseError("No answer is open.")
        self.assignment.check([pile.answers[x] for x in versions if x in pile.answers])
        if any(x not in pile.answers or pile.answers[x].version != v for x, v in versions.items()):
            raise ConflictError
        return [pile.answers[handle] for handle in versions]

    def _undo(self, marker: _Marker, view: View) -> None:
        if not marker.undo:
            raise CourseError("There is nothing to undo.")
        pile, before = marker.undo.pop()
        try:
            self._unchanged(pile, {answer.handle: answer.version for answer, _, _ in before})
        except ConflictError:
            raise CourseError("That mark has been changed since, so it was not undone.") from None
        self.assignment.save(pile, before)
        view.pile, view.saved = pile, "Undone"
        handles = [answer.handle for answer, _, _ in before]
        view.open(handles[0], handles if pile.question.by_hand else None)

    def _pile(self, question: int | None) -> Pile:
        piles = self.assignment.piles
        if question is not None and 0 <= question < len(piles):
            return piles[question]
        return max(piles, key=lambda p: (bool(p.waiting), p.question.by_hand, bool(p.queue)))

    def _waiting(self, pile: Pile, request: Request, marker: _Marker) -> str:
        """The next answer that needs a person, and if possible one that nobody has open."""
        claimed, taken = self._claimed(marker), ""
        for answer in pile.after(request.answer) if pile.waiting else ():
            if answer.is_waiting:
                if answer.handle not in claimed:
                    return answer.handle
                taken = taken or answer.handle
        return taken

    def _neighbour(self, pile: Pile, request: Request) -> str:
        step = 1 if request.action == "next" else -1
        for answer in pile.after(request.answer, step):
            stands_for_group = request.options.alone or next(pile.identical(answer)) is answer
            if stands_for_group and answer.handle not in request.members:
                return answer.handle
        return request.answer

    def _claimed(self, marker: _Marker) -> set[str]:
        recent = time.monotonic() - CLAIM_SECONDS
        others = (m for m in self._markers.values() if m is not marker and m.last_seen > recent)
        return {handle for other in others for handle in other.members}
