"""The `heatlab` command in this process, found as an installer finds it."""

import io
from contextlib import chdir, redirect_stderr, redirect_stdout
from importlib.metadata import entry_points
from unittest import mock

import typer


def _main(arguments):
    (script,) = entry_points(group="console_scripts", name="heatlab")
    with mock.patch("sys.argv", ["heatlab", *map(str, arguments)]):
        script.load()()


def attempt(*arguments, cwd):
    """The exit status, and what was printed. It saves the seconds that a new process takes."""
    said = io.StringIO()
    with chdir(cwd), redirect_stdout(said), redirect_stderr(said):
        try:
            _main(arguments)
        except SystemExit as end:
            return end.code or 0, said.getvalue()
    return 0, said.getvalue()


def run(*arguments, cwd):
    status, said = attempt(*arguments, cwd=cwd)
    assert status == 0, said


def subcommands():
    """Each subcommand as its parser knows it."""
    with mock.patch.object(typer.Typer, "__call__", autospec=True) as started:
        _main(["--help"])
    return typer.main.get_command(started.call_args.args[0]).commands
