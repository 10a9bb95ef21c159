"""From an LMS download to submitted/<student id>/<assignment>/."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import timedelta
from pathlib import Path

from nbgrader.api import Gradebook

from autograder.course.dates import load_dates
from autograder.course.deadlines import course_timezone, find_assignment, refresh_penalties
from autograder.course.errors import CourseError
from autograder.course.folder import Course
from autograder.course.lock import course_lock
from autograder.course.roster import records
from autograder.course.roster.people import find_student, load_people, save_people
from autograder.course.roster.person import Person
from autograder.course.roster.sheets import Lms, Sheet
from autograder.course.roster.worksheet import read_worksheet
from autograder.course.settings import CollectSettings, LateSettings, read_section
from autograder.course.times import read_time
from autograder.course.worksheet_notes import worksheet_notes
from autograder.intake.archive import Listing, open_download
from autograder.intake.attempt_store import AttemptStore, digest
from autograder.intake.class_list import take_roster, worksheet_time
from autograder.intake.counted_attempt import AttemptChooser
from autograder.intake.entries import update_entries, withdraw
from autograder.intake.layouts import Attempt, Download, Sender, recognise
from autograder.intake.matching import Matcher
from autograder.intake.notebooks import Handouts
from autograder.intake.senders import remember_matches, settle
from autograder.intake.teams import adopt_groups, choose_holder, read_teams, team_senders


@dataclass
class Collected:
    """What a collect did, by student id."""

    assignment: str
    lms: Lms = "plain"
    new: list[str] = field(default_factory=list)
    updated: list[str] = field(default_factory=list)
    unchanged: list[str] = field(default_factory=list)
    missing: list[Person] = field(default_factory=list)
    """Students who have nothing in submitted/, and nor has their team."""
    problems: list[tuple[str, str]] = field(default_factory=list)
    """Who needs a look, and why."""
    notes: list[str] = field(default_factory=list)
    readings: list[str] = field(default_factory=list)
    """Which column of each table was read as what."""
    teams: dict[str, records.Team] = field(default_factory=dict)
    """Those that have work."""


def collect(
    course: Course,
    name: str,
    download: Path,
    roster: Path | None = None,
    *,
    matches: Mapping[str, Sequence[str]] | None = None,
    times: dict[str, str] | None = None,
    encoding: str | None = None,
    id_column: str | None = None,
    teams: Path | None = None,
    students: Sequence[str] = (),
) -> Collected:
    """Collect the assignment ``name`` from the zip, folder or single file ``download``.

    ``matches`` gives the students of a sender, and ``times`` when a student handed in.
    ``students`` says that all of ``download`` is one piece of work, and theirs.
    """
    if id_column and not roster:
        raise CourseError("--id-column names a column of the --roster. Give both.")
    limits = read_section(course.root, "collect", CollectSettings)
    with (
        course_lock(course),
        course.gradebook() as gradebook,
        open_download(download, limits) as listing,
    ):
        run = _Collection(course, gradebook, name, limits)
        if roster:
            run.take_roster(roster, [str(file.path) for file in listing.files], encoding, id_column)
        if teams:
            reading = read_teams(teams, run.record, run.people, run.known.id_column, encoding)
            run.result.readings.append(reading)
        found = run.sort(listing, dict(matches or {}), students)
        run.file(found, times or {})
        run.result.notes += listing.refused
        run.report(found)
    return run.result


class _Collection:
    """One run of the command. Nothing is written before `file`."""

    def __init__(
        self, course: Course, gradebook: Gradebook, name: str, limits: CollectSettings
    ) -> None:
        self.course, self.gradebook, self.name, self.limits = course, gradebook, name, limits
        self.timezone = course_timezone(course)
        self.assignment = find_assignment(gradebook, name)
        self.handouts = Handouts(course, name, [other.name for other in gradebook.assignments])
        self.known, self.record = records.load_class(course), records.load_assignment(course, name)
        self.people = load_people(gradebook, self.known)
        self.result = Collected(name)
        self.sheet: Sheet | None = None
        self.teams: dict[Sender, records.Team] = {}
        """Whose each matched sender's work is. A student alone is a team of one."""
        self._misfiled: set[str] = set()
        """Students whose folder holds work that has turned out to be someone else's."""

    def take_roster(
        self, path: Path, hints: list[str], encoding: str | None, id_column: str | None
    ) -> None:
        self.sheet, notes = take_roster(path, self.people, self.known, hints, encoding, id_column)
        self.result.readings.append(f"{path.name}: {self.sheet.reading()}")
        self.result.notes += notes
        if self.sheet.lms != "plain":
            self.record.sheet = self.sheet

    def sort(
        self, listing: Listing, matches: dict[str, Sequence[str]], students: Sequence[str]
    ) -> Download:
        """Find the attempts, and whose each is."""
        name, record, people = self.name, self.record, self.people
        worksheet = read_worksheet(record.sheet)
        matcher = Matcher(people, worksheet, " ".join([name, *self.handouts.names]))
        found = recognise(listing.files, name, self.handouts.names, matcher.knows)
        lone = listing.is_one_file and found.lms == "plain"
        # The next emailed file may have the same name, so a match for this one is not remembered.
        if students := students or [s for each in matches.values() for s in each if lone]:
            senders = {
                a.sender
                for a in found.attempts
                if found.lms != "plain" or matcher.knows(a.sender.id)
            }
            if len(senders) > 1:
                raise CourseError(
                    f"--student is for one piece of work, and this has {len(senders)}."
                )
            sender = Sender(find_student(students[0], people))
            found = Download("plain", [Attempt(sender, files=listing.files)])
            matches = {sender.id: students}
        self.handouts.refuse_another_download([a.files for a in found.attempts], self.limits)
        told = remember_matches(matches, found, name, people, self.known, record)
        adopt_groups(found, worksheet, record)
        named = team_senders(found, matcher, worksheet, record)
        self.teams = {sender: team for sender, team in named.items() if sender.id not in told}
        settled = settle(found, name, matcher, people, self.known, record, self.teams.keys())
        if lone and not (self.teams or settled.students):
            raise CourseError(
                f"The name {listing.files[0].path} does not say whose work it is. Collect again "
                "with --student STUDENT_ID."
            )
        self.teams |= {sender: record.team_of(s) for sender, s in settled.students.items()}
        self._settle_holders(found, settled.students)

        record.title = found.title or record.title
        record.unmatched |= {sender.id: str(sender) for sender in settled.problems}
        for sender in self.teams:
            record.unmatched.pop(sender.id, None)
        self.result.lms = found.lms
        if found.lms == "brightspace" and any(str(f.path) == "index.html" for f in listing.files):
            self.result.notes.append(
                "Brightspace's index.html was not read. Look there for any comments from students."
            )
        self.result.problems += [(str(sender), text) for sender, text in settled.problems.items()]
        for sender, student in settled.students.items():
            alone = len(self.teams[sender].members) == 1 and sender.id not in told
            if found.lms == "canvas" and alone and not matcher.shares_a_word(student, sender.name):
                remark = f"The file is named for {sender.name}. If that is a group, give --teams."
                self.result.problems += [(student, remark)] if sender.name else []
        for attempt in found.attempts if found.lms == "moodle" else ():
            team = self.teams.get(attempt.sender)
            # A worksheet kept from before cannot date work that has changed since.
            if team and (self.sheet is record.sheet or team.holder not in record.receipts):
                attempt.time = worksheet_time(worksheet, attempt.sender, team.members)
        return found

    def _settle_holders(self, found: Download, students: dict[Sender, str]) -> None:
        attempts = {attempt.sender.id: attempt for attempt in found.attempts}
        self._misfiled = {
            student
            for student, receipt in self.record.receipts.items()
            if receipt.lms == found.lms
            and (attempt := attempts.get(receipt.sender))
            and attempt.sender in self.teams
            and student not in self.teams[attempt.sender].members
            and (found.lms != "plain" or receipt.digest == self._digest(attempt))
        }

        def has_work(student: str) -> bool:
            return self._has_folder(student) and student not in self._misfiled

        senders = {id(self.teams[sender]): student for sender, student in students.items()}
        for team in self.record.teams.values():
            choose_holder(team, has_work, senders.get(id(team), ""))

    def file(self, found: Download, times: dict[str, str]) -> None:
        """Store the class, and put each attempt where it belongs."""
        course, name, record, result = self.course, self.name, self.record, self.result
        by_holder: dict[str, list[Attempt]] = defaultdict(list)
        for attempt in found.attempts:
            if team := self.teams.get(attempt.sender):
                by_holder[team.holder].append(attempt)
        given = {}
        for text, time in times.items():
            student = find_student(text, self.people)
            if (holder := record.team_of(student).holder) not in by_holder:
                who = self.people[student]
                raise CourseError(f"--time {text}: the download has nothing from {who}.")
            given[holder] = read_time(time, self.timezone, f"--time for {text}")

        refresh_penalties(course, self.gradebook, name)
        save_people(self.gradebook, self.known, self.people)
        records.save_class(course, self.known)
        grace = timedelta(minutes=read_section(course.root, "late", LateSettings).grace_minutes)
        due = self.assignment.duedate
        chooser = AttemptChooser(found.lms, self.handouts, self.limits, self.timezone, due, grace)
        try:
            self._withdraw()
            for student, attempts in sorted(by_holder.items()):
                store, before = AttemptStore(course, name, student), record.receipts.get(student)
                filed = chooser.file(store, attempts, before, given.get(student))
                if filed.receipt:
                    record.receipts[student] = filed.receipt
                getattr(result, filed.outcome).append(student)
                result.problems += [(student, remark) for remark in filed.remarks]
        finally:
            records.save_assignment(course, name, record)
            replaced, seen = {*result.new, *result.updated}, set(result.unchanged)
            update_entries(course, self.gradebook, self.assignment, replaced, seen)
        refresh_penalties(course, self.gradebook, name)

    def _withdraw(self) -> None:
        causes = {
            member: f"The team's work, under {team.holder}, counts in place of their own."
            for team in self.record.teams.values()
            for member in team.members
            if member != team.holder
        }
        causes |= dict.fromkeys(self._misfiled, "Their work has been given to someone else.")
        for student, cause in sorted(causes.items()):
            if self._has_folder(student):
                kept = withdraw(self.course, self.gradebook, self.assignment, student)
                self.result.problems.append((student, f"{cause} {kept}"))
            self.record.receipts.pop(student, None)

    def report(self, found: Download) -> None:
        """Add to the result who has handed in nothing, and what to know about the times."""
        record, result, due = self.record, self.result, self.assignment.duedate
        result.teams = {n: t for n, t in record.teams.items() if self._has_folder(t.holder)}
        listed = set(self.sheet.students if self.sheet else self.people) & set(self.people)
        result.missing = [
            self.people[student]
            for student in sorted(listed - set(load_dates(self.course, self.name).excused))
            if not self._has_folder(record.team_of(student).holder)
        ]
        if found.strays:
            result.notes.append(
                f"Left out, as they name no sender: {', '.join(found.strays[:10])}."
            )
        if self.sheet is record.sheet or found.lms == "moodle":
            result.notes += worksheet_notes(self.course, self.assignment, record)
        students = sorted({team.holder for team in self.teams.values()})
        undated = [s for s in students if s in record.receipts and not record.receipts[s].time]
        if due and found.lms != "canvas" and undated:
            advice = "Give a fresh grading worksheet as --roster, or use" * (found.lms == "moodle")
            result.notes.append(
                f"No time of handing in is known for {len(undated)} ({', '.join(undated[:5])}), "
                f"so they count as on time. {advice or 'Use'} --time for any that are late."
            )
        timed = found.lms not in ("canvas", "plain") and len(undated) < len(students)
        if due and timed and not self.timezone:
            result.notes.append(
                "The LMS's times were taken as UTC. If it shows local time, set timezone under "
                "[course] in heatlab.toml and collect again."
            )

    def _has_folder(self, student: str) -> bool:
        return self.course.submitted(self.name, student).is_dir()

    def _digest(self, attempt: Attempt) -> str:
        return digest(self.handouts.arrange(attempt.files, self.limits).files)
