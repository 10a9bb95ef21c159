"""Running many jobs at once on this machine."""

import os
from collections.abc import Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Protocol

from autograder.course.errors import CourseError
from autograder.data.job import Job, Outcome
from autograder.run.forked import ForkServer
from autograder.run.process import Process
from autograder.run.recovery import run_job
from autograder.run.series import KeptProcesses


class Pool(Protocol):
    """Somewhere to run jobs."""

    @property
    def width(self) -> int:
        """How many jobs run at once."""

    def prepare(self, modules: Iterable[str]) -> None:
        """Take note that jobs will import ``modules``."""

    def submit(self, job: Job) -> Future[Outcome]:
        """Start ``job`` as soon as there is room."""

    def end_series(self, series: str) -> None:
        """Take note that ``series`` has no more jobs."""

    def close(self) -> None:
        """Stop, and abandon unfinished jobs."""


def usable_cores() -> int:
    """The cores that this process may run on."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class LocalPool:
    """A thread for each job, which only waits on the job's process."""

    def __init__(self, width: int | None, sandbox: bool) -> None:
        self.width = width or usable_cores()
        self._server = ForkServer() if sandbox else None
        self._threads = ThreadPoolExecutor(self.width)
        self._kept = KeptProcesses()
        self._closed = False

    def prepare(self, modules: Iterable[str]) -> None:
        """Have ``modules`` imported in the background."""
        if self._server:
            self._server.prepare(modules)

    def submit(self, job: Job) -> Future[Outcome]:
        """Start ``job`` as soon as a thread is free."""
        return self._threads.submit(self._kept.run if job.series else run_job, job, self._start)

    def end_series(self, series: str) -> None:
        """End the process that was kept for ``series``."""
        self._kept.end(series)

    def close(self) -> None:
        """Stop, and abandon unfinished jobs."""
        self._closed = True
        self._threads.shutdown(wait=False, cancel_futures=True)
        self._kept.close()
        if self._server:
            self._server.close()
        self._threads.shutdown()
        self._kept.close()  # those whose jobs were still running

    def _start(self, job: Job, given_bytes: int) -> Process:
        if self._closed:
            raise CourseError("Grading was stopped.")
        if self._server:
            return self._server.start(job, given_bytes)
        from autograder.run.spawned import Spawned

        return Spawned(job, lambda: self._closed)
