"""Building the book's web site."""

import contextlib
import shutil
from collections.abc import Iterator
from pathlib import Path

from filelock import FileLock

from autograder.course import published
from autograder.course.errors import CourseError
from autograder.course.settings import book_settings
from autograder.publish.pyodide import fetch_distribution
from autograder.publish.sphinx_run import run_sphinx


def find_root(start: Path | None = None) -> Path:
    """The nearest folder, from ``start`` upward, that has a book in it."""
    start = (start or Path.cwd()).resolve()
    for folder in (start, *start.parents):
        if (folder / "book/_config.yml").is_file():
            return folder
    raise CourseError(
        f"There is no book/_config.yml in {start} or above it. "
        "Change to your course, or make one with `heatlab init DIR`."
    )


@contextlib.contextmanager
def build_folder(root: Path) -> Iterator[Path]:
    """book/_build, held for one build at a time."""
    book_settings(root)  # A wrong setting is refused now, not after the cells have run.
    build = root.resolve() / "book/_build"
    try:
        build.mkdir(exist_ok=True)
        with FileLock(build / "lock"):
            yield build
    except OSError as error:
        raise CourseError(f"Could not build in {build}: {error}.") from error


def build_site(root: Path, *, self_host: bool = False) -> Path:
    """Build the book of the course at ``root``, and return the folder of its site.

    Only the pages that changed are run. If the build fails, the last good site stays as it was.
    With ``self_host`` the site carries Pyodide, and so calls no other host.
    """
    from autograder.publish import lite, live, runtime, weight  # slow to import

    with build_folder(root) as build:
        in_browser, assignments = book_settings(root).in_browser, published.published_names(root)
        if self_host and not (in_browser or assignments):
            raise CourseError(
                "--self-host has nothing to do: heatlab.toml says in_browser = false, and no "
                "assignment is published. Leave out one or the other."
            )
        for name in assignments:
            published.public_files(root / published.FOLDER / name)
        distribution = fetch_distribution(build / "pyodide") if self_host else None
        draft, site = build / "draft", build / "html"
        shutil.rmtree(draft, ignore_errors=True)
        run_sphinx(build.parent, "html", draft)
        live.add_scripts(draft, in_browser)
        weight.lighten(draft)
        runtime.write_book_code(build.parent, draft)
        if in_browser or assignments:
            runtime.write_runtime(draft, distribution, lite.kernel_wheels() if assignments else ())
        if assignments:
            lite.build_lite(root, draft)
        shutil.rmtree(site, ignore_errors=True)
        draft.rename(site)
    return site
