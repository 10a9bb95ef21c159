import json

import pytest

from autograder.gradescope.identity import identity_doubt

PAIR = [{"email": "Ana@example.edu", "id": 7, "sid": "00123"}, {"email": "bo@example.edu", "id": 8}]


@pytest.mark.parametrize(
    ("typed", "doubt"),
    [
        ("ana", ""),
        ("123", ""),
        ("bo@example.edu", ""),
        ("cy", "cy, is not the submitter's"),
        ("", "No ID was typed"),
    ],
)
def test_the_typed_id_must_be_a_submitters(tmp_path, typed, doubt):
    (tmp_path / "m.json").write_text(json.dumps({"users": PAIR}))
    said = identity_doubt(tmp_path / "m.json", typed)
    assert doubt in said if doubt else said == ""
