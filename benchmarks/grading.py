"""`heatlab grade` beside stock nbgrader and otter-grader, on the same made-up class.

    python -m benchmarks.grading --otter OTTER_VENV/bin/python

Every grader starts cold, on its own copy of the course, and is timed by the wall clock from its
start to its exit. Before that each marks one submission untimed, so that none pays for compiling
bytecode or listing fonts. The run fails if any peer's marks differ from heatlab's.
"""

import argparse
import random
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import nbformat
import psutil

from autograder.authoring.made_up import student_notebook
from autograder.authoring.release import release_assignment
from autograder.authoring.start import init_course
from autograder.course.folder import Course
from benchmarks import grading_peers as peers
from benchmarks.harness import machine, table

NAME = "hw05-fuel-rod"
MISTAKES = {
    "q_plate": "half the thickness",
    "flux_after": "flux set by the film",
    "Q_pin": "infinite fin",
    "q_rod": "diameter for radius",
    "T_rod": "parabola in T",
}
PEERS = ("stock", "stock2", "otter")


@dataclass
class Run:
    """What one grader took."""

    wall: float
    cpu: float
    megabytes: float


def make_class(empty: Course, root: Path, size: int) -> Course:
    """Each student makes each mistake one time in five, and leaves out the derivation as often."""
    course = copy(empty, root)
    draw = random.Random(0)
    for number in range(size):
        student = f"made-up-{number:04}"
        mistakes = {part: name for part, name in MISTAKES.items() if draw.random() < 0.2}
        answers = {"T_plate": None} if draw.random() < 0.2 else {}
        notebook = student_notebook(empty, NAME, student, mistakes=mistakes, answers=answers)
        course.submitted(NAME, student).mkdir(parents=True)
        nbformat.write(notebook, course.submitted(NAME, student) / f"{NAME}.ipynb")
    return course


def copy(course: Course, root: Path) -> Course:
    """A course of its own for one grader."""
    return Course(Path(shutil.copytree(course.root, root)))


def timed(*commands: peers.Command, memory: bool = False) -> Run:
    """Run ``commands`` side by side. Memory is the peak of all their processes' shares (PSS)."""
    before, start, peak = _children_cpu(), time.perf_counter(), 0
    with tempfile.TemporaryFile("w+") as log:
        running = [
            subprocess.Popen(words, cwd=folder, env=peers.environment(), stdout=log, stderr=log)
            for words, folder in commands
        ]
        for process in running:
            while process.poll() is None:
                peak = max(peak, _memory()) if memory else 0
                time.sleep(0.25 if memory else 0.02)
        wall = time.perf_counter() - start
        if any(process.returncode for process in running):
            log.seek(0)
            sys.exit(f"{commands[0][0]} failed:\n{log.read()[-3000:]}")
    return Run(wall, _children_cpu() - before, peak / 2**20)


def _children_cpu() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def _memory() -> int:
    total = 0
    for process in psutil.Process().children(recursive=True):
        try:
            total += process.memory_full_info().pss
        except psutil.Error:
            continue
    return total


def heatlab(course: Course, command: str = "grade") -> peers.Command:
    """The command under test, sandbox and all."""
    return [sys.executable, "-m", "autograder", command, NAME], course.root


def warm_up(empty: Course, work: Path, chosen: list[str], otter: str) -> None:
    """Fill the caches that a grader's first ever run leaves on disk."""
    timed(heatlab(make_class(empty, work / "warm-heatlab", 1)))
    if {"stock", "stock2"} & set(chosen):
        timed(peers.stock(make_class(empty, work / "warm-stock", 1), NAME))
    if "otter" in chosen:
        timed(peers.otter(make_class(empty, work / "warm-otter", 1), NAME, otter))


