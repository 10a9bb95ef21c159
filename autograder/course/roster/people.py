"""The class: the gradebook's students, joined with every roster that has been given."""

import difflib
from collections import Counter
from dataclasses import replace

from nbgrader.api import Gradebook, Student

from autograder.course.errors import CourseError
from autograder.course.folder import Course
from autograder.course.roster.names import as_id, fold, spellings, squash
from autograder.course.roster.person import Person
from autograder.course.roster.records import ClassRecord, Handles, load_assignment, load_class

# The formgrader puts names into its pages unescaped.
_INERT = str.maketrans("<>", "‹›")
_DETAILS = ("first_name", "last_name", "email", "lms_user_id")
_HANDLES = ("username", "number", "email", "lms_user_id")


def load_people(gradebook: Gradebook, record: ClassRecord) -> dict[str, Person]:
    """Every student of the course, by id."""
    people = {}
    for student in gradebook.students:
        handles = record.handles.get(student.id, Handles())
        details = {name: getattr(student, name) or "" for name in _DETAILS}
        people[student.id] = Person(
            student.id, username=handles.username, number=handles.number, **details
        )
    return people


def save_people(gradebook: Gradebook, record: ClassRecord, people: dict[str, Person]) -> None:
    """Put ``people`` in the gradebook, and their other ids in ``record``."""
    students = {student.id: student for student in gradebook.students}
    for person in people.values():
        student = students.get(person.id) or Student(id=person.id)
        for name in _DETAILS:
            setattr(student, name, getattr(person, name).translate(_INERT)[:128] or None)
        gradebook.db.add(student)
        handles = record.handles.setdefault(person.id, Handles())
        handles.username, handles.number = person.username, person.number
    gradebook.db.commit()


def known_ids(course: Course, name: str) -> dict[str, set[str]]:
    """For each student, the case-folded ids that are theirs, or their team's for ``name``."""
    with course.gradebook() as gradebook:
        people = load_people(gradebook, load_class(course))
    known = {student: own_ids(person) for student, person in people.items()}
    for team in load_assignment(course, name).teams.values():
        known[team.holder] = set().union(*(known.get(member, ()) for member in team.members))
    return known


def own_ids(person: Person) -> set[str]:
    """The case-folded ids that ``person`` might type in a notebook."""
    more = (person.lms_user_id, person.email.partition("@")[0], person.number.lstrip("0"))
    return person.handles | {fold(text) for text in more if text}


def identify(
    rows: list[Person | None], people: dict[str, Person], provisional: set[str]
) -> list[str | None]:
    """The student that each row of a roster is: None for a newcomer, "" where it is unclear.

    ``provisional`` are the students known only from a download, who have no id of record yet.
    """
    index: dict[str, list[Person]] = {}
    for person in people.values():
        for key in _keys(person):
            index.setdefault(key, []).append(person)
    found: list[str | None] = []
    for row in rows:
        near = {p.id: p for key in _keys(row) for p in index.get(key, [])} if row else {}
        found.append(_by_handle(row, list(near.values()), provisional) if row else "")

    free = {student: people[student] for student in set(people) - set(found)}
    names = {student: spellings(person.name) for student, person in free.items()}
    by_name = {}
    for place, row in enumerate(rows):
        if row and found[place] is None:
            name = squash(row.name)
            by_name[place] = [
                student
                for student, person in free.items()
                if name in names[student]
                and (not row.id or student in provisional)
                and not _differ(row, person)
            ]
    for place, students in by_name.items():
        if students:
            rivals = {repr(rows[other]) for other in by_name if students[0] in by_name[other]}
            found[place] = students[0] if len(students) == len(rivals) == 1 else ""

    # Two different rows are never one student.
    claims = Counter(
        student for student, _ in {(s, repr(r)) for s, r in zip(found, rows, strict=True)}
    )
    return [student if student is None or claims[student] == 1 else "" for student in found]


def enrol(rows: list[Person | None], people: dict[str, Person], record: ClassRecord) -> list[str]:
    """Add a roster to ``people``. Gives each row's student; empty where that is unclear."""
    provisional = {student for student, known in record.handles.items() if known.from_download}
    taken = {fold(student) for student in people}
    added: dict[str, str] = {}
    students = []
    for row, student in zip(rows, identify(rows, people, provisional), strict=True):
        if row and student is None:
            if repr(row) not in added:
                added[repr(row)] = new_id(row, taken)
                taken.add(fold(added[repr(row)]))
            student = added[repr(row)]
        if row and student:
            person = people.get(student, Person(student))
            news = {name: getattr(row, name) for name in {*_DETAILS, *_HANDLES}}
            news["username"] = row.username or (row.id if row.id != student else "")
            if squash(row.name) == squash(person.name) and row.participant:
                del news["first_name"], news["last_name"]  # Moodle's are split by a guess
            if row.number == person.number.lstrip("0"):
                del news["number"]
            people[student] = replace(person, **{k: v for k, v in news.items() if v})
            record.handles.setdefault(student, Handles()).from_download = False
        students.append(student or "")
    return students


def new_id(person: Person, taken: set[str]) -> str:
    """An id for a newcomer that can name a folder and is not among ``taken``."""
    if person.id and fold(person.id) not in taken:
        return person.id
    choices = [person.username, person.number, person.email.partition("@")[0], person.email]
    choices += [
        person.lms_user_id,
        person.name,
        f"{person.name or 'participant'} {person.participant}",
    ]
    choices += [f"student {number}" for number in range(1, len(taken) + 2)]
    return next(made for made in map(as_id, choices) if made and fold(made) not in taken)


def _keys(person: Person) -> set[str]:
    return {key.lstrip("0") for key in own_ids(person)}


def _by_handle(row: Person, near: list[Person], provisional: set[str]) -> str | None:
    if row.id:
        if exact := [person.id for person in near if fold(person.id) == fold(row.id)]:
            return row.id if row.id in exact else exact[0]
        near = [
            person
            for person in near
            if person.id in provisional
            or fold(row.id) in person.handles
            or (row.name and squash(row.name) in spellings(person.name))
        ]

    def same_lms_id(person: Person) -> bool:
        return bool(row.lms_user_id) and row.lms_user_id == person.lms_user_id

    def same_handle(person: Person) -> bool:
        return bool(row.handles & person.handles)

    def alike(person: Person) -> bool:
        """A weaker tie (the start of an email, a number without its zeros) needs the name too."""
        named = not (row.name and person.name) or squash(row.name) in spellings(person.name)
        return named and not _differ(row, person)

    for tie in (same_lms_id, same_handle, alike):
        if tied := [person.id for person in near if tie(person)]:
            return tied[0] if len(tied) == 1 else ""
    return None


def _differ(one: Person, other: Person) -> bool:
    pairs = ((fold(getattr(one, name)), fold(getattr(other, name))) for name in _HANDLES)
    return any(a and b and a.lstrip("0") != b.lstrip("0") for a, b in pairs)


def find_student(text: str, people: dict[str, Person]) -> str:
    """The student whom the instructor means by an id, username, number or email."""
    found = [text] if text in people else [s for s in people if fold(text) in people[s].handles]
    if len(found) == 1:
        return found[0]
    named = [s for s in people if squash(people[s].name) == squash(text)]
    close = found or named or difflib.get_close_matches(text, people, n=3)
    hint = (
        f"Did you mean {' or '.join(str(people[student]) for student in close)}?"
        if close
        else "Students are added by `heatlab collect --roster`, or `nbgrader db student add`."
    )
    raise CourseError(f"No one student of this course has the id {text}. {hint}")
