"""The whole class's answers to one question, in the order in which they are marked."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cached_property

from autograder.data.rubric import Rubric
from autograder.review.answers import Answer
from autograder.review.questions import Question
from autograder.review.similarity import similar_order


class Pile:
    """The answers, with running counts, so that showing one does not go through them all."""

    def __init__(self, question: Question) -> None:
        self.question = question
        self.rubric: Rubric = question.rubric
        self.answers: dict[str, Answer] = {}
        """By handle."""
        self.waiting: set[str] = set()
        self.queue: set[str] = set()
        """The answers to go through: all, or of automatic marks those that need or had a person."""
        self.uses = Counter[str]()
        """How many answers have each rubric item."""
        self.comments = Counter[str]()
        """How many have each paragraph of a comment, in the order of first use."""
        self._twins: dict[str, list[str]] = defaultdict(list)

    def fill(self, answers: list[Answer]) -> None:
        """Make these the answers."""
        new = {answer.handle: answer.summary for answer in answers}
        if new != {handle: answer.summary for handle, answer in self.answers.items()}:
            for name in ("order", "places"):
                vars(self).pop(name, None)
            self._twins.clear()
            for handle in sorted(new):
                self._twins[new[handle].twin].append(handle)
        for handle in self.answers.keys() - new.keys():
            self._count(self.answers.pop(handle), -1)
        for answer in answers:
            if answer != self.answers.get(answer.handle):
                self.put(answer)

    def put(self, answer: Answer) -> None:
        """Take in an answer's new marks."""
        if old := self.answers.get(answer.handle):
            self._count(old, -1)
        self.answers[answer.handle] = answer
        self._count(answer, 1)

    @cached_property
    def order(self) -> list[str]:
        """Blanks first, then similar answers together. Automatic marks go by their slip."""
        groups = [self._twins[twin] for twin in sorted(self._twins)]
        summaries = [self.answers[group[0]].summary for group in groups]
        ranked = similar_order([summary.text for summary in summaries])
        if self.question.by_hand:
            ranked.sort(key=lambda i: not summaries[i].is_blank)
        else:
            ranked.sort(key=lambda i: (not summaries[i].slip, summaries[i].slip))
        return [handle for i in ranked for handle in groups[i]]

    @cached_property
    def places(self) -> dict[str, int]:
        """Where each answer is in the order."""
        return {handle: place for place, handle in enumerate(self.order)}

    def identical(self, answer: Answer) -> Iterator[Answer]:
        """The answers that are identical to ``answer`` and marked as it is, itself included."""
        twins = (self.answers[handle] for handle in self._twins[answer.summary.twin])
        return (twin for twin in twins if twin.marking == answer.marking)

    def same_slip(self, answer: Answer) -> list[Answer]:
        """The others with this slip and automatic mark, but for those decided one by one."""
        if not answer.summary.slip:
            return []
        return [
            other
            for other in self.answers.values()
            if other.summary.slip == answer.summary.slip
            and other is not answer
            and other.row.score.auto == answer.row.score.auto
            and (other.decision.shared if other.decision else other.row.score.manual is None)
        ]

    def after(self, handle: str, step: int = 1) -> Iterator[Answer]:
        """Once round the queue from ``handle``, which comes last."""
        start = self.places.get(handle, -1 if step > 0 else 0)
        for count in range(1, len(self.order) + 1):
            if (found := self.order[(start + step * count) % len(self.order)]) in self.queue:
                yield self.answers[found]

    def _count(self, answer: Answer, sign: int) -> None:
        for tick in answer.ticks or ():
            self.uses[tick] += sign
        for paragraph in paragraphs(answer.row.comment):
            self.comments[paragraph] += sign
        self.waiting.discard(answer.handle)
        self.queue.discard(answer.handle)
        if sign > 0:
            if answer.is_waiting:
                self.waiting.add(answer.handle)
            is_decided = answer.decision is not None or answer.row.score.manual is not None
            if answer.counts and (self.question.by_hand or answer.is_waiting or is_decided):
                self.queue.add(answer.handle)


def paragraphs(comment: str) -> list[str]:
    """The pieces of a comment that can be used again, each once."""
    return list(dict.fromkeys(filter(None, map(str.strip, comment.split("\n\n")))))
