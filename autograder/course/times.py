"""Between the times that people write and nbgrader's, which are UTC with no zone attached."""

from datetime import UTC, date, datetime, time
from zoneinfo import ZoneInfo

from autograder.course.errors import CourseError


def read_time(value: object, timezone: str, what: str) -> datetime:
    """A time that the instructor wrote, in UTC. A date alone means the end of that day."""
    moment = value
    if isinstance(value, str):
        for parse in (date.fromisoformat, datetime.fromisoformat):
            try:
                moment = parse(value.strip())
                break
            except ValueError:
                continue
    if not isinstance(moment, date):
        raise CourseError(f"{what} must be a time like 2027-01-29 23:59:00, not {value!r}.")
    if not isinstance(moment, datetime):
        moment = datetime.combine(moment, time(23, 59, 59))
    if moment.tzinfo is None:
        if not timezone:
            raise CourseError(
                f"{what} has no time zone. Set timezone under [course] in heatlab.toml, or add "
                "the offset from UTC, as in 2027-01-29 23:59:00-05:00."
            )
        zoned = moment.replace(tzinfo=ZoneInfo(timezone))
        if zoned.utcoffset() != zoned.replace(fold=1).utcoffset():
            raise CourseError(
                f"{what} is {moment}, when the clocks change in {timezone}. "
                f"Add the offset from UTC, as in {zoned}."
            )
    return to_utc(moment, timezone)


def to_utc(moment: datetime, timezone: str) -> datetime:
    """A clock time in UTC. Of a time that the clocks show twice, this is the earlier."""
    if moment.tzinfo is None:
        moment = moment.replace(tzinfo=ZoneInfo(timezone or "UTC"))
    return moment.astimezone(UTC).replace(tzinfo=None)


def to_local(moment: datetime, timezone: str) -> datetime:
    """One of nbgrader's times on the course's clock."""
    return moment.replace(tzinfo=UTC).astimezone(ZoneInfo(timezone or "UTC"))


def show_time(moment: datetime, timezone: str) -> str:
    """One of nbgrader's times, for people: ``Fri 29 Jan 2027, 23:59 EST``."""
    local = to_local(moment, timezone)
    return f"{local:%a} {local.day} {local:%b %Y, %H:%M %Z}"
