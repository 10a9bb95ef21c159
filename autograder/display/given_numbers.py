"""The numbers that a student was marked on, for their feedback."""

from autograder.keys.key import Key, cell_id
from heatlab.homework.units import shown

Row = tuple[str, str, str]
"""A number's meaning, its name in the code, and its value with its unit."""


def numbers_by_cell(key: Key | None, typed_id: str | None) -> dict[str, list[Row]]:
    """For each marked cell, the numbers of its question."""
    if key is None or typed_id is None:
        return {}
    tables: dict[str, list[Row]] = {}
    for question in key.questions:
        given = key.given(question, typed_id)
        rows = [
            (x.meaning, f"{question.name}.{name}", shown(given[name], x.unit, digits=10))
            for name, x in question.givens.items()
        ]
        tables |= {cell_id(part): rows for part in question.parts.values()}
    return tables
