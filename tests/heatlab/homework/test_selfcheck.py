import pytest

import heatlab as hl
from heatlab import homework


@pytest.fixture
def check(capsys):
    def run(answer, kind, student_id="ab123", drawn_for=None, **form):
        homework.numbers(drawn_for or student_id, "hw", "wall", T_inf=([20], "degC", "water"))
        names = {"homework": homework, "student_id": student_id, "a": answer, "form": form}
        exec(f"homework.check('a', 'wall', {kind!r}, **form)", names)
        printed = capsys.readouterr()
        assert not printed.err
        return printed.out

    return run


def test_it_says_how_an_answer_is_read_and_no_more(check):
    kelvin = hl.units.Quantity(400, "K")
    assert check(kelvin, "number", unit="degC") == check(126.85, "number", unit="degC")
    assert check(500, "number", unit="degC").startswith("✓ a is read as 500 °C")


@pytest.mark.parametrize(
    ("answer", "kind", "form", "said"),
    [
        (..., "number", {}, "is not set"),
        ("three", "number", {}, "is text"),
        (hl.units.Quantity(3, "W"), "number", {"unit": "m"}, "does not convert to m"),
        ([1, 2], "array", {"shape": [3]}, "has shape (2,)"),
        (10, "number", {"unit": "degC", "within": ["T_inf", None]}, "below 20 °C"),
        (1.2, "number", {"within": [0, 1]}, "above 1"),
        (lambda x: -x, "function", {"unit": "K", "inputs": {"x": [0, 1]}}, "absolute zero"),
    ],
)
def test_faults_of_form_and_sense(check, answer, kind, form, said):
    printed = check(answer, kind, **form)
    assert printed.startswith("✗")
    assert said in printed


def test_it_warns_of_a_forbidden_solver_first(check):
    ends = {"left": hl.Temperature(300), "right": hl.Temperature(400)}
    solution = hl.Wall(hl.Layer(1, 1), **ends).solve()
    printed = check(solution.T, "function", inputs={"x": [0, 1]}, may_use_heatlab=False)
    assert "earns nothing" in printed


def test_the_id(check):
    assert "student_id is empty" in check(1, "number", student_id=" ")
    assert "student_id has changed" in check(1, "number", drawn_for="other")
