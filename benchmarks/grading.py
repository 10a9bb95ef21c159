"""`heatlab grade` beside stock nbgrader, on the same made-up class.

    python -m benchmarks.grading

A peer grades the class in slices, and heatlab grades the whole class before, between and after
them, so that both meet the same machine. Every run starts cold, on its own copy of the course, and
is timed by the wall clock from its start to its exit. Slicing makes a peer start more than once, so
the time that it takes to start is measured, and all but one start are taken off. The run fails if
a peer's marks are not heatlab's.
"""

import argparse
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

import psutil

from autograder.authoring.release import release_assignment
from autograder.authoring.start import init_course
from autograder.course.folder import Course
from benchmarks import grading_peers as peers
from benchmarks.grading_class import CLASSES, NAME, copy, make_class
from benchmarks.harness import machine, table

PEERS = {
    "stock": "nbgrader autograde",
    "stock2": "nbgrader, two processes",
    "otter": "otter-grader",
}


@dataclass
class Run:
    """What one grader took."""

    wall: float
    cpu: float
    megabytes: float = 0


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


class Contest:
    """heatlab and the chosen peers, taking turns on one class."""

    def __init__(self, base: Course, work: Path, options: argparse.Namespace) -> None:
        self._base, self._work, self._options = base, work, options
        self._ours: list[Run] = []
        self._slices: dict[str, list[Run]] = defaultdict(list)
        self._starts: dict[str, list[Run]] = defaultdict(list)
        self._marks: dict[str, peers.Marks] = defaultdict(dict)
        self.graded = base

    def run(self) -> None:
        """Take the turns. First each grader marks one submission untimed, to fill its caches."""
        size, slices = self._options.students, self._options.slices
        timed(heatlab(self._copy(0, size)))
        for peer in self._options.peers:
            self._peer(peer, 0, size)
        self._heatlab()
        for share in range(slices):
            for peer in self._options.peers:
                self._slices[peer].append(self._peer(peer, share, slices))
                self._starts[peer].append(timed(*self._start_only(peer)))
            self._heatlab()
        self._check_marks()

    def table(self) -> str:
        """Each grader's time for the whole class."""
        size, walls = self._options.students, [run.wall for run in self._ours]
        ours = _mean(self._ours)
        rows = [[f"heatlab grade, mean of {len(walls)}", *_times(ours, size), "1", ""]]
        for peer, slices in self._slices.items():
            start, extra = _mean(self._starts[peer]), len(slices) - 1
            wall = sum(run.wall for run in slices) - extra * start.wall
            cpu = sum(run.cpu for run in slices) - extra * start.cpu
            ratios = [
                (len(slices) * run.wall - extra * start.wall) / statistics.mean(walls[n : n + 2])
                for n, run in enumerate(slices)
            ]
            spread = f"{min(ratios):.1f} to {max(ratios):.1f}"
            rows.append([PEERS[peer], *_times(Run(wall, cpu), size), f"{wall / ours.wall:.1f}"])
            rows[-1].append(spread)
        header = ["Wall, s", "Each, s", "CPU, s", "Wall / heatlab's", "By slice"]
        return table([f"{size} submissions, {self._options.answers}", *header], rows)

    def _copy(self, share: int = 0, shares: int = 1) -> Course:
        return copy(self._base, Path(tempfile.mkdtemp(dir=self._work), "course"), share, shares)

    def _heatlab(self) -> None:
        self.graded = self._copy()
        self._ours.append(timed(heatlab(self.graded)))
        print(f"heatlab: {self._ours[-1].wall:.1f} s", file=sys.stderr)

    def _peer(self, peer: str, share: int, shares: int) -> Run:
        if peer == "otter":
            course = self._copy(share, shares)
            run = timed(peers.otter(course, NAME, self._options.otter))
            self._marks[peer] |= peers.otter_marks(course)
            return run
        # Two processes have a gradebook each, so that neither waits for the other's lock.
        count = 2 if peer == "stock2" and 2 * shares <= self._options.students else 1
        courses = [self._copy(share + n * shares, count * shares) for n in range(count)]
        run = timed(*(peers.stock(course, NAME) for course in courses))
        for course in courses:
            self._marks[peer] |= peers.marks(course, NAME)
        return run

    def _start_only(self, peer: str) -> list[peers.Command]:
        if peer == "otter":
            return [([self._options.otter, "-c", "import otter.api"], self._work)]
        words, _ = peers.stock(self._base, "--version")
        return [(words, self._work)] * (2 if peer == "stock2" else 1)

    def _check_marks(self) -> None:
        marks, full = peers.marks(self.graded, NAME), peers.full_marks(self.graded, NAME)
        if len({student for student, _ in marks}) != self._options.students:
            sys.exit("heatlab did not mark everyone.")
        is_right = self._options.answers == "right"
        if is_right and not all(full.values()):
            sys.exit("heatlab took marks from a right answer.")
        for peer, theirs in self._marks.items():
            ours = full if peer == "otter" else marks
            peers.require_agreement(PEERS[peer], ours, theirs, may_be_lower=not is_right)


