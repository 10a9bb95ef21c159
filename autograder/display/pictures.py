"""The pictures in a student's Markdown: pasted in, or handed in beside the notebook."""

import base64
import contextlib
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from autograder.display.outline import text_of
from autograder.display.outputs import CUT_SHORT, image_url
from autograder.record.inert import attach_pasted

MAX_PICTURE_BYTES = 12_000_000
MAX_PICTURES = 12
_PICTURE = re.compile(
    r"""!\[[^\]\n]{0,300}\]\( ?<?(?P<link>(?:[^()<>"\n]|\([^()\n]{0,20}\)){1,500}?)>?"""
    r"""(?: +"[^"\n]{0,300}")? ?\)"""
    r"""|<img\b[^<>]{0,300}?\bsrc=["'](?P<source>[^"'<>]{1,500})["'][^<>]{0,300}>"""
)
_CODE = r"```.*?```|`[^`\n]*`"


@dataclass(frozen=True)
class Picture:
    """A picture in its place among the paragraphs."""

    url: str
    """A data URL; empty if the picture cannot be shown."""


def with_pictures(text: str, attachments: Any, folder: Path, longest: int) -> list[str | Picture]:
    """``text``, cut at its pictures and to ``longest`` letters. A remote picture stays as text."""
    text, attached = attach_pasted(text, attachments if isinstance(attachments, dict) else {})
    text = text if len(text) <= longest else f"{text[:longest]}\n{CUT_SHORT}"
    pieces: list[str | Picture] = []
    end = 0
    for found in re.finditer(f"{_CODE}|{_PICTURE.pattern}", text, re.DOTALL):
        link = found["link"] or found["source"]
        if link and not re.match(r"\w+://|//", link):
            has_room = len(pieces) < 2 * MAX_PICTURES
            url = image_url(_content(link, attached, folder)) if has_room else ""
            pieces += [text[end : found.start()], Picture(url)]
            end = found.end()
    return [p for p in (*pieces, text[end:]) if isinstance(p, Picture) or p.strip()]


def _content(link: str, attached: dict[str, Any], folder: Path) -> bytes:
    with contextlib.suppress(OSError, ValueError, AttributeError, KeyError, StopIteration):
        if link.startswith("attachment:"):
            name = link.removeprefix("attachment:")
            bundle = attached.get(name) or attached[unquote(name)]
            content = base64.b64decode(text_of(next(iter(bundle.values()))))
            return content if len(content) <= MAX_PICTURE_BYTES else b""
        path = (folder / unquote(link)).resolve()
        is_theirs = path.is_relative_to(folder.resolve()) and path.is_file()
        if is_theirs and path.stat().st_size <= MAX_PICTURE_BYTES:
            return path.read_bytes()
    return b""
