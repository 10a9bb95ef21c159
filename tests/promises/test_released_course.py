"""A course that a release made opens whole, and grading it again costs no student a mark.

Marks may rise, reasons may be reworded, and heatlab's own files may be migrated.
"""

import json
import zipfile

import pytest

from tests.promises import stored_course
from tests.promises.command import run
from tests.promises.stored_course import NAME, NOTEBOOK, cells, read_gradebook, recorded, students
from tests.support import nbgrader

MAY_RISE = {"raw_score", "late_submission_penalty", "score", f"{NAME} (81234)"}
"""Columns of the exports."""


def expected(release, what):
    named = ([*key.split(), facts] for key, facts in recorded(release, "expected").items())
    return {name: facts for kind, name, facts in named if kind == what}


def users_files(course):
    """What people wrote, as against what heatlab makes from it."""
    folders = (course / name for name in ("assignments", "source", "release", "submitted"))
    return {path: path.read_bytes() for folder in folders for path in stored_course.files(folder)}


def leaves(data):
    if isinstance(data, dict | list):
        items = data.values() if isinstance(data, dict) else data
        return {leaf for item in items for leaf in leaves(item)}
    return {data}


def assert_no_mark_is_lower(release, course):
    now = read_gradebook(course)
    for name, before in expected(release, "gradebook").items():
        assert now[name]["kept"] == before["kept"], name
        for cell, score in before["auto"].items():
            if score is not None:
                assert now[name]["auto"][cell] >= score, (name, cell)
        if before.get("total"):
            assert now[name]["total"] >= before["total"], name
            share, share_now = (each["penalty"] / each["total"] for each in (before, now[name]))
            assert share_now == pytest.approx(share, rel=0.02), name
        else:
            assert now[name].get("total") == before.get("total"), f"{name} answered nothing"


def assert_pages_say_what_people_wrote(release, course):
    """The instructor's comments and the key's explanations. heatlab's own words may change."""
    run("feedback", NAME, cwd=course)
    run("report", NAME, cwd=course)
    report = (course / "reports" / f"{NAME}.html").read_text("utf-8")
    with zipfile.ZipFile(course / "exports" / f"{NAME}-feedback.zip") as archive:
        handed_back = " ".join(archive.namelist())
    for name, now in read_gradebook(course).items():
        if "total" in now:
            page = (course / "feedback" / name / NAME / f"{NAME}.html").read_text("utf-8")
            mistakes = students(release)[name].get("mistakes", {})
            for words in (*mistakes.values(), *now["kept"]["comments"].values()):
                assert words in page, name
            assert all(mistake in report.lower() for mistake in mistakes), name
            assert f">{now['total']:g}<" in page, name
            assert f"_{now['kept']['person'][-1]}_" in handed_back, name


def assert_exports_match(release, course, but=frozenset()):
    now = stored_course.exported(course, run)
    for kind, rows in expected(release, "export").items():
        # A row with an empty grade would erase the one in Canvas, so it is no longer written.
        rows = [row for row in rows if row.get(f"{NAME} (81234)") != ""]
        for before, row in zip(rows, now[kind], strict=True):
            columns = before.keys() - but
            assert {key: row[key] for key in columns} == {key: before[key] for key in columns}
    totals = {name: each.get("total") for name, each in read_gradebook(course).items()}
    for row in now["csv"]:
        total = float(row["score"]) if row["score"] else None
        assert total == pytest.approx(totals[row["student_id"]])


def test_each_student_has_the_same_numbers(release, course):
    for name, numbers in expected(release, "numbers").items():
        typed_id = students(release)[name].get("typed_id", name)
        assert stored_course.numbers(course, typed_id).items() >= numbers.items()


def test_it_opens_without_grading_again(release, course):
    files, results = users_files(course), course / ".heatlab" / "results" / NAME
    stored = {path: json.loads(path.read_bytes())["result"] for path in results.glob("*.json")}
    assert_pages_say_what_people_wrote(release, course)
    assert_exports_match(release, course)
    assert read_gradebook(course) == expected(release, "gradebook")
    assert users_files(course) == files
    for path, result in stored.items():
        values = [sample.get("value") for sample in result["samples"].values()]
        assert leaves(values) - {None} <= leaves(json.loads(path.read_bytes())), path.name


@pytest.mark.parametrize("flags", [(), ("--force",)], ids=["as needed", "forced"])
def test_grading_again_loses_nothing_and_lowers_no_mark(release, course, flags):
    with (course / "assignments" / NAME / "key.py").open("a") as key:
        key.write("# A changed key has the stored samples judged again, at the least.\n")
    files = users_files(course)
    run("grade", NAME, *flags, cwd=course)
    assert_no_mark_is_lower(release, course)
    assert_pages_say_what_people_wrote(release, course)
    # A manual mark is put up for review when its submission is run again.
    assert_exports_match(release, course, but=MAY_RISE | {"status"})
    assert users_files(course) == files


def test_new_work_on_the_old_handout_is_graded_after_a_new_release(release, course, tmp_path):
    before = expected(release, "gradebook")
    name = next(name for name, each in before.items() if not each["auto"])
    download = tmp_path / "download"
    download.mkdir()
    sent = f"madeup_{before[name]['kept']['person'][-1]}_777_{NOTEBOOK}"
    (download / sent).write_bytes(stored_course.filled_in(course, name, {}, worked=True))
    worth = {
        cell: each["metadata"]["nbgrader"]["points"]
        for cell, each in cells(course / "release" / NAME / NOTEBOOK).items()
        if cell.startswith("test-")
    }
    run("release", NAME, cwd=course)
    run("collect", NAME, download, cwd=course)
    run("grade", NAME, "--student", name, cwd=course)
    now = read_gradebook(course)
    assert now.pop(name)["auto"].items() >= worth.items()
    result = json.loads((course / f".heatlab/results/{NAME}/{name}.json").read_bytes())["result"]
    assert [note for note in result["notes"] if note["kind"] == "repair"] == []
    assert now == {other: each for other, each in before.items() if other != name}


@pytest.mark.slow
def test_stock_nbgrader_finds_the_old_hidden_tests_and_late_policy(release, course):
    late = next(
        name for name, each in expected(release, "gradebook").items() if each.get("penalty")
    )
    with stored_course.gradebook(course) as book:
        (notebook,) = book.find_submission(NAME, late).notebooks
        notebook.late_submission_penalty = None
        for grade in notebook.grades:
            grade.auto_score = 0
        book.db.commit()
    nbgrader("autograde", NAME, "--student", late, "--force", cwd=course)
    assert_no_mark_is_lower(release, course)
