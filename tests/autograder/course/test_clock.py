from datetime import datetime

import pytest

from autograder.course.clock import read_clock


@pytest.mark.parametrize(
    "text",
    [
        "Tuesday, 2 February 2027, 9:05 PM",
        "Feb 2, 2027 905 PM",
        "Dienstag, 2. Februar 2027, 21:05",
        "mardi 2 février 2027, 21:05",
        "martes, 2 de febrero de 2027, 9:05 p. m.",
        "terça-feira, 2 de fevereiro de 2027 às 21:05",
        "tiistai 2. helmikuuta 2027, 21.05",
        "вторник, 2 февраля 2027, 21:05",
        "2027年 02月 2日(火曜日) 21:05",
        "2027年2月2日 下午9:05",
    ],
)
def test_a_time_in_the_language_of_the_lms(text):
    assert read_clock(text) == datetime(2027, 2, 2, 21, 5)


@pytest.mark.parametrize(
    "text",
    [
        "-",
        "02/03/2027 9:05 PM",
        "February 2027, 21:05",
        "2 listopad 2027, 21:05",  # November in Polish, and October in Croatian
        "2 Februari 2027, 9:05 petang",
        "31 Februar 2027, 21:05",
    ],
)
def test_what_could_be_another_time_is_not_read(text):
    assert read_clock(text) is None
