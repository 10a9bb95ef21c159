"""Deciding which student a sender is, and never choosing between two."""

import re
from collections import defaultdict
from dataclasses import dataclass

from autograder.course.roster.names import fold, spellings, squash, words
from autograder.course.roster.person import Person
from autograder.course.roster.sheets import Lms
from autograder.course.roster.worksheet import Participant
from autograder.intake.layouts import Sender

_FILLER = "assignment homework submission notebook final copy lab late of"


@dataclass(frozen=True)
class Match:
    """The students that a sender may be. It is settled only if there is exactly one."""

    students: frozenset[str] = frozenset()
    by_name: bool = False


class Matcher:
    """Looks up senders among ``people``, by id, then username, then name."""

    def __init__(
        self, people: dict[str, Person], participants: dict[str, Participant], title: str
    ) -> None:
        """``participants`` are Moodle's, and ``title`` has the words that file names share."""
        self._people = people
        self._participants = participants
        self._filler = set(words(f"{title} {_FILLER}"))
        self._handles: dict[str, set[str]] = defaultdict(set)
        self._loose: dict[str, set[str]] = defaultdict(set)
        self._names: dict[str, set[str]] = defaultdict(set)
        self._lms_ids: dict[str, set[str]] = defaultdict(set)
        for student, person in people.items():
            self._lms_ids[fold(person.lms_user_id)].add(student)
            self._loose[fold(person.email.partition("@")[0])].add(student)
            for handle in person.handles:
                self._handles[handle].add(student)
                self._loose[handle.lstrip("0") if handle.isdigit() else ""].add(student)
            for spelling in spellings(person.name):
                self._names[spelling].add(student)
        self._loose.pop("", None)
        self._lms_ids.pop("", None)

    def knows(self, text: str) -> bool:
        """Whether ``text`` is some student's id, username or name."""
        return bool(self._by_handle(text) or self._by_name(text).students)

    def match(self, lms: Lms, sender: Sender) -> Match:
        """Who ``sender`` may be, given what its parts mean in ``lms``."""
        if lms == "canvas":
            return self._canvas(sender)
        if lms == "moodle":
            # A group has a number too, and another assignment gives the same ones to other people.
            row = self._participants.get(sender.id)
            if row and row.student in self._people and row.is_called(sender.name):
                return Match(frozenset([row.student]))
            return self._with_username(sender.name)
        if lms == "blackboard":
            found = frozenset().union(*map(self._by_handle, sender.usernames))
            alike = self._by_name(sender.name)
            possible = any(not self._people[student].username for student in alike.students)
            return alike if possible and not found else Match(found)
        if lms == "brightspace":
            known = self._lms_ids.get(sender.id)
            return Match(frozenset(known)) if known else self._with_username(sender.name)
        return self._in_label(sender.id)

    def _by_handle(self, text: str) -> frozenset[str]:
        key = fold(text)
        loose = key.lstrip("0") if key.isdigit() else key
        return frozenset(
            self._handles.get(key) or self._lms_ids.get(key) or self._loose.get(loose) or ()
        )

    def _by_name(self, text: str) -> Match:
        return Match(frozenset(self._names.get(squash(text), ())), by_name=True)

    def _canvas(self, sender: Sender) -> Match:
        if sender.id in self._lms_ids:
            return Match(frozenset(self._lms_ids[sender.id]))

        def possible(students: frozenset[str]) -> frozenset[str]:
            return frozenset(s for s in students if not self._people[s].lms_user_id.isdigit())

        named = possible(self._by_name(sender.name).students)
        numbered = possible(self._by_handle(sender.id))
        # Canvas's number may equal another person's student number by chance.
        agreed = {s for s in numbered if self.shares_a_word(s, sender.name)}
        if agreed and (not named or agreed & named):
            return Match(frozenset(agreed))
        if named:
            return Match(named | agreed, by_name=True)
        return Match(possible(self._by_handle(sender.name)), by_name=True)

    def shares_a_word(self, student: str, name: str) -> bool:
        """Whether ``name`` has any word of the student's name."""
        parts = words(self._people[student].name)
        return not parts or any(part in squash(name) for part in parts)

    def _with_username(self, text: str) -> Match:
        """A name that may have a username before it."""
        first, _, rest = text.partition(" ")
        users = self._by_handle(first)
        if first.istitle() and first.isalpha():  # then it may as well be a first name
            users &= self._by_name(rest).students
        named = self._by_name(text)
        if users:
            return Match(users | named.students)
        if named.students or (first.istitle() and first.isalpha()):
            return named
        unknown = {s for s in self._by_name(rest).students if not self._people[s].username}
        return Match(frozenset(unknown), by_name=True)

    def _in_label(self, label: str) -> Match:
        """A file's or folder's name, in which an id or a name may stand among other words."""
        if whole := self._by_handle(label):
            return Match(whole)
        tokens = list(re.finditer(r"[^\s_.,+()\[\]-]+", label))[:30]
        spans = {}
        for start, first in enumerate(tokens):
            for end, last in enumerate(tokens[start:], start + 1):
                text = label[first.start() : last.end()]
                if not (text.isdigit() and len(text) < 3) and squash(text) not in self._filler:
                    spans[start, end] = (self._by_handle(text), self._by_name(text).students)
        spans = {span: found for span, found in spans.items() if any(found)}
        widest = [
            (a, b)
            for a, b in spans
            if not any(c <= a and b <= d and d - c > b - a for c, d in spans)
        ]
        by_id = frozenset().union(*(spans[span][0] for span in widest))
        by_name = frozenset().union(*(spans[span][1] for span in widest))
        students = by_id if by_id and by_id <= by_name else by_id | by_name
        if len(students) == 1 and not by_name:
            # "Ann Smith" is not the student whose id is ann, unless she is called Smith.
            own = self._filler | set(words(self._people[min(students)].name))
            for start, end in widest:
                after = tokens[end][0] if end < len(tokens) else ""
                pair = (tokens[start][0], after)
                if all(t.istitle() and t.isalpha() for t in pair) and squash(after) not in own:
                    return Match()
        return Match(students, by_name=not by_id)

    def without_filler(self, label: str) -> str:
        """A file's name without the assignment's, for a class that has no roster."""
        parts = re.split(r"([\s_]+| - )", re.sub(r"\s*\(\d+\)$", "", label))
        kept = [part for part in parts[::2] if not set(words(part)) <= self._filler]
        return label if len(kept) == len(parts[::2]) else "_".join(kept)
