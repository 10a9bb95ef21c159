"""What each of a marker's actions makes of an answer's marks. Nothing is stored here."""

import math
import secrets
from dataclasses import dataclass, replace

from autograder.course.errors import CourseError
from autograder.data.rubric import Decision, Item, Manual, Rubric
from autograder.record.class_marks import number
from autograder.review.answers import Answer
from autograder.review.assignment import Marking
from autograder.review.pile import Pile, paragraphs

LONGEST_TEXT = 10_000
MOST_ITEMS = 50


@dataclass(frozen=True)
class TypedItem:
    """A rubric item as it was typed. A new one has no id."""

    id: str
    text: str
    points: str


def toggle(pile: Pile, answer: Answer, item: str) -> Marking:
    """Apply a rubric item, or take it off. Taking off the last leaves the answer unmarked."""
    ids = [known.id for known in pile.rubric.items]
    if item not in ids:
        raise CourseError("That item is no longer in the rubric.")
    chosen = set(answer.ticks or ()) ^ {item}
    adjustment = answer.decision.adjustment if answer.decision else 0.0
    if not chosen and not adjustment:
        return clear(pile, answer)
    ticks = tuple(known for known in ids if known in chosen)
    return _by_rubric(pile, answer, ticks, adjustment)


def nothing(pile: Pile, answer: Answer) -> Marking:
    """No marks."""
    if pile.rubric.items and not pile.rubric.from_full:
        return _by_rubric(pile, answer, ())
    return _decided(answer, Decision(answer.seen, 0.0))


def full(pile: Pile, answer: Answer) -> Marking:
    """Full marks: by every item that adds points, if those make up the whole."""
    rubric, worth = pile.rubric, pile.question.worth
    ticks = tuple(item.id for item in rubric.items if item.points > 0)
    reach = sum(item.points for item in rubric.items if item.points > 0) + worth * rubric.from_full
    if rubric.items and math.isclose(reach, worth):
        return _by_rubric(pile, answer, ticks)
    return _decided(answer, Decision(answer.seen, worth))


def set_points(pile: Pile, answer: Answer, typed: str) -> Marking:
    """Give the points ``typed``. Beside rubric items, the difference is kept as an adjustment."""
    if not typed.strip():
        return clear(pile, answer)
    points, worth = read_points(typed), pile.question.worth
    if not 0 <= points <= worth:
        raise CourseError(f"The mark must be from 0 to {number(worth)}, not {typed.strip()}.")
    if answer.ticks is None:
        return _decided(answer, Decision(answer.seen, points))
    adjustment = round(points - pile.rubric.total(answer.ticks, worth), 6)
    return _by_rubric(pile, answer, answer.ticks, adjustment)


def accept(pile: Pile, answer: Answer) -> Marking:
    """Let the automatic mark stand. It gets no manual score, so a corrected key still moves it."""
    if answer.row.score.auto is None:
        raise CourseError("This answer has no automatic mark to accept. Give it points.")
    return _decided(answer, Decision(answer.seen, None))


def keep(pile: Pile, answer: Answer) -> Marking:
    """Confirm a manual mark that was put up for review."""
    if answer.row.score.manual is None:
        raise CourseError("This answer has no earlier mark to keep.")
    earlier = answer.decision or Decision("", answer.row.score.manual)
    return _decided(answer, replace(earlier, answer=answer.seen))


def clear(pile: Pile, answer: Answer) -> Marking:
    """Take the manual mark away. The comment stays."""
    return answer, Manual(None, answer.row.comment, answer.row.score.auto is None), None


def set_comment(pile: Pile, answer: Answer, text: str) -> Marking:
    """Replace the comment."""
    if answer.row.comment_id is None:
        raise CourseError("nbgrader has no place for a comment on this cell.")
    if len(text) > LONGEST_TEXT:
        raise CourseError(f"A comment may have {LONGEST_TEXT:,} characters at most.")
    return answer, replace(answer.row.manual, comment=text.strip()), answer.decision


def toggle_comment(pile: Pile, answer: Answer, paragraph: str) -> Marking:
    """Add a paragraph to the comment, or take it out."""
    own = paragraphs(answer.row.comment)
    new = [text for text in own if text != paragraph] if paragraph in own else [*own, paragraph]
    return set_comment(pile, answer, "\n\n".join(new))


def share(pile: Pile, answer: Answer) -> list[Marking]:
    """Give this answer's mark to all with the same slip, and add its comment to theirs."""
    if not (others := pile.same_slip(answer)):
        raise CourseError("Nobody else has this slip, apart from those already decided.")
    _, _, decision = (accept if answer.row.score.manual is None else keep)(pile, answer)
    assert decision is not None
    markings: list[Marking] = []
    for other in (answer, *others):
        comment = "\n\n".join(paragraphs(f"{other.row.comment}\n\n{answer.row.comment}"))
        made = replace(decision, answer=other.seen, shared=True)
        markings.append((other, Manual(made.points, comment), made))
    return markings


def revise(pile: Pile, typed: list[TypedItem], from_full: bool) -> tuple[list[Marking], Rubric]:
    """A new rubric, and the new marks of everyone who was marked by the old one."""
    typed = [item for item in typed if item.id or item.text.strip() or item.points.strip()]
    if len(typed) > MOST_ITEMS:
        raise CourseError(f"A rubric may have {MOST_ITEMS} items at most.")
    known, items = {item.id for item in pile.rubric.items}, []
    for serial, item in enumerate(typed, 1):
        if not 0 < len(item.text.strip()) <= LONGEST_TEXT:
            raise CourseError(f"Item {serial} needs words: at most {LONGEST_TEXT:,} characters.")
        if not item.points.strip():
            raise CourseError(f"Item {serial} needs points. They may be 0, or negative.")
        name = item.id if item.id in known else secrets.token_hex(10)
        known.discard(name)
        items.append(Item(name, item.text.strip(), read_points(item.points)))
    rubric = Rubric(tuple(items), from_full, pile.question.rubric.origin)
    markings: list[Marking] = []
    for answer in pile.answers.values():
        if (old := answer.decision) and old.ticks is not None:
            ticks = tuple(item.id for item in items if item.id in old.ticks)
            points = _points(rubric, pile, ticks, old.adjustment)
            if (new := replace(old, ticks=ticks, points=points)) != old:
                markings.append((answer, replace(answer.row.manual, score=points), new))
    return markings, rubric


def read_points(typed: str) -> float:
    """A number, with a decimal point or comma."""
    try:
        points = float(typed.replace(",", ".").replace("−", "-").replace("_", "?"))
    except ValueError:
        points = math.nan
    if not abs(points) < 1e6:
        raise CourseError(f"“{typed.strip()[:40]}” is not a number of points, such as 1.5.")
    return points


def _points(rubric: Rubric, pile: Pile, ticks: tuple[str, ...], adjustment: float) -> float:
    worth = pile.question.worth
    return min(max(round(rubric.total(ticks, worth) + adjustment, 6), 0.0), worth)


def _by_rubric(
    pile: Pile, answer: Answer, ticks: tuple[str, ...], adjustment: float = 0.0
) -> Marking:
    points = _points(pile.rubric, pile, ticks, adjustment)
    return _decided(answer, Decision(answer.seen, points, ticks, adjustment))


def _decided(answer: Answer, decision: Decision) -> Marking:
    return answer, Manual(decision.points, answer.row.comment), decision
