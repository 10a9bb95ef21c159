"""Students' and instructors' Markdown, with its equations, as HTML in which nothing is live."""

import re
from functools import cache
from typing import Any

import nh3
from latex2mathml.converter import convert
from markdown_it import MarkdownIt
from markupsafe import Markup, escape
from mdit_py_plugins.amsmath import amsmath_plugin
from mdit_py_plugins.dollarmath import dollarmath_plugin

LONGEST_EQUATION = 2000
_MATHML = """math mrow mi mn mo mtext mspace msub msup msubsup mfrac msqrt mroot mover munder
    munderover mtable mtr mtd mstyle menclose"""
_LAYOUT = {"display", "mathvariant", "stretchy", "fence", "form", "accent", "linethickness"}
_LAYOUT |= {"displaystyle", "columnalign", "notation"}
_LINES = re.compile(r"(\\(?:begin|end))\{(?:align(?:ed)?|gather(?:ed)?|eqnarray|multline)\*?\}")


def prose(text: str) -> Markup:
    """``text`` as paragraphs. Its HTML, links and images stay as the letters that were typed."""
    return Markup(_markdown().render(text))


def phrase(text: str) -> Markup:
    """The same for a line that stands inside other text."""
    return Markup(_markdown().renderInline(text))


@cache
def _markdown() -> MarkdownIt:
    parser = MarkdownIt("commonmark", {"html": False}).enable("table")
    parser.disable(["link", "image", "autolink", "reference", "heading", "lheading"])
    parser.use(amsmath_plugin, renderer=lambda latex: _math(latex, {"display_mode": True}))
    return parser.use(
        dollarmath_plugin,
        allow_labels=False,
        allow_digits=False,
        double_inline=True,
        renderer=_math,
    )


def _math(latex: str, options: dict[str, Any]) -> str:
    """MathML, which browsers draw with no script or font to fetch; else the LaTeX as typed."""
    if len(latex) <= LONGEST_EQUATION and "command" not in latex and r"\def" not in latex:
        try:
            safe = latex.replace("<", r"\lt ").replace(">", r"\gt ")
            # The converter sets several lines as rows only in this environment.
            safe = _LINES.sub(r"\1{align*}", safe)
            if "\\\\" in safe and r"\begin" not in safe:
                safe = rf"\begin{{align*}}{safe}\end{{align*}}"
            made = convert(safe, display="block" if options["display_mode"] else "inline")
            clean = nh3.clean(
                made,
                tags=set(_MATHML.split()),
                attributes={"*": _LAYOUT, "mspace": {"width"}},
                attribute_filter=_short_spaces,
            )
            source = f'<annotation encoding="application/x-tex">{escape(latex)}</annotation>'
            start, _, body = clean.removesuffix("</math>").partition(">")
            return f"{start}><semantics>{body}{source}</semantics></math>"
        except Exception:  # the converter's errors have no common base
            pass
    return f"<code>{escape(latex)}</code>"


def _short_spaces(tag: str, attribute: str, value: str) -> str | None:
    """A long space could push part of an answer out of the marker's sight."""
    return value if attribute != "width" or re.fullmatch(r"[0-2](\.\d+)?em", value) else None