def compare(base: Course, work: Path, size: int, chosen: list[str], otter: str) -> str:
    """The table of graders."""
    ours = copy(base, work / "heatlab")
    runs = {"heatlab grade": timed(heatlab(ours))}
    marks = peers.marks(ours, NAME)
    if len({student for student, _ in marks}) != size:
        sys.exit("heatlab did not mark everyone.")
    if "stock" in chosen:
        course = copy(base, work / "stock")
        runs["nbgrader autograde"] = timed(peers.stock(course, NAME))
        peers.require_equal("nbgrader", marks, peers.marks(course, NAME))
    if "stock2" in chosen:
        # Each has a gradebook to itself, so neither waits for the other's lock.
        halves = [copy(base, work / f"half-{half}") for half in (0, 1)]
        for half, course in enumerate(halves):
            for folder in sorted((course.root / "submitted").iterdir())[half::2]:
                shutil.rmtree(folder)
        runs["nbgrader, two processes"] = timed(*(peers.stock(half, NAME) for half in halves))
        merged = peers.marks(halves[0], NAME) | peers.marks(halves[1], NAME)
        peers.require_equal("Two nbgrader processes", marks, merged)
    if "otter" in chosen:
        course = copy(base, work / "otter")
        runs["otter-grader"] = timed(peers.otter(course, NAME, otter))
        peers.require_equal("otter-grader", peers.full_marks(ours, NAME), peers.otter_marks(course))
    runs["heatlab grade, nothing changed"] = timed(heatlab(ours))
    key = ours.root / "assignments" / NAME / "key.py"
    key.write_text(key.read_text("utf-8").replace("credit=0.25", "credit=0.5"), "utf-8")
    runs["heatlab grade, key changed"] = timed(heatlab(ours))
    runs["heatlab feedback"] = timed(heatlab(ours, "feedback"))
    if "stock" in chosen:
        feedback = peers.stock(Course(work / "stock"), NAME, "generate_feedback")
        runs["nbgrader generate_feedback"] = timed(feedback)
    first = runs["heatlab grade"].wall
    return table(
        [f"{size} submissions", "Wall, s", "Each, s", "CPU, s", "Wall / heatlab's"],
        [
            [name, f"{r.wall:.1f}", f"{r.wall / size:.3f}", f"{r.cpu:.1f}", f"{r.wall / first:.1f}"]
            for name, r in runs.items()
        ],
    )


def scale(classes: dict[int, Course]) -> str:
    """The table of class sizes."""
    runs = {size: timed(heatlab(course), memory=True) for size, course in classes.items()}
    return table(
        ["Submissions", "Wall, s", "Each, s", "CPU each, s", "Peak memory, MB"],
        [
            [str(n), f"{r.wall:.1f}", f"{r.wall / n:.3f}", f"{r.cpu / n:.3f}", f"{r.megabytes:.0f}"]
            for n, r in runs.items()
        ],
    )


def main() -> None:
    """Print the tables."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--students", type=int, default=150)
    parser.add_argument("--peers", nargs="*", choices=PEERS, default=list(PEERS))
    parser.add_argument("--otter", default=sys.executable, help="a Python with otter-grader")
    parser.add_argument("--large", type=int, default=1500, help="a second class size; 0 for none")
    options = parser.parse_args()
    if "otter" in options.peers:
        subprocess.run([options.otter, "-c", "import otter"], check=True)
    with tempfile.TemporaryDirectory() as folder:
        work = Path(folder)
        empty = init_course(work / "empty")
        release_assignment(empty, NAME)
        base = make_class(empty, work / "class", options.students)
        warm_up(empty, work, options.peers, options.otter)
        print(machine("nbgrader"), end="\n\n")
        print(compare(base, work, options.students, options.peers, options.otter), flush=True)
        if options.peers:
            print("\nEvery peer's marks agree with heatlab's.", flush=True)
        if options.large:
            large = make_class(empty, work / "large", options.large)
            print("\n" + scale({options.students: base, options.large: large}))


if __name__ == "__main__":
    main()
