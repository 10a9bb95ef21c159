"""Reading a date and time as an LMS writes it for people, in English or another language."""

import re
from datetime import datetime
from functools import cache

import dateutil.parser

_LANGUAGES = """en de fr es it pt nl ca gl sv da nb fi pl cs sk hr sl ro hu tr id ru uk bg el he"""
_TIME = re.compile(r"(?<!\d)(\d{1,2})[:.h](\d\d)(?::(\d\d))?(?:\s*([ap])\.? ?m\b\.?)?(?!\d)", re.I)
_EAST_ASIAN = re.compile(r"(\d{4})\s*[年년]\s*(\d+)\s*[月월]\s*(\d+)\s*[日일]")


def read_clock(text: str) -> datetime | None:
    """A time with its month in words or its year first; None if it is not one.

    >>> read_clock("Freitag, 29. Januar 2027, 21:05")
    datetime.datetime(2027, 1, 29, 21, 5)
    >>> read_clock("01/02/2027 21:05") is None  # it could be either of two days
    True
    """
    text = re.sub(r"(?<=\d{4}) (\d{1,2})(\d\d)(?=\s*[AP]\.?M\.?$|$)", r" \1:\2", text, flags=re.I)
    if not looks_dated(text):
        return None
    try:
        return _in_english(text) or _translated(text)
    except (ValueError, OverflowError):
        return None


def looks_dated(text: str) -> bool:
    """Whether ``text`` has a year and a time of day, be they readable or not."""
    return bool(re.search(r"\d{4}", text) and _TIME.search(text))


def _in_english(text: str) -> datetime | None:
    if not re.search(r"\d:\d\d", text):
        return None
    try:
        # A day or a month that the text lacks would be taken from the default.
        one, other = (dateutil.parser.parse(text, default=datetime(2000, n, n)) for n in (1, 3))
    except ValueError:
        return None
    months = dateutil.parser.parserinfo()
    named = any(months.month(word) for word in re.findall("[A-Za-z]+", text))
    return one if one == other and (named or re.match(r"\d{4}-", text)) else None


def _translated(text: str) -> datetime | None:
    *_, time = _TIME.finditer(text)
    date, after = text[: time.start()], text[time.end() :]
    hour, half = int(time[1]), (time[4] or "").lower()
    if marker := re.search("(下午|午後|오후)|上午|午前|오전", text):
        half = "p" if marker[1] else "a"
    elif not re.fullmatch(r"(?i)\W*(uhr|uur|h|hs|hrs)?\W*", after):
        return None  # it may say that this is the afternoon
    if half and hour <= 12:
        hour = hour % 12 + 12 * (half == "p")
    clock = hour, int(time[2]), int(time[3] or 0)
    if found := _EAST_ASIAN.search(date):
        return datetime(int(found[1]), int(found[2]), int(found[3]), *clock)
    numbers = sorted(re.findall(r"\d+", date), key=len)
    words = re.findall(r"[^\W\d]+", date.casefold())
    months = {month for word in words for month in _months().get(word, ())}
    if len(months) != 1 or len(numbers) != 2 or len(numbers[1]) != 4:
        return None
    return datetime(int(numbers[1]), months.pop(), int(numbers[0]), *clock)


@cache
def _months() -> dict[str, set[int]]:
    """The months that each word may name. "Listopad" is one in Polish and another in Croatian."""
    from babel.dates import get_month_names

    found: dict[str, set[int]] = {}
    for language in _LANGUAGES.split():
        for context in ("format", "stand-alone"):
            for month, name in get_month_names("wide", context, language).items():
                found.setdefault(re.findall(r"\w+", name.casefold())[-1], set()).add(month)
    return found
