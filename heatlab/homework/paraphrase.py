"""Which option a student's own words repeat. It compares words, so its reading is never sure."""

import re
from collections.abc import Mapping

_SAME = {
    "unchanged": r"(does|do|will|would)( not|n't) change|no change|(stays?|remains?|is) "
    r"(the same|constant|unchanged)|nothing changes|the same",
    "not": r"\w+n't|never|no|neither|cannot",
    "hotter": r"warmer|(heats?|warms?) up|warms",
    "cooler": r"colder|cools( down| off)?|cool down",
    "rise": r"rises|increases?|go(es)? up|grows?|higher|larger|greater|bigger",
    "fall": r"falls|decreases?|go(es)? down|drops?|lower|smaller",
    "hardly": r"barely|almost not",
}
_EMPTY = re.compile(
    r"a|an|the|it|its|they|their|is|are|be|will|would|gets?|becomes?|runs?|of|to|that|i|think"
)
_REASON = r"\b(?:because|since|which)\b"


def paraphrased(text: str, options: Mapping[str, str]) -> str | None:
    """The only option that has every claim of ``text``, if that is at least half of the option.

    >>> options = {"a": "The bead gets cooler, and the wire gets hotter.", "b": "Both get hotter."}
    >>> paraphrased("wire heats up while the bead cools", options)
    'a'
    >>> paraphrased("the wire does not get hotter", options)
    """
    known = {word for option in options.values() for claim in _claims(option) for word in claim}
    known |= _SAME.keys()
    for said in (text, re.split(_REASON, text)[0]):
        claims = [claim & known for claim in _claims(said) if claim & known]
        fitting = [x for x, option in options.items() if claims and _says(option, claims)]
        if len(fitting) == 1:
            return fitting[0]
    return None


def _says(option: str, claims: list[set[str]]) -> bool:
    own, main = _claims(option), set().union(*_claims(re.split(_REASON, option)[0]))
    return 2 * len(main & set().union(*claims)) >= len(main) and all(
        any(claim <= x and ("not" in claim) == ("not" in x) for x in own) for claim in claims
    )


def _claims(text: str) -> list[set[str]]:
    """The words that carry the meaning of each clause."""
    text = text.lower().replace("’", "'")
    for word, others in _SAME.items():
        text = re.sub(rf"\b(?:{others})\b", word, text)
    clauses = re.split(rf"[,;.]|\b(?:but|while|whereas)\b|{_REASON}", text)
    # "and" parts two claims only where each has something to say.
    clauses = [
        part
        for clause in clauses
        for parts in [re.split(r"\band\b", clause)]
        for part in (parts if all(len(_meant(x)) > 1 for x in parts) else [" ".join(parts)])
    ]
    return [words for clause in clauses if (words := _meant(clause))]


def _meant(clause: str) -> set[str]:
    words = re.findall(r"[^\W_]+", clause)
    return {word.removesuffix("s") or word for word in words if not _EMPTY.fullmatch(word)}
