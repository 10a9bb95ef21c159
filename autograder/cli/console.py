"""Where commands print. Markup is off, because names and messages come from students."""

from rich.console import Console

from autograder.course.roster.names import printable

output = Console(markup=False, highlight=False, emoji=False)
errors = Console(markup=False, highlight=False, emoji=False, stderr=True)


def warn(warnings: list[str]) -> None:
    """Print each warning."""
    for warning in warnings:
        errors.print(printable(f"Warning: {warning}"), style="yellow", soft_wrap=True)
