"""From an LMS download to submitted/<student id>/<assignment>/."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from pathlib import Path

from nbgrader.api import Assignment, Gradebook

from autograder.course.deadlines import (
    course_timezone,
    find_assignment,
    penalise,
    refresh_penalties,
)
from autograder.course.errors import CourseError
from autograder.course.folder import Course
from autograder.course.lock import course_lock
from autograder.course.roster import records
from autograder.course.roster.people import enrol, find_student, load_people, save_people
from autograder.course.roster.person import Person, read_people
from autograder.course.roster.sheets import PARTICIPANT, Lms, Sheet, read_sheet
from autograder.course.settings import CollectSettings, LateSettings, read_section
from autograder.course.times import read_time
from autograder.intake.archive import open_download
from autograder.intake.attempt_store import AttemptStore
from autograder.intake.counted_attempt import AttemptChooser
from autograder.intake.layouts import Attempt, Download, read_clock, recognise
from autograder.intake.matching import Matcher
from autograder.intake.notebooks import Handouts
from autograder.intake.senders import remember_matches, settle


@dataclass
class Collected:
    """What a collect did, by student id."""

    assignment: str
    lms: Lms = "plain"
    new: list[str] = field(default_factory=list)
    updated: list[str] = field(default_factory=list)
    unchanged: list[str] = field(default_factory=list)
    missing: list[Person] = field(default_factory=list)
    """Students who have nothing in submitted/."""
    problems: list[tuple[str, str]] = field(default_factory=list)
    """Who needs a look, and why."""
    notes: list[str] = field(default_factory=list)


def collect(
    course: Course,
    name: str,
    download: Path,
    roster: Path | None = None,
    *,
    matches: dict[str, str] | None = None,
    times: dict[str, str] | None = None,
    encoding: str | None = None,
) -> Collected:
    """Collect the assignment ``name`` from the zip or folder ``download``.

    ``matches`` gives the student of a sender, and ``times`` when a student handed in.
    """
    limits = read_section(course.root, "collect", CollectSettings)
    grace = timedelta(minutes=read_section(course.root, "late", LateSettings).grace_minutes)
    timezone = course_timezone(course)
    result = Collected(name)
    with (
        course_lock(course),
        course.gradebook() as gradebook,
        open_download(download, limits) as listing,
    ):
        assignment = find_assignment(gradebook, name)
        handouts = Handouts(course, name, [other.name for other in gradebook.assignments])
        known, record = records.load_class(course), records.load_assignment(course, name)
        people = load_people(gradebook, known)
        sheet = None
        if roster:
            hints = [str(file.path) for file in listing.files] + [p.name for p in people.values()]
            sheet, note = read_sheet(roster, encoding, hints)
            result.notes += [note] if note else []
            _enrol(sheet, roster.name, people, known, result)
            if sheet.lms != "plain":
                record.sheet = sheet

        worksheet = _worksheet(record.sheet)
        participants = {number: student for number, (student, _) in worksheet.items()}
        matcher = Matcher(people, participants, " ".join([name, *handouts.names]))
        found = recognise(listing.files, name, handouts.names, matcher.knows)
        handouts.refuse_another_download([attempt.files for attempt in found.attempts], limits)
        remember_matches(matches or {}, found, name, people, known)
        settled = settle(found, name, matcher, people, known, record)
        by_student: dict[str, list[Attempt]] = defaultdict(list)
        for attempt in found.attempts:
            if student := settled.students.get(attempt.sender):
                by_student[student].append(attempt)
                number = attempt.sender.id
                # A worksheet kept from before cannot date work that has changed since.
                current = sheet is record.sheet or student not in record.receipts
                if found.lms == "moodle" and current and participants.get(number) in (student, ""):
                    attempt.time = worksheet[number][1]
        given = _given_times(times or {}, people, by_student, timezone)

        refresh_penalties(course, gradebook, name)
        save_people(gradebook, known, people)
        records.save_class(course, known)
        record.title = found.title or record.title
        record.unmatched |= {sender.id: str(sender) for sender in settled.problems}
        for sender in settled.students:
            record.unmatched.pop(sender.id, None)
        result.lms = found.lms
        result.problems += [(str(sender), text) for sender, text in settled.problems.items()]
        chooser = AttemptChooser(found.lms, handouts, limits, timezone, assignment.duedate, grace)
        try:
            for student, attempts in sorted(by_student.items()):
                store = AttemptStore(course, name, student)
                filed = chooser.file(
                    store, attempts, record.receipts.get(student), given.get(student)
                )
                if filed.receipt:
                    record.receipts[student] = filed.receipt
                getattr(result, filed.outcome).append(student)
                result.problems += [(student, remark) for remark in filed.remarks]
        finally:
            _update(course, gradebook, assignment, result)
            records.save_assignment(course, name, record)

        result.problems += _moved(course, name, record)
        result.notes += listing.refused + _notes(found, assignment, timezone, by_student, record)
        listed = sheet.students if sheet else people
        result.missing = [
            people[student]
            for student in sorted(set(listed) & set(people))
            if not course.submitted(name, student).is_dir()
        ]
    return result


def _enrol(
    sheet: Sheet,
    file: str,
    people: dict[str, Person],
    known: records.ClassRecord,
    result: Collected,
) -> None:
    rows = read_people(sheet, file)
    sheet.students = enrol(rows, people, known)
    for line, row, student in zip(sheet.lines, rows, sheet.students, strict=True):
        if row and not student:
            result.notes.append(
                f"{file}, line {line}: {row.name or row.id} fits several students, or shares one "
                "with another row, so the row was not used. A username or email would settle it."
            )
    if sheet.lms not in ("plain", "moodle"):
        known.sheets[sheet.lms] = sheet


def _worksheet(sheet: Sheet | None) -> dict[str, tuple[str, datetime | None]]:
    """The student and the time of handing in, by Moodle's participant number."""
    if sheet is None:
        return {}
    return {
        number[2]: (student, read_clock(sheet.cell(row, "time")))
        for row, student in zip(sheet.rows, sheet.students, strict=True)
        if (number := PARTICIPANT.fullmatch(sheet.cell(row, "participant")))
    }


