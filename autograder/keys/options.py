"""Parts that ask for a choice among options, or for written words."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from autograder.keys.parts import Method, Part
from autograder.keys.values import Values


@dataclass(kw_only=True)
class Choice(Part):
    """One option, or with ``several`` all that apply. The reference returns the letters."""

    kind = "choice"
    usual_credit = 0.0

    options: Sequence[str]
    several: bool = False

    @property
    def letters(self) -> list[str]:
        return list("abcdefghijklmnopqrstuvwxyz"[: len(self.options)])

    def form(self) -> dict[str, Any]:
        return {"options": self.letters, "texts": list(self.options)} | (
            {"several": True} if self.several else {}
        )

    def instruction(self) -> str:
        listed = "".join(
            f"- **({x})** {y}\n" for x, y in zip(self.letters, self.options, strict=True)
        )
        wanted = "the letters of all that apply" if self.several else "one letter"
        return f"Set `{self.name}` to {wanted}, in quotes.\n\n{listed}"

    def expected(self, v: Values, method: Method) -> Any:
        return sorted(set(re.findall(r"\w", "".join(method(v)))))

    def faults(self, expected: Any, v: Values) -> list[str]:
        if not expected or not set(expected) <= set(self.letters):
            return [f"the reference must return letters among {', '.join(self.letters)}"]
        if len(expected) > 1 and not self.several:
            return ["the reference has several letters, which needs several=True"]
        return []


@dataclass(kw_only=True)
class Written(Part):
    """Words, marked by a person with `heatlab review`."""

    kind = "written"

    rubric: Mapping[str, float]

    def instruction(self) -> str:
        return "Answer in words in the next cell. Your instructor marks this part."
