"""Outputs in the forms that a page can show, from any IPython kernel."""

import builtins
import html
from typing import Any

from IPython import get_ipython
from IPython.core import page


def prepare() -> None:
    """Have Markdown come as HTML too and help as plain output, and refuse ``input``."""
    shell = get_ipython()
    assert shell is not None
    plain = shell.display_formatter.format

    def with_html(*arguments: Any, **options: Any) -> Any:
        data, metadata = plain(*arguments, **options)
        if "text/markdown" in data and "text/html" not in data:
            data["text/html"] = markdown_html(data["text/markdown"])
        return data, metadata

    shell.display_formatter.format = with_html
    shell.set_hook("show_in_pager", page.as_hook(page.display_page), 0)
    builtins.input = _no_input


def markdown_html(text: str) -> str:
    """``text`` as HTML, with its math marked as Sphinx marks it."""
    from markdown_it import MarkdownIt
    from mdit_py_plugins.dollarmath import dollarmath_plugin

    def math(latex: str, options: dict[str, Any]) -> str:
        form = r"\[{}\]" if options["display_mode"] else r"\({}\)"
        return form.format(html.escape(latex))

    reader = MarkdownIt().enable("table").use(dollarmath_plugin, renderer=math)
    return str(reader.render(text))


def _no_input(prompt: object = "", /) -> str:
    raise RuntimeError("A cell in the book cannot ask for input. Type the value into the code.")
