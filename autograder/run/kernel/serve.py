"""The loop in the student's process: take a step, run it, reply."""

import builtins
import errno
import getpass
import json
import os
import random
import signal
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, BinaryIO, NoReturn

from msgspec.msgpack import decode

from autograder.course.limits import MEGABYTE, Limits
from autograder.data.job import OUT_OF_MEMORY, SELF_CHECK, Leftovers, Opening, Reply, Step
from autograder.run.kernel import folder, guard, outputs, plain_test
from autograder.run.kernel import shell as shell_module
from autograder.run.kernel.outputs import Stream, encodable
from autograder.run.kernel.shell import OUTPUTS, Shell, refuse_input, show_error
from autograder.run.wire import frame, read_frame

_exit, _getpid = os._exit, os.getpid
_dumps, _loads = json.JSONEncoder().encode, json.JSONDecoder().decode


class Kernel:
    """One notebook's state."""

    def __init__(self, shell: Shell, opening: Opening) -> None:
        self._shell = shell
        self._run_cell = shell.run_cell
        self._limits = opening.limits
        self._running = False
        self._take = getattr(sys.modules.get("heatlab.homework.sampling"), "take", None)
        OUTPUTS.pid = os.getpid()
        sys.stdout, sys.stderr = Stream(OUTPUTS, "stdout"), Stream(OUTPUTS, "stderr")
        builtins.input = getpass.getpass = refuse_input
        _reseed(opening.seed)
        self._guard = guard.Guard(opening.checkers, shell.user_ns)

    def run(self, step: Step) -> Reply:
        """Run ``step``. Only the death of the process keeps this from returning."""
        reply = Reply(token=step.token)
        OUTPUTS.begin(int(self._limits.output_mb * MEGABYTE))
        signal.signal(signal.SIGINT, self._interrupt)
        try:
            try:
                self._running = True
                self._dispatch(step, reply)
            finally:
                self._running = False
        except BaseException as error:
            show_error(error)
            reply.completed, reply.error = False, OUTPUTS.error
        if _getpid() != OUTPUTS.pid:  # the cell forked, and this is the copy
            _exit(0)
        reply.outputs = OUTPUTS.finish()
        reply.limit = _limit_met(reply.error, self._limits)
        reply.exhausted = reply.limit in (self._limits.memory_words, self._limits.disk_words)
        return reply

    def _dispatch(self, step: Step, reply: Reply) -> None:
        for name in ("stdout", "stderr"):
            stream = getattr(sys, name, None)
            if stream is None or getattr(stream, "closed", False) is True:
                setattr(sys, name, Stream(OUTPUTS, name))
        if step.kind == "student":
            self._run_code(step.source, reply)
            return
        if step.kind in ("sample", "history"):
            self._shell.count_cell(SELF_CHECK if step.kind == "sample" else step.source)
        if step.kind == "history":
            return
        with self._guard.trusting(reply.restored):
            if step.kind == "given":
                self._run_code(step.source, reply)
                return
            try:
                if step.kind == "test":
                    with self._shell.builtin_trap:
                        plain_test.run_test(self._shell, self._guard, step.source, reply)
                elif self._take is not None:
                    sample = self._take(_loads(step.source), self._shell.user_ns)
                    reply.sample, reply.completed = _dumps(sample), True
            finally:
                self._shell.events.trigger("post_execute")  # shows open figures

    def _run_code(self, source: str, reply: Reply) -> None:
        result = self._run_cell(source, store_history=True)
        if not result.success and not OUTPUTS.error:
            show_error(result.error_before_exec or result.error_in_exec)
        reply.error = encodable(OUTPUTS.error)
        reply.completed = not reply.error

    def _interrupt(self, *_: Any) -> None:
        if self._running:
            raise KeyboardInterrupt


def serve(
    shell: Shell, incoming: BinaryIO, outgoing: BinaryIO, restrict: Callable[[Limits], None]
) -> NoReturn:
    """Run one notebook in the current folder. ``restrict`` is called before any of its code."""

    def send(message: Any) -> None:
        outgoing.write(frame(message))
        outgoing.flush()

    # Our own code keeps the builtins as they are now, whatever the notebook does to them.
    for module in (folder, guard, outputs, plain_test, shell_module, sys.modules[__name__]):
        for name in ("compile", "eval", "isinstance", "float", "len", "max", "sorted", "str"):
            setattr(module, name, getattr(builtins, name))
    opening = decode(read_frame(incoming), type=Opening)
    here = Path.cwd()
    folder.fill(here, opening.files)
    sys.argv[:] = ["ipykernel_launcher.py"]
    kernel = Kernel(shell, opening)
    restrict(opening.limits)
    send(Reply(completed=True))
    sys.path.insert(0, "")  # only now, since any import could find a module of the student's
    try:
        while step := decode(read_frame(incoming), type=Step | None):
            send(kernel.run(step))
    except MemoryError:
        _exit(OUT_OF_MEMORY)
    send(Leftovers(folder.written(here, opening.files, opening.limits.disk_mb * MEGABYTE)))
    _exit(0)


def _reseed(seed: int) -> None:
    """Replace the random states that every fork of the server would otherwise share."""
    random.seed(seed)
    if "numpy" in sys.modules:
        sys.modules["numpy"].random.seed(divmod(seed, 1 << 32))
    if "sympy.core.random" in sys.modules:
        sys.modules["sympy.core.random"].seed(seed)


def _limit_met(error: str, limits: Limits) -> str:
    if error.partition(":")[0].endswith("MemoryError"):
        return limits.memory_words
    if f"[Errno {errno.EFBIG}]" in error:
        return f"wrote a file of more than {limits.file_mb:g} MB"
    if f"[Errno {errno.ENOSPC}]" in error:
        return limits.disk_words
    if OUTPUTS.cut:
        return limits.output_words
    return ""
