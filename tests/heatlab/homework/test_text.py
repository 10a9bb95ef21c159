"""Quantities in a student's text."""

import pytest

from heatlab.homework.text import quantity_in


@pytest.mark.parametrize(
    ("text", "unit", "si"),
    [
        ("3 × 10⁴", "W", 3e4),
        ("5 min 23 s", "s", 323),
        ("1 hour, 2 minutes and 3 seconds", "s", 3723),
        ("5.4 min (323 s)", "s", 323),
        ("t_2 = 323 s, or 5.4 min", "s", 323),
        ("5.5 mins", "s", 330),
        ("927 °C (1200.15 K)", "K", 1200.15),
        ("At x = 5 mm it is 40 °C in the end", "degC", 313.15),
        ("12 kW/m^2 into wall 3", "W/m**2", 12e3),
        ("roughly 85 % of it", "", 0.85),
    ],
)
def test_one_quantity_is_read(text, unit, si):
    assert quantity_in(text, unit) == pytest.approx(si)


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        ("5 min or 23 s", "s"),
        ("23 s 5 min", "s"),
        ("5 min 200 s", "s"),
        ("5:23", "s"),
        ("10 W 20 W 30 W", "W"),
        ("12 W per metre", "W"),
        ("12 W / m", "W"),
        ("20 °C 5 K", "K"),
    ],
)
def test_anything_else_is_not(text, unit):
    assert quantity_in(text, unit) is None
