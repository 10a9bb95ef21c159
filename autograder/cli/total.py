"""`heatlab total`."""

from pathlib import Path
from typing import Annotated

import typer

from autograder.cli import console
from autograder.course.folder import Course


def total(
    output: Annotated[Path | None, typer.Option(help="Where to write; else in exports/.")] = None,
) -> None:
    """Write each student's course total, with the weights and drops of heatlab.toml."""
    from autograder.export.total import write_totals
    from autograder.grading.outdated import outdated

    course = Course.find()
    result = write_totals(course, output)
    whole = sum(result.weights.values())
    shares = (f"{name} {100 * weight / whole:.3g} %" for name, weight in result.weights.items())
    console.output.print(
        f"Wrote {len(result.percent)} totals to {result.path}. The median is "
        f"{result.median:.1f} %.\nWeights, before any is dropped: {', '.join(shares)}.",
        soft_wrap=True,
    )
    console.warn(outdated(course, None) + result.warnings)
