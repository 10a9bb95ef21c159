"""Reading an answer that is a choice: its letters, or the words of an option."""

import difflib
import re
from collections.abc import Mapping
from typing import Any

from heatlab.homework.paraphrase import paraphrased
from heatlab.homework.reading import Ambiguous, Blank, Unusable, described

_FILLER = r"\b(?:and|the|answers?|options?|choices?|letters?|is|are|only|both)\b|[\s,;:.()\[\]&+/]"
_LEADING = re.compile(r"\s*(?:\(([a-z])\)|([a-z])\s*[).:,–—-])\s*(\S.*)", re.DOTALL)


def sample_choice(answer: Any, request: Mapping[str, Any]) -> dict[str, Any]:
    """The letters chosen."""
    if isinstance(answer, Mapping) and all(isinstance(x, bool) for x in answer.values()):
        answer = [letter for letter, is_chosen in answer.items() if is_chosen]
    items = list(answer) if isinstance(answer, list | tuple | set) else [answer]
    if not all(isinstance(item, str) for item in items):
        raise Unusable(f'is {described(answer)}, not a letter in quotes such as "a"')
    options = dict(zip(request["options"], request.get("texts", ()), strict=False))
    found = [_letters(item[:2000].lower(), request["options"], options) for item in items[:30]]
    letters = sorted({letter for some, _ in found for letter in some})
    if not letters:
        raise Blank("is empty")
    if len(letters) > 1 and not request.get("several"):
        raise Unusable("names several options where one is wanted")
    sample: dict[str, Any] = {"value": letters}
    if any(how != "letters" for _, how in found):
        sample["read"] = f"Your words were read as ({'), ('.join(letters)})."
    return sample | ({"unsure": True} if any(how == "own words" for _, how in found) else {})


def _letters(text: str, letters: list[str], options: Mapping[str, str]) -> tuple[set[str], str]:
    """The letters that ``text`` stands for, and from what they were read."""
    bare = set(re.sub(_FILLER, "", text))
    if bare <= set(letters):
        return bare, "letters"
    quoted = _quoted(text, options)
    leading = _LEADING.fullmatch(text)
    named = set(re.findall(r"\(([a-z])\)", text)) if leading else set()
    named = (named | {leading[1] or leading[2]} if leading else named) & set(letters)
    if named and quoted - named:
        raise Ambiguous("has the letter of one option and the words of another")
    if named or quoted:
        return named or quoted, "words"
    if letter := paraphrased(text, options):
        return {letter}, "own words"
    raise Ambiguous(f"is not among the options, which are {', '.join(letters)}")


def _quoted(text: str, options: Mapping[str, str]) -> set[str]:
    """The options that ``text`` quotes in full, or else the only one that it is nearly all of."""
    said, words = _words(text), {letter: _words(option) for letter, option in options.items()}
    whole = {letter for letter, option in words.items() if f" {option} " in f" {said} "}
    whole = {a for a in whole if not any(a != b and words[a] in words[b] for b in whole)}
    if whole and sum(len(words[letter]) for letter in whole) >= 0.7 * len(said):
        return whole
    if len(said) >= 6 and len(part := {a for a in words if f" {said} " in f" {words[a]} "}) == 1:
        return part
    alike = sorted((difflib.SequenceMatcher(None, said, x).ratio(), a) for a, x in words.items())
    clear = len(alike) > 1 and alike[-1][0] >= max(0.85, alike[-2][0] + 0.1)
    return {alike[-1][1]} if clear else set()


def _words(text: str) -> str:
    return " ".join(
        re.findall(r"[^\W_]+|[-+=<>/]", re.sub(r"\\[a-z]+ ?(?=[{\w])", "", text.lower()))
    )
