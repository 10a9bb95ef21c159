"""Numbers and units that a student wrote as text."""

import itertools
import math
import re
from functools import lru_cache
from typing import Any

from heatlab.homework.units import TEMPERATURES, conversion, to_si

_RAISED = str.maketrans("⁻⁺⁰¹²³⁴⁵⁶⁷⁸⁹−", "-+0123456789-")
_NUMBER = re.compile(
    r"([-+−]?(?:\d{1,3}(?:[, ]\d{3})+(?:\.\d*)?|\d+(?:[.,]\d*)?|\.\d+))"
    r"(?:[eE]([-+−]?\d{1,3})|\s*[×x*]\s*10(?:\^|\*\*)?([-+−⁻]?[\d⁰¹²³⁴⁵⁶⁷⁸⁹]{1,3}))?"
)
_SCALES = {
    "degC": r"(°|º|o|deg(rees?)?\.?)? ?(c|celsius)|℃",
    "degF": r"(°|º|o|deg(rees?)?\.?)? ?(f|fahrenheit)|℉",
    "K": r"(°|deg(rees?)?)? ?(k|kelvins?)",
}


def quantity_in(text: str, wanted: str) -> float | None:
    """In SI, the one quantity that ``text`` states. A number with no unit is in ``wanted``.

    It may be labelled, in a sentence, given again in another unit, or a sum of larger and smaller
    units.

    >>> quantity_in("q = 1,250.5 W/m²", "W/m**2"), quantity_in("2,5 mm", "m")
    (1250.5, 0.0025)
    >>> quantity_in("It takes 5 min 24 s", "s"), quantity_in("324 s (5.4 min) to cool", "s")
    (324.0, 324.0)
    >>> quantity_in("324 s or 400 s", "s") is None
    True
    """
    text = text[:200].strip()
    last = re.split(r"[=:≈~]|\bis\b|\babout\b", text)[-1].strip()
    match = _NUMBER.match(last)
    if match and (number := _number(match)) is not None and not re.search(r"\d:\d", text):
        words = last[match.end() :].strip().rstrip(".")
        if (unit := unit_in(words, wanted) if words else wanted) is not None:
            return float(to_si(number, unit))
    found = _with_units(text, wanted)
    values = [value for value, _, _ in found]
    if not values:
        return None
    if all(math.isclose(value, values[0], rel_tol=0.02) for value in values):
        return max(found, key=lambda x: len(re.sub(r"\D", "", x[2][1]).strip("0")))[0]
    is_sum = wanted not in TEMPERATURES and all(
        0 <= small < conversion(unit)[0]
        and conversion(next_unit)[0] < conversion(unit)[0]
        and re.fullmatch(r"\s*[^\W\d]+\.?,?\s*(and\s+)?", text[here.end() : there.start()])
        for (_, unit, here), (small, next_unit, there) in itertools.pairwise(found)
    )
    return sum(values) if is_sum and values[0] >= 0 else None


def _with_units(text: str, wanted: str) -> list[tuple[float, str, re.Match[str]]]:
    """Each number that is followed by a unit like ``wanted``: in SI, its unit, and where it is."""
    found = []
    for match in _NUMBER.finditer(text):
        if re.search(r"[\w^*]-?$", text[: match.start()]) or (number := _number(match)) is None:
            continue  # part of a name or of a unit
        words = re.split(r"[,;=≈]|\s\(?\d|\s\((?=[a-z]+\s)", text[match.end() :])[0].split()
        for count in range(min(len(words), 3), 0, -1):
            phrase, rest = " ".join(words[:count]), words[count:]
            phrase = phrase.rstrip(")") if phrase.count(")") > phrase.count("(") else phrase
            goes_on = rest and re.match(r"per\b|[/*·]", rest[0])
            if not goes_on and (unit := unit_in(phrase, wanted)):
                found.append((float(to_si(number, unit)), unit, match))
                break
    return found


def _number(match: re.Match[str]) -> float | None:
    digits = match[1].translate(_RAISED).replace(" ", "")
    in_thousands = re.fullmatch(r"[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?", digits)
    digits = digits.replace(",", "" if in_thousands else ".")
    exponent = (match[2] or match[3] or "0").translate(_RAISED)
    return float(f"{digits}e{exponent}") if digits.count(".") <= 1 else None


@lru_cache(maxsize=256)
def unit_in(words: str, wanted: str) -> str | None:
    """The unit that ``words`` name, as pint spells it, if it converts to ``wanted``.

    >>> unit_in("kW/m2K", "W/(m**2*K)"), unit_in("C", "K"), unit_in("m", "s")
    ('kW/(m**2*K)', 'degC', None)
    """
    words = words.strip(" .,;:")
    if re.fullmatch(r"\[.*\]|\([^()]*\)", words):
        words = words[1:-1].strip()
    if wanted in (*TEMPERATURES, "delta_degC"):
        for scale, pattern in _SCALES.items():
            if re.fullmatch(pattern, words, re.IGNORECASE):
                difference = "delta_degF" if scale == "degF" else "delta_degC"
                return scale if wanted in TEMPERATURES else difference
        return None
    if not re.fullmatch(r"[\w%°µμ/*^·⋅.()⁻ -]{1,40}", words) or re.match(r"[\d.]", words):
        return None
    spelled = re.sub(r"(?:\^|\*\*)?([-⁻]?[\d²³⁴¹])", r"**\1 ", words).translate(_RAISED)
    spelled = re.sub(r"(?:°|deg ?)C", " K", spelled).replace(" per ", "/").replace("%", "percent")
    spelled = re.sub(r"(?<=[\w)])(?:\s*[·⋅.]\s*|\s+|-)(?=[^\W\d]|\()", "*", spelled.strip())
    spelled = spelled.replace(" ", "")
    if re.search(r"\*\*-?\d\*\*", spelled):
        return None
    # People write W/m2K and W/mK for W/(m² K) and W/(m K).
    grouped = re.sub(r"^([^/()]+)/([^/()]+\*[^/()*][^/()]*)$", r"\1/(\2)", spelled)
    parted = re.sub(r"/\(?(m|kg)K\)?$", r"/(\1*K)", spelled)
    return next((unit for unit in (grouped, spelled, parted) if _converts(unit, wanted)), None)


def _converts(unit: str, wanted: str) -> bool:
    import pint

    registry: Any = pint.get_application_registry()
    if not wanted and unit != "percent":  # too many short words are units without dimensions
        return False
    try:
        return bool(registry.Unit(unit).is_compatible_with(registry.Unit(wanted)))
    except Exception:  # pint's parser raises many kinds
        return False
