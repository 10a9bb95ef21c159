"""Running jobs on Dask workers, which need heatlab installed but no course folder and no key."""

import threading
from collections.abc import Iterable
from concurrent.futures import Future
from typing import Any

from msgspec.msgpack import decode, encode

import heatlab
from autograder.course.errors import CourseError
from autograder.data.job import Job, Outcome
from autograder.run.forked import ForkServer
from autograder.run.recovery import run_job
from autograder.run.spawned import Spawned

WAIT_SECONDS = 30

_server: ForkServer | None = None
_server_lock = threading.Lock()


class ClusterPool:
    """Dask runs a job again elsewhere if its worker dies."""

    def __init__(self, address: str, width: int | None) -> None:
        try:
            from distributed import Client
        except ImportError as error:
            raise CourseError(
                "--scheduler needs Dask. Install heatlab with its extra `cluster`."
            ) from error
        try:
            self._client = Client(address, timeout=WAIT_SECONDS / 3, set_as_default=False)
        except (OSError, ValueError) as error:
            raise CourseError(f"No Dask scheduler answers at {address}: {error}") from error
        try:
            self._client.wait_for_workers(1, timeout=WAIT_SECONDS)
        except TimeoutError as error:
            self._client.close()
            raise CourseError(f"The Dask scheduler at {address} has no workers.") from error
        self._address = address
        self._running: set[Any] = set()
        self.width = width or sum(self._client.nthreads().values())

    def prepare(self, modules: Iterable[str]) -> None:
        """Do nothing: each worker imports what its first job names."""

    def submit(self, job: Job) -> Future[Outcome]:
        """Send ``job`` to the scheduler."""
        outcome: Future[Outcome] = Future()

        def finish(remote: Any) -> None:
            try:
                outcome.set_result(decode(remote.result(), type=Outcome))
            except CourseError as error:
                outcome.set_exception(CourseError(f"On a Dask worker: {error}"))
            except BaseException as error:
                message = f"The Dask cluster at {self._address} failed: {error!r}. Grade again."
                outcome.set_exception(CourseError(message))
            finally:
                self._running.discard(remote)

        remote = self._client.submit(work, encode(job), heatlab.__version__, pure=False, retries=2)
        self._running.add(remote)
        remote.add_done_callback(finish)
        return outcome

    def end_series(self, series: str) -> None:
        """Do nothing: each job has a new process, on whichever worker is free."""

    def close(self) -> None:
        """Leave the cluster, which then forgets unfinished jobs."""
        self._client.close()


def work(message: bytes, version: str) -> bytes:
    """Run a job on this worker, in the same sandbox as on the instructor's machine."""
    global _server
    if version != heatlab.__version__:
        raise CourseError(f"it has heatlab {heatlab.__version__}, and you have {version}.")
    job = decode(message, type=Job)
    if not job.sandbox:
        return encode(run_job(job, lambda job, _: Spawned(job)))
    with _server_lock:
        if _server is None or not _server.alive:
            _server = ForkServer()
    return encode(run_job(job, _server.start))
