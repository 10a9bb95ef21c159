"""IPython as a notebook's kernel has it, without the kernel's sockets and threads."""

import codecs
import contextlib
import functools
import os
import re
import subprocess
import sys
import traceback
from pathlib import Path
from typing import Any, NoReturn

import comm
from ipykernel.zmqshell import ZMQInteractiveShell
from IPython.core.compilerop import CachingCompiler
from IPython.core.displayhook import DisplayHook
from IPython.core.displaypub import DisplayPublisher
from IPython.core.error import StdinNotImplementedError, UsageError
from IPython.core.inputtransformer2 import TransformerManager
from traitlets import Type
from traitlets.config import Config

from autograder.data.job import NOT_OFFERED
from autograder.run.kernel.outputs import OUTPUTS

_MAY_BE_MAGIC = re.compile(r"[%!?]|^\s*[,;/]", re.MULTILINE)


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
    def publish(self, data: dict[str, Any], *_: Any, **options: Any) -> None:
        if name := (options.get("transient") or {}).get("display_id", ""):
            OUTPUTS.update(name, data)
        if not options.get("update"):
            OUTPUTS.show("display", data, name)

    def clear_output(self, wait: bool = False) -> None:
        OUTPUTS.clear(wait)


class _Compiler(CachingCompiler):
    def get_code_name(self, raw_code: str, transformed_code: str, number: int) -> str:
        name = super().get_code_name(raw_code, transformed_code, number)
        shell = Shell.instance()
        shell.cells.setdefault(name, shell.runs_instructors_code)
        return name


class Transformer(TransformerManager):
    """Turns a cell into Python."""

    def do_token_transforms(self, lines: list[str]) -> list[str]:
        """Tokenising is slow, and most cells have no sign of a magic."""
        return super().do_token_transforms(lines) if _MAY_BE_MAGIC.search("".join(lines)) else lines


class _Kernel:
    """What notebooks and widgets ask of ``get_ipython().kernel``."""

    implementation = "ipython"
    eventloop = None

    def __init__(self, shell: "Shell") -> None:
        self.shell = shell
        self.comm_manager = comm.get_comm_manager()

    @property
    def execution_count(self) -> int:
        return self.shell.execution_count - 1

    def get_parent(self, channel: str | None = None) -> dict[str, Any]:
        return {}

    def __getattr__(self, name: str) -> NoReturn:
        raise AttributeError(f"kernel.{name} {NOT_OFFERED}")


class Shell(ZMQInteractiveShell):
    """ipykernel's shell, but it sends results, displays and errors to ``OUTPUTS``."""

    displayhook_class = Type(_Results)  # type: ignore[assignment]
    display_pub_class = Type(_Displays)  # type: ignore[assignment]
    compiler_class = Type(_Compiler)
    runs_instructors_code = False

    def __init__(self, **options: Any) -> None:
        self.cells: dict[str, bool] = {}
        """By the file name of its code, whether a cell is the instructor's."""
        super().__init__(**options)
        self.kernel = _Kernel(self)
        self.input_transformer_manager = Transformer()
        self._store = self.db  # IPython makes it on first use, in a folder outside the sandbox

    def settle_in(self, folder: Path) -> None:
        """Start a notebook in ``folder``. What ``%store`` keeps there reaches the next one."""
        self.starting_dir, self.home_dir = str(folder), str(Path.home())
        self.user_ns["_dh"][:] = [folder]
        self._store.root = folder / ".ipython"

    def enable_gui(self, gui: str | None = None) -> None:
        """Do nothing: there is no screen."""

    def enable_matplotlib(self, gui: str | None = None) -> Any:
        """Draw inline, whichever backend is asked for."""
        chosen = super().enable_matplotlib("inline")
        sys.modules["matplotlib.pyplot"].uninstall_repl_displayhook()
        return chosen

    def count_cell(self, source: str, as_python: str = "") -> None:
        """Enter a cell that does not go through ``run_cell`` in the input history."""
        assert self.history_manager is not None
        self.history_manager.store_inputs(self.execution_count, as_python or source, source)
        self.execution_count += 1

    def should_run_async(self, raw_cell: str, **options: Any) -> bool:
        """IPython compiles each cell an extra time to find this out."""
        may_be = "await" in raw_cell or "async" in raw_cell
        return may_be and super().should_run_async(raw_cell, **options)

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
        if cmd.rstrip().endswith("&"):
            raise OSError("Background processes not supported.")
        command = self.var_expand(cmd, depth=1)
        decoder = codecs.getincrementaldecoder("utf-8")("replace")
        with subprocess.Popen(
            command,
            bufsize=0,
            shell=True,
            executable=os.environ.get("SHELL"),
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
        ) as child:
            assert child.stdout is not None
            while piece := child.stdout.read(1 << 16):
                sys.stdout.write(decoder.decode(piece))
        self.user_ns["_exit_code"] = child.returncode
        if getattr(self, "system_raise_on_error", False) and child.returncode:
            raise subprocess.CalledProcessError(child.returncode, cmd)

    def showtraceback(self, exc_tuple: Any = None, *_: Any, **__: Any) -> None:
        """Record the exception that is being handled."""
        error = (exc_tuple or sys.exc_info())[1] or getattr(sys, "last_value", None)
        if error is not None:
            show_error(error)

    def _showtraceback(self, etype: type, evalue: Any, stb: list[str]) -> None:
        OUTPUTS.fail(etype.__name__, str(evalue), "\n".join(stb))

    def showsyntaxerror(self, *_: Any, **__: Any) -> None:
        """Record the syntax error that is being handled."""
        self.showtraceback()

    def showindentationerror(self) -> None:
        """Record the indentation error that is being handled."""
        self.showtraceback()


# This is how code asks whether it runs in a notebook.
Shell.__name__ = Shell.__qualname__ = ZMQInteractiveShell.__name__
Shell.__module__ = ZMQInteractiveShell.__module__


def show_error(error: BaseException) -> None:
    """Record ``error`` with a traceback that starts in the notebook."""
    sys.last_type, sys.last_value, sys.last_traceback = type(error), error, error.__traceback__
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


def _not_offered(name: str, line: str) -> NoReturn:
    raise UsageError(f"%{name} {NOT_OFFERED}")


def make_shell() -> Shell:
    """The one shell of this process."""
    config = Config()
    config.HistoryManager.enabled = False
    shell = Shell.instance(config=config)
    assert shell.extension_manager is not None
    shell.extension_manager.load_extension("storemagic")
    for name in ("connect_info", "qtconsole", "subshell"):
        shell.register_magic_function(functools.partial(_not_offered, name), "line", name)
    shell.user_ns_hidden.update(shell.user_ns)
    for installer in ("pip", "conda", "mamba", "micromamba", "uv"):
        shell.register_magic_function(_no_installing, "line", installer)
    return shell
