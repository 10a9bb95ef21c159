"""One self-contained page for each student, and the zip that the LMS takes back."""

import math
from dataclasses import dataclass, field
from datetime import timedelta
from pathlib import Path

from autograder.course.errors import CourseError
from autograder.course.folder import Course
from autograder.course.lock import course_lock
from autograder.course.roster.records import load_assignment
from autograder.course.settings import CourseSettings, FeedbackSettings, read_section
from autograder.course.times import show_time
from autograder.display.given_numbers import numbers_by_cell
from autograder.display.outline import read_cells, read_outline
from autograder.display.prose import prose
from autograder.display.student_work import Part, read_student_work
from autograder.keys.key import load_key
from autograder.record.class_marks import Standing
from autograder.record.final_marks import final_marks
from autograder.record.result_files import load_results
from autograder.record.review_log import read_review
from autograder.report.exchange import page_path, write_page
from autograder.report.hand_back import pack
from autograder.report.pages import Book, render


@dataclass
class Feedback:
    """The pages by student, the zip for the LMS if there is one, and what to know first."""

    pages: dict[str, Path] = field(default_factory=dict)
    archive: Path | None = None
    for_moodle: bool = False
    warnings: list[str] = field(default_factory=list)


def write_feedback(course: Course, name: str, *, worked_values: bool | None = None) -> Feedback:
    """Write the feedback on ``name``. ``worked_values`` overrides the course's setting."""
    about = read_section(course.root, "course", CourseSettings)
    if worked_values is None:
        worked_values = read_section(course.root, "feedback", FeedbackSettings).worked_values
    book = Book(course)
    with course_lock(course):
        marks = final_marks(course, name)
        graded = [s for s, mine in marks.students.items() if mine.has_mark and not mine.holder]
        if not graded:
            raise CourseError(f"Nobody has marks for {name} yet. Run `heatlab grade {name}` first.")
        outline, results = read_outline(course, marks), load_results(course, name)
        receipts = (record := load_assignment(course, name)).receipts
        key, review = load_key(course, name), read_review(course, name)
        questions = {cell: prose(text) for cell, text in outline.questions.items() if text}
        feedback, linked = Feedback(warnings=marks.warnings()), False
        for student in graded:
            mine = marks.students[student]
            answers = read_student_work(course, marks, outline, student, results.get(student))
            path = page_path(course, name, student, marks.notebooks)
            links = {
                cell: book.link(part.mark.section, path) if part.mark else ""
                for cell, part in answers.parts.items()
            }
            linked = linked or any(links.values())
            timed = student not in receipts or receipts[student].time is not None
            page = render(
                "feedback.html",
                course=about.title,
                title=outline.title,
                maximum=marks.maximum,
                mine=mine,
                handed_in=show_time(mine.time, about.timezone) if mine.time and timed else "",
                lateness=_lateness(mine) if timed else "late",
                answers=answers,
                links=links,
                questions=questions,
                numbers=numbers_by_cell(key, answers.typed_id),
                outcome=outcome,
                review=review,
                worked_values=worked_values,
            )
            write_page(course, name, student, path, page)
            feedback.pages[student] = path
        for student in marks.having("not graded"):
            path = page_path(course, name, student, marks.notebooks)
            path.unlink(missing_ok=True)  # it would be on an attempt since replaced
            notes = results[student].notes if student in results else []
            causes = [note.message for note in notes if note.kind == "unreadable"]
            if causes and not read_cells(course.submitted(name, student) / f"{path.stem}.ipynb"):
                heading = {
                    "course": about.title,
                    "title": outline.title,
                    "mine": marks.students[student],
                }
                page = render("unreadable.html", causes=causes, **heading)
                write_page(course, name, student, path, page)
                feedback.pages[student] = path
        for student, mine in marks.students.items():
            if mine.holder in feedback.pages:
                path = feedback.pages[student] = page_path(course, name, student, marks.notebooks)
                write_page(course, name, student, path, feedback.pages[mine.holder].read_bytes())
        archive = course.root / "exports" / f"{name}-feedback.zip"
        feedback.warnings += pack(archive, name, feedback.pages, record)
        feedback.archive = archive if archive.exists() else None
        feedback.for_moodle = any(receipt.lms == "moodle" for receipt in receipts.values())
    if linked and not book.url:
        feedback.warnings.append(
            "Links to the book work on this computer only"
            + ("" if book.site.is_dir() else ", after `heatlab book`")
            + ". For students, set url under [book] in heatlab.toml."
        )
    return feedback


def outcome(part: Part) -> tuple[str, str]:
    """A class for the style sheet, and a word or two on how the part went."""
    points, verdict = part.score.points, part.mark.verdict if part.mark else ""
    if part.score.waiver == "void":
        return "waiting", "Void"
    if part.score.unmarked:
        return "waiting", "Not yet marked"
    if not part.worth and not points and part.score.auto is not None and not part.mark:
        return ("none", "Not passed") if part.failed else ("full", "Passed")
    if points >= part.worth:
        return "full", "Right method" if verdict == "follow_through" else "Full marks"
    if points > 0:
        return "some", "Part marks"
    work = part.work
    blank = not work.errors and (
        verdict == "blank" or (work.untouched and not (work.code or work.prose))
    )
    return "none", "Not answered" if blank else "No marks"


def _lateness(mine: Standing) -> str:
    if not (mine.time and mine.due and mine.time > mine.due):
        return "late"
    minutes = math.ceil((mine.time - mine.due) / timedelta(minutes=1))
    amounts = {"day": minutes // 1440, "hour": minutes // 60 % 24, "minute": minutes % 60}
    said = [f"{count} {unit}{'s' * (count > 1)}" for unit, count in amounts.items() if count]
    return f"{' '.join(said[:2])} late"
