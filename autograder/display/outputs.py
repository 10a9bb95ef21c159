"""A cell's outputs, in forms that are safe to show to the student."""

import base64
import re
from typing import Any

from autograder.display.outline import text_of

MAX_TEXT = 4000
CUT_SHORT = "… (cut short)"
MAX_PLOT_BYTES = 2_000_000
_IMAGES = {
    "image/png": b"\x89PNG",
    "image/jpeg": b"\xff\xd8",
    "image/gif": b"GIF8",
    "image/webp": b"RIFF....WEBP",
}
_COLOUR = re.compile(r"\x1b\[[0-9;]*[A-Za-z]")


def screened(text: str, secrets: set[str]) -> str:
    """``text``, shortened; or a stand-in, if the student's code has printed a hidden line."""
    text = _COLOUR.sub("", text).strip("\n")
    shown = "".join(text[: MAX_TEXT + 1000].split()).replace("\\", "")
    if any(secret.replace("\\", "") in shown for secret in secrets):
        return "(Left out, because it quotes the instructor's version.)"
    return text if len(text) <= MAX_TEXT else f"{text[:MAX_TEXT]}\n{CUT_SHORT}"


def image_url(image: bytes) -> str:
    """``image`` as a data URL, if it starts as a picture does. It is never decoded here."""
    for kind, signature in _IMAGES.items():
        if re.match(signature, image, re.DOTALL):
            return f"data:{kind};base64,{base64.b64encode(image).decode()}"
    return ""


def plot_url(data: dict[str, Any]) -> str:
    """An image as a data URL. In an <img>, not even an SVG can run a script or fetch anything."""
    for kind in _IMAGES:
        try:
            image = base64.b64decode(text_of(data.get(kind)))
        except ValueError:
            continue
        if len(image) < MAX_PLOT_BYTES and (url := image_url(image)):
            return url
    drawing = text_of(data.get("image/svg+xml")).encode(errors="replace")
    if 0 < len(drawing) < MAX_PLOT_BYTES:
        return f"data:image/svg+xml;base64,{base64.b64encode(drawing).decode()}"
    return ""
