"""Finding an assignment's column in the instructor's grade sheet."""

import re
from dataclasses import dataclass

from autograder.course.errors import CourseError
from autograder.course.roster.names import fold, squash, words
from autograder.course.roster.sheets import Sheet
from autograder.course.roster.worksheet import participant_rows

_HEADINGS = {
    "canvas": re.compile(r"(?P<title>.*?)\s*\((?P<id>\d+)\)", re.S),
    "blackboard": re.compile(
        r"(?P<title>.*?)\s*(?:\[(?:[^\[\]\d]*(?=\d)|[^\[\]:]*:\s*)?"
        r"(?P<points>\d[\d.,' ]*|[^\s\[\]]*)(?P<shown>[^\[\]]*)\])?\s*\|(?P<id>\d+)",
        re.S,
    ),
    "brightspace": re.compile(
        r"(?P<title>.*?) Points Grade\s*(?:<(?:.*?MaxPoints:\s*(?P<points>[^\s>]*))?.*>)?",
        re.S | re.I,
    ),
}
_HOMEWORK = {"hw", "homework", "assignment", "ps", "pset", "problemset"}


@dataclass(frozen=True)
class Column:
    """A grade column of a sheet, or a new one if ``index`` is None."""

    heading: str
    title: str
    index: int | None = None
    points: float | None = None
    unread: str = ""
    """What stands for the maximum, if it is no number."""
    shown_as: str = ""
    """How Blackboard shows the grades, if not as points."""

    @property
    def key(self) -> str:
        """What stays the same when the maximum is changed: the LMS's id, or else the title."""
        found = re.search(r"[(|](\d+)\)?$", self.heading)
        return found[1] if found else self.title


def read_points(text: str) -> float | None:
    """A number of points as an LMS writes it: 20, 20.00, 20,00 or 1,000.00."""
    text = re.sub(r"(?<=\d)['’\s](?=\d{3})", "", fold(text))
    if re.fullmatch(r"\d([.,]\d+)?e[+-]?\d\d?", text):
        return float(text.replace(",", "."))
    if not re.fullmatch(r"\d+([.,]\d+)*", text):
        return None
    if re.fullmatch(r"\d{1,3}(,\d{3})+", text):
        return float(text.replace(",", ""))
    *whole, last = re.split("[.,]", text)
    return float(f"{''.join(whole)}.{last}" if whole else last)


def grade_columns(sheet: Sheet) -> list[Column]:
    """The columns of ``sheet`` that can take grades."""
    found = []
    for index, heading in enumerate(sheet.header):
        if match := _HEADINGS[sheet.lms].fullmatch(heading):
            points = sheet.points[index] if sheet.points else match.groupdict().get("points")
            if "read only" not in (points or "").lower() and match["title"].title() not in (
                "Total",
                "Weighted Total",
            ):
                shown = (match.groupdict().get("shown") or "").strip()
                shown *= shown in ("Percentage", "Letter", "Text", "Complete/Incomplete")
                found.append(_column(heading, match["title"], index, points or "", shown))
    return found


def worksheet_column(sheet: Sheet) -> Column:
    """The one grade column of Moodle's worksheet."""
    titles = [squash(title) for title in sheet.header]
    if "scale" in titles:
        raise CourseError("Moodle grades this on a scale. Set its grade type to Point there.")
    cells = {sheet.cell(row, "maximum") for row in participant_rows(sheet)} - {""}
    stated = {read_points(text) or text: text for text in sorted(cells)}.values()
    return _column("", "Grade", sheet.columns["grade"], " or ".join(stated))


def _column(heading: str, title: str, index: int, maximum: str, shown_as: str = "") -> Column:
    points = read_points(maximum)
    return Column(
        heading, title, index, points, maximum.strip() if points is None else "", shown_as
    )


def named_column(columns: list[Column], text: str) -> Column | None:
    """The column that the instructor means by its heading or its title."""
    found = [column for column in columns if column.heading == text]
    if not found:  # a heading that was remembered, from before its title or maximum was changed
        key = Column(text, text.partition(" Points Grade")[0]).key
        found = [column for column in columns if column.key == key != text]
    return _only(found or [c for c in columns if squash(c.title) == squash(text)], text)


def guess_column(
    columns: list[Column], name: str, lms_title: str, own_sheet: bool
) -> Column | None:
    """The column of the assignment ``name``, if its title shows which that is.

    ``own_sheet`` says that the sheet was given for this assignment. Only then is a lone column
    taken on trust: in a sheet kept from another week, it holds that week's marks.
    """
    if column := (lms_title and named_column(columns, lms_title)) or named_column(columns, name):
        return column
    kind, serial, topic = _parts(name)
    alike, possible = [], []
    for column in columns:
        its_kind, its_serial, its_topic = _parts(column.title)
        numbered = serial is not None and its_serial is not None
        if numbered and (serial != its_serial or kind != its_kind):
            continue
        possible.append(column)
        if topic and topic == its_topic and (numbered or not its_kind):
            alike.append((True, column))
        elif numbered:
            alike.append((False, column))
    if best := [column for exact, column in alike if exact] or [column for _, column in alike]:
        return _only(best, name)
    return possible[0] if own_sheet and len(columns) == len(possible) == 1 else None


def _parts(title: str) -> tuple[str, int | None, str]:
    """``Homework 3: Fins`` and ``hw03-fins`` are both homework, number 3, on fins."""
    match = re.fullmatch(r"(\D*)(\d+)(.*)", " ".join(words(title)))
    if not match:
        return "", None, squash(title)
    kind = squash(match[1])
    return "" if kind in _HOMEWORK else kind, int(match[2]), squash(match[3])


def _only(found: list[Column], text: str) -> Column | None:
    if len(found) > 1:
        headings = ", ".join(repr(column.heading) for column in found)
        raise CourseError(f"Several columns could be {text}: {headings}. Choose with --column.")
    return found[0] if found else None
