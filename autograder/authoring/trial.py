"""Running an instructor's own notebook in a process of its own, and sampling its answers.

This is for `heatlab validate`. It is no sandbox: students' work never comes here.
"""

import contextlib
import io
import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from autograder.course.errors import CourseError

SECONDS = 600

Run = dict[str, Any]
"""``samples``, what the self-checks ``printed``, and the ``errors``, each by cell id."""


def run_notebooks(
    notebooks: list[Any], requests: dict[str, Any], files: Path | None = None
) -> list[Run]:
    """Run each notebook from a clean namespace, in a scratch folder with a copy of ``files``."""
    cells = [[(c.id, c.source) for c in nb.cells if c.cell_type == "code"] for nb in notebooks]
    with tempfile.TemporaryDirectory() as scratch:
        if files and files.is_dir():
            shutil.copytree(files, Path(scratch, "files"))
        job = Path(scratch, ".job.json")
        job.write_text(json.dumps([cells, requests]))
        try:
            done = subprocess.run(
                [sys.executable, "-m", __name__, str(job)],
                cwd=scratch,
                env={**os.environ, "MPLBACKEND": "Agg", "IPYTHONDIR": scratch},
                stdin=subprocess.DEVNULL,
                capture_output=True,
                timeout=SECONDS,
                check=False,
            )
        except subprocess.TimeoutExpired:
            raise CourseError(f"The worked solution took longer than {SECONDS} s.") from None
        if not job.with_suffix(".done").exists():
            last = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
            raise CourseError(f"The worked solution ended its process. {last}".strip())
        return json.loads(job.with_suffix(".done").read_text())


def _run(shell: Any, cells: list[list[str]], requests: dict[str, Any]) -> Run:
    from heatlab.homework.sampling import take

    shell.reset()
    run: Run = {"samples": {}, "printed": {}, "errors": {}}
    for name, source in cells:
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            result = shell.run_cell(source, silent=True)
        if error := result.error_before_exec or result.error_in_exec:
            run["errors"][name] = f"{type(error).__name__}: {error}"
        if name in requests:
            run["printed"][name] = printed.getvalue()
            run["samples"][name] = take(requests[name], shell.user_ns)
    return run


def _main(job: Path) -> None:
    from IPython.core.interactiveshell import InteractiveShell
    from traitlets.config import Config

    shell = InteractiveShell.instance(config=Config({"HistoryManager": {"enabled": False}}))
    shell.register_magic_function(lambda line: None, magic_name="matplotlib")
    shell.set_custom_exc((BaseException,), lambda *arguments, **options: None)  # no tracebacks
    notebooks, requests = json.loads(job.read_text())
    runs = [_run(shell, cells, requests) for cells in notebooks]
    job.with_suffix(".done").write_text(json.dumps(runs))


if __name__ == "__main__":
    _main(Path(sys.argv[1]))
