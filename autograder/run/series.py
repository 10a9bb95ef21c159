"""Keeping a process between the short jobs of one series. Starting one costs more than they do."""

from autograder.data.job import Job, Opening, Outcome, Reply
from autograder.run.process import Process
from autograder.run.recovery import Start, bytes_given
from autograder.run.session import EndedError, Session


class KeptProcesses:
    """By series, the process that ran its last job. A series runs one job at a time."""

    def __init__(self) -> None:
        self._kept: dict[str, tuple[Process, Session]] = {}

    def run(self, job: Job, start: Start) -> Outcome:
        """Run the job's one step. After any trouble, the next job gets a new process."""
        (program,) = job.programs
        (step,) = program.steps
        kept = self._kept.pop(job.series, None)
        process, is_sound = kept[0] if kept else start(job, bytes_given(job.files)), False
        try:
            if kept:
                session = kept[1]
                process.resume()
            else:
                session = Session(process, job.limits)
                session.open(
                    Opening(job.files, program.checkers, program.seed, job.limits, job.links)
                )
            reply = session.run(step, job.limits.cell_seconds)
            is_sound = reply.completed and not reply.limit
        except EndedError as ended:
            reply = Reply(stop=ended.stop, error=str(ended))
        finally:
            if is_sound:
                process.pause()
                self._kept[job.series] = process, session
            else:
                process.close()
        return Outcome([[reply]], {})

    def end(self, series: str) -> None:
        """End the series' process, if it has one."""
        if kept := self._kept.pop(series, None):
            kept[0].close()

    def close(self) -> None:
        """End them all."""
        for series in list(self._kept):
            self.end(series)
