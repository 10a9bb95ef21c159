import json
import stat
import zipfile
from datetime import datetime

import pytest

from autograder.course.errors import CourseError
from autograder.intake.collect import collect
from autograder.record.class_marks import read_marks
from tests.autograder.week import (
    NAME,
    ROSTER,
    WRONG,
    command,
    give_marks,
    make_course,
    put,
    submitted,
    timestamp,
    work,
    zipped,
)

TWINS = "id,first_name,last_name\nwz1,Wei,Zhang\nwz2,Wei,Zhang\nann,Ann,Lee\n"


@pytest.fixture
def course(tmp_path):
    return make_course(tmp_path)


def run(course, files, roster=ROSTER, **options):
    roster = put(course, "roster.csv", roster) if roster else None
    return collect(course, NAME, put(course, "download.zip", files), roster, **options)


def problems(result):
    return " ".join(f"{who}: {text}" for who, text in result.problems)


def tree(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize(
    ("lms", "path", "student"),
    [
        ("canvas", "riveraana_340934_208490284_hw1-2.ipynb", "arivera"),
        ("canvas", "o_neil_brid_LATE_340935_9_1_2_hw.ipynb", "b_oneil"),
        ("canvas", "submissions/张伟_340936_9_作业.ipynb", "00123"),
        ("moodle", "Brid O'Neil_77_assignsubmission_file_/deep/x.ipynb", "b_oneil"),
        ("moodle", "张 伟_340934_assignsubmission_file/x.ipynb", "00123"),
        ("moodle", "Ana Rivera_77_assignsubmission_file_x_y.ipynb", "arivera"),
        ("blackboard", "Problem_Set_1_b_oneil_attempt_2027-01-29-10-00-00_a_b.ipynb", "b_oneil"),
        ("blackboard", "PS1_123_attempt_2027-01-29-10-00-00_x.ipynb", "00123"),
        ("brightspace", "20-29 - dkim Dana Kim - Jan 29, 2027 1035 PM/x.ipynb", "dkim"),
        ("brightspace", "20-29 - Ana Rivera - Jan 29, 2027 120 AM - a - b.ipynb", "arivera"),
        ("plain", "arivera/anything.ipynb", "arivera"),
        ("plain", "class/ps1_b_oneil (1).ipynb", "b_oneil"),
        ("plain", "Kim, Dana - final.ipynb.txt", "dkim"),
        ("plain", "dkim+ps1+2027-01-29 10:00:00 UTC/squares.ipynb", "dkim"),
    ],
)
def test_each_layout_is_recognised_and_matched(course, lms, path, student):
    result = run(course, {path: work(), "__MACOSX/._x": "", ".DS_Store": "", "index.html": ""})
    assert (result.lms, result.new) == (lms, [student]), problems(result)
    assert submitted(course, student) == work()
    assert len(result.missing) == 3


def test_the_latest_attempt_counts_with_its_time_and_the_earlier_is_kept(tmp_path):
    course = make_course(tmp_path, '[course]\ntimezone = "America/New_York"')
    first, last = work(WRONG), work()
    # strptime would read 120 AM as 12:00 AM, which is before 12:45 AM.
    run(
        course,
        {
            "1-9 - Ana Rivera - Jan 29, 2027 120 AM/a.ipynb": last,
            "1-9 - Ana Rivera - Jan 29, 2027 1245 AM/a.ipynb": first,
        },
    )
    assert submitted(course, "arivera") == last
    assert timestamp(course, "arivera") == datetime(2027, 1, 29, 6, 20)
    assert first in tree(course.root / ".heatlab").values()


def test_a_later_attempt_without_a_notebook_does_not_displace_the_work(course):
    head = "PS1_dkim_attempt_2027-01-29-1"
    result = run(course, {f"{head}0-00-00_a.ipynb": work(), f"{head}1-00-00_a.pdf": "%PDF"})
    assert submitted(course, "dkim") == work()
    assert timestamp(course, "dkim") == datetime(2027, 1, 29, 10)
    assert "latest attempt has no notebook" in problems(result)


def test_collecting_again_changes_nothing_and_leaves_a_mended_file(course):
    files = {"riveraana_340934_5_a.ipynb": work(WRONG)}
    run(course, files)
    (course.submitted(NAME, "arivera") / "squares.ipynb").write_bytes(work())
    before = tree(course.root / "submitted") | tree(course.root / ".heatlab" / "collect")
    assert run(course, files).unchanged == ["arivera"]
    assert tree(course.root / "submitted") | tree(course.root / ".heatlab" / "collect") == before


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("riveraana_340934_5_a.ipynb", "riveraana_340934_6_a-1.ipynb"),
        ("Ana Rivera_7_assignsubmission_file/a.ipynb",) * 2,
        tuple(f"P_arivera_attempt_2027-01-{day}-10-00-00_a.ipynb" for day in (28, 29)),
    ],
)
def test_a_resubmission_replaces_the_work_and_an_old_zip_does_not_bring_it_back(course, old, new):
    run(course, {old: work(WRONG)})
    give_marks(course, "arivera", visible=2)
    with course.gradebook() as gradebook:
        gradebook.find_grade("why", "squares", NAME, "arivera").manual_score = 3
        gradebook.db.commit()
    assert run(course, {new: work()}, roster=None).updated == ["arivera"]
    assert work(WRONG) in tree(course.root / ".heatlab").values()
    standing = read_marks(course, NAME).students["arivera"]
    assert (standing.status, standing.scores["squares", "why"].manual) == ("not graded", 3)
    assert "older" in problems(run(course, {old: work(WRONG)}, roster=None))
    assert submitted(course, "arivera") == work()


