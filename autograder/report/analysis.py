"""What a class's marks say about each question, and about what to teach again."""

import math
import statistics
from collections import defaultdict
from dataclasses import dataclass, field

from autograder.data.mark import Fault, Mark
from autograder.display.student_work import TIME_OUTS, StudentWork
from autograder.record.class_marks import Cell

FEWEST = 5
"""With fewer students than this, a correlation says nothing."""
MOSTLY = 0.8
"""A question has no figures until this share of its answers is marked."""
WEAK = 0.2
"""Below this discrimination, a question is worth reading again."""
SAME_RATIO = 0.01
"""Wrong answers are alike if their ratios to the right one agree to this fraction."""


@dataclass(frozen=True)
class Question:
    """One marked part, over the class."""

    serial: int
    title: str
    worth: float
    difficulty: float | None
    """The mean share of the marks earned, as is usual in item analysis: low is hard."""
    discrimination: float | None
    """Pearson's correlation of the mark with the total of the other parts."""
    waiting: list[str]

    @property
    def label(self) -> str:
        """Its number and title."""
        return f"{self.serial}. {self.title}"


@dataclass
class Pattern:
    """Students who went wrong in the same way."""

    question: Question
    what: str
    example: Mark | None
    students: list[str] = field(default_factory=list)


def questions(class_work: dict[str, StudentWork]) -> dict[Cell, Question]:
    """Each part's statistics, over those students whose part has been marked."""
    cells = list(next(iter(class_work.values())).parts)
    # A part that is marked for only some would make those students look stronger.
    complete = [c for c in cells if not any(s.parts[c].score.unmarked for s in class_work.values())]
    found = {}
    for serial, cell in enumerate(cells, 1):
        parts = {student: answers.parts[cell] for student, answers in class_work.items()}
        marked = [student for student, part in parts.items() if not part.score.unmarked]
        own = [parts[student].score.points for student in marked]
        rest = [
            sum(
                class_work[student].parts[other].score.points for other in complete if other != cell
            )
            for student in marked
        ]
        example = next((part for part in parts.values() if part.mark), next(iter(parts.values())))
        waiting = [student for student, part in parts.items() if part.score.needs_a_look]
        # Blank written answers get their zero at once, and would pass for the whole class.
        telling = len(marked) >= MOSTLY * len(parts)
        varied = len(own) >= FEWEST and all(max(x) - min(x) > 1e-9 for x in (own, rest))
        found[cell] = Question(
            serial,
            example.title,
            example.worth,
            statistics.fmean(own) / example.worth if own and telling and example.worth else None,
            statistics.correlation(own, rest) if varied and telling else None,
            waiting,
        )
    return found


def misconceptions(
    class_work: dict[str, StudentWork], asked: dict[Cell, Question]
) -> list[Pattern]:
    """The diagnosed mistakes, commonest first."""
    found: dict[tuple[Cell, str], Pattern] = {}
    for student, answers in class_work.items():
        for cell, part in answers.parts.items():
            if part.mark and not part.mark.slip and (name := part.mark.misconception):
                pattern = Pattern(asked[cell], name, part.mark)
                found.setdefault((cell, name), pattern).students.append(student)
    return _commonest(list(found.values()), 1)


@dataclass
class Slip:
    """A kind of slip, over all questions."""

    kind: str
    example: Fault
    students: list[str] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)


def slips(class_work: dict[str, StudentWork], asked: dict[Cell, Question]) -> list[Slip]:
    """The slips that were found in the working, commonest first."""
    found: dict[str, Slip] = {}
    for cell, question in asked.items():
        for student, answers in class_work.items():
            if (mark := answers.parts[cell].mark) and mark.slip and mark.faults:
                slip = found.setdefault(mark.slip, Slip(mark.slip, mark.faults[0]))
                slip.students += [student] * (student not in slip.students)
                slip.questions += [question] * (question not in slip.questions)
    return sorted(found.values(), key=lambda slip: -len(slip.students))


def unexplained(class_work: dict[str, StudentWork], asked: dict[Cell, Question]) -> list[Pattern]:
    """Wrong answers that two or more students share and no diagnosis explains.

    Students have different numbers, so numbers are compared by their ratio to the right answer.
    """
    patterns = []
    for cell, question in asked.items():
        ratios, alike = [], defaultdict(list)
        for student, answers in class_work.items():
            part = answers.parts[cell]
            mark = part.mark
            if mark is None:
                if part.error not in ("", "AssertionError", "NotImplementedError", *TIME_OUTS):
                    alike[f"The test stops with {part.error}"].append(student)
                elif part.error and part.work.code:
                    alike[f"The same code: {' '.join(part.work.code[-1].split())}"].append(student)
            elif not mark.misconception and mark.verdict in ("wrong", "partial", "unusable"):
                if mark.ratio is not None and math.isfinite(mark.ratio):
                    ratios.append((mark.ratio, student))
                else:
                    plain = mark.verdict == "wrong" and mark.answer
                    alike[f"{mark.answer}: {mark.reason}" if plain else mark.reason].append(student)
        patterns += [Pattern(question, what[:300], None, who) for what, who in alike.items()]
        groups: list[list[tuple[float, str]]] = []
        for ratio, student in sorted(ratios):
            if not groups or not math.isclose(ratio, groups[-1][0][0], rel_tol=SAME_RATIO):
                groups.append([])
            groups[-1].append((ratio, student))
        for group in groups:
            what = f"{statistics.median(ratio for ratio, _ in group):.3g} times the right answer"
            patterns.append(Pattern(question, what, None, sorted(who for _, who in group)))
    return _commonest(patterns, 2)


def _commonest(patterns: list[Pattern], least: int) -> list[Pattern]:
    frequent = (pattern for pattern in patterns if len(pattern.students) >= least)
    return sorted(frequent, key=lambda pattern: (-len(pattern.students), pattern.question.serial))
