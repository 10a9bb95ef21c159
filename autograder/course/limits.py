"""The ``[limits]`` table of heatlab.toml: what one notebook may use."""

from dataclasses import dataclass, field
from typing import Annotated

from msgspec import Meta

MEGABYTE = 1 << 20
DEFAULT_TIMEOUT = 30.0

Positive = Annotated[float, Meta(gt=0, le=1e9)]


@dataclass(frozen=True)
class Limits:
    """Limits on a student's code."""

    timeout: Positive | None = None
    """Seconds for one cell. Unless set: nbgrader's ``Execute.timeout``, or else 30."""
    total_timeout: Positive = 600
    """Seconds for one notebook. Never less than four times ``timeout``."""
    memory_mb: Positive = 2048
    """Beyond what the libraries already use when the notebook starts."""
    output_mb: Positive = 4
    """What is kept of one cell's output. A notebook keeps eight times as much."""
    file_mb: Positive = 64
    """The size of one file that the code writes."""
    disk_mb: Positive = 256
    """The size of all files that the code writes, and of all that a student hands in."""
    processes: Annotated[int, Meta(ge=1)] = 64
    """Processes and threads at one time."""
    readable: tuple[str, ...] = ()
    """More folders that the code may read, such as a shared data set."""
    environment: dict[Annotated[str, Meta(pattern=r"^\w+$")], str] = field(default_factory=dict)
    """More environment variables for the code."""

    @property
    def memory_words(self) -> str:
        """Words that follow "The cell"."""
        return f"needed more than {self.memory_mb:g} MB of memory"

    @property
    def disk_words(self) -> str:
        """Words that follow "The cell"."""
        return f"wrote more than {self.disk_mb:g} MB of files, or too many files"

    @property
    def output_words(self) -> str:
        """Words that follow "The cell"."""
        return f"showed more than {self.output_mb:g} MB, and the rest was cut"

    @property
    def cell_seconds(self) -> float:
        """The time that one cell may take."""
        return self.timeout or DEFAULT_TIMEOUT

    @property
    def notebook_seconds(self) -> float:
        """The time that one notebook may take."""
        return max(self.total_timeout, 4 * self.cell_seconds)
