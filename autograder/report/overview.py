"""The class report: one page on how an assignment went."""

import statistics
from pathlib import Path

from autograder.course.errors import CourseError
from autograder.course.files import write_atomically
from autograder.course.folder import Course
from autograder.course.lock import course_lock
from autograder.course.roster.records import load_assignment
from autograder.course.settings import CourseSettings, read_section
from autograder.course.times import show_time
from autograder.display.digests import seen_digest
from autograder.display.outline import read_outline
from autograder.display.student_work import TIME_OUTS, Work, read_student_work
from autograder.record.final_marks import final_marks
from autograder.record.result_files import load_results
from autograder.record.review_log import read_review
from autograder.report import analysis, charts
from autograder.report.copying import find_flags
from autograder.report.pages import Book, render

_EVENTS = {
    "unreadable": "Unreadable",
    "timeout": "Time-out",
    "crash": "Crash",
    "limit": "Limit",
    "sandbox": "Sandbox",
    "score": "Score",
    "repair": "Repair",
}


def write_report(course: Course, name: str, output: Path | None = None) -> Path:
    """Write the report on the assignment ``name``, and give its path."""
    about = read_section(course.root, "course", CourseSettings)
    path = output or course.root / "reports" / f"{name}.html"
    with course_lock(course):
        marks = final_marks(course, name)
        outline, results = read_outline(course, marks), load_results(course, name)
        graded = {
            s: mine for s, mine in marks.students.items() if mine.has_mark and not mine.holder
        }
        if not graded:
            raise CourseError(f"Nobody has marks for {name} yet. Run `heatlab grade {name}` first.")
        class_work, review, accepted = {}, read_review(course, name), set()
        for student in graded:
            answers = class_work[student] = read_student_work(
                course, marks, outline, student, results.get(student)
            )
            for cell, part in answers.parts.items():
                made, works = review.decision(cell, student, part.score), [part.work, part.below]
                if made and made.answer == seen_digest(works, answers.typed_id, part.score.auto):
                    accepted.add((student, cell))
                part.below = Work()
                part.work.plots.clear()  # not shown, and a large class's would fill the memory
                part.work.prose = [piece for piece in part.work.prose if isinstance(piece, str)]
            answers.rest.prose.clear()

    asked = analysis.questions(class_work)
    totals = [mine.total for mine in graded.values()]
    events = [
        (label, student, note.message, note.cell)
        for kind, label in _EVENTS.items()
        for student, result in sorted(results.items())
        for note in result.notes
        if note.kind == kind and student in marks.students
    ]
    events += [
        ("Time-out", student, f"{asked[cell].label} was stopped.", cell[1])
        for student, answers in class_work.items()
        for cell, part in answers.parts.items()
        if student not in results and part.error in TIME_OUTS
    ]
    doubts = [
        (student, asked[cell], part)
        for student, answers in class_work.items()
        for cell, part in answers.parts.items()
        if part.mark and part.mark.doubt and part.score.manual is None
        if (student, cell) not in accepted
    ]
    book = Book(course)
    page = render(
        "report.html",
        course=about.title,
        title=outline.title,
        marks=marks,
        due=show_time(marks.due, about.timezone) if marks.due else "",
        graded=len(graded),
        median=statistics.median(totals),
        mean=statistics.fmean(totals),
        totals=totals,
        late=[student for student, mine in graded.items() if mine.penalty],
        unmatched=list(load_assignment(course, name).unmatched.values()),
        histogram=charts.distribution(totals, marks.maximum),
        question_map=charts.question_map(list(asked.values())),
        questions=list(asked.values()),
        weak=analysis.WEAK,
        fewest=analysis.FEWEST,
        keyed=any(answers.typed_id is not None for answers in class_work.values()),
        misconceptions=analysis.misconceptions(class_work, asked),
        slips=analysis.slips(class_work, asked),
        doubts=doubts,
        unexplained=analysis.unexplained(class_work, asked),
        flags=find_flags(course, marks, class_work),
        events=events,
        recorded=bool(results),
        link=lambda section: book.link(section, path.resolve()),
    )
    write_atomically(path, page)
    return path
