"""Trimming the theme's style sheets and icon font to what the site uses."""

import hashlib
import itertools
import re
from pathlib import Path
from typing import Any

import tinycss2
from fontTools import subset
from fontTools.ttLib import TTFont

_LARGE = 30_000
_FONT = re.compile(r"url\(([^)]*/fa-[\w-]+)\.woff2\)[^;}]*")
_SCRIPT_MADE = re.compile(r"bs-|(modal|dropdown|tooltip)-")  # put together from pieces


def trim_styles(site: Path) -> None:
    """Drop each rule that needs a class which no page and no script names."""
    sheets = [path for path in site.glob("_static/**/*.css") if path.stat().st_size > _LARGE]
    pages = {path: path.read_text("utf-8") for path in site.rglob("*.html")}
    words = set(re.findall(r"[\w-]+", " ".join(_class_sources(site, pages))))
    for sheet in sheets:
        text = _trimmed(tinycss2.parse_stylesheet(sheet.read_text("utf-8")), words)
        text = _with_small_fonts(text, sheet.parent)
        sheet.write_text(text, "utf-8")
        # The sheet now depends on the pages, so a browser must not keep one from an earlier build.
        link = re.compile(rf'({re.escape(sheet.relative_to(site).as_posix())})(\?[^"]*)?"')
        version = hashlib.sha256(text.encode()).hexdigest()[:8]
        pages = {path: link.sub(rf'\1?v={version}"', page) for path, page in pages.items()}
    for path, page in pages.items():
        path.write_text(page, "utf-8")


def _class_sources(site: Path, pages: dict[Path, str]) -> list[str]:
    found = []
    for page in pages.values():
        found += re.findall(r"""class=["']([^"']*)""", page)
        found += re.findall(r"(?s)<script[^>]*>(.*?)</script>", page)
    scripts = (path for path in site.glob("_static/**/*.js") if "mathjax" not in path.parts)
    return found + [path.read_text("utf-8", "replace") for path in scripts if path.stem != "ace"]


def _trimmed(rules: list[Any], words: set[str]) -> str:
    kept = []
    for rule in rules:
        if rule.type == "qualified-rule":
            selectors = [x for x in _selectors(rule.prelude) if _may_match(x, words)]
            if selectors:
                heads = ",".join(map(tinycss2.serialize, selectors))
                kept.append(f"{heads}{{{tinycss2.serialize(rule.content)}}}")
        elif rule.type == "at-rule" and rule.lower_at_keyword in ("media", "supports"):
            if inner := _trimmed(tinycss2.parse_rule_list(rule.content or []), words).strip():
                kept.append(f"@{rule.at_keyword}{tinycss2.serialize(rule.prelude)}{{{inner}}}")
        elif rule.type == "at-rule" or (rule.type == "comment" and rule.value.startswith("!")):
            kept.append(rule.serialize())
    return "".join(kept)


def _selectors(prelude: list[Any]) -> list[list[Any]]:
    selectors: list[list[Any]] = [[]]
    for token in prelude:
        if token == ",":
            selectors.append([])
        else:
            selectors[-1].append(token)
    return selectors


def _may_match(selector: list[Any], words: set[str]) -> bool:
    """Classes within :not(), :is() and the like are not at this level, and so do not count."""
    names = (
        name.value
        for dot, name in itertools.pairwise(selector)
        if dot == "." and name.type == "ident"
    )
    return all(name in words or _SCRIPT_MADE.match(name) for name in names)


def _with_small_fonts(text: str, folder: Path) -> str:
    """Cut each icon font down to the characters that the site's sheets name."""
    if not _FONT.search(text):
        return text
    static = next(parent for parent in (folder, *folder.parents) if parent.name == "_static")
    others = (path for path in static.rglob("*.css") if path.stat().st_size <= _LARGE)
    everything = text + "".join(path.read_text("utf-8", "replace") for path in others)
    codes = {int(code, 16) for code in re.findall(r"\\([0-9a-f]{2,5})\b", everything)}
    codes |= {ord(letter) for letter in everything if ord(letter) > 127}
    version = hashlib.sha256(repr(sorted(codes)).encode()).hexdigest()[:8]

    def small(found: re.Match[str]) -> str:
        source = folder / f"{found[1]}.ttf"
        if "solid" not in source.name or not source.is_file():  # no page loads the others
            return found[0]
        font = TTFont(source)
        cutter = subset.Subsetter(subset.Options(layout_features=[]))
        cutter.populate(unicodes=codes)
        cutter.subset(font)
        font.flavor = "woff"
        font.save(source.with_suffix(".woff"))
        return f'url({found[1]}.woff?v={version}) format("woff")'

    return _FONT.sub(small, text)
