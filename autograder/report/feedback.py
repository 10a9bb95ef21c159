"""One self-contained page for each student, and the zip that the LMS takes back."""

import io
import math
import zipfile
from dataclasses import dataclass, field
from datetime import timedelta
from pathlib import Path

from autograder.course.errors import CourseError
from autograder.course.files import write_atomically
from autograder.course.folder import Course
from autograder.course.lock import course_lock
from autograder.course.roster.records import Receipt, load_assignment
from autograder.course.settings import CourseSettings, FeedbackSettings, read_section
from autograder.course.times import show_time
from autograder.display.given_numbers import numbers_by_cell
from autograder.display.outline import read_cells, read_outline
from autograder.display.prose import prose
from autograder.display.student_work import Part, read_student_work
from autograder.keys.key import load_key
from autograder.record.class_marks import Standing, listed, read_marks
from autograder.record.result_files import load_results
from autograder.record.review_log import read_review
from autograder.report.exchange import page_path, write_page
from autograder.report.pages import Book, render


@dataclass
class Feedback:
    """The pages by student, the zip for the LMS if there is one, and what to know first."""

    pages: dict[str, Path] = field(default_factory=dict)
    archive: Path | None = None
    warnings: list[str] = field(default_factory=list)


def write_feedback(course: Course, name: str, *, worked_values: bool | None = None) -> Feedback:
    """Write the feedback on ``name``. ``worked_values`` overrides the course's setting."""
    about = read_section(course.root, "course", CourseSettings)
    if worked_values is None:
        worked_values = read_section(course.root, "feedback", FeedbackSettings).worked_values
    book = Book(course)
    with course_lock(course):
        marks = read_marks(course, name)
        graded = [student for student, mine in marks.students.items() if mine.has_mark]
        if not graded:
            raise CourseError(f"Nobody has marks for {name} yet. Run `heatlab grade {name}` first.")
        outline, results = read_outline(course, marks), load_results(course, name)
        receipts = load_assignment(course, name).receipts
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
        _pack(course, name, receipts, feedback)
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


def _pack(course: Course, name: str, receipts: dict[str, Receipt], feedback: Feedback) -> None:
    """Zip the pages under the names by which Canvas or Moodle knows whose they are."""
    starts = {student: receipt.return_name for student, receipt in receipts.items()}
    pages = {student: page for student, page in feedback.pages.items() if starts.get(student)}
    if not pages:
        return
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for student, page in pages.items():
            archive.writestr(f"{starts[student]}{name}-feedback.html", page.read_bytes())
    feedback.archive = course.root / "exports" / f"{name}-feedback.zip"
    write_atomically(feedback.archive, stream.getvalue())
    if others := [student for student in feedback.pages if student not in pages]:
        feedback.warnings.append(
            f"The zip has no page for {listed(others)}, whose work did not come from the LMS. "
            "Send those yourself."
        )
