"""Marking written answers in a plain nbgrader course."""

import sqlite3
from datetime import datetime

import pytest

from autograder.course.errors import CourseError
from autograder.course.settings import NBGRADER_CONFIG
from autograder.intake.collect import collect
from autograder.record.manual_marks import ManualMarks
from autograder.record.review_log import ReviewLog
from autograder.report.feedback import write_feedback
from tests.autograder.review.markers import RUBRIC, TIDY, Marker, stored, words
from tests.autograder.week import NAME, SECRETS, command, make_course, put, work

pytestmark = pytest.mark.slow


def feedback(course, student):
    return words(write_feedback(course, NAME).pages[student].read_text("utf-8"))


def comment(course, student):
    with course.gradebook() as gradebook:
        return gradebook.find_comment("why", "squares", NAME, student).manual_comment


def in_the_formgrader(course, student, points):
    with course.gradebook() as gradebook:
        grade = gradebook.find_grade("why", "squares", NAME, student)
        grade.manual_score, grade.needs_manual_grade = points, False
        gradebook.db.commit()


def test_blank_and_identical_answers_are_marked_together_and_no_others(course, marker):
    groups = []
    while marker.students:
        groups.append(marker.students)
        marker.do("nothing").do("onward")
    assert groups[0] == {"eli", "fay"}
    # dee left the cell as it was, and has 0 already. The pictures of gus and hal differ.
    assert sorted(map(sorted, groups[1:])) == [
        ["ana", "bo"],
        ["cy"],
        ["gus"],
        ["hal"],
        ["ivy"],
        ["jo"],
    ]
    assert {stored(course, student) for student in set().union(*groups)} == {(0, False)}


def test_going_on_gives_no_mark_and_the_arrows_reach_every_group(course, marker):
    marker.do("onward").do("onward")
    assert stored(course, "eli") == (None, True)
    round_trip = [marker.do("next").students for _ in range(8)]
    assert sum(map(len, round_trip)) == len(set().union(*round_trip)) == 10
    assert marker.do("previous").students == round_trip[-2]


def test_one_of_a_group_can_be_marked_alone(course, marker):
    marker.options = {"alone": True}
    marker.visit("ana").tick(1)
    marker.options = {}
    marker.visit("bo").tick(1, 2)  # on the way, the two have the same marks
    assert (stored(course, "ana")[0], stored(course, "bo")[0]) == (2, 3)


def test_an_answer_below_its_cell_is_not_left_at_zero_unseen(marker):
    assert "Minus times minus." in marker.visit("jo").page
    assert marker.shown["answer"] in marker.pile.waiting


def test_names_are_hidden_until_asked_for(marker):
    marker.visit("cy")
    assert "Cyrus" not in str(marker.shown)
    assert "'cy'" not in str(marker.shown)
    marker.options = {"names": True}
    assert "cy (Cyrus Madeup)" in marker.do("show").page


def test_the_marker_sees_the_model_and_the_scheme_and_the_student_only_the_rubric(course, marker):
    assert "Because model answer." in marker.visit("cy").tick(1).page
    task = marker.do("show", question=TIDY, answer="").visit("cy").do("full").page
    assert "mention the parabola" in task
    assert "return x * x" in task
    page = feedback(course, "cy")
    assert "Earned Says that like signs make a plus. 2 of 2 Missed Says that 0 2 is zero." in page
    assert not [secret for secret in SECRETS if secret in page]
    assert stored(course, "cy", "tidy") == (1, False)


def test_new_points_reach_everyone_with_the_item_and_keep_adjustments(course, marker):
    marker.visit("ana").tick(1).visit("cy").tick(2).visit("gus").tick(1).do("points", "2,25")
    marker.visit("hal").tick(1)
    in_the_formgrader(course, "hal", 0.5)
    assert marker.edit([(RUBRIC[0][0], "1.5"), RUBRIC[1]]) == ""
    scores = {s: stored(course, s)[0] for s in ("ana", "bo", "cy", "gus", "hal", "ivy")}
    assert scores == {"ana": 1.5, "bo": 1.5, "cy": 1, "gus": 1.75, "hal": 0.5, "ivy": None}
    assert "reach only 2.5 of 3" in marker.page
    assert "added 0.25 beyond these" in feedback(course, "gus")
    assert "like signs" not in feedback(course, "hal")
    assert marker.edit([None, RUBRIC[1]]) == ""
    assert (stored(course, "ana")[0], stored(course, "cy")[0]) == (0, 1)


