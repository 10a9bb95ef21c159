"""A JupyterLite in the site, with the published assignments."""

import hashlib
import importlib.metadata
import json
import subprocess
import sys
import tempfile
from pathlib import Path

import nbformat

from autograder.course import published
from autograder.course.errors import CourseError
from autograder.keys.sections import link_references, read_sections
from autograder.publish.live import FOLDER

_KERNEL = "@jupyterlite/pyodide-kernel-extension"
_KERNEL_WHEELS = ("ipykernel-", "piplite-", "pyodide_kernel-")
_CONFIG = {
    "appName": "Assignments",
    "exposeAppInBrowser": True,  # for assignment.js
    "disabledExtensions": [
        "@jupyter-notebook/notebook-extension:tab-icon"
    ],  # its icons are missing
    "litePluginSettings": {
        f"{_KERNEL}:kernel": {
            "pyodideUrl": f"./../{FOLDER}/lite-python.js",
            "disablePyPIFallback": True,
            # The kernel installs none of what is listed here. They come when they are imported.
            "loadPyodideOptions": {
                "packages": [
                    *("micropip", "piplite", "ipykernel", "comm"),
                    *("pyodide-kernel", "jedi", "ipython"),
                ]
            },
        }
    },
}
_ADDED = (
    f'<link rel="stylesheet" href="../../{FOLDER}/assignment.css">'
    f'<script type="module" src="../../{FOLDER}/assignment.js"></script></head>'
)


def kernel_wheels() -> list[Path]:
    """The wheels of JupyterLite's kernel."""
    files = importlib.metadata.files("jupyterlite-pyodide-kernel") or []
    return [
        Path(str(file.locate()))
        for file in files
        if file.suffix == ".whl" and file.name.startswith(_KERNEL_WHEELS)
    ]


def build_lite(root: Path, site: Path) -> None:
    """Add JupyterLite to ``site``, with what the course at ``root`` has published."""
    output = site / published.SITE_FOLDER
    with tempfile.TemporaryDirectory(prefix="heatlab-lite-") as scratch:
        work = Path(scratch)
        for name in published.published_names(root):
            folder = root / published.FOLDER / name
            for file in published.public_files(folder):
                target = work / "files" / name / file.relative_to(folder)
                target.parent.mkdir(parents=True, exist_ok=True)
                target.write_bytes(_for_the_browser(file, root))
        settings = {"jupyter-lite-schema-version": 0, "jupyter-config-data": _CONFIG}
        (work / "jupyter-lite.json").write_text(json.dumps(settings), "utf-8")
        _build(work, output)
    for page in (output / "notebooks/index.html", output / "tree/index.html"):
        page.write_text(page.read_text("utf-8").replace("</head>", _ADDED, 1), "utf-8")


def _build(work: Path, output: Path) -> None:
    # Extensions that happen to be installed here, such as nbgrader's, would need a server.
    extension = kernel_wheels()[0].resolve().parents[2]
    options = {
        "apps": ["notebooks", "tree"],
        "no_sourcemaps": True,
        "no_unused_shared_packages": True,
        "ignore_sys_prefix": True,
        "federated_extensions": [str(extension)],
        "output_dir": str(output),
    }
    (work / "jupyter_lite_config.json").write_text(json.dumps({"LiteBuildConfig": options}))
    done = subprocess.run(
        [sys.executable, "-P", "-m", "jupyterlite_core", "build"],
        cwd=work,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        check=False,
    )
    if done.returncode:
        raise CourseError(f"JupyterLite did not build.\n\n{(done.stdout + done.stderr)[-3000:]}")


def _for_the_browser(file: Path, root: Path) -> bytes:
    data = file.read_bytes()
    if file.suffix == ".svg":  # JupyterLite shows none with a character beyond Latin-1
        try:
            return data.decode("utf-8-sig").encode("ascii", "xmlcharrefreplace")
        except UnicodeDecodeError:
            return data
    if file.suffix != ".ipynb":
        return data
    try:
        notebook = nbformat.reads(data.decode("utf-8-sig"), as_version=4)
    except (ValueError, AttributeError) as error:
        raise CourseError(f"{file} is not a notebook. Publish the assignment again.") from error
    notebook.nbformat_minor = max(notebook.nbformat_minor, 5)  # which has cell ids
    sections = read_sections(root / "book")
    for index, cell in enumerate(notebook.cells):
        cell.id = cell.get("id") or f"cell-{index}"
        if cell.cell_type == "markdown" and "nbgrader" not in cell.metadata:
            cell.source = link_references(cell.source, sections, "#book/")
    notebook.metadata.kernelspec = {
        "name": "python",
        "display_name": "Python",
        "language": "python",
    }
    # By these, assignment.js tells a corrected handout from a student's own changes.
    given = {cell.id: cell.source for cell in notebook.cells}
    edition = hashlib.sha256(json.dumps(list(given.items())).encode()).hexdigest()[:12]
    notebook.metadata["heatlab_handout"] = {"edition": edition, "given": given}
    return nbformat.writes(notebook).encode()
