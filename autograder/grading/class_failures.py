"""Tests that the whole class fails, which are more likely at fault than the class."""

from collections import Counter, defaultdict

from autograder.data.cells import Template
from autograder.data.result import Result


class ClassFailures:
    """Counts as results come in, and keeps none of them."""

    def __init__(self, templates: list[Template]) -> None:
        self._tests = [
            (template.name, slot.grade_id)
            for template in templates
            for slot in template.slots
            if slot.is_test and slot.points
        ]
        self._passed: set[tuple[str, str]] = set()
        self._reasons: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)

    def add(self, result: Result) -> None:
        """Count one submission."""
        for notebook, test in self._tests:
            if score := result.scores.get(notebook, {}).get(test):
                self._passed.add((notebook, test))
            elif score is not None and (notebook, test) not in self._passed:
                reason = result.reasons.get(notebook, {}).get(test, "")
                self._reasons[notebook, test][" ".join(reason.split())[:200]] += 1

    def warnings(self) -> list[str]:
        """A sentence for each test that two or more failed, and nobody passed."""
        return [
            f"All {reasons.total()} submissions score 0 on {test} in {notebook}.ipynb. "
            "Check the test." + (f" The commonest reason: {reason}" if reason else "")
            for (notebook, test), reasons in self._reasons.items()
            if (notebook, test) not in self._passed and reasons.total() > 1
            for reason, _ in reasons.most_common(1)
        ]
