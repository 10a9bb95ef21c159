"""Making what a student wrote or showed harmless. The formgrader puts it in a page as it is."""

import base64
import binascii
import mimetypes
import re
import zlib
from typing import Any
from urllib.parse import unquote

import nh3

_TAGS = """a b blockquote br code del details em h1 h2 h3 h4 h5 h6 hr i img li mark ol p pre s small
    span strong sub summary sup table tbody td tfoot th thead tr u ul"""
_URL = (
    r'"(?:https?://|mailto:|attachment:|data:image/(?:png|jpeg|gif|webp);|(?![^"/]*[:&]))[^"<>]*"'
)
_ATTRIBUTE = (
    rf' (?:(?:href|src)={_URL}|(?:alt|title|start|width|height|align|colspan|rowspan)="[^"<>]*"'
    r'|class="(?:anchor-link|highlight|[a-z][a-z0-9]{0,2})"'
    r'|style="(?:text-align|color): ?[#\w]+;?")'
)
# Far narrower than HTML, so that a browser cannot read it in any other way than we do.
_HARMLESS_TAG = re.compile(rf"</?(?:{'|'.join(_TAGS.split())})(?:{_ATTRIBUTE})* ?/?>")
_HEADING_ID = re.compile(r'(?<=<h[1-6]) id="[^"<>]*"')
_NEEDS_A_LOOK = re.compile(r"<|\]\(|\]:|mermaid")
_LIVE_TEX = re.compile(r"\\(href|style|class|cssId|require|unicode|mmlToken|bbox)(?![a-zA-Z])")
_IMAGES = ("image/png", "image/jpeg", "image/gif", "image/webp")
_PASTED = re.compile(r"data:(image/[\w+]+);base64,([\w+/=]+)")
_PASTED_TAG = re.compile(
    r"""<img\b[^<>]{0,300}?\bsrc=["']((?:data:image/|attachment:)[^"'<>]+)["'][^<>]{0,300}>"""
)
_LINKED = re.compile(r"""(?<=\]\()attachment:((?:[^()"\n]|\([^()\n]{0,20}\)){1,300})(?=\))""")
_LONGEST_RENDERED = 100_000


def inert_markdown(text: str, attachments: dict[str, Any] | None = None) -> str:
    """``text`` if it is harmless. Otherwise the same words, with their HTML shown as text."""
    text = _LIVE_TEX.sub(r"\\backslash \1", text)
    if not _NEEDS_A_LOOK.search(text):
        return text
    escaped = re.sub(r"<(?=[a-zA-Z/!?])", "&lt;", text)
    # nbconvert refuses a whole notebook over a picture that is linked but not attached.
    for attempt in (text, escaped, escaped.replace("attachment:", "attachment/")):
        if _renders_harmless(attempt, attachments or {}):
            return attempt
    return as_code(text)


def as_code(text: str) -> str:
    """Markdown that shows ``text`` letter for letter."""
    return "".join(f"    {line}\n" for line in re.split(r"\r\n?|\n", text))


def _renders_harmless(text: str, attachments: dict[str, Any]) -> bool:
    from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath
    from nbconvert.filters.strings import strip_files_prefix

    if len(text) > _LONGEST_RENDERED:
        return False
    try:
        renderer = IPythonRenderer(escape=False, attachments=attachments)
        page = MarkdownWithMath(renderer=renderer).render(text)
    except Exception:
        return False
    page = _HEADING_ID.sub("", strip_files_prefix(page))
    page = page.replace('<div class="highlight"><pre>', "").replace("</pre></div>", "")
    return "<" not in _HARMLESS_TAG.sub("", page)


def inert_bundle(data: dict[str, str]) -> dict[str, str]:
    """A rich output with nothing in it that a browser would run."""
    kept = {name: data[name] for name in _IMAGES if _is_base64(data.get(name))}
    kept["text/plain"] = data.get("text/plain", "")
    if "text/latex" in data:
        latex = _LIVE_TEX.sub(r"\\backslash \1", data["text/latex"])
        kept["text/latex"] = latex.replace("<", r"\lt ").replace(">", r"\gt ")
    if "text/markdown" in data:
        kept["text/markdown"] = inert_markdown(data["text/markdown"])
    if "text/html" in data:
        html = nh3.clean(_LIVE_TEX.sub(r"\\backslash \1", data["text/html"]))
        if html.strip() and not _LIVE_TEX.search(html):
            kept["text/html"] = html
    elif "image/svg+xml" in data and not kept.keys() & set(_IMAGES):
        # A browser runs no script in an SVG that is loaded as an image.
        encoded = base64.b64encode(data["image/svg+xml"].encode()).decode()
        kept["text/html"] = f'<img alt="figure" src="data:image/svg+xml;base64,{encoded}">'
    return kept


def attach_pasted(text: str, attachments: dict[str, Any]) -> tuple[str, dict[str, Any]]:
    """Make every pasted picture an attachment that nbconvert can find and draw.

    Colab pastes a picture as data, which makes the text too long to draw. Jupyter encodes a link
    to a name with spaces, and nbconvert does not decode it.
    """
    text = _PASTED_TAG.sub(r"![](\1)", text)
    attachments = dict(attachments)

    def attach(pasted: re.Match[str]) -> str:
        attachments[name := f"pasted-{pasted.start()}"] = {pasted[1]: pasted[2]}
        return f"attachment:{name}"

    def rename(link: re.Match[str]) -> str:
        if link[1] in attachments and re.fullmatch(r"[\w.-]+", link[1], re.ASCII):
            return link[0]
        bundle = attachments.get(link[1]) or attachments.get(unquote(link[1]), {})
        attachments[name := f"linked-{zlib.crc32(link[1].encode(errors='replace'))}"] = bundle
        renamed.update({link[1], unquote(link[1])} - {name})
        return f"attachment:{name}"

    renamed: set[str] = set()
    text = _LINKED.sub(rename, _PASTED.sub(attach, text))
    return text, {name: bundle for name, bundle in attachments.items() if name not in renamed}


def inert_attachments(attachments: dict[str, Any]) -> dict[str, Any]:
    """The pictures pasted into a Markdown cell. Any other attachment becomes an empty one."""
    return {
        name: {kind: bundle[kind] for kind in _IMAGES if _is_base64(bundle.get(kind))}
        or {"image/png": ""}
        for name, bundle in attachments.items()
    }


def inert_name(name: str) -> str:
    """A name under which the formgrader will not serve a student's file as a page or a script."""
    kind = mimetypes.guess_type(name)[0] or ""
    is_live = any(word in kind for word in ("html", "xml", "script", "xsl", "multipart", "message"))
    return f"{name}.txt" if is_live and "openxml" not in kind else name


def _is_base64(text: str | None) -> bool:
    try:
        return bool(text and base64.b64decode(text.replace("\n", ""), validate=True))
    except (binascii.Error, ValueError):
        return False
