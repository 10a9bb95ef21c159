"""Making the first view of a page light, by leaving out what is unused and putting off the rest."""

import hashlib
import json
import re
from pathlib import Path

from PIL import Image

from autograder.publish.styles import trim_styles

_DRAWING = re.compile(r'(<svg role="img"[^>]*)>(.*?)</svg>', re.DOTALL)
_LARGE = 10_000
_LARGE_PICTURE = 50_000
_IMAGE = re.compile(r'<img [^>]*?src="((?:\.\./)*_images/[^"]+)"[^>]*?/?>')
_SEARCH = re.compile(r'<script src="[./\w]*(searchtools|language_data|searchindex)\.js"></script>')
# 1.5 MB that draws the same icons as the theme's font.
_ICONS = re.compile(r'<script defer src="[^"]*scripts/fontawesome\.js[^"]*"></script>')


def lighten(site: Path) -> None:
    """Change the pages of ``site`` in place. static/deferred.js loads what is put off."""
    for page in site.rglob("*.html"):
        text = _ICONS.sub("", page.read_text("utf-8"))
        text = _put_off_drawings(_put_off_images(text, page), page, site)
        if page.name != "search.html" and "search_as_you_type = true" not in text:
            text = _SEARCH.sub("", text)
        page.write_text(text, "utf-8")
    (site / "_static/scripts/fontawesome.js").unlink(missing_ok=True)
    trim_styles(site)


def _put_off_images(text: str, page: Path) -> str:
    def lazy(found: re.Match[str]) -> str:
        if "loading=" in found[0]:
            return found[0]
        added = 'loading="lazy" '
        if found[1].endswith(".png") and not re.search(r"\b(height[:=]|width=)", found[0]):
            try:
                with Image.open(page.parent / found[1]) as image:
                    # Its place is kept, so that a link to a section lands on that section.
                    added += f'width="{image.width}" height="{image.height}" '
            except OSError:
                pass
        tag = found[0].replace("<img ", f"<img {added}", 1)
        return tag.replace(f'src="{found[1]}"', f'src="{_lighter(found[1], page)}"')

    return _IMAGE.sub(lazy, text)


def _lighter(address: str, page: Path) -> str:
    """The address of a large PNG's copy in WebP, which has the same pixels in half the bytes."""
    file = page.parent / address
    try:
        if file.suffix != ".png" or file.stat().st_size < _LARGE_PICTURE:
            return address
        with Image.open(file) as image:
            if image.mode not in ("RGB", "RGBA") or getattr(image, "is_animated", False):
                return address
            image.save(f"{file}.webp", lossless=True, method=1, quality=0)  # the quickest that pays
    except (OSError, ValueError):  # missing, damaged, or too large for WebP
        return address
    return f"{address}.webp"


def _put_off_drawings(text: str, page: Path, site: Path) -> str:
    """A slider's frames go to a script, which unlike data can be loaded by a page on disk."""
    up = "../" * (len(page.relative_to(site).parts) - 1)

    def emptied(found: re.Match[str]) -> str:
        if len(found[2]) < _LARGE or "<svg" in found[2]:
            return found[0]
        name = f"_images/{hashlib.sha256(found[2].encode()).hexdigest()[:16]}.js"
        (site / "_images").mkdir(exist_ok=True)
        (site / name).write_text(f"document.currentScript.drawing = {json.dumps(found[2])};\n")
        return f'{found[1]} data-drawing="{up}{name}"></svg>'

    return _DRAWING.sub(emptied, text)
