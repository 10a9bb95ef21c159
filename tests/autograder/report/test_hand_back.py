"""Canvas gives feedback the name of the student's own upload, so it must open as that."""

import io
import zipfile

import nbformat
from markdown_it import MarkdownIt

from autograder.intake.collect import collect
from autograder.report.feedback import write_feedback
from autograder.report.hand_back import as_notebook
from tests.autograder.week import (
    NAME,
    ROSTER,
    give_marks,
    make_course,
    mark_by_hand,
    put,
    work,
    zipped,
)


def test_feedback_is_a_file_of_the_kind_that_was_uploaded(tmp_path):
    course = make_course(tmp_path)
    files = {
        "riveraana_340934_5_a.ipynb": work(),
        "riveraana_340934_6_sketch.pdf": "%PDF",
        "kimdana_340937_7_a.zip": zipped({"a.ipynb": work()}),
        "oneilbrid_340935_8_a.ipynb.txt": work(),
    }
    collect(course, NAME, put(course, "d.zip", files), put(course, "r.csv", ROSTER))
    for student in ("arivera", "dkim", "b_oneil"):
        give_marks(course, student, hidden=4)
    mark_by_hand(course, "arivera", 2, "Use $x^2 < 1$.\n\n```\n<b>$5\n\n![x](y.png) $6\n```")
    feedback = write_feedback(course, NAME)
    assert "no page for 1 student (b_oneil)" in feedback.warnings[0]
    with zipfile.ZipFile(feedback.archive) as archive:
        assert len(archive.namelist()) == 2
        inner = zipfile.ZipFile(io.BytesIO(archive.read("kimdana_340937_7_ps1-feedback.zip")))
        notebook = nbformat.reads(archive.read("riveraana_340934_5_ps1-feedback.ipynb"), 4)
    assert inner.read("feedback.html") == feedback.pages["dkim"].read_bytes()
    nbformat.validate(notebook)
    assert {cell.cell_type for cell in notebook.cells} == {"markdown"}
    shown = "".join(MarkdownIt().render(cell.source) for cell in notebook.cells)
    assert "<strong>6</strong> of 10" in shown
    assert (shown.count("$"), r"$x^2 \lt 1$" in shown) == (2, True)
    assert not any(tag in shown for tag in ("<b>", "<img", "<math"))


def test_a_repair_is_named_in_words_where_there_is_no_style_sheet():
    page = b"<main><pre><mark>r = D\n</mark><ins>r = D / 2\n</ins></pre></main>"
    (cell,) = nbformat.reads(as_notebook(page), 4).cells
    assert "r = D  # at fault&#10;</mark><ins>r = D / 2  # mended" in cell.source