def _mean(runs: list[Run]) -> Run:
    return Run(statistics.mean(r.wall for r in runs), statistics.mean(r.cpu for r in runs))


def _times(run: Run, size: int) -> list[str]:
    return [f"{run.wall:.1f}", f"{run.wall / size:.3f}", f"{run.cpu:.1f}"]


def afterwards(graded: Course) -> str:
    """The table of what follows a first grading."""
    runs = {"heatlab grade, nothing changed": timed(heatlab(graded))}
    key = graded.root / "assignments" / NAME / "key.py"
    key.write_text(key.read_text("utf-8").replace("credit=0.25", "credit=0.5"), "utf-8")
    runs["heatlab grade, key changed"] = timed(heatlab(graded))
    runs["heatlab feedback"] = timed(heatlab(graded, "feedback"))
    runs["nbgrader generate_feedback"] = timed(
        peers.stock(graded, NAME, "generate_feedback", "--force")
    )
    return table(["Afterwards", "Wall, s"], [[name, f"{r.wall:.1f}"] for name, r in runs.items()])


def scale(classes: list[tuple[int, Course]]) -> str:
    """The table of class sizes."""
    runs = [(size, timed(heatlab(course), memory=True)) for size, course in classes]
    return table(
        ["Submissions", "Wall, s", "Each, s", "CPU each, s", "Peak memory, MB"],
        [
            [str(n), f"{r.wall:.1f}", f"{r.wall / n:.3f}", f"{r.cpu / n:.3f}", f"{r.megabytes:.0f}"]
            for n, r in runs
        ],
    )


def _options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--students", type=int, default=150)
    parser.add_argument("--answers", choices=CLASSES, default="right", help="wrong: a quarter are")
    parser.add_argument("--slices", type=int, default=5, help="turns that each peer takes")
    parser.add_argument("--peers", nargs="*", choices=PEERS, default=["stock"])
    parser.add_argument("--otter", default=sys.executable, help="a Python with otter-grader")
    parser.add_argument("--large", type=int, default=1500, help="a second class size; 0 for none")
    options = parser.parse_args()
    if options.slices < 1 or options.students % options.slices:
        parser.error("--slices must divide --students")
    if "otter" in options.peers:
        subprocess.run([options.otter, "-c", "import otter"], check=True)
    return options


def main() -> None:
    """Print the tables."""
    options = _options()
    size, maker = options.students, CLASSES[options.answers]
    with tempfile.TemporaryDirectory() as folder:
        work = Path(folder)
        empty = init_course(work / "empty")
        release_assignment(empty, NAME)
        base = make_class(empty, work / "class", size, maker)
        print(machine("nbgrader"), end="\n\n", flush=True)
        contest = Contest(base, work, options)
        contest.run()
        print(contest.table(), end="\n\n", flush=True)
        print(afterwards(contest.graded), flush=True)
        if options.large:
            large = make_class(empty, work / "large", options.large, maker)
            before, after = (copy(base, work / name) for name in ("before", "after"))
            print("\n" + scale([(size, before), (options.large, large), (size, after)]))


if __name__ == "__main__":
    main()
