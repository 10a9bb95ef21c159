"""A student's process as the grader holds it, whether forked into a sandbox or spawned."""

import socket
from abc import ABC, abstractmethod
from collections.abc import Callable


class Process(ABC):
    """One notebook's process."""

    channel: socket.socket
    """For steps and replies."""
    printed: socket.socket
    """What is written to descriptors 1 and 2, by compiled code and by child processes."""

    @abstractmethod
    def interrupt(self) -> None:
        """Ask the running cell to stop."""

    @abstractmethod
    def status(self, wait: float = 0) -> int | None:
        """The exit status, or minus the signal, if the process ends within ``wait`` seconds."""

    @abstractmethod
    def close(self) -> None:
        """End the process and all that it started, and remove its folder."""

    def pause(self) -> None:  # noqa: B027
        """Let nothing of it run, while nobody watches its limits."""

    def resume(self) -> None:  # noqa: B027
        """Let it run again."""

    def duties(self) -> dict[int, Callable[[], object]]:
        """Other descriptors to watch, and what to do when each can be read."""
        return {}

    def breach(self) -> str:
        """The limit for which the process must be stopped now, if any."""
        return ""

    def used_network(self) -> bool:
        """Whether the network was refused to it since this was last asked."""
        return False

    def end_step(self) -> str:
        """A limit that the last step met and outlived, if any."""
        return ""
