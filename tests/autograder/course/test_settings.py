import dataclasses
import re

import pytest

from autograder.course.errors import CourseError
from autograder.course.settings import (
    SECTIONS,
    TEMPLATE,
    LateSettings,
    check_settings,
    read_section,
)
from tests.autograder.week import command
from tests.support import ROOT

ZONED = '[course]\ntimezone = "Europe/Paris"\n[assignments.hw1]\n'


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (
            "[late]\npercent_per_dya = 1",
            "no setting late.percent_per_dya. Did you mean percent_per_day",
        ),
        ("[limits]\nmemory_md = 1", "Did you mean memory_mb"),
        ("[book]\nURL = ''", "Did you mean url"),
        ("[feedbak]", "Did you mean feedback"),
        ("[assignments.hw1]\ndeu = 2027-01-01", "assignments.hw1.deu. Did you mean due"),
        ("[assignments.hw01]", "assignments.hw01. Did you mean hw1"),
        ("[assignments]\ndue = 2027-01-01", r"headed \[assignments.NAME\]"),
        ("[late]\npercent_per_day = 110", "0 to 100"),
        ("[late]\ngrace_minutes = 'ten'", "grace_minutes"),
        ("[course]\ntimezone = 'Europe/Pariss'", "'Europe/Paris'"),
        ("[assignments.hw1]\ndue = 2027-01-29 23:59:00", "has no time zone"),
        (ZONED + "due = '01/02/2027'", "must be a time like"),
        (ZONED + "due = 2027-10-31 02:30:00", "when the clocks change"),
        ("format = 2", "reads format 1"),
        ("[late", "cannot be read"),
    ],
)
def test_a_fault_in_any_table_is_reported_whichever_is_read(tmp_path, text, cause):
    (tmp_path / "source" / "hw1").mkdir(parents=True)
    (tmp_path / "heatlab.toml").write_text(text)
    with pytest.raises(CourseError, match=cause):
        read_section(tmp_path, "late", LateSettings)


def test_a_command_reports_a_setting_that_it_does_not_use(tmp_path):
    (tmp_path / "heatlab.toml").write_text("[limits]\ntimeuot = 3")
    assert "Did you mean timeout" in command(tmp_path, "report", "hw1", status=1)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_the_template_sets_nothing_and_its_examples_are_valid(tmp_path, encoding):
    path = tmp_path / "heatlab.toml"
    path.write_text(TEMPLATE, encoding)
    assert read_section(tmp_path, "late", LateSettings) == LateSettings()
    path.write_text(re.sub(r"(?m)^# (\w+ =|\[)", r"\1", TEMPLATE), encoding)
    check_settings(tmp_path)
    assert read_section(tmp_path, "late", LateSettings) == LateSettings(10, 15, 5)


def test_every_setting_is_in_the_template_and_the_manual():
    manual = (ROOT / "docs" / "instructors.md").read_text()
    for table, kind in SECTIONS.items():
        heading = "assignments.NAME" if table == "assignments" else table
        for setting in dataclasses.fields(kind):
            assert f"| `[{heading}]` | `{setting.name}` |" in manual
            assert f"# {setting.name} = " in TEMPLATE
