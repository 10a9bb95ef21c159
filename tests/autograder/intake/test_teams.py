"""One upload, one marking, and a mark and a page for each member."""

import json
import zipfile

import pytest

from autograder.grading.typed_ids import identity_notes
from autograder.record.final_marks import final_marks
from tests.autograder.week import (
    DUE,
    NAME,
    ROSTER,
    WRONG,
    command,
    give_marks,
    make_course,
    mark_by_hand,
    put,
    rows,
    scores,
    submitted,
    work,
)

TEAMS = "student,team\narivera,Red\ndkim,red.\nb_oneil,2\n00123,2\n"
WORKSHEET = """\
Identifier,Full name,Email address,Status,Group,Grade,Maximum Grade,Grade can be changed,\
Last modified (submission),Last modified (grade)
Participant 51,Ana Rivera,arivera@example.edu,Submitted,Team A,,10,Yes,"30 January 2027, 9:05",-
Participant 52,Dana Kim,dkim@example.edu,Submitted,Team A,,10,Yes,"30 January 2027, 9:05",-
Participant 53,Bríd O'Neil,b_oneil@example.edu,No submission,Team B,,10,Yes,-,-
"""


@pytest.fixture
def course(tmp_path):
    return make_course(tmp_path, DUE)


def collect(course, files, *options, roster=ROSTER, teams=None, status=0):
    options += ("--roster", put(course, "r.csv", roster))
    options += ("--teams", put(course, "t.csv", teams)) if teams else ()
    download = put(course, "d.zip", files)
    return command(course.root, "collect", NAME, download, *options, status=status)


def folders(course):
    return sorted(path.parent.name for path in course.root.glob(f"submitted/*/{NAME}"))


def test_one_marking_serves_the_team(course):
    said = collect(course, {"kimdana_340937_6_a.ipynb": work()}, teams=TEAMS)
    assert "Red: dkim, arivera" in said
    assert "arivera" not in said.partition("Missing")[2]
    assert folders(course) == ["dkim"]
    give_marks(course, "dkim", hidden=4, why=None)
    mark_by_hand(course, "dkim", 2.5, "Well argued, both.")
    nothing = {"00123": "not submitted", "b_oneil": "not submitted"}
    assert scores(course) == {"arivera": 6.5, "dkim": 6.5, **nothing}
    command(course.root, "feedback", NAME)
    page = (course.feedback(NAME, "arivera") / "squares.html").read_text()
    assert all(text in page for text in ("Well argued, both.", "Ana Rivera", "Dana Kim", ">6.5<"))
    assert identity_notes(course, NAME, {"dkim": "arivera"}) == {"dkim": []}

    # The other member hands in again. The work stays where the manual mark is.
    collect(course, {"kimdana_340937_6_a.ipynb": work(), "riveraana_340934_9_a.ipynb": work(WRONG)})
    assert (folders(course), submitted(course, "dkim")) == (["dkim"], work(WRONG))


@pytest.mark.parametrize(
    "path",
    [
        "Team 2_ps1.ipynb",
        "PS1_Team 2_attempt_2027-01-29-10-00-00_a.ipynb",
        "7-9 - Group 2 - Brid O'Neil - Jan 29, 2027 120 AM/a.ipynb",
        "Team 2_340934_assignsubmission_file/a.ipynb",
    ],
)
def test_an_upload_may_have_the_teams_name(course, path):
    collect(course, {path: work()}, teams=TEAMS)
    assert folders(course) == ["00123"]


@pytest.mark.parametrize(
    "paths",
    [
        ["Team A_53_assignsubmission_file/"],  # the group's number is also Bríd's
        [
            "Team A-Ana Rivera_51_assignsubmission_file_",
            "Team A-Dana Kim_52_assignsubmission_file_",
        ],
    ],
)
def test_a_moodle_group_is_a_team_with_the_longest_extension(course, paths):
    collect(course, {f"{path}a.ipynb": work() for path in paths}, roster=WORKSHEET)
    assert folders(course) == ["arivera"]
    give_marks(course, "arivera", hidden=4, tidy=1)
    assert scores(course) == {"arivera": 4.5, "dkim": 4.5, "b_oneil": "not submitted"}
    command(course.root, "extend", NAME, "dkim", "--days", 1)
    command(course.root, "export", NAME, "--format", "moodle")
    table = rows(course.root / "exports" / "ps1-moodle.csv")
    assert [(row[0], row[5]) for row in table[1:]] == [(f"Participant {n}", "5") for n in (51, 52)]
    command(course.root, "feedback", NAME)
    with zipfile.ZipFile(course.root / "exports" / "ps1-feedback.zip") as archive:
        assert archive.namelist() == [f"{path[:-1]}_ps1-feedback.html" for path in paths]


def test_a_groups_number_is_never_taken_for_a_participants(course):
    files = {"Team C_53_assignsubmission_file/a.ipynb": work()}
    assert "Team C (53): Unmatched" in collect(course, files, roster=WORKSHEET)
    assert folders(course) == []
    collect(course, files, "--match", "53=arivera", roster=WORKSHEET)
    give_marks(course, "arivera")
    command(course.root, "export", NAME, "--format", "moodle")
    assert [row[1] for row in rows(course.root / "exports" / "ps1-moodle.csv")[1:]] == [
        "Ana Rivera"
    ]


def test_two_matches_for_one_upload_make_a_team_until_it_is_corrected(course):
    files = {"pairseven_999_1_a.ipynb": work()}
    collect(course, files, "--match", "999=dkim", "--match", "999=arivera")
    collect(course, files)
    give_marks(course, "arivera", hidden=4)
    mark_by_hand(course, "arivera", 3)
    assert scores(course).items() >= {"arivera": 7, "dkim": 7}.items()
    assert "given to someone else" in collect(course, files, "--match", "999=dkim")
    students = final_marks(course, NAME).students
    assert (students["arivera"].status, students["dkim"].status) == ("not submitted", "not graded")
    (kept,) = course.root.glob(".heatlab/collect/ps1/attempts/arivera/*-marks.json")
    assert json.loads(kept.read_text()) == {"squares why manual_score": 3}


def test_teams_given_late_leave_one_submission_and_lose_none(course):
    files = {"riveraana_340934_5_a.ipynb": work(WRONG), "kimdana_340937_6_a.ipynb": work()}
    collect(course, files)
    assert "in place of their own" in collect(course, files, teams=TEAMS)
    (holder,) = folders(course)
    assert submitted(course, holder) == work()
    assert work(WRONG) in [path.read_bytes() for path in course.root.glob(".heatlab/**/*.ipynb")]
    collect(course, files, teams="student,team\narivera,\n")
    assert (submitted(course, "arivera"), submitted(course, "dkim")) == (work(WRONG), work())


def test_a_canvas_file_named_for_a_group_is_pointed_out(course):
    assert "If that is a group" in collect(course, {"red_340937_6_a.ipynb": work()})


@pytest.mark.parametrize(
    ("teams", "cause"),
    [
        ("id,team\ndkim,1\ndkim,2\n", "line 3: dkim is in two teams"),
        ("id,team\ndkin,1\n", "line 2: No one student"),
        ("id,email,team\ndkim,arivera@example.edu,1\n", "could be arivera (Ana Rivera) or dkim"),
        ("arivera,dkim\n", "needs a header row"),
    ],
)
def test_a_fault_in_the_teams_is_named_and_nothing_is_collected(course, teams, cause):
    assert cause in collect(course, {"dkim.ipynb": work()}, teams=teams, status=1)
    assert folders(course) == []
