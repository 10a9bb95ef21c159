"""What `run_autograder` runs on Gradescope: from submission/ to results/results.json."""

import json
import shutil
import sys
import tempfile
from pathlib import Path
from typing import Any

from autograder.course.errors import CourseError
from autograder.course.files import write_atomically
from autograder.course.folder import Course
from autograder.course.settings import CollectSettings, FeedbackSettings, read_section
from autograder.display.outline import read_outline
from autograder.display.student_work import Part, read_student_work
from autograder.gradescope.identity import identity_doubt
from autograder.grading.pipeline import Options, grade_assignment
from autograder.intake.archive import open_download
from autograder.intake.attempt_store import AttemptStore
from autograder.intake.notebooks import Handouts
from autograder.record.class_marks import number
from autograder.record.final_marks import final_marks
from autograder.record.result_files import load_results
from autograder.report.pages import Book

STUDENT = "student"


def grade_submission(course: Course, submission: Path, sandbox: bool) -> dict[str, Any]:
    """Gradescope's results for the files in ``submission``."""
    (name,) = (path.name for path in (course.root / "release").iterdir())
    limits, shown = CollectSettings(), read_section(course.root, "feedback", FeedbackSettings)
    handouts = Handouts(course, name, [])
    try:
        with open_download(submission, limits) as listing:
            work = handouts.arrange(listing.files, limits)
    except CourseError as error:
        return _nothing_to_grade([str(error)])
    remarks = [remark.removesuffix(" Ask the student for it.") for remark in work.remarks]
    if not work.has_notebook:
        return _nothing_to_grade(remarks)

    AttemptStore(course, name, STUDENT).replace(work.files, None)
    grade_assignment(course, name, Options(jobs=1, sandbox=sandbox))
    marks, result = final_marks(course, name), load_results(course, name)[STUDENT]
    if not marks.students[STUDENT].has_mark:
        return _nothing_to_grade([note.message for note in result.notes])
    answers = read_student_work(course, marks, read_outline(course, marks), STUDENT, result)
    parts = list(answers.parts.values())
    if manual := [part for part in parts if part.score.unmarked]:
        worth = number(sum(part.worth for part in manual))
        titles = ", ".join(part.title for part in manual)
        remarks.append(f"Your instructor will mark these, worth {worth}: {titles}.")
    book = Book(course)
    tests: list[dict[str, Any]] = [
        {
            "name": part.title,
            "number": str(serial),
            "score": part.score.points,
            "max_score": part.worth,
            "status": "failed" if part.failed or part.score.points < part.worth else "passed",
            "output": _explain(part, book, shown.worked_values),
            "output_format": "text",
            "visibility": shown.gradescope,
        }
        for serial, part in enumerate(parts, 1)
        if not part.score.unmarked
    ]
    metadata = submission.with_name("submission_metadata.json")
    if result.samples and (doubt := identity_doubt(metadata, result.typed_id)):
        remarks.append(doubt)
        check = {"name": "Typed ID", "score": 0, "max_score": 0, "status": "failed"}
        tests.append({**check, "output": doubt, "output_format": "text", "visibility": "visible"})
    return {
        "score": marks.students[STUDENT].earned,
        "output": "\n".join(["Your notebook was found and graded.", *remarks]),
        "output_format": "text",
        "stdout_visibility": "hidden",
        "tests": tests,
    }


def _nothing_to_grade(causes: list[str]) -> dict[str, Any]:
    text = "\n".join([*causes, "Nothing could be graded. Upload your .ipynb file again."])
    return {
        "score": 0,
        "output": text,
        "output_format": "text",
        "visibility": "visible",
        "tests": [],
    }


def _explain(part: Part, book: Book, worked_values: bool) -> str:
    lines = [part.reason or "Not answered."]
    lines += [part.test_printed] if part.test_printed else []
    if mark := part.mark:
        if mark.answer:
            lines.insert(0, f"Your answer: {mark.answer}")
        if worked_values and mark.expected:
            lines.append(f"Worked value: {mark.expected}")
        if book.url and mark.section:
            lines.append(f"{mark.section_title}: {book.link(mark.section, Path())}")
    return "\n".join(lines)


def main() -> None:
    """Grade in the current folder, which is laid out as /autograder is."""
    with tempfile.TemporaryDirectory() as scratch:
        course = Course(shutil.copytree(Path("source/course"), Path(scratch).resolve() / "course"))
        try:
            results = grade_submission(course, Path("submission"), "--no-sandbox" not in sys.argv)
        except CourseError as error:
            # With no results Gradescope reports a failed autograder, and the student gets no zero.
            sys.exit(f"Error: {error}\n(`heatlab export --format gradescope` takes --no-sandbox.)")
    write_atomically(Path("results/results.json"), json.dumps(results, indent=1))


if __name__ == "__main__":
    main()
