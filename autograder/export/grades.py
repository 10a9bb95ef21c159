"""From the gradebook to plain CSV, or to the file that an LMS imports."""

from pathlib import Path
from typing import cast

from autograder.course.errors import CourseError
from autograder.course.files import write_atomically
from autograder.course.folder import Course
from autograder.course.lock import course_lock
from autograder.course.roster import records
from autograder.course.roster.sheets import Lms
from autograder.export.filling import Exported, Filler
from autograder.export.spreadsheet import to_csv
from autograder.record.class_marks import ClassMarks, listed, read_marks

FORMATS = ("csv", "canvas", "moodle", "blackboard", "brightspace")


def export_grades(
    course: Course,
    name: str | None = None,
    format: str = "csv",
    output: Path | None = None,
    *,
    sheet: Path | None = None,
    column: str | None = None,
    scale: bool = True,
    encoding: str | None = None,
) -> Exported:
    """Write the marks of the assignment ``name``, or of all, in one of `FORMATS`."""
    if format not in FORMATS:
        raise CourseError(f"There is no format {format}. There are {', '.join(FORMATS)}.")
    if format == "csv" and (sheet or column):
        raise CourseError("--sheet and --column are for an LMS's file. Name the LMS with --format.")
    suffix = "" if format == "csv" else f"-{format}"
    result = Exported(output or course.root / "exports" / f"{name or 'grades'}{suffix}.csv")
    with course_lock(course):
        with course.gradebook() as gradebook:
            names = [name] if name else sorted(each.name for each in gradebook.assignments)
        classes = [read_marks(course, each) for each in names]
        marked = [m for m in classes if any(s.has_mark for s in m.students.values())]
        if not marked:
            raise CourseError(
                f"{name or 'The gradebook'} has no marks to export yet. Run `heatlab collect` and "
                "`heatlab grade` first."
            )
        if format != "csv":
            classes = marked
        if len(classes) > 1 and (format == "moodle" or column):
            raise CourseError(
                f"{'--column' if column else 'A Moodle worksheet'} is for one assignment. "
                f"Name it: {', '.join(marks.name for marks in classes)}."
            )
        for marks in classes:
            result.warnings += marks.warnings()
            if unmatched := list(records.load_assignment(course, marks.name).unmatched.values()):
                result.warnings.append(
                    f"{marks.name}: the work of {listed(unmatched)} was never matched to the "
                    "roster, so they appear as not submitted. `heatlab collect` says what to do."
                )
        if format == "csv":
            result.count = sum(s.has_mark for marks in classes for s in marks.students.values())
            text = to_csv(_plain_rows(classes))
            # Excel reads accents rightly only after a byte-order mark.
            write_atomically(result.path, text if text.isascii() else f"\ufeff{text}")
        else:
            filler = Filler(course, cast(Lms, format), classes, result, scale)
            if sheet:
                filler.read(sheet, encoding)
            write_atomically(
                result.path, to_csv(filler.rows(column), quote_all=format == "blackboard")
            )
            filler.remember()
    return result


def _plain_rows(classes: list[ClassMarks]) -> list[list[str]]:
    """The columns of `nbgrader export`, and a status."""
    header = "assignment duedate timestamp student_id last_name first_name email raw_score"
    rows = [[*header.split(), "late_submission_penalty", "score", "max_score", "status"]]
    for marks in classes:
        for mine in marks.students.values():
            person = mine.person
            scores = (mine.earned, mine.penalty, mine.total)
            rows.append(
                [
                    *(marks.name, str(mine.due or ""), str(mine.time or "")),
                    *(person.id, person.last_name, person.first_name, person.email),
                    *(str(round(float(score), 10)) if mine.has_mark else "" for score in scores),
                    *(str(round(float(marks.maximum), 10)), mine.status),
                ]
            )
    return rows