def test_deductions_start_from_full_marks_and_stop_at_zero(course, marker):
    assert marker.edit([("No reason.", "-2"), ("Wrong sign.", "−2")], from_full=True) == ""
    marker.visit("cy")
    assert [marker.do("full").shown["points"], marker.tick(1).shown["points"]] == ["3", "1"]
    page = feedback(course, "cy")
    assert "Deducted No reason. −2" in page
    assert "Wrong sign" not in page
    assert marker.tick(2).shown["points"] == "0"


def test_taking_off_the_last_item_leaves_no_zero_behind(course, marker):
    marker.visit("cy").tick(1, 1)
    assert stored(course, "cy") == (None, True)


@pytest.mark.parametrize("typed", ["3.5", "-1", "nan", "inf", "two", "1_0", "1,0,0"])
def test_a_mark_that_cannot_be_is_refused(course, marker, typed):
    assert typed in marker.visit("cy").attempt("points", typed)
    assert stored(course, "cy") == (None, True)


def test_a_comment_is_used_again_and_gives_no_mark(course, marker):
    marker.visit("cy").do("comment", "Say why.\n\nGood start.")
    assert "Say why. ×1" in marker.visit("ana").page
    marker.do("reuse", "Good start.").do("reuse", "Say why.").do("reuse", "Good start.")
    assert [comment(course, student) for student in ("ana", "bo")] == ["Say why."] * 2
    assert stored(course, "ana") == (None, True)


def test_undo_goes_back_step_by_step_but_not_over_another_mark(course, marker):
    marker.visit("cy").tick(1).visit("ana").tick(1, 2).do("onward")
    assert marker.do("undo").students == {"ana", "bo"}
    assert stored(course, "bo") == (2, False)
    marker.do("undo")
    assert stored(course, "bo") == (None, True)
    in_the_formgrader(course, "cy", 1)
    assert "changed since" in marker.attempt("undo")
    assert stored(course, "cy") == (1, False)


def test_two_markers_are_given_different_answers(marker):
    other = Marker(marker.session, name="second")
    for _ in range(3):
        assert other.students - marker.students == other.students != set()
        marker.do("full").do("onward")
        marker, other = other, marker


@pytest.mark.parametrize("where", ["another tab", "another process", "the formgrader"])
def test_a_mark_from_elsewhere_is_never_overwritten_unseen(course, start, marker, where):
    marker.visit("cy")
    if where == "the formgrader":
        in_the_formgrader(course, "cy", 1)
    else:
        session = marker.session if where == "another tab" else start()
        Marker(session, name="second").visit("cy").tick(2)
    assert "changed elsewhere" in marker.attempt("full")
    assert (marker.shown["points"], stored(course, "cy")) == ("1", (1, False))
    assert marker.do("full").shown["points"] == "3"


def test_a_rubric_from_elsewhere_is_used_and_not_overwritten(course, start, marker):
    assert Marker(start()).edit([("Other words.", "2.5"), RUBRIC[1]]) == ""
    assert "changed elsewhere" in marker.edit([("Mine.", "3")])
    assert marker.visit("cy").tick(1).shown["points"] == "2.5"


def test_grading_again_keeps_the_marks_and_brings_back_a_changed_answer(course, marker):
    marker.visit("cy").tick(1).visit("gus").tick(1).do("comment", "Why?")
    collect(course, NAME, put(course, "again.zip", {"gus.ipynb": work(why="New words.")}))
    assert "changed elsewhere" in marker.attempt("full")
    command(course.root, "grade", NAME, "--force", "--student", "cy", "--student", "gus")
    assert (stored(course, "cy"), stored(course, "gus")) == ((2, False), (2, True))
    page = marker.do("open").visit("gus").page
    assert "New words." in page
    assert "has changed since this mark" in page
    marker.do("keep")
    assert (stored(course, "gus"), comment(course, "gus")) == ((2, False), "Why?")
    assert "Earned Says that like signs" in feedback(course, "gus")


