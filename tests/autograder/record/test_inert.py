"""Nothing that a student writes or displays may run in the instructor's browser."""

import nbformat
import pytest
from nbconvert import HTMLExporter
from nbformat.v4 import new_markdown_cell, new_raw_cell

from autograder.record.inert import inert_markdown, inert_name
from tests.autograder.grading import courses

RUN = "window.ran=1"
IMAGE = f"<img src=x onerror={RUN}>"
MARKDOWN = [
    f"<script>{RUN}</script>",
    IMAGE,
    f"<div>\n\n<svg onload={RUN}>",
    f"# Heading {IMAGE}",
    f"`code` ``{IMAGE}`",
    f"$x {IMAGE}$",
    f'![a" onerror="{RUN}](x)',
    f'<a href="jav&#x61;script:{RUN}">link</a>',
    '<iframe srcdoc="<script>parent.ran=1</script>">',
    f'<a href="files/javascript:{RUN}">link</a>',
    f"```mermaid\n{IMAGE}\n```",
    f"```\r{IMAGE}\r```\r{IMAGE}",
    f"- item\n\n    {IMAGE}",
    rf"$\href{{javascript:{RUN}}}{{x}}$",
]
BUNDLES = [
    {"text/html": f"<b>bold</b>{IMAGE}"},
    {"text/markdown": IMAGE},
    {"text/latex": IMAGE},
    {"image/svg+xml": f"<svg xmlns='http://www.w3.org/2000/svg' onload='{RUN}'/>"},
    {"application/javascript": RUN},
    {"image/png": f'" onerror="{RUN}'},
]


@pytest.mark.parametrize(
    "text",
    [
        "Since $a<b$ and T < 5, see [the book](https://example.org/a?b=1&c=2).",
        "# Result\n\n| a | b |\n|:-|-:|\n| 1<br>2 | T<sub>1</sub> |",
        "![sketch](attachment:image.png) ![plot](plots/one.png)",
        "```python\nif a<b: print('<script>')\n```",
    ],
)
def test_ordinary_markdown_is_left_as_it_is(text):
    assert inert_markdown(text, {"image.png": {"image/png": "AAAA"}}) == text


def test_a_students_page_is_not_served_as_one():
    assert [inert_name(name) for name in ("a.html", "b.SVG", "c.png", "d.xlsx", "e.py")] == [
        *("a.html.txt", "b.SVG.txt", "c.png", "d.xlsx", "e.py")
    ]


@pytest.mark.slow
def test_nothing_runs_in_a_browser(tmp_path, browser):
    course = courses.make_course(tmp_path)
    shows = "".join(f"display({bundle!r}, raw=True)\n" for bundle in BUNDLES)
    shows += f"print({IMAGE!r})\nraise type({IMAGE!r}, (Exception,), {{}})({IMAGE!r})"
    notebook = courses.filled(course, total=shows, why=f"My answer {IMAGE}")
    notebook["cells"] += [*map(new_markdown_cell, MARKDOWN), new_raw_cell(IMAGE)]
    lost_picture = new_markdown_cell("![lost](attachment:lost.png)")
    courses.hand_in(course, "ada", notebook | {"cells": [*notebook["cells"], lost_picture]})
    courses.grade(course)

    def opened(document):
        html, _ = HTMLExporter(template_name="basic").from_notebook_node(
            nbformat.from_dict(document)
        )
        page = browser.new_page()
        page.route("**/*", lambda route: route.abort())
        page.set_content(html)
        return page

    assert opened(notebook).evaluate("window.ran") == 1
    page = opened(courses.graded_copy(course, "ada"))
    assert page.evaluate("window.ran") is None
    live = "script, iframe, svg, [onerror], [onload], [href^=javascript]"
    assert page.locator(live).count() == 0
    assert "\\href" not in page.inner_text("body")
    assert "My answer <img" in page.inner_text("body")
    assert page.locator("b", has_text="bold").count() == 1
