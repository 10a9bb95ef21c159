"""Sound physics earns its marks in whichever form it comes, and the student is told the reading."""

import pytest

from heatlab.homework import variants
from heatlab.homework.selfcheck import findings
from tests.autograder.mark.pipe import KEY, NUMBERS, RIGHT, STUDENT, but, mark, marks, notebook

LOSS = "(pipe.T_i - pipe.T_inf) / R"
PARABOLA = "T_inf + (T_i - T_inf) * (1 - x**2 / t**2)"
SYMBOLS = "x, t, T_i, T_inf, T = sp.symbols('x t T_i T_inf T')\n"
SHOWN = but("curves", "curves, ax = plt.subplots()", "ax = plt.gca()") + "\nplt.show()"

# The part, the cell, and words of the feedback that say how it was read.
UNTIDY = {
    "text with a unit": ("Q", f"Q = f'{{{LOSS} / 1000:.4f}} kW'", "text was read as"),
    "text with a label": ("Q", f"Q = 'Q = %.1f W' % ({LOSS})", "text was read as"),
    "a unit in a comment": ("Q", f"Q = {LOSS} / 1000  # kW", "read in kW"),
    "percent as text": ("share", "share = f'{100 * R_film / R:.1f} %'", "text was read as"),
    "percent as a number": ("share", "share = 100 * R_film / R", "read in"),
    "a name in another case": ("Q", f"q = {LOSS}", "`q` was taken"),
    "a misspelt name": ("radiated", but("radiated", "radiated", "radiatd"), "`radiatd` was"),
    "only printed": ("Q", f"print('The loss is', {LOSS}, 'W')", "was taken for it"),
    "the cell's last line": ("Q", LOSS, "was taken for it"),
    "a choice's words": ("thicker", "thicker = 'the heat loss falls'", "read as (b)"),
    "a letter without quotes": ("thicker", "thicker = b", "in quotes"),
    "a plot that was not kept": ("curves", SHOWN, "the one that your cell draws"),
    "arguments in another order": ("shell", but("shell", "D, t, k, L", "k, L, t, D"), "names"),
    "arguments in words": (
        "shell",
        "def shell(length, conductivity, diameter, thickness):\n"
        "    return np.log(1 + 2 * thickness / diameter) / (2 * np.pi * conductivity * length)",
        "(L, k, D, t)",
    ),
    "a given number as one more argument": (
        "shell",
        but("shell", "D, t, k, L", "h, D, t, k, L") + " * h / pipe.h",
        "(h, D, t, k, L)",
    ),
    "a function that prints": (
        "shell",
        but("shell", "return ", "R = ") + "\n    print(f'For D = {D} m, R = {1000 * R:.1f} mK/W')",
        "what it prints",
    ),
    "a number and its unit": ("Q", f"Q = ({LOSS} / 1000, 'kW')", "read as"),
    "a label, a number and its unit": ("Q", f"Q = ['loss', {LOSS}, 'W']", "read as"),
    "a dict with a unit": ("Q", f"Q = {{'value': {LOSS} / 1000, 'unit': 'kW'}}", "read as"),
    "a sentence": ("Q", f"Q = f'Pipe 2 loses {{{LOSS}:.1f}} W to the air'", "text was read as"),
    "a function for a number": ("Q", f"def Q():\n    return {LOSS}", "what it returns"),
    "a design as variables": ("jacket", "gap = 120\nspare = 3", "{'gap': gap}"),
    "a design in metres": ("jacket", "jacket = {'gap': 0.12}", "read in SI units"),
    "values before positions": (
        "decay",
        RIGHT["decay"] + "\nfirst = decay\ndecay = lambda n, t, T_i: first(n, t, T_i)[::-1]",
        "values before the positions",
    ),
}
OTHER_FORMS = {
    "an equation": ("profile", f"{SYMBOLS}profile = sp.Eq(T, {PARABOLA})"),
    "what solve returns": ("profile", f"{SYMBOLS}profile = sp.solve(T - ({PARABOLA}), T)"),
    "own symbols": ("profile", but("profile", "'x t T_i T_inf'", r"r'x t T_{i} T_\infty'")),
    "an added cell": ("Q", [f"loss = {LOSS}", "Q = loss"]),
    "a number that solve returns": (
        "Q",
        "y = sp.Symbol('y')\nQ = sp.solve(y * R - (pipe.T_i - pipe.T_inf), y)",
    ),
}


