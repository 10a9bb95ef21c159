"""The loop in the student's process: take a step, run it, reply."""

import builtins
import contextlib
import errno
import getpass
import json
import os
import random
import signal
import sys
from collections.abc import Callable, Iterator
from typing import Any, BinaryIO, NoReturn

from IPython.core.interactiveshell import ExecutionInfo
from msgspec.msgpack import Decoder

from autograder.course.limits import MEGABYTE, Limits
from autograder.data.job import OUT_OF_MEMORY, SELF_CHECK, Leftovers, Opening, Reply, Step
from autograder.run.kernel import complaints, folder, guard, outputs, plain_test
from autograder.run.kernel import shell as shell_module
from autograder.run.kernel.event_loop import EventLoop
from autograder.run.kernel.outputs import OUTPUTS, Stream, encodable
from autograder.run.kernel.shell import Shell, refuse_input, show_error
from autograder.run.wire import frame, read_frame

_exit, _getpid = os._exit, os.getpid
_dumps, _loads = json.JSONEncoder().encode, json.JSONDecoder().decode
_read_opening, _read_step = Decoder(Opening).decode, Decoder(Step | None).decode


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
        self._stderr: Any = sys.stderr
        self._shows = shell.ast_node_interactivity
        self._complaints = complaints.Complaints(opening.checkers, shell.cells)
        self._loop = EventLoop()
        shell.loop_runner = self._loop.finish
        _refuse_input()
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
                with self._loop.running():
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
        shell = self._shell
        for name in ("stdout", "stderr"):
            stream = getattr(sys, name, None)
            if stream is None or getattr(stream, "closed", False) is True:
                setattr(sys, name, Stream(OUTPUTS, name))
        shell.runs_instructors_code = step.kind != "student"
        if step.kind == "student":
            self._run_code(step.source, reply)
        elif step.kind == "history":
            shell.count_cell(step.source)
        elif step.kind == "sample":
            shell.count_cell(SELF_CHECK)
            with self._guard.trusting(reply.restored):
                self._sample(step.source, reply)
        elif step.kind == "given":
            with self._instructors_turn(reply):
                self._run_code(step.source, reply)
        else:
            # These hooks serve %autoreload. They come before the guard, since anyone may add one.
            shell.events.trigger("pre_execute")
            shell.events.trigger("pre_run_cell", _blank_cell())
            with self._instructors_turn(reply), shell.builtin_trap:
                self._test(step.source, reply)

    @contextlib.contextmanager
    def _instructors_turn(self, reply: Reply) -> Iterator[None]:
        """Around the instructor's code. What it sets holds for tests, and nobody else's does."""
        stderr, shows = sys.stderr, self._shell.ast_node_interactivity
        with self._guard.trusting(reply.restored):
            try:
                yield
            finally:
                _refuse_input()
                if sys.stderr is not stderr:
                    self._stderr = sys.stderr
                if self._shell.ast_node_interactivity != shows:
                    self._shows = self._shell.ast_node_interactivity

    def _run_code(self, source: str, reply: Reply) -> None:
        result = self._run_cell(source, store_history=True)
        _refuse_input()
        if not result.success and not OUTPUTS.error:
            show_error(result.error_before_exec or result.error_in_exec)
        reply.error = encodable(OUTPUTS.error)
        reply.completed = not reply.error

    def _sample(self, request: str, reply: Reply) -> None:
        try:
            if self._take is not None:
                sample = self._take(_loads(request), self._shell.user_ns)
                reply.sample, reply.completed = _dumps(sample), True
        finally:
            self._shell.events.trigger("post_execute")  # shows open figures

    def _test(self, source: str, reply: Reply) -> None:
        shell, theirs, ours = self._shell, sys.stderr, self._stderr
        sys.stderr, has_result = ours, False
        self._complaints.listen()
        try:
            try:
                has_result = plain_test.run_test(shell, self._guard, source, reply, self._shows)
            finally:
                if not has_result:
                    shell.events.trigger("post_execute")  # shows open figures
        finally:
            complaint, doubt = self._complaints.stop()
            if sys.stderr is ours:
                sys.stderr = theirs
        # A magic such as %run shows an error without raising it.
        reply.error, reply.doubt = OUTPUTS.error or complaint, "" if OUTPUTS.error else doubt
        reply.completed = not reply.error
        if has_result:  # nbgrader reads no further than a result
            shell.events.trigger("post_execute")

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
    ours = (complaints, folder, guard, outputs, plain_test, shell_module, sys.modules[__name__])
    for module in ours:
        for name in ("compile", "eval", "isinstance", "float", "len", "max", "sorted", "str"):
            setattr(module, name, getattr(builtins, name))
    opening = _read_opening(read_frame(incoming))
    here = folder.enter(opening.links)
    folder.fill(here, opening.files)
    folder.forget_modules(opening.checkers.files)
    shell.settle_in(here)
    os.environ.update(opening.limits.environment)
    sys.argv[:] = ["ipykernel_launcher.py"]
    kernel = Kernel(shell, opening)
    restrict(opening.limits)
    send(Reply(completed=True))
    folder.open_to_imports()  # only now, since any import could find a module of the student's
    try:
        while step := _read_step(read_frame(incoming)):
            send(kernel.run(step))
    except MemoryError:
        _exit(OUT_OF_MEMORY)
    send(Leftovers(folder.written(here, opening.files, opening.limits.disk_mb * MEGABYTE)))
    _exit(0)


def _refuse_input() -> None:
    """A kernel puts its own ``input`` back for every cell."""
    builtins.input = getpass.getpass = refuse_input


def _blank_cell() -> ExecutionInfo:
    return ExecutionInfo("", True, False, True, None)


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
