"""Running a submission's notebooks, and carrying on after a cell that kills the process."""

import contextlib
import time
from collections.abc import Callable

from autograder.course.limits import MEGABYTE
from autograder.data.job import SELF_CHECK, Job, Opening, Outcome, Output, Program, Reply, Step
from autograder.run.process import Process
from autograder.run.session import EndedError, Session

Start = Callable[[Job, int], Process]
_PAGE = 4096


def run_job(job: Job, start: Start) -> Outcome:
    """Run each program of ``job`` in a process from ``start``."""
    outcome = Outcome([], {})
    for program in job.programs:
        run = _Run(job, program, {**job.files, **outcome.files})
        outcome.files |= run.to_the_end(start)
        outcome.replies.append([run.replies[index] for index in range(len(program.steps))])
    return outcome


def bytes_given(files: dict[str, bytes]) -> int:
    """The room that ``files`` take on the scratch disk."""
    return sum(len(data) + _PAGE for data in files.values())


class _Run:
    """One notebook.

    When a step kills or exhausts the process, a new one repeats the steps before it to get their
    variables back, leaves that step out, and goes on. A step's first reply is the one that counts.
    """

    def __init__(self, job: Job, program: Program, files: dict[str, bytes]) -> None:
        self.replies: dict[int, Reply] = {}
        self._job = job
        self._steps = program.steps
        self._opening = Opening(files, program.checkers, program.seed, job.limits, job.links)
        self._left_out: set[int] = set()
        self._seconds_left = job.limits.notebook_seconds
        self._room = 8 * job.limits.output_mb * MEGABYTE

    def to_the_end(self, start: Start) -> dict[str, bytes]:
        """Get a reply for every step. Returns the files that the notebook wrote."""
        given_bytes = bytes_given(self._opening.files)
        while len(self.replies) < len(self._steps) and self._seconds_left > 0:
            with contextlib.closing(start(self._job, given_bytes)) as process:
                session = Session(process, self._job.limits)
                session.open(self._opening)
                if self._attempt(session):
                    return session.leftovers()
        total = self._job.limits.notebook_seconds
        unreached = f"was not run, because the notebook took longer than {total:g} s in all"
        for index in range(len(self._steps)):
            self.replies.setdefault(index, Reply(stop="timeout", error=unreached))
        return {}

    def _attempt(self, session: Session) -> bool:
        for index, step in enumerate(self._steps):
            if index in self._left_out:
                step = Step("history", SELF_CHECK if step.kind == "sample" else "# left out")
            if self._seconds_left <= 0:
                return False
            began = time.monotonic()
            try:
                reply = session.run(step, self._job.limits.cell_seconds)
            except EndedError as ended:
                self._left_out.add(index)
                self.replies.setdefault(index, Reply(stop=ended.stop, error=str(ended)))
                return False
            finally:
                self._seconds_left -= time.monotonic() - began
            if reply.exhausted:
                # A loop that was interrupted may be holding what this step ran out of.
                suspects = {i for i, r in self.replies.items() if r.stop} - self._left_out
                self._left_out |= suspects or {index}
                if not suspects:
                    self.replies.setdefault(index, self._within_room(reply))
                return False
            if step.kind == "sample" or (step.kind == "test" and reply.stop):
                self._left_out.add(index)  # later steps need nothing from these
            if index not in self.replies:
                self.replies[index] = self._within_room(reply)
        return True

    def _within_room(self, reply: Reply) -> Reply:
        reply.error, reply.limit = reply.error[:2500], reply.limit[:200]
        reply.doubt = reply.doubt[:400]
        reply.restored = [name[:100] for name in reply.restored[:20]]
        size = sum(output.size for output in reply.outputs)
        if size > self._room:
            reply.outputs = [Output("stdout", "... Output truncated ...")]
            reply.limit = reply.limit or "showed more than the notebook had room left for"
        else:
            self._room -= size
        return reply
