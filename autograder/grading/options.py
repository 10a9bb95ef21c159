"""What `heatlab grade` is asked for, and what it reports."""

from dataclasses import dataclass, field

from autograder.data.result import Change, Note


@dataclass(frozen=True)
class Options:
    """The command's options."""

    jobs: int | None = None
    timeout: float | None = None
    scheduler: str | None = None
    force: bool = False
    sandbox: bool = True
    students: tuple[str, ...] = ()


@dataclass
class Summary:
    """How many submissions went which way, and what needs a look."""

    ran: int = 0
    remarked: int = 0
    unchanged: int = 0
    notes: dict[str, list[Note]] = field(default_factory=dict)
    changes: list[Change] = field(default_factory=list)
    """Automatic marks that are not what they were."""
    warnings: list[str] = field(default_factory=list)
    """About the course, not about a submission."""
