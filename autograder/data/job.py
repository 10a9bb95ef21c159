"""What is sent to be run, and what comes back. All of it is plain data, and none of it a key."""

from typing import Literal

from msgspec import Struct

from autograder.course.limits import Limits

Stop = Literal["timeout", "crash", "limit"]
OUT_OF_MEMORY = 97
"""The exit status of a process that has too little memory left even to reply."""
NOT_OFFERED = "is not offered while a notebook is graded"
SELF_CHECK = "homework.check(...)"
"""What ``In`` holds for a sample, where a kernel would have the test cell."""


class Step(Struct):
    """One cell to run."""

    kind: Literal["student", "given", "test", "sample", "history"]
    """Whose code it is. A sample stands in for a test cell that a key judges, and history for a
    cell that is left out, which only takes its place in ``In``."""
    source: str
    """Code, or for a sample the request as JSON."""
    token: str = ""
    """Drawn as the step is sent, and expected in the reply."""


class Checkers(Struct):
    """What the instructor's tests rely on and the assignment does not ask students to define."""

    names: list[str] = []
    modules: list[str] = []
    imports: dict[str, str] = {}
    """The statement that the instructor's notebook imports each name with."""
    files: list[str] = []
    """The instructor's own modules, in the notebook's folder."""
    redefined: list[str] = []
    """Builtins whose names the instructor's cells give another meaning."""
    handed_out: list[str] = []
    """The lines that the instructor wrote in cells and modules that students may change."""
    ignored_stderr: str = ""
    """nbgrader's ``IgnorePattern.pattern``."""


class Program(Struct):
    """One notebook. It gets a process of its own."""

    steps: list[Step]
    checkers: Checkers
    seed: int


class Job(Struct):
    """One submission. Its notebooks run in turn, and share their folder."""

    programs: list[Program]
    files: dict[str, bytes]
    limits: Limits
    preload: list[str] = []
    hidden: list[str] = []
    """Paths that stay out of sight even if they lie within the Python installation."""
    sandbox: bool = True
    links: dict[str, str] = {}
    """The readable folders, by their relative path from where nbgrader would run a notebook."""
    series: str = ""
    """Jobs of one series have one step each and the same files, and may share a process."""


class Opening(Struct):
    """The first message to a student's process."""

    files: dict[str, bytes]
    checkers: Checkers
    seed: int
    limits: Limits
    links: dict[str, str] = {}


class Output(Struct, omit_defaults=True):
    """Something that a cell showed."""

    kind: Literal["stdout", "stderr", "result", "display", "error"]
    text: str = ""
    """What was printed, or a traceback."""
    data: dict[str, str] = {}
    """By media type. For an error, its ``ename`` and ``evalue``."""

    @property
    def size(self) -> int:
        """Roughly the bytes that it takes in a notebook."""
        return 100 + len(self.text) + sum(len(k) + len(v) for k, v in self.data.items())


class Reply(Struct, omit_defaults=True):
    """What became of a step. By default, nothing shows that it ran."""

    token: str = ""
    completed: bool = False
    """The code ran to its end without an error."""
    error: str = ""
    value: float | None = None
    """The number that a test cell ended with."""
    ended_false: bool = False
    doubt: str = ""
    """A sentence for the instructor, if it is unclear who wrote to stderr during a test."""
    used_network: bool = False
    """It tried to, and the sandbox refused."""
    sample: str = ""
    outputs: list[Output] = []
    restored: list[str] = []
    """Checkers that the student's code had replaced."""
    limit: str = ""
    """A limit that the code met and outlived, in words that follow "The cell"."""
    exhausted: bool = False
    """It used up the memory or the disk, and so would fail later steps too."""
    stop: Stop | None = None
    """Why the grader gave up on the step. Then ``error`` is words that follow "The cell"."""


class Leftovers(Struct):
    """The last message from a student's process: the files that it wrote."""

    files: dict[str, bytes]


class Outcome(Struct):
    """The replies to each program's steps, and the files that the programs wrote."""

    replies: list[list[Reply]]
    files: dict[str, bytes]
