"""Typed IDs that are not the submitter's, or that two students share. They cost no marks."""

from collections import defaultdict

from autograder.course.folder import Course
from autograder.course.roster.people import known_ids
from autograder.data.result import Note
from heatlab.homework.variants import normalise


def identity_notes(course: Course, name: str, typed: dict[str, str]) -> dict[str, list[Note]]:
    """The notes for each student, given the ID that each typed."""
    known = known_ids(course, name)
    users = defaultdict(list)
    for student, typed_id in sorted(typed.items()):
        users[typed_id].append(student)
    notes = {}
    for student, typed_id in typed.items():
        messages = []
        shown = typed_id[:60]
        if not typed_id:
            messages.append("No ID was typed. The marks are for the numbers of the empty ID.")
        elif typed_id not in {normalise(own) for own in (student, *known.get(student, ()))}:
            messages.append(f"The typed ID, {shown}, is not this student's.")
        if typed_id and len(users[typed_id]) > 1:
            others = [other for other in users[typed_id][:6] if other != student][:5]
            more = " and others" if len(users[typed_id]) > len(others) + 1 else ""
            messages.append(f"The ID {shown} was also typed by {', '.join(others)}{more}.")
        notes[student] = [Note("identity", message) for message in messages]
    return notes
