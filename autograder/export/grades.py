"""From the gradebook to plain CSV, or to the file that an LMS imports."""

from pathlib import Path
from typing import cast

from autograder.course.deadlines import late_policy
from autograder.course.errors import CourseError
from autograder.course.files import write_atomically
from autograder.course.folder import Course
from autograder.course.lock import course_lock
from autograder.course.roster import records
from autograder.course.roster.sheets import Lms
from autograder.course.settings import assignment_settings
from autograder.course.worksheet_notes import worksheet_notes
from autograder.export.filling import Exported, Filler, excuse_as_in_the_lms
from autograder.export.spreadsheet import to_csv, write_for_excel
from autograder.record.class_marks import ClassMarks, listed
from autograder.record.final_marks import final_marks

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
        classes = [final_marks(course, each) for each in names]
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
        if format == "csv":
            for marks in classes:
                result.warnings += excuse_as_in_the_lms(course, marks) + class_warnings(
                    course, marks
                )
            counted = (mine for marks in classes for mine in marks.students.values())
            result.count = sum(mine.has_mark and not mine.excused for mine in counted)
            write_for_excel(result.path, _plain_rows(classes))
            return result
        filler = Filler(course, cast(Lms, format), classes, result, scale)
        if sheet:
            filler.read(sheet, encoding)
            filler.remember()
            filler.classes = [final_marks(course, m.name) for m in classes]  # with its extensions
        for marks in filler.classes:
            result.warnings += class_warnings(course, marks)
        for first, rows in filler.files(column).items():
            path = result.path
            if first != classes[0].name:
                result.more.append(path := path.with_stem(f"{path.stem}-{first}"))
            write_atomically(path, to_csv(rows, quote_all=format == "blackboard"))
        filler.remember()
    return result


def class_warnings(course: Course, marks: ClassMarks) -> list[str]:
    """What makes ``marks`` less than final, or may not be what the instructor expects."""
    name, warnings = marks.name, marks.warnings()
    record = records.load_assignment(course, name)
    if unmatched := list(record.unmatched.values()):
        warnings.append(
            f"{name}: the work of {listed(unmatched)} was never matched to the roster, so they "
            "appear as not submitted. `heatlab collect` says what to do."
        )
    late = [student for student, mine in marks.students.items() if mine.penalty]
    if late and late_policy(course) and assignment_settings(course.root, name).due is None:
        warnings.append(
            f"{name}: heatlab.toml has no due date, but the gradebook has, and {listed(late)} lost "
            "marks by it. To have none, clear it under Manage Assignments in the formgrader."
        )
    with course.gradebook() as gradebook:
        notes = worksheet_notes(course, gradebook.find_assignment(name), record)
    return warnings + [f"{name}: {note}" for note in notes]


def _plain_rows(classes: list[ClassMarks]) -> list[list[str]]:
    """The columns of `nbgrader export`, and a status."""
    header = "assignment duedate timestamp student_id last_name first_name email raw_score"
    rows = [[*header.split(), "late_submission_penalty", "score", "max_score", "status"]]
    for marks in classes:
        for mine in marks.students.values():
            person, counts = mine.person, mine.has_mark and not mine.excused
            scores = (mine.earned, mine.penalty, mine.total)
            rows.append(
                [
                    *(marks.name, str(mine.due or ""), str(mine.time or "")),
                    *(person.id, person.last_name, person.first_name, person.email),
                    *(str(round(float(score), 10)) if counts else "" for score in scores),
                    *(
                        str(round(float(marks.maximum), 10)),
                        "excused" if mine.excused else mine.status,
                    ),
                ]
            )
    return rows
