"""The scripts that make a page's cells editable: ours, and thebe's from the wheel that ships it."""

import importlib.util
import json
import shutil
from pathlib import Path

from autograder.course.errors import CourseError
from autograder.course.wheels import WHEEL_NAME

FOLDER = "_static/live"


def thebe_folder() -> Path:
    """Where thebe and thebe-lite are installed. The package is never imported."""
    package = importlib.util.find_spec("teachbooks_sphinx_thebe")
    if package is None or package.origin is None:
        raise CourseError("Live cells need thebe: pip install teachbooks-sphinx-thebe.")
    return Path(package.origin).parent / "_thebe_static"


def mode_script(kernel: str | None) -> str:
    """A script that tells the page where its kernel is: "server", "browser" or nowhere."""
    return f"window.heatlabLive = {json.dumps({'kernel': kernel, 'wheel': WHEEL_NAME})};\n"


def add_scripts(site: Path, setup: str, in_browser: bool) -> None:
    """Add the scripts to ``site``. thebe is large, so it goes only to a site that can use it."""
    folder = site / FOLDER
    shutil.copytree(Path(__file__).with_name("static"), folder, dirs_exist_ok=True)
    (folder / "mode.js").write_text(mode_script("browser" if in_browser else None), "utf-8")
    (folder / "setup.txt").write_text(setup, "utf-8")
    if in_browser:
        unused = shutil.ignore_patterns("*.map", "types", ".*")
        shutil.copytree(thebe_folder(), folder / "thebe", ignore=unused, dirs_exist_ok=True)
