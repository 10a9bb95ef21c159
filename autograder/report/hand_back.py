"""The zip of feedback that Canvas, Moodle or Brightspace hands back to the students."""

import html
import io
import re
import zipfile
from collections.abc import Callable, Iterable
from pathlib import Path

import nbformat

from autograder.course.files import write_atomically
from autograder.course.roster.records import AssignmentRecord
from autograder.record.class_marks import listed

_EQUATION = re.compile(r"<math\b.*?<annotation [^>]*>([^<]*)</annotation></semantics></math>", re.S)


def pack(path: Path, name: str, pages: dict[str, Path], record: AssignmentRecord) -> list[str]:
    """Zip ``pages`` under the names by which the LMS knows whose they are, and give warnings.

    No file is left at ``path`` if the LMS can take none of them.
    """
    files, reached = {}, set()
    for student, receipt in record.receipts.items():
        for start, suffix in receipt.returns.items() if student in pages else ():
            if wrap := _WRAPPERS.get(suffix.lower()):
                files[f"{start}{name}-feedback{suffix}"] = wrap(pages[student].read_bytes())
                reached |= set(record.team_of(student).members)
    if not files:
        path.unlink(missing_ok=True)
        return []
    write_atomically(path, _zipped(files.items()))
    warnings = []
    if others := [student for student in pages if student not in reached]:
        warnings.append(
            f"The zip has no page for {listed(others)}, whose work did not come from the LMS, or "
            "has a name under which a page would not open. Send those yourself."
        )
    if any(len(record.team_of(student).members) > 1 for student in reached):
        warnings.append(
            "A team's page goes to whoever uploaded. The others see it only if the LMS has them "
            "as a group; their pages are in feedback/."
        )
    return warnings


def as_notebook(page: bytes) -> bytes:
    """A feedback page as a notebook with no code: a Markdown cell for each of its sections."""
    body = page.decode().partition("<main>")[2].rpartition("</main>")[0]
    sections = filter(str.strip, re.split(r"(?=<section\b)", body))
    cells = [
        nbformat.v4.new_markdown_cell(_as_markdown(section), id=f"feedback-{serial}")
        for serial, section in enumerate(sections)
    ]
    kernel = {"display_name": "Python 3", "language": "python", "name": "python3"}
    notebook = nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": kernel})
    return nbformat.writes(notebook).encode()


def _as_markdown(section: str) -> str:
    """One line of HTML, in which Markdown finds nothing of its own but the equations.

    Jupyter drops style sheets and MathML, so spaces part what the style sheet set apart.
    """
    pieces = []
    for place, piece in enumerate(_EQUATION.split(section)):
        if place % 2:
            latex = html.unescape(piece).replace("<", r"\lt ").replace(">", r"\gt ")
            pieces.append(f"${' '.join(latex.replace('$', '').split())}$")
        else:
            pieces.append(re.sub(r"[$`\\]", lambda found: f"&#{ord(found[0])};", piece))
    text = re.sub(r'<a href="#[^"]*">(.*?)</a>', r"\1", "".join(pieces), flags=re.S)
    text = re.sub(r'<span class="serial">\d+</span>', "", text)
    text = re.sub(r'<span class="(?:pill|points)">(.*?)</span>', r" <strong>\1</strong> ", text)
    text = re.sub(r"\n?</mark>", "  # at fault\n</mark>", text)
    text = re.sub(r"\n?</ins>", "  # mended\n</ins>", text)
    text = re.sub(r'<p class="label">(.*?)</p>', r"<p><em>\1</em></p>", text)
    text = re.sub(r"</?(?:section|header)\b[^>]*>", "", text).replace("<span class", " <span class")
    return "<div>" + re.sub(r"\r\n?|\n", "&#10;", text.strip()) + "</div>"


def _zipped(files: Iterable[tuple[str, bytes]]) -> bytes:
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in files:
            archive.writestr(name, content)
    return stream.getvalue()


_WRAPPERS: dict[str, Callable[[bytes], bytes]] = {
    ".html": bytes,
    ".ipynb": as_notebook,
    ".zip": lambda page: _zipped([("feedback.html", page)]),
}
"""Canvas names what comes back after the student's upload, so it must be a file of that kind."""
