"""IPython as a notebook's kernel has it, without the kernel's sockets and threads."""

import contextlib
import subprocess
import sys
import traceback
from typing import Any, NoReturn

from IPython.core.displayhook import DisplayHook
from IPython.core.displaypub import DisplayPublisher
from IPython.core.error import StdinNotImplementedError
from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

from autograder.run.kernel.outputs import Outputs

OUTPUTS = Outputs()


class _Results(DisplayHook):
    def write_output_prompt(self) -> None:
        pass

    def write_format_data(self, format_dict: dict[str, Any], md_dict: Any = None) -> None:
        OUTPUTS.show("result", format_dict)

    def start_displayhook(self) -> None:
        pass

    def finish_displayhook(self) -> None:
        pass


class _Displays(DisplayPublisher):
    def publish(self, data: dict[str, Any], *_: Any, **__: Any) -> None:
        OUTPUTS.show("display", data)

    def clear_output(self, wait: bool = False) -> None:
        OUTPUTS.clear()


class Shell(InteractiveShell):
    """Sends results, displays and errors to ``OUTPUTS``."""

    def enable_gui(self, gui: str | None = None) -> None:
        """Do nothing: there is no screen."""

    def enable_matplotlib(self, gui: str | None = None) -> Any:
        """Draw inline, whichever backend is asked for."""
        chosen = super().enable_matplotlib("inline")
        sys.modules["matplotlib.pyplot"].uninstall_repl_displayhook()
        return chosen

    def count_cell(self, source: str) -> None:
        """Enter a cell that does not go through ``run_cell`` in the input history."""
        assert self.history_manager is not None
        self.history_manager.store_inputs(self.execution_count, source)
        self.execution_count += 1

    def ask_exit(self) -> None:
        """Do nothing: later answers have yet to run."""

    def _tee(self, channel: str) -> contextlib.AbstractContextManager[None]:  # type: ignore[override]
        """IPython would keep all that is ever printed, in the student's memory."""
        return contextlib.nullcontext()

    def _format_exception_for_storage(self, *_: Any, **__: Any) -> dict[str, Any]:
        """IPython would render each traceback a second time, slowly, for a history we lack."""
        return {}

    def system(self, cmd: str) -> None:
        """Run a ``!command``. Unlike IPython's own way, this needs no terminal."""
        command = self.var_expand(cmd, depth=1)
        self.user_ns["_exit_code"] = subprocess.call(command, shell=True)

    def showtraceback(self, exc_tuple: Any = None, *_: Any, **__: Any) -> None:
        """Record the exception that is being handled."""
        error = (exc_tuple or sys.exc_info())[1]
        if error is not None:
            show_error(error)

    def showsyntaxerror(self, *_: Any, **__: Any) -> None:
        """Record the syntax error that is being handled."""
        self.showtraceback()

    def showindentationerror(self) -> None:
        """Record the indentation error that is being handled."""
        self.showtraceback()


def show_error(error: BaseException) -> None:
    """Record ``error`` with a traceback that starts in the notebook."""
    try:
        report = traceback.TracebackException.from_exception(error, limit=-30)
        report.stack[:] = [frame for frame in report.stack if not _is_machinery(frame.filename)]
        message, text = str(error), "".join(report.format())
    except Exception:
        message = text = ""
    OUTPUTS.fail(type(error).__name__, message, text)


def _is_machinery(filename: str) -> bool:
    path = filename.replace("\\", "/")
    return "/IPython/core/" in path or "/autograder/run/" in path


def refuse_input(*_: Any, **__: Any) -> NoReturn:
    """Stands in for ``input`` and ``getpass``."""
    raise StdinNotImplementedError(
        "input() cannot be used, because nobody is there to type while a notebook is graded. "
        "Put the value in the code."
    )


def _no_installing(line: str) -> None:
    print("Nothing is installed while a notebook is graded. The course's packages are there.")


def make_shell() -> Shell:
    """The one shell of this process."""
    config = Config()
    config.HistoryManager.enabled = False
    config.InteractiveShell.display_page = True
    shell = Shell.instance(config=config, displayhook_class=_Results, display_pub_class=_Displays)
    for installer in ("pip", "conda", "mamba", "micromamba", "uv"):
        shell.register_magic_function(_no_installing, "line", installer)
    return shell
