"""The same cells under ipykernel with stock nbgrader, and under heatlab: outputs and marks agree.

Of a cell with the comment ``# varies``, only the errors and the mark are compared. Its text holds
a time or a path, or a difference that docs/kernel.md states.
"""

import re
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.autograder.grading import courses
from tests.autograder.grading.everyday_cells import FILES, TOPICS
from tests.support import heatlab, nbgrader

pytestmark = pytest.mark.slow

CONFIG = 'c.IgnorePattern.enabled = True\nc.IgnorePattern.pattern = "^Harmless"'
CELLS = {
    topic: re.findall(r"^--- (\w+)\n(.*?)\n(?=--- |\Z)", text, re.MULTILINE | re.DOTALL)
    for topic, text in TOPICS.items()
}
MEDIA = ("text/latex", "text/markdown", "image/png", "image/jpeg")


def source_cells(topic):
    makers = {
        "answer": courses.answer,
        "given": courses.given,
        "test": lambda name, code: courses.check(name, code, 2),
    }
    return [makers[kind](f"{topic}-{n}", code) for n, (kind, code) in enumerate(CELLS[topic])]


@pytest.fixture(scope="module")
def both(tmp_path_factory):
    root = tmp_path_factory.mktemp("like-a-kernel")
    ours = courses.make_course(root / "ours", [], CONFIG, '[limits]\nreadable = ["shared"]')
    (ours.root / "shared").mkdir()
    (ours.root / "shared/table.txt").write_text("rows")
    (ours.root / "shared/shared_module.py").write_text("value = 4")
    courses.release(ours, "ps1", {topic: source_cells(topic) for topic in CELLS}, FILES)
    for topic, cells in CELLS.items():
        typed = {f"{topic}-{n}": code for n, (kind, code) in enumerate(cells) if kind == "answer"}
        courses.hand_in(ours, "ada", courses.filled(ours, typed, topic), f"{topic}.ipynb")
    stock = courses.twin(ours, root / "stock")
    with pytest.MonkeyPatch.context() as patch, ThreadPoolExecutor() as threads:
        patch.delenv("MPLBACKEND")
        patch.delenv("PYTEST_CURRENT_TEST")  # with it, ipykernel does not capture descriptors
        patch.setenv("IPYTHONDIR", str(root / "ipython"))
        theirs = threads.submit(nbgrader, "autograde", "ps1", cwd=stock.root)
        done = heatlab("grade", "ps1", cwd=ours.root)
        theirs.result()
    return ours, stock, done


def plain(text):
    text = re.sub(r"\x1b\[[0-9;]*[A-Za-z]", "", "".join(text)).replace("\r\n", "\n")
    return re.sub(r"0x[0-9a-f]+", "0x", text)


def shown(cell):
    """What a reader sees. Where stderr falls among the rest depends on a kernel's threads."""
    seen, stderr, errors = [], "", []
    for output in cell["outputs"]:
        if output["output_type"] == "error":
            errors.append(output["ename"])
        elif output.get("name") == "stderr":
            stderr += plain(output["text"])
        elif output.get("name") == "stdout":
            earlier = seen.pop() if seen and isinstance(seen[-1], str) else ""
            seen.append(earlier + plain(output["text"]))
        elif data := output["data"]:
            if set(data) == {"application/javascript"}:
                continue  # no script gets into heatlab's copy
            kinds = [kind for kind in MEDIA if kind in data]
            seen.append((output["output_type"], plain(data.get("text/plain", "")), kinds))
    errors = sorted(set(errors))  # a kernel draws each figure twice
    return errors if "# varies" in "".join(cell["source"]) else (errors, seen, stderr)


@pytest.mark.parametrize("topic", CELLS)
def test_every_cell_shows_the_same(both, topic):
    ours, stock = (courses.graded_copy(course, "ada", topic)["cells"] for course in both[:2])
    assert len(ours) == len(CELLS[topic])
    differences = [
        f"{''.join(mine['source'])}\n  heatlab: {shown(mine)}\n  stock:   {shown(theirs)}"
        for mine, theirs in zip(ours, stock, strict=True)
        if shown(mine) != shown(theirs) or mine["execution_count"] != theirs["execution_count"]
    ]
    assert not differences, "\n\n".join(differences)


def test_every_mark_is_the_same(both):
    ours, stock = (courses.scores(course, "ada") for course in both[:2])
    assert ours == stock
    assert set(stock.values()) == {0, 0.5, 1, 1.5, 2}


def test_an_honest_student_is_accused_of_nothing(both):
    assert "replaced" not in both[2].stdout