def test_namesakes_are_listed_and_the_instructors_choice_is_remembered(course):
    files = {"zhangwei_501_1_a.ipynb": work()}
    result = run(course, files, TWINS)
    assert not (course.root / "submitted").exists()
    assert "wz1 (Wei Zhang) or wz2 (Wei Zhang)" in problems(result)
    assert "--match 501=STUDENT_ID" in problems(result)
    with pytest.raises(CourseError, match="Did you mean wz"):
        run(course, files, TWINS, matches={"501": ["wz3"]})
    assert run(course, files, TWINS, matches={"501": ["wz2"]}).new == ["wz2"]
    assert run(course, files, None).unchanged == ["wz2"]


@pytest.mark.parametrize(
    ("roster", "paths"),
    [
        (TWINS, [f"Ann Lee_{n}_assignsubmission_file/a.ipynb" for n in (1, 2)]),
        (TWINS, ["1-2 - Ann Smith - Jan 29, 2027 120 AM/a.ipynb"]),
        (TWINS, ["Ann Smith.ipynb"]),
        (TWINS, ["wz1_and_ann.ipynb"]),
        (TWINS, ["anon_Ab3dE_77_a.ipynb"]),
        (TWINS, ["Participant_5_assignsubmission_file/a.ipynb"]),
        (ROSTER, ["riveraana_999_1_a.ipynb"]),
        (ROSTER, ["smithjo_123_1_a.ipynb"]),
        ("id\na_lee\nlee\n", ["Set_1_a_lee_attempt_2027-01-29-10-00-00_a.ipynb"]),
    ],
)
def test_it_does_not_guess(course, roster, paths):
    result = run(course, dict.fromkeys(paths, work()), roster)
    assert result.new == []
    assert problems(result).count("--match") == len(paths)


def test_blackboards_receipt_settles_where_the_username_starts(course):
    head = "Set_1_a_lee_attempt_2027-01-29-10-00-00"
    files = {f"{head}_a.ipynb": work(), f"{head}.txt": "Name: Al Lee (a_lee)\r\nAssignment: Set_1"}
    assert run(course, files, "id\na_lee\nlee\n").new == ["a_lee"]


def test_without_a_roster_students_come_from_the_download_and_a_later_roster_joins_them(course):
    assert run(course, {"riveraana_340934_5_a.ipynb": work()}, None).new == ["340934"]
    result = run(course, {"riveraana_340934_5_a.ipynb": work(), "kimdana_340937_6_a.ipynb": work()})
    assert (result.unchanged, result.new) == (["340934"], ["dkim"])
    assert [person.id for person in result.missing] == ["00123", "b_oneil"]


