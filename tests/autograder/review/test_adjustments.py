"""Marking by question in a term that has teams, excusals and voided parts."""

import pytest

from autograder.course.folder import Course
from autograder.course.roster.records import AssignmentRecord, Team, save_assignment
from autograder.record.review_log import read_review
from tests.autograder.review.markers import RUBRIC, TIDY, Marker, stored, words
from tests.autograder.week import NAME, command, rows, scores


def waiting(marker):
    return {marker.pile.answers[handle].student for handle in marker.pile.waiting}


def join(course, holder, member, **name):
    with course.gradebook() as gradebook:
        gradebook.update_or_create_student(member, **name)
    teams = {"pair": Team([holder, member], holder)}
    save_assignment(course, NAME, AssignmentRecord(teams=teams))


def test_a_teams_mark_reaches_each_members_export_total_and_feedback(course, marker):
    join(course, "cy", "kit", first_name="An", last_name="Area")  # which is in the answer
    marker.do("open").visit("cy").tick(1)
    assert "From a team of 2" in marker.page
    assert "It is (name hidden), says (name hidden)" in marker.page
    marker.options = {"names": True}
    assert "cy (Cyrus Madeup) and kit (An Area)" in marker.do("show").page
    Marker(marker.session, TIDY).visit("cy").do("full")

    assert scores(course)["kit"] == 6 + 2 + 1
    said = command(course.root, "total") + command(course.root, "feedback", NAME)
    assert "out of date" not in said
    totals = {row[0]: row[-2:] for row in rows(course.root / "exports" / "total.csv")}
    assert totals["cy"] == totals["kit"] == ["90", "final"]
    assert totals["ana"] == ["60", "provisional"]
    page = words((course.feedback(NAME, "kit") / "squares.html").read_text("utf-8"))
    assert "Earned Says that like signs" in page


def test_an_excused_student_waits_for_no_mark_unless_a_teammate_needs_it(course, marker):
    join(course, "cy", "kit")
    before = waiting(marker)
    for student in ("bo", "cy"):
        command(course.root, "extend", NAME, student, "--excuse")
    assert waiting(marker.do("open")) == before - {"bo"}
    assert marker.visit("ana").students == {"ana"}  # bo's answer is the same
    assert "The student is excused" in marker.visit("bo").page
    command(course.root, "extend", NAME, "kit", "--excuse")
    command(course.root, "extend", NAME, "bo", "--clear")
    assert waiting(marker.do("open")) == before - {"cy"}


@pytest.mark.parametrize(
    ("setting", "says", "score"),
    [("void", "This part is void", 6), ("full_marks", "Everyone gets full marks", 9)],
)
def test_a_waived_part_needs_no_marking_and_keeps_its_marks(course, marker, setting, says, score):
    marker.visit("cy").tick(2)
    (course.root / "heatlab.toml").write_text(f'[assignments.ps1]\n{setting} = ["why"]\n')
    assert Marker(marker.session, None).shown["question"] == TIDY
    assert says in Marker(marker.session).page
    assert waiting(marker) == set()
    assert marker.visit("cy").edit([RUBRIC[0], (RUBRIC[1][0], "0.5")]) == ""
    assert scores(course)["cy"] == score
    command(course.root, "feedback", NAME)
    assert "Missed" not in (course.feedback(NAME, "cy") / "squares.html").read_text("utf-8")

    (course.root / "heatlab.toml").unlink()
    assert "ana" in waiting(marker.do("open"))
    assert (stored(course, "cy"), scores(course)["cy"]) == ((0.5, False), 6.5)


def test_next_term_has_the_edited_rubric_and_nothing_of_who_got_it(course, marker, tmp_path):
    marker.visit("cy").tick(1).do("comment", "Well done, Cyrus.")
    assert "review page: why of ps1." in command(course.root, "rollover", tmp_path / "next")
    log = read_review(Course(tmp_path / "next"), NAME)
    assert log.rubrics == {("squares", "why"): marker.shown["rubric"]}
    assert not any(word in log.path.read_text() for word in ('"cy"', "Cyrus"))
