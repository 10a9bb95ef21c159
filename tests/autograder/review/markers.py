"""Graded classes of made-up students, and markers who work on them."""

import atexit
import base64
import contextlib
import functools
import html
import io
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import msgspec
import nbformat
from nbformat.v4 import new_markdown_cell
from PIL import Image

from autograder.course.folder import Course
from autograder.grading.pipeline import Options, grade_assignment
from autograder.review.session import Request
from tests.autograder.week import NAME, RIGHT, WRONG, make_course, work

WHY, TIDY = 2, 3
"""The places of the plain course's written answer and task."""
RUBRIC = [("Says that like signs make a plus.", "2"), ("Says that $0^2$ is zero.", "1")]
LIVE = (
    "<img src=x onerror=window.ran=1><script>window.ran=1</script> [a](javascript:window.ran=1) "
    r"$\href{javascript:window.ran=1}{x}$ ![b](https://example.org/b.png)"
)
_IDLE = """() => new Promise((done, fail) => {
    const main = document.querySelector("main"), watcher = new MutationObserver(look);
    function look() {
        if (main.ariaBusy !== "false") return;
        watcher.disconnect();
        done(document.getElementById("answer").innerText);
    }
    watcher.observe(main, {attributes: true});
    setTimeout(fail, 60000);
    look();
})"""


def with_picture(text, colour):
    stream = io.BytesIO()
    Image.new("RGB", (40, 30), colour).save(stream, "png")
    notebook = nbformat.reads(work(why=f"{text} ![](attachment:a.png)").decode(), 4)
    pasted = base64.b64encode(stream.getvalue()).decode()
    notebook.cells[5].attachments = {"a.png": {"image/png": pasted}}
    return nbformat.writes(notebook).encode()


def written_below(text):
    notebook = nbformat.reads(work(why=None).decode(), 4)
    notebook.cells.insert(6, new_markdown_cell(text))
    return nbformat.writes(notebook).encode()


def hand_in(course, notebooks):
    for student, content in notebooks.items():
        course.submitted(NAME, student).mkdir(parents=True, exist_ok=True)
        (course.submitted(NAME, student) / "squares.ipynb").write_bytes(content)


def scratch():
    folder = Path(tempfile.mkdtemp())
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder


def copied(course, folder):
    return Course(Path(shutil.copytree(course.root, folder / "course")))


@functools.cache
def small_class():
    course = make_course(scratch())
    notebooks = {
        "ana": work(why="Two like signs make a plus."),
        "bo": work(WRONG, why="Two like  signs\nmake a plus. "),
        "cy": work(why="It is an area, says Cyrus Madeup."),
        "dee": work(why=None),
        "eli": work(why=" "),
        "fay": work(why="\n"),
        "gus": with_picture("See $x^2 \\ge 0$:", "red"),
        "hal": with_picture("See $x^2 \\ge 0$:", "blue"),
        "ivy": work(f"{RIGHT}\nprint({LIVE!r})", why=f"Look. {LIVE}"),
        "jo": written_below("Minus times minus."),
    }
    hand_in(course, notebooks)
    grade_assignment(course, NAME, Options(jobs=1))
    with course.gradebook() as gradebook:
        gradebook.update_or_create_student("cy", first_name="Cyrus", last_name="Madeup")
    return course


def stored(course, student, cell="why", name=NAME, notebook="squares"):
    """The manual score, whether it is up for review, as nbgrader itself reads them."""
    with course.gradebook() as gradebook:
        grade = gradebook.find_grade(cell, notebook, name, student)
        return grade.manual_score, grade.needs_manual_grade


def words(page):
    text = re.sub(r"(?s)<(style|annotation).*?</\1>|<[^>]*>", " ", page)
    return " ".join(html.unescape(text).split())


class Marker:
    """Sends what the page's script would, and keeps what it would show."""

    def __init__(self, session, question=WHY, name="first"):
        self.session, self.name, self.options = session, name, {}
        self.shown = {"question": question, "answer": "", "members": {}}
        self.do("open")

    def attempt(self, action, value="", **more):
        """The refusal, if there is one."""
        request = {key: self.shown[key] for key in ("question", "answer", "members")}
        request |= {"action": action, "value": value, "marker": self.name, "options": self.options}
        self.shown = self.session.handle(msgspec.convert(request | more, Request))
        return self.shown["error"]

    def do(self, action, value="", **more):
        assert self.attempt(action, value, **more) == ""
        return self

    @property
    def pile(self):
        return self.session.assignment.piles[self.shown["question"]]

    @property
    def students(self):
        return {self.pile.answers[handle].student for handle in self.shown["members"]}

    @property
    def page(self):
        return words(" ".join(self.shown["regions"].values()))

    def visit(self, student):
        handle = next(h for h, answer in self.pile.answers.items() if answer.student == student)
        return self.do("show", answer=handle)

    def tick(self, *serials):
        for serial in serials:
            self.do("toggle", self.shown["rubric"].items[serial - 1].id)
        return self

    def edit(self, lines=RUBRIC, **more):
        """Write ``lines`` over the items in turn. None removes one."""
        ids = [item.id for item in self.shown["rubric"].items] + [""] * len(lines)
        items = [
            {"id": name, "text": line[0], "points": line[1]}
            for name, line in zip(ids, lines, strict=False)
            if line
        ]
        return self.attempt("rubric", self.shown["rubric_version"], items=items, **more)


@contextlib.contextmanager
def serving(course, name=NAME):
    """The command's process, and the address that it prints."""
    command = [sys.executable, "-m", "autograder", "review", name, "--port", "0"]
    with subprocess.Popen(command, cwd=course.root, stdout=subprocess.PIPE, text=True) as server:
        try:
            found = next(filter(None, (re.search(r"http\S+", line) for line in server.stdout)))
            yield server, found[0]
        finally:
            server.kill()


def press(tab, *keys):
    """The text of the answer that is shown once the keys have been acted on."""
    for key in keys:
        tab.keyboard.press(key)
    return tab.evaluate(_IDLE)
