"""Evidence that a student did not work with their own numbers. It never changes a mark."""

from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction

from autograder.course.folder import Course
from autograder.course.roster.people import own_ids
from autograder.display.student_work import StudentWork
from autograder.keys.key import Key, cell_id, judged, load_key
from autograder.keys.numbers import Number
from autograder.keys.values import Working
from autograder.record.class_marks import ClassMarks
from heatlab.homework.variants import normalise

ROUNDED = 0.005
"""An answer copied to three figures is this close to the original."""
EXACT = 1e-9
MOST_CLASSMATES = 3
"""An answer that fits more classmates than this points to none of them."""


@dataclass(frozen=True)
class Flag:
    """Students, and what was seen."""

    students: list[str]
    evidence: str


@dataclass(frozen=True)
class _Answer:
    """A student's number for one part, beside the right one for them."""

    title: str
    question: int
    right: float
    scale: float
    """What errors are measured against: for a temperature, the difference that matters."""
    value: float | None = None
    verdict: str = ""
    ratio: float = 1.0

    def is_near(self, other: "_Answer", tolerance: float) -> bool:
        """Whether this is what the other's numbers give, by the right method or by theirs."""
        theirs = other.value if other.verdict in ("diagnosed", "follow_through") else None
        return self.value is not None and any(
            abs(self.value - target) <= tolerance * other.scale
            for target in (other.right, theirs)
            if target is not None
        )


def find_flags(course: Course, marks: ClassMarks, class_work: dict[str, StudentWork]) -> list[Flag]:
    """Shared, foreign and missing IDs, then answers that fit a classmate's numbers."""
    typed = {
        student: answers.typed_id
        for student, answers in class_work.items()
        if answers.typed_id is not None
        and any(part.mark and part.mark.verdict != "blank" for part in answers.parts.values())
    }
    if not typed:
        return []
    own = {
        student: {normalise(text) for each in mine.team or [mine.person] for text in own_ids(each)}
        for student, mine in marks.students.items()
    }
    users = defaultdict(list)
    for student, text in typed.items():
        users[text].append(student)
    flags = []
    for text, students in users.items():
        owners = [student for student in own if text in own[student]]
        whose = f"belongs to {' or '.join(owners)}" if owners else "is not on the roster"
        if not text:
            flags.append(
                Flag(students, "Left the ID empty, and was marked on the numbers for that.")
            )
        elif len(students) > 1:
            flags.append(Flag(students, f"Typed the same ID, “{text}”, which {whose}."))
        elif students[0] not in owners:
            flags.append(Flag(students, f"Typed the ID “{text}”, which {whose}."))
    if key := load_key(course, marks.name):
        ids = {student: typed.get(student, student) for student in marks.students}
        answers = {s: _answers(key, text, class_work.get(s)) for s, text in ids.items()}
        for student in typed:
            others = {s: theirs for s, theirs in answers.items() if ids[s] != ids[student]}
            flags += _fits(student, answers[student], others)
    return flags


def _answers(key: Key, typed_id: str, work: StudentWork | None) -> dict[str, _Answer]:
    marks = {name: part.mark for (_, name), part in work.parts.items()} if work else {}
    answers = {}
    for serial, question in enumerate(key.questions):
        values = Working(question, key.given(question, typed_id), {}).v
        for part in judged(question):
            if not isinstance(part, Number) or part.shape:
                continue
            try:
                expected = part.expected(values, part.method)
            except Exception:  # an open design has no reference until the student makes one
                continue
            datum, excess = float(expected.datum), float(expected.excess)
            mark = marks.get(cell_id(part))
            given = (
                (datum + mark.ratio * excess, mark.verdict, mark.ratio)
                if mark and mark.ratio is not None
                else ()
            )
            answers[part.name] = _Answer(part.title, serial, datum + excess, abs(excess), *given)
    return answers


def _fits(
    student: str, mine: dict[str, _Answer], others: dict[str, dict[str, _Answer]]
) -> list[Flag]:
    """In a large class one wrong number is near somebody's by chance, so more is asked for.

    Every number given for a question must fit the same classmate. Then it takes two wrong
    answers, or one that agrees to the last digit and is no simple multiple of the right one.
    """
    given = {name: answer for name, answer in mine.items() if answer.value is not None}
    wrong = {name for name, answer in given.items() if answer.verdict in ("wrong", "diagnosed")}
    found = {}
    for other, theirs in others.items() if wrong else ():
        misfit = {
            answer.question
            for name, answer in given.items()
            if name not in theirs or not answer.is_near(theirs[name], ROUNDED)
        }
        fitting = [n for n, a in given.items() if a.question not in misfit and a.verdict != "right"]
        unexplained = [name for name in fitting if given[name].verdict == "wrong"]
        exact = any(
            given[name].is_near(theirs[name], EXACT) and not _is_simple(given[name].ratio)
            for name in unexplained
        )
        if exact or (unexplained and len(wrong.intersection(fitting)) > 1):
            found[other] = fitting
    most = max(map(len, found.values()), default=0)
    closest = [other for other, fitting in found.items() if len(fitting) == most]
    if not 0 < len(closest) <= MOST_CLASSMATES:
        return []
    titles = "; ".join(given[name].title for name in found[closest[0]])
    count = "1 answer does not fit their own numbers but fits"
    if most > 1:
        count = f"{most} answers do not fit their own numbers but fit"
    return [Flag([student], f"{count} those of {' or '.join(closest)}: {titles}.")]


def _is_simple(ratio: float) -> bool:
    fraction = Fraction(ratio).limit_denominator(4)
    return abs(fraction - ratio) < EXACT and abs(fraction.numerator) <= 4
