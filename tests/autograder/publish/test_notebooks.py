"""MyST turned into the Markdown of a downloaded notebook."""

import nbformat
import pytest
from myst_nb.core.utils import coalesce_streams

from autograder.publish.notebooks import plain_markdown, standalone


@pytest.mark.parametrize(
    ("myst", "plain"),
    [
        ("(label)=\n## Fins\n% a comment\nSee {ref}`x`.", "## Fins\nSee <ref x>."),
        ("$$\nq = 1\n$$ (eq-q)\n\nSo.", "$$\nq = 1 \\tag{<number eq-q>}\n$$\n\nSo."),
        ("```{exercise} A rod\n:label: ex\n\nFind $T$.\n```", "**Exercise: A rod**\n\nFind $T$."),
        (
            "```{solution-start} ex\n:class: dropdown\n```\nSo.\n```{solution-end}\n```",
            "**Solution**\n\nSo.",
        ),
        (":::{note}\nMind.\n```text\n% kept\n```\n:::", "**Note**\n\nMind.\n```text\n% kept\n```"),
        ("```\n:kept: 1\n```", "```\n:kept: 1\n```"),
    ],
)
def test_plain_markdown(myst, plain):
    assert plain_markdown(myst, lambda role, content: f"<{role} {content}>") == plain


@pytest.mark.parametrize("is_shown", [True, False])
def test_text_that_came_in_pieces_is_there_once(tmp_path, is_shown):
    pieces = [nbformat.v4.new_output("stream", text=text) for text in ("one\n", "two", "\n")]
    if is_shown:
        coalesce_streams(pieces)
    cell = nbformat.v4.new_code_cell("print", outputs=pieces)
    nbformat.write(nbformat.v4.new_notebook(cells=[cell]), tmp_path / "page.ipynb")
    notebook = nbformat.reads(standalone(tmp_path / "page.ipynb", "set-up", None), 4)
    assert "".join(output.text for output in notebook.cells[1].outputs) == "one\ntwo\n"
