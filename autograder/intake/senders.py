"""Giving every sender of a download a student, or a reason why not."""

import difflib
import shlex
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

from autograder.course.errors import CourseError
from autograder.course.roster.names import fold, split_name, squash
from autograder.course.roster.people import find_student, new_id
from autograder.course.roster.person import Person
from autograder.course.roster.records import AssignmentRecord, ClassRecord, Handles
from autograder.intake.layouts import Download, Sender
from autograder.intake.matching import Match, Matcher
from autograder.intake.teams import form_team


@dataclass
class Settled:
    """The student of each sender that has one, and what to do about each of the others."""

    students: dict[Sender, str] = field(default_factory=dict)
    problems: dict[Sender, str] = field(default_factory=dict)


def sender_key(download: Download, assignment: str, sender: str) -> str:
    """A sender's name in the course's record. Moodle's numbers change with the assignment."""
    return (
        f"moodle:{assignment}:{sender}" if download.lms == "moodle" else f"{download.lms}:{sender}"
    )


def remember_matches(
    matches: Mapping[str, Sequence[str]],
    download: Download,
    assignment: str,
    people: dict[str, Person],
    record: ClassRecord,
    collected: AssignmentRecord,
) -> set[str]:
    """Keep the instructor's ``--match SENDER=STUDENT`` for this run and later ones.

    Several students make a team, for this assignment. Gives the senders that are one student.
    """
    senders = sorted({attempt.sender.id for attempt in download.attempts})
    for sender, named in matches.items():
        if sender not in senders:
            raise CourseError(
                f"--match {sender}={named[0]}: nothing in the download is from {sender}. "
                f"Its senders look like {', '.join(senders[:3])}."
            )
        students = sorted({find_student(text, people) for text in named})
        for name, team in list(collected.teams.items()):
            if sender in team.senders and team.members != students:
                del collected.teams[name]
        if len(students) > 1:
            form_team(collected, " and ".join(students), students).senders = [sender]
        else:
            record.matches[sender_key(download, assignment, sender)] = students[0]
    shared = {sender for team in collected.teams.values() for sender in team.senders}
    return {s for s in senders if sender_key(download, assignment, s) in record.matches} - shared


def settle(
    download: Download,
    assignment: str,
    matcher: Matcher,
    people: dict[str, Person],
    record: ClassRecord,
    collected: AssignmentRecord,
    teams: Collection[Sender],
) -> Settled:
    """Match all senders but ``teams``. A course with no roster yet takes its students from them."""
    lms = download.lms
    senders = list(dict.fromkeys(a.sender for a in download.attempts if a.sender not in teams))
    rosterless = all(record.handles.get(student, Handles()).from_download for student in people)
    earlier = {r.sender: student for student, r in collected.receipts.items() if r.lms == lms}
    matches = {}
    for sender in senders:
        told = record.matches.get(sender_key(download, assignment, sender.id))
        if told not in people and lms != "plain" and rosterless:
            told = earlier.get(sender.id)
        matches[sender] = Match(frozenset([told])) if told in people else matcher.match(lms, sender)

    claims: dict[str, set[str]] = defaultdict(set)
    for sender_id, student in earlier.items():
        if all(s.id != sender_id for s in senders) and not collected.team_of(student).members[1:]:
            claims[student].add(sender_id)
    for sender, match in matches.items():
        if len(match.students) == 1:
            claims[min(match.students)].add(sender.id)
    # Where the roster has Blackboard's usernames, an unknown one is another person of that name.
    by_username = lms == "blackboard" and any(
        m.students and not m.by_name for m in matches.values()
    )

    settled = Settled()
    for sender, match in matches.items():
        options = sorted(match.students)
        how = f"--match {shlex.quote(f'{sender.id}=STUDENT_ID')}"
        rivals = sorted(claims[options[0]] - {sender.id}) if options and lms != "plain" else []
        if len(options) > 1:
            names = " or ".join(str(people[student]) for student in options)
            settled.problems[sender] = f"Ambiguous: could be {names}. Collect again with {how}."
        elif options and match.by_name and (rivals or by_username):
            cause = f"so does {', '.join(rivals)}" if rivals else "not their username"
            settled.problems[sender] = (
                f"Ambiguous: has the name of {people[options[0]]}, but {cause}. "
                f"Add any missing student to the roster, or collect again with {how}."
            )
        elif options:
            settled.students[sender] = options[0]
        elif rosterless and (student := _enrol(lms, sender, matcher, people, record)):
            settled.students[sender] = student
        else:
            settled.problems[sender] = (
                f"Unmatched: not on the roster.{_suggestion(sender, people)} Collect again with "
                f"a --roster that has them, or with {how}. For a team, name each member so, or "
                "give --teams."
            )
    return settled


def _enrol(
    lms: str, sender: Sender, matcher: Matcher, people: dict[str, Person], record: ClassRecord
) -> str:
    first, last = split_name(sender.name)
    person = Person(first_name=first, last_name=last)
    if lms == "moodle":
        person.participant = sender.id
    elif lms in ("canvas", "brightspace"):
        person.lms_user_id = sender.id
        word, _, rest = sender.name.partition(" ")
        if lms == "brightspace" and " " in rest and word.isascii() and not word.istitle():
            person.username = word
            person.first_name, person.last_name = split_name(rest.lstrip("- "))
    else:
        person.username = matcher.without_filler(sender.id) if lms == "plain" else sender.id
        if not squash(person.username):
            return ""
        if known := [s for s in people if people[s].username == person.username]:
            return known[0]
    person.id = new_id(person, {fold(student) for student in people})
    people[person.id] = person
    record.handles[person.id] = Handles(from_download=True)
    return person.id


def _suggestion(sender: Sender, people: dict[str, Person]) -> str:
    forms = {
        squash(form): person
        for person in people.values()
        for form in (person.id, person.name, f"{person.last_name} {person.first_name}")
    }
    close = difflib.get_close_matches(squash(sender.name or sender.id), forms, n=1, cutoff=0.75)
    return f" The closest is {forms[close[0]]}." if close and close[0] else ""
