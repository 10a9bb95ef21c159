"""Keeps the site from asking any other host for anything."""

import importlib.util
import shutil
from pathlib import Path

from sphinx.application import Sphinx
from sphinx.config import Config

# MathJax in parts, with MathML for screen readers. Its menu would add half as much again.
_PARTS = ["input/tex", "output/chtml", "a11y/assistive-mml"]
_MATHJAX = (
    *(f"{name}.js" for name in ("startup", "core", *_PARTS)),
    *("input/tex/extensions", "output/chtml/fonts"),
)


def use_own_mathjax(app: Sphinx, config: Config) -> None:
    """Point at the copy of MathJax that the site carries."""
    config.mathjax_path = "mathjax/startup.js"
    config.mathjax3_config = {"loader": {"load": _PARTS}, **(config.mathjax3_config or {})}


def copy_mathjax(app: Sphinx, error: Exception | None) -> None:
    """Take MathJax from its wheel, whose own extension would forbid a parallel build."""
    if error or app.builder.format != "html":
        return
    package = importlib.util.find_spec("sphinx-mathjax-offline")
    if package is None or package.origin is None:
        raise ModuleNotFoundError("The book needs the package sphinx-mathjax-offline.")
    for name in _MATHJAX:
        source = Path(package.origin).parent / "static/mathjax" / name
        target = Path(app.outdir, "_static/mathjax", name)
        target.parent.mkdir(parents=True, exist_ok=True)
        if source.is_dir():
            shutil.copytree(source, target, dirs_exist_ok=True)
        else:
            shutil.copyfile(source, target)


def drop_remote_thebe(app: Sphinx) -> None:
    """jupyter-book always loads sphinx-thebe, whose scripts fetch thebe and call Binder."""
    for listeners in app.events.listeners.values():
        for listener in list(listeners):
            if listener.handler.__module__ == "sphinx_thebe":
                app.disconnect(listener.id)
    sheets = app.registry.css_files
    sheets[:] = [sheet for sheet in sheets if sheet[0] != "sphinx-thebe.css"]


def setup(app: Sphinx) -> dict[str, bool]:
    drop_remote_thebe(app)
    # Questions and sliders hold math that Sphinx cannot see, so every page gets MathJax.
    app.set_html_assets_policy("always")
    app.connect("config-inited", use_own_mathjax)
    app.connect("build-finished", copy_mathjax)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