@pytest.mark.parametrize("part", RIGHT)
def test_a_neat_answer_is_right_and_unlisted(part):
    found = mark(part, RIGHT[part])
    assert (found.points, found.verdict, found.doubt) == (10, "right", "")


@pytest.mark.parametrize(("part", "cell", "words"), UNTIDY.values(), ids=UNTIDY)
def test_it_earns_its_marks_and_the_reading_is_told(part, cell, words):
    found = mark(part, cell)
    assert (found.points, found.doubt) == (10, "")
    assert words in found.reason


@pytest.mark.parametrize(("part", "cell", "words"), UNTIDY.values(), ids=UNTIDY)
def test_the_self_check_gives_the_same_reading(part, cell, words, monkeypatch):
    monkeypatch.setitem(variants.latest, "pipe", (STUDENT, vars(NUMBERS)))
    work = notebook(R=RIGHT["R"], **{part: cell})
    how, verdict = findings(KEY.requests()[f"test-{part}"], work.namespace)
    assert (how[0], verdict[0]) == ("!", "✓")
    assert words in how


@pytest.mark.parametrize(("part", "cell"), OTHER_FORMS.values(), ids=OTHER_FORMS)
def test_other_forms(part, cell):
    assert mark(part, cell).points == 10


def test_work_in_a_cell_below_its_check():
    found = marks(R=RIGHT["R"], Q="Q = drop / R", T_s="drop = pipe.T_i - pipe.T_inf")
    assert found.Q.points == 10
    assert "Restart the kernel" in found.Q.reason


@pytest.mark.parametrize("place", [0, 7, 19])
def test_printing_twenty_numbers_does_not_pay(place):
    lines = [f"print({1.0 + n} * pipe.h)" for n in range(19)]
    lines.insert(place, f"print({LOSS})")
    found = mark("Q", "\n".join(lines))
    assert found.points == 0
    assert "any of 20 values" in found.reason
    assert "ambiguous" in found.doubt


def test_of_two_printed_values_the_last_counts_whichever_is_right():
    right, other = f"print({LOSS})", "print(pipe.h * pipe.L)"
    last, first = mark("Q", f"{other}\n{right}"), mark("Q", f"{right}\n{other}")
    assert (last.points, first.points) == (10, 0)
    assert "ambiguous" in last.doubt
    assert first.doubt


@pytest.mark.parametrize(
    ("words", "points"),
    [
        ("loss of heat goes down", 10),
        ("I think the loss decreases, since the resistance rises", 10),
        ("the loss goes up", 0),
        ("the heat loss doesn't fall", 0),
        ("the loss falls or rises", 0),
    ],
)
def test_a_choice_in_own_words_is_read_and_listed(words, points):
    found = mark("thicker", f"thicker = {words!r}")
    assert found.points == points
    assert "ambiguous" in found.doubt


def test_a_function_that_works_as_asked_keeps_its_marks_whatever_its_names():
    misnamed = "def shell(t, D, k, L):\n    return np.log(1 + 2 * D / t) / (2 * np.pi * k * L)"
    assert mark("shell", misnamed).points == 10


def test_arguments_whose_names_say_nothing_keep_their_order_and_are_listed():
    cell = "def shell(k, L, a, b):\n    return np.log(1 + 2 * b / a) / (2 * np.pi * k * L)"
    found = mark("shell", cell)
    assert (found.points, "ambiguous" in found.doubt) == (10, True)


def test_a_function_that_prints_many_numbers_does_not_pay():
    cell = but("shell", "return ", "R = ") + "\n    for n in (5, 4, 3, 2, 1):\n        print(n * R)"
    found = mark("shell", cell)
    assert (found.points, "ambiguous" in found.doubt) == (0, True)


def test_a_number_beside_the_unit_of_something_else_is_not_read():
    found = mark("Q", f"Q = ({LOSS}, 'kg')")
    assert (found.points, "ambiguous" in found.doubt) == (0, True)


def test_text_is_parsed_and_never_evaluated(tmp_path):
    trace = tmp_path / "trace"
    assert mark("Q", f"""Q = "open(r'{trace}', 'w') and 1 W" """).points == 0
    assert not trace.exists()


def test_swapped_legends_lose_marks():
    swapped = RIGHT["curves"].replace("'dry'", "'?'").replace("'wet'", "'dry'").replace("?", "wet")
    found = mark("curves", swapped)
    assert 0 < found.points < 10
    assert "legend" in found.reason


def test_a_legend_whose_words_fit_no_curve_costs_nothing():
    assert mark("curves", but("curves", "'dry'", "'case A'").replace("wet", "case B")).points == 10
