"""Running jupyter-book, in a process of its own, so that a warning fails every build until mended.

Sphinx warns of a page only when it reads it, and reads only what changed. So the warnings are
kept, and the pages that they name are read again next time.
"""

import contextlib
import os
import re
import subprocess
import sys
from pathlib import Path

from autograder.course.errors import CourseError

_COLOUR = re.compile(r"\x1b\[[0-9;]*m")
_SHOWN = 6000


def run_sphinx(book: Path, builder: str, output: Path) -> None:
    """Build ``book`` into ``output``, a folder in its _build. The full log is _build/build.log."""
    build = book / "_build"
    warnings, log = build / "warnings.log", build / "build.log"
    _forget_faulty_pages(book, warnings)
    # Cells must get the notebook's own way of showing figures, and this Python's kernel.
    environment = {name: value for name, value in os.environ.items() if name != "MPLBACKEND"}
    environment |= {"JUPYTER_PREFER_ENV_PATH": "1", "OPENBLAS_NUM_THREADS": "1", "NO_COLOR": "1"}
    with log.open("wb") as stream:
        done = subprocess.run(
            [sys.executable, "-P", "-m", __name__, str(book), builder, str(output)],
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=stream,
            stderr=subprocess.STDOUT,
            check=False,
        )
    if done.returncode:
        text = _causes(_read(warnings)) or _read(log)[-_SHOWN:]
        more = "\n..." if len(text) > _SHOWN else ""
        raise CourseError(
            f"The book did not build.\n\n{text[:_SHOWN]}{more}\n\nSee {log} and {warnings}."
        )


def _read(path: Path) -> str:
    return _COLOUR.sub("", path.read_text("utf-8", "replace")) if path.exists() else ""


def _causes(warnings: str) -> str:
    """The warnings, less the names that a failed cell left undefined and nbclient's frames."""
    if "Executing notebook failed" in warnings:
        warnings = re.sub(r".*(NameError.*\[mystnb\.eval\]|traceback saved in).*\n", "", warnings)
        warnings = re.sub(
            r"(?s)Traceback \(most recent call last\):.*?\nnbclient\S+ ", "", warnings
        )
    return warnings.strip()


def _forget_faulty_pages(book: Path, warnings: Path) -> None:
    text = _read(warnings)
    if not text.strip():
        return
    doctrees = book / "_build/.doctrees"
    for doctree in doctrees.rglob("*.doctree"):
        page = doctree.relative_to(doctrees).with_suffix("")
        # A page without cells is cheap to read, and its warnings may name only a docstring.
        has_cells = (book / "_build/jupyter_execute" / f"{page}.ipynb").exists()
        if not has_cells or page.name in text:
            doctree.unlink()


def _build(book: Path, builder: str, output: Path) -> int:
    # Building its font list makes matplotlib print a notice, which in a cell would be a warning.
    import matplotlib.font_manager  # noqa: F401
    import psutil
    import yaml
    from jupyter_book.config import get_final_config
    from jupyter_book.sphinx import build_sphinx

    config = book / "_config.yml"
    warnings = (book / "_build/warnings.log").open("w", encoding="utf-8", buffering=1)
    with warnings, contextlib.redirect_stderr(warnings):
        try:
            options, _ = get_final_config(
                user_yaml=config, cli_config={"latex_individualpages": False}, validate=False
            )
        except (yaml.YAMLError, AttributeError) as error:
            print(f"{config} cannot be read: {error}", file=warnings)
            return 1
        affinity = getattr(psutil.Process(), "cpu_affinity", None)
        status = build_sphinx(
            book,
            output,
            noconfig=True,
            path_config=config,
            confoverrides={
                "extensions": [*options["extensions"], "autograder.publish.extension"],
                "external_toc_path": (book / "_toc.yml").as_posix(),
                "latex_individualpages": False,
            },
            builder=builder,
            force_all=True,  # Writes every page, so that every link is resolved again.
            warningiserror=True,
            keep_going=True,
            # Sphinx forks its workers, which is safe on Linux alone.
            jobs=min(len(affinity()), 4) if affinity and sys.platform == "linux" else 1,
        )
    return 0 if status == 0 else 1


if __name__ == "__main__":
    sys.exit(_build(Path(sys.argv[1]), sys.argv[2], Path(sys.argv[3])))
