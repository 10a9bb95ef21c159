"""Making a chapter into a notebook that reads well and runs anywhere that heatlab is installed."""

import re
from collections.abc import Callable
from pathlib import Path

import nbformat
from nbformat import NotebookNode

Role = Callable[[str, str], str]
"""Gives the plain Markdown for a role, from its name and its content."""

_ROLE = re.compile(r"\{([\w:-]+)\}`([^`]+)`")
_FENCE = re.compile(r"(`{3,}|:{3,})(?:\{([\w-]+)\})? *(.*)")
_OPTION = re.compile(r":[\w-]+:")
_TARGET = re.compile(r"\([\w-]+\)=\s*$|%")
_LABELLED = re.compile(r"\s*\$\$ *\(([\w-]+)\)")

_TOOLS = """\
# Run this cell first. It unpacks the helpers with which the book draws its figures.
import importlib.util, pathlib, sys, tempfile

if not importlib.util.find_spec("heatlab"):
    {install}

_folder = pathlib.Path(tempfile.mkdtemp(), "booktools")
_folder.mkdir()
sys.path.insert(0, str(_folder.parent))
for _name, _text in {{
{files}
}}.items():
    (_folder / _name).write_text(_text, "utf-8")"""


def setup_code(book: Path, wheel: str, url: str) -> str:
    """Code that makes ``booktools`` importable, and fetches the solver from the site at ``url``."""
    if url:
        install = f'get_ipython().run_line_magic("pip", "install -q {url.rstrip("/")}/{wheel}")'
    else:
        install = f'raise ImportError("Download {wheel} from the book, and pip install it.")'
    modules = sorted((book / "booktools").glob("*.py"))
    files = "\n".join(f"    {path.name!r}: {path.read_text('utf-8')!r}," for path in modules)
    return _TOOLS.format(install=install, files=files)


def standalone(executed: Path, setup: str, role: Role) -> str:
    """The notebook ``executed``, with ``setup`` as its first code and plain Markdown for MyST."""
    notebook = nbformat.read(executed, as_version=4)
    cells = []
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = plain_markdown(cell.source, role)
        elif {"hide-input", "remove-input"} & set(cell.metadata.get("tags", ())):
            _fold(cell)
        _drop_repeated_text(cell.get("outputs", []))
        cells += [cell] if cell.source else []
    first_code = next((i for i, cell in enumerate(cells) if cell.cell_type == "code"), 0)
    cells.insert(first_code, _fold(nbformat.v4.new_code_cell(setup)))
    for index, cell in enumerate(cells):
        cell.id = f"cell-{index}"
    kept = {
        key: notebook.metadata[key]
        for key in ("kernelspec", "language_info")
        if key in notebook.metadata
    }
    return nbformat.writes(nbformat.v4.new_notebook(cells=cells, metadata=kept))


def _drop_repeated_text(outputs: list[NotebookNode]) -> None:
    """myst-nb adds the later pieces of a cell's printed text to the first, and keeps them too."""
    pieces = [output for output in outputs if output.get("name") == "stdout"]
    texts = ["".join(piece.text.split()) for piece in pieces]
    if pieces and texts[0].endswith("".join(texts[1:])):
        outputs[:] = [x for x in outputs if x is pieces[0] or x.get("name") != "stdout"]


def _fold(cell: NotebookNode) -> NotebookNode:
    cell.metadata.update(jupyter={"source_hidden": True}, cellView="form")
    return cell


def plain_markdown(text: str, role: Role) -> str:
    """MyST as the Markdown that Jupyter and Colab show. A directive becomes a bold title."""
    text = _LABELLED.sub(lambda found: rf" \tag{{{role('number', found[1])}}}" + "\n$$", text)
    lines: list[str] = []
    code_fence, in_options, depth = "", False, 0
    for line in _ROLE.sub(lambda found: role(*found.groups()), text).splitlines():
        fence = _FENCE.fullmatch(line)
        if code_fence:
            lines.append(line)
            code_fence = "" if line.strip() == code_fence else code_fence
        elif fence and fence[2]:
            lines += [_title(fence[2], fence[3]), ""]
            in_options, depth = True, depth + 1
        elif fence and (fence[3] or not depth):
            lines.append(line)
            code_fence = fence[1]
        elif fence:
            in_options, depth = False, depth - 1
        elif not (_TARGET.match(line) or (in_options and _OPTION.match(line))):
            lines.append(line)
            in_options = False
    return re.sub(r"\n{3,}", "\n\n", "\n".join(lines)).strip()


def _title(directive: str, argument: str) -> str:
    kind, _, part = directive.partition("-")
    if part == "end":
        return ""
    if kind == "solution":
        return "**Solution**"
    if kind in ("admonition", "dropdown"):
        return f"**{argument}**"
    return f"**{kind.capitalize()}{': ' * bool(argument)}{argument}**"
