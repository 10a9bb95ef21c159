"""Comparing the ID typed in a notebook with who Gradescope says handed it in."""

import json
from pathlib import Path

from heatlab.homework.variants import normalise


def identity_doubt(metadata: Path, typed_id: str) -> str:
    """A sentence if ``typed_id`` is none of the submitters', going by Gradescope's ``metadata``."""
    if not typed_id:
        return "No ID was typed in the notebook, so the marks are for the numbers of the empty ID."
    try:
        users = json.loads(metadata.read_bytes())["users"]
        emails = [str(user.get("email") or "") for user in users]
        numbers = [str(user.get("sid") or "") for user in users]
    except FileNotFoundError:
        return ""
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return f"The typed ID, {typed_id[:60]}, was not checked: {metadata.name} cannot be read."
    own = {*emails, *numbers, *(email.partition("@")[0] for email in emails)}
    if not users or typed_id.lstrip("0") in {normalise(text).lstrip("0") for text in own if text}:
        return ""
    return (
        f"The ID typed in the notebook, {typed_id[:60]}, is not the submitter's: it fits neither "
        f"the email nor the student ID that Gradescope has for {' or '.join(emails)}. The marks "
        "are for that ID's numbers."
    )
