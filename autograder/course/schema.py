"""Refusing a gradebook that an older nbgrader made, before anything is written to it."""

from nbgrader.api import Base
from sqlalchemy import create_engine, inspect
from sqlalchemy.pool import NullPool

from autograder.course.errors import CourseError


def require_current(url: str) -> None:
    """Every table that the gradebook at ``url`` has must have today's columns."""
    with create_engine(url, poolclass=NullPool).connect() as connection:
        found = inspect(connection)
        for name in sorted(set(found.get_table_names()) & Base.metadata.tables.keys()):
            columns = {column["name"] for column in found.get_columns(name)}
            if missing := sorted(set(Base.metadata.tables[name].columns.keys()) - columns):
                raise CourseError(
                    f"The gradebook is from an older nbgrader: it has no {name}.{missing[0]}. "
                    "Run `nbgrader db upgrade` in the course folder, and then this command again."
                )