def _given_times(
    times: dict[str, str], people: dict[str, Person], present: dict[str, list[Attempt]], zone: str
) -> dict[str, datetime]:
    given = {}
    for text, time in times.items():
        student = find_student(text, people)
        if student not in present:
            raise CourseError(f"--time {text}: the download has nothing from {people[student]}.")
        given[student] = read_time(time, zone, f"--time for {text}")
    return given


def _update(
    course: Course, gradebook: Gradebook, assignment: Assignment, result: Collected
) -> None:
    """Make the gradebook's entries, where there are any, describe what is now in submitted/."""
    replaced, changed = {*result.new, *result.updated}, []
    for submission in assignment.submissions:
        student = submission.student_id
        time = AttemptStore(course, assignment.name, student).time()
        if student in replaced or (student in result.unchanged and submission.timestamp != time):
            submission.timestamp = time
            changed.append(submission)
            for notebook in submission.notebooks if student in replaced else ():
                for grade in notebook.grades:
                    grade.auto_score, grade.needs_manual_grade = None, True
    penalise(course, gradebook, changed)


def _moved(course: Course, name: str, record: records.AssignmentRecord) -> list[tuple[str, str]]:
    """Work that is under two students, because a --match has corrected an earlier one."""
    holders = defaultdict(list)
    for student, receipt in record.receipts.items():
        if course.submitted(name, student).is_dir():
            holders[receipt.lms, receipt.sender].append(student)
    return [
        (
            sender,
            f"This work is under {' and '.join(students)}. Take it from the wrong one by deleting "
            f"their {name} folders in submitted/ and autograded/, and any marks in the gradebook.",
        )
        for (_, sender), students in holders.items()
        if len(students) > 1
    ]


def _notes(
    found: Download,
    assignment: Assignment,
    timezone: str,
    students: dict[str, list[Attempt]],
    record: records.AssignmentRecord,
) -> list[str]:
    notes = []
    if found.strays:
        notes.append(f"Left out, as they name no sender: {', '.join(found.strays[:10])}.")
    if assignment.duedate and found.lms != "canvas":
        undated = [s for s in students if s in record.receipts and not record.receipts[s].time]
        if undated:
            advice = "Give a fresh grading worksheet as --roster, or use" * (found.lms == "moodle")
            notes.append(
                f"No time of handing in is known for {len(undated)} ({', '.join(undated[:5])}), "
                f"so they count as on time. {advice or 'Use'} --time for any that are late."
            )
        if not timezone and found.lms != "plain" and len(undated) < len(students):
            notes.append(
                "The LMS's times were taken as UTC. If it shows local time, set timezone under "
                "[course] in heatlab.toml and collect again."
            )
    return notes
