"""The `heatlab` command. Each subcommand is the function of the same name in its own module."""

import importlib
import io
import sys
from typing import Annotated

import typer

from autograder.cli.console import errors, output
from heatlab import HeatlabError, __version__

COMMANDS = (
    "demo",
    "init",
    "book",
    "new",
    "validate",
    "release",
    "collect",
    "extend",
    "grade",
    "review",
    "feedback",
    "report",
    "export",
    "total",
    "rollover",
    "upgrade",
)


def build_app(names: tuple[str, ...] = COMMANDS) -> typer.Typer:
    """The application with the subcommands ``names``."""
    app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)

    @app.callback()
    def heatlab(
        version: Annotated[
            bool,
            typer.Option("--version", callback=_version, is_eager=True, help="Print the version."),
        ] = False,
    ) -> None:
        """Run a course on heat conduction: publish the book, release, collect and grade."""

    for name in names:
        app.command()(getattr(importlib.import_module(f"autograder.cli.{name}"), name))
    return app


def _version(asked: bool) -> None:
    if asked:
        output.print(f"heatlab {__version__}")
        raise typer.Exit


def main(arguments: list[str] | None = None) -> None:
    """Run the command line, and show a refusal as one message."""
    arguments = sys.argv[1:] if arguments is None else arguments
    # jsonschema, which nbformat imports, spends seconds building this optional parser of IRIs.
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a name in any script, on any console
    # Importing only the subcommand that was asked for keeps start-up short.
    names = tuple(name for name in arguments[:1] if name in COMMANDS) or COMMANDS
    try:
        build_app(names)(arguments, prog_name="heatlab")
    except HeatlabError as error:
        errors.print(f"Error: {error}", style="red", soft_wrap=True)
        sys.exit(1)