@pytest.mark.parametrize(
    "paths", [["zoe/squares.ipynb"], ["all/zoe/ps1/a.ipynb"], ["ps1_zoe.ipynb", "README.txt"]]
)
def test_without_a_roster_a_plain_folder_names_the_students(course, paths):
    assert run(course, dict.fromkeys(paths, work()), None).new == ["zoe"]


def test_the_notebook_is_found_by_content_inside_a_students_zip(course):
    stripped = json.loads(work())
    for cell in stripped["cells"]:
        cell["metadata"] = {}
    mine = b"\xef\xbb\xbf" + json.dumps(stripped).encode()
    inner = {
        "hw/squares.ipynb": (course.release(NAME) / "squares.ipynb").read_bytes(),
        "hw/Copy of it.ipynb": mine,
        "hw/.ipynb_checkpoints/squares-checkpoint.ipynb": work(WRONG),
        "hw/data (1).csv": "3,4",
        "hw/timestamp.txt": "2001-01-01 00:00:00 UTC",
    }
    result = run(course, {"kimdana_340937_6_hw.zip": zipped(inner)})
    assert not result.problems
    assert submitted(course, "dkim") == mine
    assert submitted(course, "dkim", "data.csv") == b"3,4"
    assert timestamp(course, "dkim") is None


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.ipynb", b"", "a.ipynb is empty"),
        ("a.ipynb", b'{"cells": [{"cell', "cut off"),
        ("a.ipynb", b'{"cells": [{"source": "print(1)"}]}', "some other notebook"),
        ("a.pdf", b"%PDF-1.7", "it holds a.pdf"),
        ("a.zip", b"PK cut", "a.zip is not a zip file"),
    ],
)
def test_an_upload_without_the_notebook_is_listed_with_the_cause(course, name, content, cause):
    result = run(course, {f"kimdana_340937_6_{name}": content, "r_340934_7_a.ipynb": work()})
    assert cause in problems(result)
    assert submitted(course, "dkim", name) == content
    assert submitted(course, "arivera") == work()


def test_escaping_paths_and_links_are_refused_and_the_rest_is_collected(course, tmp_path):
    link = zipfile.ZipInfo("dkim/link.ipynb")
    link.external_attr = (stat.S_IFLNK | 0o777) << 16
    evil = [
        "../evil",
        str(tmp_path / "evil"),
        "dkim/../../../evil",
        "dkim\\..\\..\\evil",
        "C:/evil",
    ]
    files = dict.fromkeys(evil, "x") | {link: str(course.source(NAME) / "squares.ipynb")}
    files |= {"arivera/a.zip": zipped({"../../evil": "x", "a.ipynb": work()})}
    result = run(course, files)
    assert result.new == ["arivera"]
    assert sum(note.startswith("Refused") for note in result.notes) == 6
    assert "leads out of the folder" in problems(result)
    assert not list(tmp_path.rglob("evil"))


def test_a_link_in_a_folder_is_not_followed(course, tmp_path):
    (tmp_path / "in" / "dkim").mkdir(parents=True)
    (tmp_path / "in" / "dkim" / "a.ipynb").symlink_to(course.source(NAME) / "squares.ipynb")
    (tmp_path / "in" / "b_oneil").symlink_to(course.source(NAME))
    (tmp_path / "in" / "arivera.ipynb").write_bytes(work())
    result = collect(course, NAME, tmp_path / "in", put(course, "roster.csv", ROSTER))
    assert (result.new, len(result.notes)) == (["arivera"], 2)


def test_sizes_are_limited_before_anything_is_unpacked(tmp_path):
    course = make_course(
        tmp_path, "[collect]\nmax_download_mb = 2\nmax_submission_mb = 1\nmax_files = 5"
    )
    with pytest.raises(CourseError, match="unpacks to 3 MB, and the limit is 2 MB"):
        run(course, {"dkim/a.bin": bytes(3_000_000)})
    with pytest.raises(CourseError, match="over 5 files"):
        run(course, {f"dkim/{number}": "" for number in range(6)})
    assert not (course.root / "submitted").exists()
    result = run(course, {"dkim.zip": zipped({"a.ipynb": work(), "big.bin": bytes(9_000_000)})})
    assert "Refused big.bin" in problems(result)
    assert [path.name for path in course.submitted(NAME, "dkim").iterdir()] == ["squares.ipynb"]


