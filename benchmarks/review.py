"""How soon `heatlab review` shows the next answer in Chromium, in a small class and a large one.

Run `python -m benchmarks.review`. It needs Playwright and the program `chromium`.
"""

import argparse
import contextlib
import random
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import nbformat
from playwright.sync_api import Page, sync_playwright

from autograder.authoring.release import release_assignment
from autograder.authoring.start import init_course
from autograder.course.folder import Course
from autograder.grading.pipeline import Options, grade_assignment
from autograder.record.gradebook import Entry, Ledger
from autograder.record.result_files import load_record, save_record
from benchmarks.grading_class import NAME, copy, make_class, wrong
from benchmarks.harness import machine, table

GRADED = 12
"""So many submissions are really graded. The others are copies, with other written answers."""
_SENTENCES = (
    r"The power per metre is $\dot q \pi r_o^2 = 4 \pi \Theta(T_\mathrm{max})$, for any radius.",
    "There are four times as many rods, so the reactor gives four times the power.",
    "The flux at the surface doubles, and the coolant may not hold the surface temperature.",
    "The law for $k$ is the same before and after, and so drops out of the ratio.",
    "Thinner rods have more surface, so they run cooler.",
    "The power stays as it was, because the mass of fuel does.",
)
# From the key's press until the frame that shows its result has been drawn.
_TIMED_KEY = """key => new Promise(done => {
    const start = performance.now(), main = document.querySelector("main");
    document.body.dispatchEvent(new KeyboardEvent("keydown", {key, bubbles: true}));
    new MutationObserver((_, watcher) => {
        if (main.ariaBusy !== "false") return;
        watcher.disconnect();
        requestAnimationFrame(() => setTimeout(() => done(performance.now() - start)));
    }).observe(main, {attributeFilter: ["aria-busy"]});
})"""


def enlarged(graded: Course, root: Path, size: int) -> Course:
    """A copy of ``graded`` with ``size`` made-up students, whose written answers all differ."""
    course, draw, entries = copy(graded, root), random.Random(0), []
    for number in range(size):
        student, model = f"made-up-{number:04}", f"made-up-{number % GRADED:04}"
        notebook = nbformat.read(graded.autograded(NAME, model) / f"{NAME}.ipynb", 4)
        words = " ".join([*draw.sample(_SENTENCES, 3), f"I get {number + 100} kW/m."])
        notebook.cells[-1].source = words
        path = course.autograded(NAME, student) / f"{NAME}.ipynb"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.unlink(missing_ok=True)
        nbformat.write(notebook, path)
        if student != model:
            shutil.copytree(graded.submitted(NAME, model), course.submitted(NAME, student))
        record = load_record(graded, NAME, model)
        assert record
        record.result = replace(record.result, student=student)
        save_record(course, NAME, record)
        entries.append(Entry(record, None, True))
    with course.gradebook() as gradebook:
        Ledger(gradebook, gradebook.find_assignment(NAME)).enter(entries)
    return course


@contextlib.contextmanager
def serving(course: Course) -> Iterator[tuple[str, float]]:
    """The page's address, and the seconds that the command took to give it."""
    command = [sys.executable, "-m", "autograder", "review", NAME, "--port", "0"]
    start = time.perf_counter()
    with subprocess.Popen(command, cwd=course.root, stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout
            address = next(filter(None, (re.search(r"http\S+", line) for line in server.stdout)))
            yield address[0], time.perf_counter() - start
        finally:
            server.terminate()


def measure(pages: list[Page], answers: int) -> list[dict[str, list[float]]]:
    """For each page, the milliseconds of each key. The pages take turns."""
    times: list[dict[str, list[float]]] = [{"1": [], "Enter": []} for _ in pages]
    for _ in range(answers):
        for page, mine in zip(pages, times, strict=True):
            for key, taken in mine.items():
                taken.append(page.evaluate(_TIMED_KEY, key))
    for page in pages:
        assert page.inner_text("#progress").startswith(f"{answers} of"), page.inner_text("#error")
    return times


def main() -> None:
    """Print the table."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", type=int, nargs="+", default=[120, 1200])
    parser.add_argument("--answers", type=int, default=100, help="how many to mark in each class")
    options = parser.parse_args()
    with contextlib.ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        empty = init_course(folder / "empty")
        release_assignment(empty, NAME)
        graded = make_class(empty, folder / "graded", GRADED, wrong)
        grade_assignment(graded, NAME, Options())
        courses = [enlarged(graded, folder / str(size), size) for size in options.sizes]
        servers = [stack.enter_context(serving(course)) for course in courses]
        playwright = stack.enter_context(sync_playwright())
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        pages = [browser.new_page() for _ in servers]
        for page, (address, _) in zip(pages, servers, strict=True):
            page.goto(address)
            page.wait_for_selector("main[aria-busy=false]")
        times = measure(pages, options.answers)
    first = statistics.median(times[0]["Enter"])
    rows = [
        [
            str(size),
            f"{statistics.median(mine['Enter']):.0f}",
            f"{statistics.median(mine['Enter']) / first:.2f}",
            f"{statistics.quantiles(mine['Enter'], n=20)[-1]:.0f}",
            f"{statistics.median(mine['1']):.0f}",
            f"{start:.1f}",
        ]
        for size, mine, (_, start) in zip(options.sizes, times, servers, strict=True)
    ]
    header = ["Students", "Next answer, ms", "Ratio", "95th percentile, ms", "Saving an item, ms"]
    print(machine("tornado", "playwright"), table([*header, "Start-up, s"], rows), sep="\n\n")


if __name__ == "__main__":
    main()
