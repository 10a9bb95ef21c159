"""asyncio as a notebook has it: a loop counts as running while any cell does."""

import asyncio
import contextlib
from collections.abc import Coroutine, Iterator
from typing import Any

# Meant for those who implement loops, and exported by asyncio in spite of its name.
_set_running = asyncio._set_running_loop  # noqa: SLF001


class EventLoop:
    """One loop for the notebook's life, so that tasks outlive the cell that made them."""

    def __init__(self) -> None:
        self._loop = asyncio.new_event_loop()
        asyncio.set_event_loop(self._loop)

    @contextlib.contextmanager
    def running(self) -> Iterator[None]:
        """Around a cell. Afterwards, tasks that are ready get a turn."""
        _set_running(self._loop)
        try:
            yield
            if asyncio.all_tasks(self._loop):
                self.finish(asyncio.sleep(0))
        finally:
            _set_running(None)

    def finish(self, coroutine: Coroutine[Any, Any, Any]) -> Any:
        """The result of a cell that has a top-level ``await``."""
        _set_running(None)
        try:
            return self._loop.run_until_complete(coroutine)
        finally:
            _set_running(self._loop)
