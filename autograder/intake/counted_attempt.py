"""Choosing which of a student's attempts counts, and when it was handed in."""

from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from typing import Literal

from autograder.course.roster.records import Receipt
from autograder.course.roster.sheets import Lms
from autograder.course.settings import CollectSettings
from autograder.course.times import show_time, to_utc
from autograder.intake.attempt_store import AttemptStore, digest
from autograder.intake.layouts import Attempt
from autograder.intake.notebooks import Handouts, Work


@dataclass
class Chosen:
    """What became of one student's attempts."""

    outcome: Literal["new", "updated", "unchanged"]
    receipt: Receipt | None
    remarks: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class AttemptChooser:
    """Files the attempts of one download."""

    lms: Lms
    handouts: Handouts
    limits: CollectSettings
    timezone: str
    due: datetime | None
    grace: timedelta

    def file(
        self,
        store: AttemptStore,
        attempts: list[Attempt],
        before: Receipt | None,
        given: datetime | None,
    ) -> Chosen:
        """Put the latest attempt in submitted/. ``given`` is a time that the instructor gave."""
        attempt, work = self._choose(store, attempts)
        # Each of a team's senders gets the feedback, and of one sender's attempts the one graded.
        last = {each.sender: each.returns for each in (*attempts, attempt)}
        returns = {start: suffix for each in last.values() for start, suffix in each.items()}
        if attempt.comment:
            work.remarks.append(f"The student added a comment: {attempt.comment[:300]!r}")
        receipt = Receipt(
            self.lms,
            attempt.sender.id,
            digest(work.files),
            time=given or self._time(attempt),
            time_is_given=given is not None,
            clock=str(attempt.time or ""),
            late=attempt.late,
            order=attempt.order,
            name=attempt.sender.name,
            returns=returns or (before.returns if before else {}),
            earlier=list(before.earlier) if before else [],
        )
        # The receipt is asked first, so that a file which the instructor mended is left alone.
        there = store.current.is_dir()
        if there and receipt.digest in (before.digest if before else "", store.digest()):
            if before and before.time_is_given and not given:
                receipt.time, receipt.time_is_given = before.time, True
            elif not given and self._is_older(receipt, before, store):
                return Chosen("unchanged", before, work.remarks)
            elif not receipt.time and not (before and before.late):
                receipt.time = store.time()
            store.stamp(self._stamp(receipt))
            return Chosen("unchanged", receipt, work.remarks + self._on_time(receipt))
        if there:
            older = self._is_older(receipt, before, store)
            if older or (not work.has_notebook and self._holds_notebook(store)):
                store.keep(work.files, receipt.time)
                cause = "is older than the one collected before" if older else "has no notebook"
                remark = f"This attempt {cause}, so the other stands. It is in {store.earlier}."
                return Chosen("unchanged", before, [remark])
            if self.lms == "moodle" and before and receipt.clock and receipt.clock == before.clock:
                work.remarks.append(
                    "The work has changed, but its time in the worksheet has not. Collect again "
                    "with a fresh worksheet as --roster."
                )
            receipt.earlier.append(before.digest if before else store.digest())
        store.replace(work.files, self._stamp(receipt))
        return Chosen("updated" if there else "new", receipt, work.remarks + self._on_time(receipt))

    def _choose(self, store: AttemptStore, attempts: list[Attempt]) -> tuple[Attempt, Work]:
        """The latest attempt that has a notebook. The others are kept."""
        by_time: dict[tuple[datetime, int], Attempt] = {}
        for place, attempt in enumerate(sorted(attempts, key=lambda attempt: attempt.order)):
            time = self._time(attempt)
            key = (time or datetime.min, 0 if time or self.lms == "plain" else place)
            files = by_time[key].files if key in by_time else []
            by_time[key] = replace(attempt, files=files + attempt.files)
        latest_first = [by_time[key] for key in sorted(by_time, reverse=True)]
        works = [(a, self.handouts.arrange(a.files, self.limits)) for a in latest_first]
        attempt, work = next((pair for pair in works if pair[1].has_notebook), works[0])
        for other, rest in works:
            if other is not attempt:
                store.keep(rest.files, self._time(other))
        if attempt is not works[0][0]:
            time = self._time(attempt)
            when = f"that of {show_time(time, self.timezone)}" if time else "an earlier one"
            work.remarks.append(f"The latest attempt has no notebook, so {when} was taken.")
        if len({other.sender for other, _ in works}) > 1:
            if len({digest(rest.files) for _, rest in works}) > 1:
                work.remarks.append(
                    f"Several of the team handed in. The upload of {attempt.sender} was taken as "
                    f"the last; the rest are in {store.earlier}."
                )
        elif len(works) > 1 and not all(other.time for other, _ in works):
            work.remarks.append(
                f"The order of {len(works)} attempts is unknown, as their times cannot be read. "
                f"The last in the download was taken; the rest are in {store.earlier}."
            )
        return attempt, work

    def _time(self, attempt: Attempt) -> datetime | None:
        return to_utc(attempt.time, self.timezone) if attempt.time else None

    def _is_older(self, receipt: Receipt, before: Receipt | None, store: AttemptStore) -> bool:
        if before and before.order and receipt.order:
            return receipt.order < before.order
        replaced = before is not None and receipt.digest in set(before.earlier) - {before.digest}
        # Moodle's time comes from the worksheet, which may be newer than the zip. And work that
        # came by email is not undone by the download that it replaced.
        if before and replaced and (self.lms == "moodle" or self.lms not in (before.lms, "plain")):
            return True
        if before and receipt.digest == before.digest and receipt.time and before.time:
            # The same time reads differently once the course's time zone is corrected.
            return receipt.clock < before.clock
        if receipt.time and (current := store.time()):
            return receipt.time < current and not (before and before.time_is_given)
        return replaced

    def _holds_notebook(self, store: AttemptStore) -> bool:
        return any((store.current / name).is_file() for name in self.handouts.names)

    def _stamp(self, receipt: Receipt) -> datetime | None:
        """The time for nbgrader. Canvas says only "late", which is taken as the least it can be."""
        if receipt.late and self.due and not receipt.time:
            return self.due + self.grace + timedelta(seconds=1)
        return receipt.time

    def _on_time(self, receipt: Receipt) -> list[str]:
        if receipt.time or not receipt.late:
            return []
        if not self.due:
            return [
                "Canvas marks this LATE. To apply a late policy, set a due date in heatlab.toml "
                "and collect again."
            ]
        return [
            "Canvas marks this LATE but gives no time, so it counts as one day late. To correct "
            'that, collect again with --time "STUDENT_ID=YYYY-MM-DD HH:MM".'
        ]
