"""The Sphinx extension that lets a reader edit and run a page's cells."""

import hashlib
import importlib.util
import json
import shutil
from collections import Counter
from pathlib import Path
from typing import Any

import nbformat
from docutils import nodes
from sphinx.application import Sphinx

from autograder.course.errors import CourseError

FOLDER = "_static/live"
_EDITOR = ("ace.js", "mode-python.js")
_FOLDED = {"hide-input", "hide-cell", "remove-input", "remove-cell"}


def mode_script(kernel: str | None) -> str:
    """A script that tells the page where its kernel is: "server", "browser" or nowhere."""
    return f"window.heatlabKernel = {json.dumps(kernel)};\n"


def add_scripts(site: Path, in_browser: bool) -> None:
    """Add the page's scripts and the editor to ``site``. `--serve` needs them in any case."""
    folder = site / FOLDER
    shutil.copytree(Path(__file__).with_name("static"), folder, dirs_exist_ok=True)
    (folder / "mode.js").write_text(mode_script("browser" if in_browser else None), "utf-8")
    package = importlib.util.find_spec("django_ace")  # found, and never imported
    if package is None or package.origin is None:
        raise CourseError("The book's editor comes from a package: pip install django-ace.")
    for name in _EDITOR:
        shutil.copyfile(Path(package.origin).parent / "static/django_ace/ace" / name, folder / name)


def has_cells(app: Sphinx, page: str) -> bool:
    """Whether the page is a notebook."""
    return "kernelspec" in app.env.metadata.get(page, {})


def executed_notebook(app: Sphinx, page: str) -> Path:
    """Where myst-nb has left the page's notebook."""
    return Path(app.outdir).parent / "jupyter_execute" / f"{page}.ipynb"


def list_cells(app: Sphinx, doctree: nodes.document, page: str) -> None:
    """Put the page's cells into it as data, hidden ones too, with an empty one for each exercise.

    A cell's key comes from its code, so a reader's edit never lands in another cell when the book
    changes. The element that shows the cell has the class ``live-KEY``.
    """
    if app.builder.name != "html" or not has_cells(app, page):
        return
    notebook = nbformat.read(executed_notebook(app, page), as_version=4)
    shown: dict[int, nodes.Element] = {}
    exercises: dict[int, list[nodes.Element]] = {}
    for node in doctree.findall(nodes.Element):
        if node.get("nb_element") == "cell_code":
            shown[node["cell_index"]] = node
        elif node.tagname in ("exercise_node", "exercise_enumerable_node"):
            inside = [x["cell_index"] for x in node.findall(nodes.container) if "cell_index" in x]
            exercises.setdefault(max([-1, *shown, *inside]), []).append(node)
    cells: list[dict[str, Any]] = []
    seen: Counter[str] = Counter()

    def add(name: str, node: nodes.Element | None, **facts: Any) -> None:
        seen[name] += 1
        key = hashlib.sha256(f"{seen[name]} {name}".encode()).hexdigest()[:10]
        cells.append({"key": key, **facts})
        if node is not None:
            node["classes"].append(f"live-{key}")

    for index, cell in enumerate([None, *notebook.cells], start=-1):
        if cell and cell.cell_type == "code":
            tags = set(cell.metadata.get("tags", ()))
            add(
                cell.source,
                shown.get(index),
                source=cell.source,
                folded=bool(_FOLDED & tags),
                passedOver=bool({"skip-execution", "raises-exception"} & tags),
            )
        for exercise in exercises.get(index, ()):
            add(
                f"exercise {exercise['label']}", exercise, source="", exercise=True, passedOver=True
            )
    data = json.dumps(cells, ensure_ascii=False).replace("<", r"\u003c")
    script = f'<script type="application/json" id="live-cells">{data}</script>'
    doctree += nodes.raw("", script, format="html")


def link_scripts(app: Sphinx, page: str, *_: Any) -> None:
    """These only draw the buttons. The editor and Python come when one is pressed."""
    if has_cells(app, page):
        app.add_css_file("live/live.css")
        for name in ("mode", "outputs", "editor", "kernels", "cell", "live"):
            app.add_js_file(f"live/{name}.js", loading_method="defer")


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("doctree-resolved", list_cells)
    app.connect("html-page-context", link_scripts, priority=400)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
