"""A program, a script or a heatlab.toml that was written for a release still works."""

import pytest

from tests.promises import command_line, course_settings, python_names
from tests.promises.stored_course import recorded

NEW_DEFAULTS = {"book.in_browser": "`true`"}
"""Changed on purpose. A course that states a value keeps it, and docs/book.md says how."""


def test_every_python_name_takes_the_calls_that_it_took(release):
    faults = python_names.broken(recorded(release, "names"), python_names.describe(release))
    assert not faults, "\n".join(faults)


def test_every_command_takes_the_arguments_and_flags_that_it_took(release):
    faults = command_line.broken(recorded(release, "commands"), command_line.describe())
    assert not faults, "\n".join(faults)


def test_every_setting_takes_the_values_that_it_took(release, course):
    takes = {name: facts["takes"] for name, facts in recorded(release, "settings").items()}
    for turn in range(max(map(len, takes.values()))):
        values = {name: taken[turn % len(taken)] for name, taken in takes.items()}
        assert course_settings.refusal(course, values) == ""


def test_the_manual_gives_every_setting_the_default_that_it_had(release):
    before = {name: facts["default"] for name, facts in recorded(release, "settings").items()}
    now = {name: default for name, (default, _) in course_settings.documented().items()}
    assert {name: now.get(name) for name in before} == before | NEW_DEFAULTS


@pytest.mark.parametrize(
    ("before", "after", "fits"),
    [
        ("a b=1", "a b=1 c=2 * d=3", True),
        ("a b", "a b=1", True),
        ("a * b=1", "a b=1", True),
        ("a / b", "z / b", True),
        ("* a=...", "* a=2", True),
        ("a b", "b a", False),
        ("a b", "a z", False),
        ("a b=1", "a z=0 b=1", False),
        ("a b=1", "a * b=1", False),
        ("a b=1", "a / b=1", False),
        ("a b=1", "a b=2", False),
        ("a b=1", "a b", False),
        ("* a=...", "* a", False),
        ("a", "a * b", False),
        ("a * b=1", "a * **kwargs", False),
        ("a * **kwargs", "a", False),
        ("*args", "a=1 *args", False),
    ],
)
def test_a_signature_may_grow_and_nothing_else(before, after, fits):
    old, new = ({"f": ["callable", *words.split()]} for words in (before, after))
    assert (python_names.broken(old, new) == []) is fits
