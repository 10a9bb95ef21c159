"""Trying a key on many students' numbers, with no notebook."""

import itertools
import re
import warnings
from collections.abc import Iterator

import numpy as np

from autograder.keys.key import Key, judged
from autograder.keys.parts import Part
from autograder.keys.values import Values, Working
from autograder.mark.markers import marker_of
from heatlab import HeatlabWarning
from heatlab.homework.units import shown

VARIANTS = 200


def key_faults(key: Key, variants: int = VARIANTS) -> list[str]:
    """Each fault once, with how many variants have it and the numbers of the first."""
    faults = []
    for question in key.questions:
        seen: dict[tuple[str, str], list[str]] = {}
        for n in range(variants):
            given = key.given(question, f"variant {n}")
            numbers = ", ".join(
                f"{name} = {shown(given[name], x.unit)}" for name, x in question.givens.items()
            )
            working = Working(question, given, {})
            for part in judged(question):
                for kind, fault in dict(_part_faults(part, working)).items():
                    seen.setdefault((part.name, kind), []).append(f"{fault}, for {numbers}")
        faults += [
            f"{question.name}, part {name}: {cases[0]} ({len(cases)} of {variants} variants)."
            for (name, _), cases in seen.items()
        ]
    return faults


def _part_faults(part: Part, working: Working) -> Iterator[tuple[str, str]]:
    """Pairs of a fault's kind, which variants share, and its wording."""
    v, working.used = working.v, set()
    with warnings.catch_warnings(record=True) as caught, np.errstate(all="ignore"):
        warnings.simplefilter("always")
        try:
            expected = part.expected(v, part.method)
            faults = part.faults(expected, v)
        except Exception as error:
            faults = [f"the reference raises {type(error).__name__}: {str(error).rstrip('.')}"]
    faults += [
        f"the solver warns: {str(w.message).rstrip('.')}"
        for w in caught
        if w.category is HeatlabWarning
    ]
    earlier = set(itertools.takewhile(lambda name: name != part.name, working.parts))
    if later := sorted(working.used - earlier):
        faults.append(f"it uses {later[0]}, which is not an earlier part")
    if faults:
        yield re.split(r"[\d:(]", faults[0])[0], faults[0]
    else:
        yield from _mistake_faults(part, v, expected)


def _mistake_faults(part: Part, v: Values, expected: object) -> Iterator[tuple[str, str]]:
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")
        faults = []
        for name, mistake in part.mistakes.items():
            try:
                wrong = part.expected(v, mistake.method)
                answer = marker_of(part).as_answer(wrong)
                if marker_of(part).match(answer, expected):
                    faults.append((name, "lies within the tolerance of the right answer"))
                elif not marker_of(part).match(answer, wrong):
                    faults.append((name, "is not finite"))
            except Exception as error:
                faults.append((name, f"raises {type(error).__name__}: {str(error).rstrip('.')}"))
    for name, fault in faults:
        yield f"mistake {name}", f"the mistake {name!r} {fault}"
