import numpy as np
import pytest

from autograder.display.student_work import Part, StudentWork
from autograder.record.class_marks import Score
from autograder.report.analysis import questions
from autograder.report.charts import markers


def analyse(table):
    scripts = {
        f"s{number}": StudentWork(
            {
                ("nb", f"q{i}"): Part(("nb", f"q{i}"), "", 2, Score(x, None, None, x is None))
                for i, x in enumerate(row)
            }
        )
        for number, row in enumerate(table)
    }
    return list(questions(scripts).values())


def test_difficulty_is_the_mean_share_and_discrimination_leaves_the_question_out():
    table = np.array([[2, 2, 0], [2, 1, 0], [1, 2, 1], [0, 0, 2], [0, 1, 2], [2, 2, 1]])
    for column, question in zip(table.T, analyse(table.tolist()), strict=True):
        assert question.difficulty == pytest.approx(column.mean() / 2)
        rest = table.sum(axis=1) - column
        assert question.discrimination == pytest.approx(np.corrcoef(column, rest)[0, 1])


def test_no_figure_is_given_where_it_would_mean_nothing():
    same, _, written = analyse([[2, n % 3, None if n else 0] for n in range(6)])
    assert (same.difficulty, same.discrimination) == (1, None)
    assert (written.difficulty, len(written.waiting)) == (None, 5)


def test_questions_that_would_hide_each_other_share_a_marker():
    spots = markers([(0.81, 0.63, 1), (0.88, 0.77, 2), (0.88, 0.80, 3), (0.3, 0.8, 4)])
    assert [[serial for _, _, serial in spot] for spot in spots] == [[1], [2, 3], [4]]