def test_a_record_from_a_newer_release_is_refused(course):
    run(course, {"dkim.ipynb": work()})
    path = course.root / ".heatlab" / "collect" / NAME / "record.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | {"format": 2}))
    with pytest.raises(CourseError, match="has format 2"):
        run(course, {"dkim.ipynb": work()})


def test_the_command_lists_who_needs_a_look_and_exits_with_0(course):
    files = {"kimdana_340937_6_a.ipynb": work(), "nobody_1_7_a.ipynb": work()}
    download, roster = put(course, "d.zip", files), put(course, "r.csv", ROSTER)
    said = command(course.root, "collect", NAME, download, "--roster", roster)
    assert "Canvas download: 1 new" in said
    assert "nobody (1): Unmatched" in said
    assert "arivera (Ana Rivera)" in said.partition("Missing")[2]


def test_another_assignments_download_is_refused(course):
    other = json.dumps({"cells": [{"source": "cube = x ** 3"}]})
    course.source("ps2").mkdir()
    (course.source("ps2") / "cubes.ipynb").write_text(other)
    with course.gradebook() as gradebook:
        gradebook.add_assignment("ps2")
    files = {"arivera.ipynb": other, "dkim.ipynb": other}
    with pytest.raises(CourseError, match="notebooks of ps2, and none of ps1"):
        run(course, files)
    assert not (course.root / "submitted").exists()
    assert "the notebook of ps2" in problems(run(course, files | {"b_oneil.ipynb": work()}))


def test_one_emailed_notebook(course):
    run(course, {"P_dkim_attempt_2027-01-29-10-00-00_a.ipynb": work(WRONG)})
    emailed, collecting = put(course, "my work.ipynb", work()), (course.root, "collect", NAME)
    assert "--student" in command(*collecting, emailed, status=1)
    command(*collecting, emailed, "--student", "dkim", "--time", "dkim=2027-01-30 10:00Z")
    run(course, {"P_dkim_attempt_2027-01-29-10-00-00_a.ipynb": work(WRONG)})
    assert (submitted(course, "dkim"), timestamp(course, "dkim").day) == (work(), 30)
    # The next one may have the same name, and be from someone else.
    command(*collecting, emailed, "--match", "my work=arivera")
    command(*collecting, emailed, status=1)
    command(*collecting, put(course, "ps1 b_oneil.ipynb", work()))
    assert submitted(course, "arivera") == submitted(course, "b_oneil") == work()
    whole = put(course, "all.zip", {"dkim.ipynb": work(), "arivera.ipynb": work()})
    assert "one piece of work" in command(*collecting, whole, "--student", "dkim", status=1)


def test_the_column_of_ids_is_named_once(course):
    files, roster = {"k77.ipynb": work()}, "Kennung,Name\nk77,Ann Lee\n"
    with pytest.raises(CourseError, match="has no Nummer"):
        run(course, files, ROSTER, id_column="Nummer")
    result = run(course, files, roster, id_column="Kennung")
    assert result.readings == ["roster.csv: Read 'Kennung' as the id, 'Name' as the full name."]
    assert run(course, files, roster).unchanged == ["k77"]


def test_brightspaces_own_page_is_not_passed_over_in_silence(course):
    files = {"7-9 - Dana Kim - Jan 29, 2027 120 AM/a.ipynb": work(), "index.html": "<p>Sorry</p>"}
    assert "index.html was not read" in run(course, files).notes[0]


def test_a_comment_typed_in_blackboard_is_shown(course):
    receipt = "Name: X (x)\r\n\r\nSubmission Field:\r\n{}\r\n\r\nComments:\r\n{}\r\n\r\nFiles:\r\n"
    said = {
        "dkim": ("Done", "with Ana."),
        "arivera": (
            "There is no student submission text data for this assignment.",
            "There are no student comments for this assignment.",
        ),
    }
    heads = {student: f"P_{student}_attempt_2027-01-29-10-00-00" for student in said}
    files = {f"{heads[student]}.txt": receipt.format(*text) for student, text in said.items()}
    result = run(course, files | {f"{head}_a.ipynb": work() for head in heads.values()})
    assert result.problems == [("dkim", "The student added a comment: 'Done with Ana.'")]
