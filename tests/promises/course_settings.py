"""The settings of heatlab.toml: the default that the manual states, and values that are taken."""

import re

from tests.promises.command import attempt
from tests.promises.stored_course import NAME
from tests.support import ROOT

VALUES = (
    *("0", "5", "2.5", "true", "false", "[]", '["book"]', '"America/New_York"', '"main"'),
    *('"https://github.com/OWNER/NAME"', "2027-01-29", "2027-01-29 23:59:59"),
    *("2027-01-29T23:59:59+01:00", '"2027-01-29 23:59"'),
)
"""What is tried on each setting at a release, with the values that the manual gives for it."""


def documented():
    """By dotted name, the default and the meaning in the manual's table."""
    manual = (ROOT / "docs" / "instructors.md").read_text("utf-8")
    rows = re.findall(r"^\| `\[(\S+)\]` \| `(\w+)` \| (.+?) \| (.+) \|$", manual, re.MULTILINE)
    return {f"{table}.{name}": (default, meaning) for table, name, default, meaning in rows}


def refusal(course, values):
    """What the command says against these values; empty if it takes them."""
    lines = {"course.timezone": '"UTC"', **values}
    text = "format = 1\n" + "".join(f"{name} = {given}\n" for name, given in lines.items())
    (course / "heatlab.toml").write_text(text.replace(".NAME.", f".{NAME}."), "utf-8")
    status, said = attempt("export", NAME, cwd=course)
    return (said or f"exit status {status}") if status else ""


def describe(course):
    found = {}
    for setting, (default, meaning) in documented().items():
        listed = re.findall(r'`(".+?")`', f"{default} {meaning}")
        taken = [value for value in (*listed, *VALUES) if not refusal(course, {setting: value})]
        assert taken, f"Add to VALUES one that {setting} takes."
        found[setting] = {"default": default, "takes": taken}
    return found
