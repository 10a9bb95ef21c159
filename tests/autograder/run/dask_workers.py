"""A Dask cluster on loopback."""

import contextlib
import subprocess
import sys

from distributed import LocalCluster


@contextlib.contextmanager
def dask_workers(folder, count):
    """A scheduler's address, and worker processes that start in ``folder``."""
    scheduler = LocalCluster(
        n_workers=0,
        host="127.0.0.1",
        scheduler_port=0,
        dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
    )
    command = [sys.executable, "-m", "distributed.cli.dask_worker", scheduler.scheduler_address]
    command += ["--host", "127.0.0.1", "--nthreads", "1", "--no-nanny", "--no-dashboard"]
    command += ["--dashboard-address", "127.0.0.1:0"]
    started = [subprocess.Popen(command, cwd=folder) for _ in range(count)]
    try:
        scheduler.wait_for_workers(count, timeout=120)
        yield scheduler.scheduler_address, started
    finally:
        for worker in started:
            worker.kill()
            worker.wait()
        scheduler.close()
