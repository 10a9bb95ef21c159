"""What the page shows, as pieces of HTML in which students' text is only text."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from autograder.display.digests import digest
from autograder.display.given_numbers import numbers_by_cell
from autograder.display.student_work import StudentWork
from autograder.display.templating import templates
from autograder.record.class_marks import number
from autograder.review.answers import Answer, works_for
from autograder.review.assignment import Assignment
from autograder.review.pile import Pile, paragraphs

TEMPLATES = Path(__file__).with_name("templates")
_REGIONS = ("progress", "reference", "numbers", "answer", "marking", "comments")
_TYPED_ID = re.compile(r"(?m)^(\s*student_id\s*=).*$")
_WORKED_NUMBER = re.compile(r"\d[.,]\d|\d{3}")


@dataclass(frozen=True)
class Options:
    """How a marker has chosen to see the answers."""

    names: bool = False
    alone: bool = False
    """Whether identical answers are marked one by one."""
    whole: bool = False
    """Whether the student's other work is shown too."""


def group_version(answers: Iterable[Answer]) -> str:
    """Changes if any of ``answers`` does."""
    return digest(sorted((answer.handle, answer.version) for answer in answers))


class View:
    """One question, and perhaps one answer with those that are marked together with it."""

    def __init__(self, assignment: Assignment, pile: Pile, options: Options) -> None:
        self.assignment, self.pile, self.options = assignment, pile, options
        self.answer: Answer | None = None
        self.members: dict[str, Answer] = {}
        self.error = self.saved = self.hint = ""
        self.is_shared = False
        """Whether another marker has the answer open."""

    def open(self, handle: str, members: list[str] | None = None) -> None:
        """Show the answer ``handle``, if there is one, with ``members`` or else its twins."""
        if known := self.pile.answers.get(handle):
            self.assignment.check([known])
        self.answer = answer = self.pile.answers.get(handle)
        if answer is None:
            group: Iterable[Answer] = []
        elif members is not None:
            group = (self.pile.answers[x] for x in members if x in self.pile.answers)
        else:
            group = [answer] if self.options.alone else self.pile.identical(answer)
        self.members = {member.handle: member for member in group}

    def render(self) -> dict[str, Any]:
        """The page's regions, and what its script needs to send back."""
        pile, answer, piles = self.pile, self.answer, self.assignment.piles
        same_slip = pile.same_slip(answer) if answer else []
        place = piles.index(pile)
        following = [*range(place + 1, len(piles)), *range(place)]
        values = self._values() | {
            "same_slip": same_slip,
            "repairs": Counter(other.summary.faults for other in same_slip).most_common(),
            "onward": next((i for i in following if piles[i].waiting), None),
            "used": [(text, count) for text, count in pile.comments.items() if count],
            "own_comments": paragraphs(answer.row.comment) if answer else [],
        }
        if answer:
            values |= self._work(answer)
        template = templates(TEMPLATES).get_template("regions.html")
        regions = template.make_module(values)
        manual = answer.row.score.manual if answer else None
        return {
            "regions": {name: _encodable(getattr(regions, name)()) for name in _REGIONS},
            "questions": [
                {"label": _label(i, p), "by_hand": p.question.by_hand} for i, p in enumerate(piles)
            ],
            "question": place,
            "onward": values["onward"],
            "answer": answer.handle if answer else "",
            "members": {handle: member.version for handle, member in self.members.items()},
            "same_slip": group_version(same_slip),
            "points": "" if manual is None else number(manual),
            "worth": pile.question.worth,
            "comment": answer.row.comment if answer else "",
            "takes_comment": bool(answer and answer.row.comment_id),
            "rubric": pile.rubric,
            "rubric_version": digest(pile.rubric),
            "uses": dict(pile.uses),
            "error": self.error,
            "saved": self.saved,
            "hint": self.hint,
        }

    def everyone(self) -> str:
        """The list of all answers to the question."""
        template = templates(TEMPLATES).get_template("everyone.html")
        return _encodable(template.render(self._values()))

    def _values(self) -> dict[str, Any]:
        return {
            "view": self,
            "assignment": self.assignment,
            "pile": self.pile,
            "question": self.pile.question,
            "waiver": self.assignment.adjustments.waived.get(self.pile.question.cell),
            "current": self.answer,
            "options": self.options,
            "masked": self._masked,
        }

    def _work(self, answer: Answer) -> dict[str, Any]:
        question = self.pile.question
        work, result = self.assignment.read(answer.student)
        self._mask_all(work, answer)
        reasons = result.reasons.get(question.cell[0], {}) if result else {}
        numbers = numbers_by_cell(self.assignment.key, work.typed_id).get(question.cell[1], [])
        return {
            "whole": work,
            "part": work.parts[question.cell],
            "works": works_for(question, work),
            "given": numbers,
            "earlier": [work.parts[cell] for cell in question.siblings if work.parts[cell].mark],
            "failure": reasons.get(question.cell[1], ""),
            "quotes_numbers": bool(numbers and _WORKED_NUMBER.search(answer.summary.text)),
        }

    def _mask_all(self, work: StudentWork, answer: Answer) -> None:
        for piece in (work.rest, *(w for p in work.parts.values() for w in (p.work, p.below))):
            piece.code = [self._masked(text, answer) for text in piece.code]
            piece.printed = [self._masked(text, answer) for text in piece.printed]
            piece.prose = [
                self._masked(x, answer) if isinstance(x, str) else x for x in piece.prose
            ]

    def _masked(self, text: str, answer: Answer) -> str:
        """While names are hidden, ``text`` without its authors' full names, emails or typed ID."""
        if self.options.names:
            return text
        for person in self.assignment.authors(answer):
            name = person.name if person.first_name and person.last_name else ""
            for word in filter(None, (name, person.email)):
                text = re.sub(rf"(?i)\b{re.escape(word)}\b", "(name hidden)", text)
        return _TYPED_ID.sub(r"\1 …", text)


def _label(place: int, pile: Pile) -> str:
    left = f" ({len(pile.waiting)} left)" if pile.waiting else ""
    return f"{place + 1}. {pile.question.title}{left}"


def _encodable(html: str) -> str:
    """A notebook may hold half of a surrogate pair, which UTF-8 cannot."""
    return str(html).encode(errors="replace").decode().strip()