def test_the_late_penalty_follows_the_mark_at_once(course, start):
    (course.root / "nbgrader_config.py").write_text(f"c = get_config()\n{NBGRADER_CONFIG}")
    (course.root / "heatlab.toml").write_text(
        f"[late]\npercent_per_day = 10\n[assignments.{NAME}]\ndue = 2027-01-01T12:00:00Z\n"
    )
    with course.gradebook() as gradebook:
        gradebook.update_or_create_submission(NAME, "cy", timestamp=datetime(2027, 1, 1, 13))
    del vars(course)["config"]
    Marker(start()).visit("cy").do("full")
    with course.gradebook() as gradebook:
        assert gradebook.find_submission(NAME, "cy").late_submission_penalty == pytest.approx(0.9)


@pytest.mark.parametrize("step", [(ManualMarks, "write"), (ReviewLog, "confirm")])
def test_a_change_that_was_cut_off_is_finished_at_the_next_start(
    course, start, marker, monkeypatch, step
):
    def die(*arguments):
        raise SystemExit

    marker.visit("ana").tick(1).visit("cy").tick(1, 2)
    with monkeypatch.context() as patch:
        patch.setattr(*step, die)
        with pytest.raises(SystemExit):
            marker.edit([(RUBRIC[0][0], "1.5"), RUBRIC[1]])
    again = Marker(start()).visit("cy")
    assert (stored(course, "ana")[0], stored(course, "cy")[0]) == (1.5, 2.5)
    assert again.tick(2).shown["points"] == "1.5"


def test_a_change_that_the_gradebook_refuses_is_not_made_later(course, start, marker):
    database = sqlite3.connect(course.root / "gradebook.db", isolation_level=None)
    database.execute(
        "CREATE TRIGGER full BEFORE UPDATE ON grade BEGIN SELECT RAISE(FAIL, 'disk is full'); END"
    )
    assert "disk is full" in marker.visit("cy").attempt("full")
    assert marker.shown["saved"] == ""
    database.execute("DROP TRIGGER full")
    database.close()
    start()
    assert stored(course, "cy") == (None, True)
    assert marker.tick(2).shown["points"] == "1"


def test_half_a_line_is_passed_over_and_a_damaged_or_newer_log_is_refused(course, start, marker):
    path = ReviewLog(course, NAME).path
    marker.visit("cy").tick(1)
    with path.open("ab") as file:
        file.write(b'{"format":1,"chan')
    assert Marker(start()).visit("cy").tick(2).shown["points"] == "3"
    whole = path.read_bytes()
    for line, cause in ((b"{oops", "line 7, is damaged"), (b'{"format":2}', "newer heatlab")):
        path.write_bytes(whole + line + b"\n")
        with pytest.raises(CourseError, match=cause):
            start()
        assert path.read_bytes() == whole + line + b"\n"


def test_a_log_of_format_1_still_explains_its_marks(course, start):
    path = ReviewLog(course, NAME).path
    path.parent.mkdir()
    path.write_text(
        '{"format":1,"change":{"time":"2027-01-30T10:00:00+00:00","cell":["squares","why"],'
        '"rubric":{"items":[{"id":"a","text":"Signs.","points":2.0}],"from_full":false,'
        '"origin":""},"edits":[{"student":"ana","before":{"score":null,"comment":"",'
        '"needs_a_look":true},"after":{"score":2.0,"comment":"","needs_a_look":false},'
        '"decision":{"answer":"a873b3a0fac0522da444","points":2.0,"ticks":["a"],"adjustment":0.0,'
        '"shared":false}}]}}\n{"format":1,"entered":true}\n'
    )
    in_the_formgrader(course, "ana", 2)
    marker = Marker(start()).visit("ana")
    assert marker.shown["answer"] not in marker.pile.waiting
    assert "Earned Signs. 2 of 2" in feedback(course, "ana")


def test_the_command_says_what_to_do_first(tmp_path):
    root = make_course(tmp_path).root
    assert f"Run `heatlab grade {NAME}` first" in command(root, "review", NAME, status=1)
    assert f"Did you mean {NAME}?" in command(root, "review", "ps", status=1)
