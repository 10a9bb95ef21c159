"""Building the book as a PDF, through XeLaTeX."""

import re
import shutil
import subprocess
from pathlib import Path

from autograder.course.errors import CourseError
from autograder.publish.site import build_folder
from autograder.publish.sphinx_run import run_sphinx

# Debian's packages, each with a program or a TeX file that shows that it is there.
_PROGRAMS = {"texlive-xetex": "xelatex", "latexmk": "latexmk"}
_TEX_FILES = {
    "texlive-latex-extra": "tabulary.sty",
    "texlive-fonts-recommended": "pzdr.tfm",
    "fonts-freefont-otf": "FreeSerif.otf",
    "tex-gyre": "tgtermes.sty",
}


def missing_packages() -> list[str]:
    """The system packages that a PDF needs and this machine lacks, by their names in Debian."""
    missing = [package for package, program in _PROGRAMS.items() if not shutil.which(program)]
    return missing + [package for package, name in _TEX_FILES.items() if not _tex_has(name)]


def _tex_has(name: str) -> bool:
    finder = shutil.which("kpsewhich")
    return (
        finder is not None
        and not subprocess.run([finder, name], capture_output=True, check=False).returncode
    )


def require_tex() -> None:
    """Refuse, naming what to install, if a PDF cannot be made here."""
    if missing := missing_packages():
        raise CourseError(
            "A PDF needs system packages that are not installed. On Debian or Ubuntu, run\n"
            f"  sudo apt-get install --no-install-recommends {' '.join(missing)}\n"
            "On other systems, install TeX Live or MacTeX in full."
        )


def build_pdf(root: Path) -> Path:
    """Build the book of the course at ``root`` as a PDF, and return the file."""
    require_tex()
    with build_folder(root) as build:
        folder = build / "latex"
        shutil.rmtree(folder, ignore_errors=True)
        run_sphinx(build.parent, "latex", folder)
        done = subprocess.run(
            [
                "latexmk",
                "-norc",
                "-xelatex",
                "-interaction=nonstopmode",
                "-halt-on-error",
                "book.tex",
            ],
            cwd=folder,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            check=False,
        )
        log = folder / "book.log"
        text = (log.read_bytes() if log.exists() else done.stderr).decode(errors="replace")
        # TeX leaves out a character that its font lacks and carries on, which could change a value.
        faults = re.findall(r"^!.*(?:\n.*){0,4}|^Missing character.*", text, re.MULTILINE)
        if done.returncode or faults:
            causes = "\n".join(list(dict.fromkeys(faults))[:10]) or text[-2000:]
            raise CourseError(f"LaTeX could not set the book.\n\n{causes}\n\nSee {log}.")
        return (folder / "book.pdf").replace(build / "book.pdf")
