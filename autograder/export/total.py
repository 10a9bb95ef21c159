"""The course total: a weighted mean of each student's assignments, without the lowest."""

import statistics
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path

from autograder.course.errors import CourseError, which_assignment
from autograder.course.folder import Course
from autograder.course.lock import course_lock
from autograder.course.settings import FILE_NAME, TotalSettings, assignment_settings, read_section
from autograder.export.filling import excuse_as_in_the_lms
from autograder.export.grades import class_warnings
from autograder.export.spreadsheet import write_for_excel
from autograder.record.class_marks import ClassMarks, listed, number
from autograder.record.final_marks import final_marks


@dataclass
class Totals:
    """The file written, and what is in it."""

    path: Path
    weights: dict[str, float] = field(default_factory=dict)
    """Of the assignments that count."""
    percent: dict[str, float] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)

    @property
    def median(self) -> float:
        """Of the students who have a total."""
        return statistics.median(self.percent.values() or [0])


def write_totals(course: Course, output: Path | None = None) -> Totals:
    """Write a row for each student, over every assignment that anyone has marks for."""
    settings = read_section(course.root, "total", TotalSettings)
    result = Totals(output or course.root / "exports" / "total.csv")
    with course_lock(course):
        with course.gradebook() as gradebook:
            names = sorted(each.name for each in gradebook.assignments)
        known = sorted({*names, *(path.name for path in course.source("_").parent.glob("[!.]*"))})
        for name in set(settings.never_drop) - set(known):
            raise CourseError(
                f"{FILE_NAME}: never_drop has {name}. {which_assignment(name, known)}"
            )
        classes = []
        for marks in (final_marks(course, name) for name in names):
            weight = assignment_settings(course.root, marks.name).weight
            if weight and marks.maximum and any(s.has_mark for s in marks.students.values()):
                classes.append(marks)
                result.weights[marks.name] = weight
                result.warnings += excuse_as_in_the_lms(course, marks) + class_warnings(
                    course, marks
                )
            elif weight:
                why = "nobody has marks for it yet" if marks.maximum else "it is worth nothing"
                result.warnings.append(f"{marks.name} is left out, because {why}.")
    if not classes:
        raise CourseError("No assignment that counts has marks yet. Run `heatlab grade` first.")
    header = ["student_id", "last_name", "first_name", "email", *result.weights]
    rows = [_row(student, classes, settings, result) for student in classes[0].students]
    write_for_excel(result.path, [[*header, "dropped", "total", "status"], *rows])
    if absent := [s for s in result.percent if not any(m.students[s].has_mark for m in classes)]:
        result.warnings.append(f"Nothing at all was handed in by {listed(absent)}.")
    return result


def _row(
    student: str, classes: list[ClassMarks], settings: TotalSettings, result: Totals
) -> list[str]:
    shares, cells, final = {}, [], True
    now = datetime.now(UTC).replace(tzinfo=None)
    for marks in classes:
        mine = marks.students[student]
        has_time = mine.due is not None and mine.due > now
        if mine.excused:
            cells.append("excused")
        elif mine.status == "not graded" or (has_time and not mine.has_mark):
            cells.append("not graded" if mine.status == "not graded" else "not due")
            final = False
        else:
            shares[marks.name] = mine.total / marks.maximum if mine.has_mark else 0.0
            cells.append(number(100 * shares[marks.name]) if mine.has_mark else "not submitted")
            final &= mine.status != "needs manual marks"
    dropped = lowest(shares, result.weights, settings.drop_lowest, settings.never_drop)
    if kept := shares.keys() - dropped:
        result.percent[student] = 100 * _mean(shares, result.weights, kept)
    person, total = classes[0].students[student].person, result.percent.get(student)
    return [
        *(person.id, person.last_name, person.first_name, person.email, *cells),
        *(" ".join(dropped), "" if total is None else number(total)),
        "final" if final else "provisional",
    ]


def lowest(
    shares: Mapping[str, float], weights: Mapping[str, float], count: int, kept: Collection[str]
) -> list[str]:
    """The ``count`` assignments without which the weighted mean is highest. One always stays.

    With equal weights these are the lowest. With others, a low mark that counts for little may
    do less harm than a middling one that counts for much:

    >>> shares = {"quiz": 0.2, "project": 0.5, "essay": 1}
    >>> lowest(shares, {"quiz": 1, "project": 9, "essay": 9}, 1, ())
    ['project']
    """
    free = sorted(shares.keys() - set(kept))
    count = min(count, len(free), len(shares) - 1)
    best, dropped = -1.0, []
    # Dinkelbach's iteration: drop those that pull furthest below the mean, until it stops rising.
    while count > 0:
        pull = {name: weights[name] * (shares[name] - best) for name in free}
        trial = sorted(free, key=pull.__getitem__)[:count]
        if (mean := _mean(shares, weights, shares.keys() - trial)) <= best + 1e-12:
            break
        best, dropped = mean, trial
    return sorted(dropped)


def _mean(shares: Mapping[str, float], weights: Mapping[str, float], names: set[str]) -> float:
    return statistics.fmean([shares[n] for n in sorted(names)], [weights[n] for n in sorted(names)])
