import itertools
import warnings

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from autograder.export.total import lowest
from tests.autograder.week import (
    DUE,
    NAME,
    command,
    give_marks,
    make_course,
    put,
    rows,
    scores,
    work,
)

MARKS = {
    "ps2": {"ana": 10, "bo": 20, "cy": 5},
    "ps3": {"ana": 20, "cy": 10},
    "project": {"ana": 4, "bo": 15, "cy": 20},
}


@pytest.fixture
def course(tmp_path):
    return make_course(tmp_path, DUE)


def test_the_total_with_weights_a_drop_an_excusal_and_missing_work(course):
    with course.gradebook() as gradebook, warnings.catch_warnings(action="ignore"):
        for name, marks in MARKS.items():
            course.source(name).mkdir()
            gradebook.add_assignment(name)
            gradebook.add_notebook("n", name)
            gradebook.add_grade_cell("a", "n", name, max_score=20, cell_type="code")
            for student, mark in marks.items():
                gradebook.update_or_create_student(student)
                (grade,) = gradebook.add_submission(name, student).notebooks[0].grades
                grade.auto_score, grade.needs_manual_grade = mark, False
        gradebook.db.commit()
    more = '[assignments.project]\nweight = 2\n[total]\ndrop_lowest = 1\nnever_drop = ["project"]\n'
    (course.root / "heatlab.toml").write_text(DUE + more)
    command(course.root, "extend", "project", "cy", "--excuse")
    assert "ps1 is left out" in command(course.root, "total")
    assert [row[:1] + row[4:] for row in rows(course.root / "exports" / "total.csv")] == [
        ["student_id", "project", "ps2", "ps3", "dropped", "total", "status"],
        ["ana", "20", "50", "100", "ps2", "46.67", "final"],  # (2 × 20 + 100) / 3
        ["bo", "75", "100", "not submitted", "ps3", "83.33", "final"],
        ["cy", "excused", "25", "50", "ps2", "50", "final"],
    ]
    course.submitted("ps3", "bo").mkdir(parents=True)
    command(course.root, "total")
    assert rows(course.root / "exports" / "total.csv")[2][6::3] == ["not graded", "provisional"]
    (course.root / "heatlab.toml").write_text(DUE + more.replace('"project"', '"projekt"'))
    assert "Did you mean project?" in command(course.root, "total", status=1)


@pytest.mark.parametrize(
    ("year", "row"),
    [(2020, ["not submitted", "", "0", "final"]), (2999, ["not due", "", "", "provisional"])],
)
def test_missing_work_is_a_zero_only_once_it_is_due(course, year, row):
    (course.root / "heatlab.toml").write_text(DUE.replace("2027", str(year)))
    give_marks(course, "ana", hidden=4)
    with course.gradebook() as gradebook:
        gradebook.add_student("bo")
    command(course.root, "total")
    assert rows(course.root / "exports" / "total.csv")[2][4:] == row


@settings(derandomize=True, deadline=None, max_examples=60)
@given(st.lists(st.tuples(st.floats(0, 1.2), st.integers(1, 9)), min_size=1, max_size=6), st.data())
def test_no_other_choice_of_drops_gives_more(pairs, data):
    shares, weights = ({str(n): pair[k] for n, pair in enumerate(pairs)} for k in (0, 1))
    count = data.draw(st.integers(0, len(pairs) - 1))

    def without(dropped):
        kept = shares.keys() - set(dropped)
        return sum(shares[n] * weights[n] for n in kept) / sum(weights[n] for n in kept)

    chosen = lowest(shares, weights, count, ())
    assert len(chosen) == count
    assert without(chosen) == pytest.approx(
        max(map(without, itertools.combinations(shares, count)))
    )


def test_a_part_is_voided_or_given_to_everyone_and_that_can_be_undone(course):
    late = put(course, "d.zip", {"P_ana_attempt_2027-01-30-12-00-00_a.ipynb": work()})
    command(course.root, "collect", NAME, late)
    give_marks(course, "ana", visible=2, hidden=1, why=None)

    def with_settings(line):
        (course.root / "heatlab.toml").write_text(DUE + line)
        score = scores(course)["ana"]
        return score, *rows(course.root / "exports" / "ps1.csv")[1][-2:]

    assert with_settings('void = ["hidden", "why"]') == (1.8, "3.0", "graded")
    command(course.root, "feedback", NAME)
    command(course.root, "report", NAME)
    page = (course.feedback(NAME, "ana") / "squares.html").read_text()
    assert (page.count("It counts for nobody"), "<strong>1.8</strong> of 3<" in page) == (2, True)
    assert with_settings('full_marks = ["hidden"]') == (5.4, "10.0", "needs manual marks")
    assert with_settings("") == (2.7, "10.0", "needs manual marks")
    (course.root / "heatlab.toml").write_text(DUE + 'void = ["hiden"]')
    assert "The parts are visible, hidden" in command(course.root, "export", status=1)
