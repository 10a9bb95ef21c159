"""The ranges that a notebook states for a student's numbers, read without running it."""

import ast
import json
import re
from collections.abc import Mapping, Sequence
from typing import Any

Ranges = dict[str, Any]


def ranges_of(specs: Mapping[str, Sequence[Any]]) -> Ranges:
    """All that decides what is drawn from ``specs``, which is all but each number's meaning."""
    return json.loads(json.dumps({name: spec[:-1] for name, spec in specs.items()}))


def drawn_for(source: str) -> str:
    """The assignment and term that a cell's call of ``homework.numbers`` names."""
    found = re.search(r'homework\.numbers\(\s*student_id,\s*"(.*?)",', source)
    return found[1] if found else ""


def stated_ranges(source: str) -> Ranges | None:
    """The ranges in a cell's call of ``homework.numbers``; None if it has no such call."""
    if "homework.numbers(" not in source:
        return None
    try:
        call = next(node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Call))
        return ranges_of({str(word.arg): ast.literal_eval(word.value) for word in call.keywords})
    except Exception:  # a student may have typed anything
        return None
