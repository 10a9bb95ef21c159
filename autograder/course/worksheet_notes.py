"""What an instructor should hear of Moodle's worksheet, when collecting and when exporting."""

from collections import defaultdict

from nbgrader.api import Assignment

from autograder.course.deadlines import course_timezone
from autograder.course.folder import Course
from autograder.course.roster.records import AssignmentRecord
from autograder.course.roster.worksheet import read_worksheet
from autograder.course.times import show_time, to_utc


def worksheet_notes(course: Course, assignment: Assignment, record: AssignmentRecord) -> list[str]:
    """Extensions, drafts, and work that Moodle has and the course has not."""
    timezone, due = course_timezone(course), assignment.duedate
    given = {entry.student_id: entry.extension for entry in assignment.submissions}
    notes, students = [], defaultdict(list)
    for row in read_worksheet(record.sheet).values():
        if not (student := row.student):
            continue
        until = to_utc(row.until, timezone) if row.until else None
        if row.unread:
            notes.append(
                f"Moodle seems to give {student} an extension, but its date cannot be read: "
                f"{row.unread!r}. Give it with `heatlab extend {assignment.name} {student}`."
            )
        elif until and due and until > due:
            own = due + given[student] if given.get(student) else due
            other = f", but here it is {show_time(own, timezone)}" * (own != until)
            students[f"Moodle's extension runs to {show_time(until, timezone)}{other}"].append(
                student
            )
        elif not due and (until or row.status.endswith(" late") or " late - " in row.status):
            students["Moodle has an extension or late work, but there is no due date here"].append(
                student
            )
        if row.status.startswith("Draft"):
            students["Moodle has only a draft, which is graded as it stands"].append(student)
        holder = record.team_of(student).holder
        receipt = record.receipts.get(holder)
        if row.time and not course.submitted(assignment.name, holder).is_dir():
            students["Moodle has work that has not been collected"].append(student)
        elif row.time and receipt and receipt.lms == "moodle" and receipt.clock < str(row.time):
            cause = (
                "Moodle has newer work" if receipt.clock else "Moodle gives a time of handing in"
            )
            if not receipt.time_is_given:
                students[f"{cause}, so collect again with this worksheet as --roster"].append(
                    student
                )
    return notes + [f"{text}: {', '.join(who)}." for text, who in students.items()]
