"""Numbers and units that a student wrote as text."""

import re
from functools import lru_cache
from typing import Any

from heatlab.homework.units import TEMPERATURES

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


def number_in(text: str) -> tuple[float, str] | None:
    """The one number in ``text``, and the words after it. A label before it is passed over.

    >>> number_in("q = 1,250.5 W/m²"), number_in("2,5 mm"), number_in("3 × 10⁴")
    ((1250.5, 'W/m²'), (2.5, 'mm'), (30000.0, ''))
    """
    text = re.split(r"[=:≈~]|\bis\b|\babout\b", text[:200])[-1].strip()
    if (match := _NUMBER.match(text)) is None:
        return None
    digits = match[1].translate(_RAISED).replace(" ", "")
    in_thousands = re.fullmatch(r"[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?", digits)
    digits = digits.replace(",", "" if in_thousands else ".")
    if digits.count(".") > 1:
        return None
    exponent = (match[2] or match[3] or "0").translate(_RAISED)
    return float(f"{digits}e{exponent}"), text[match.end() :].strip().rstrip(".")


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
