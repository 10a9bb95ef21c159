"""Teams: who is in each, which upload is theirs, and the member under whom it is filed."""

from collections import Counter, defaultdict
from collections.abc import Callable
from pathlib import Path

from autograder.course.errors import CourseError
from autograder.course.roster.lists import read_list
from autograder.course.roster.names import fold, squash
from autograder.course.roster.person import Person
from autograder.course.roster.records import AssignmentRecord, Team
from autograder.course.roster.worksheet import Participant
from autograder.intake.layouts import Download, Sender
from autograder.intake.matching import Matcher

_TITLES = {
    "team": "team, team name, team number, team no, group, group name, group number, group no, pair"
}
_FORMS = ("{}", "team {}", "group {}", "pair {}")
"""What an upload may call the team that a table calls only by its name or number."""


def read_teams(
    path: Path,
    record: AssignmentRecord,
    people: dict[str, Person],
    id_column: str,
    encoding: str | None,
) -> str:
    """Replace the assignment's teams with those in ``path``. Says how the file was read."""
    rows, reading = read_list(path, _TITLES, people, id_column, encoding)
    names: dict[str, str] = {}
    teams: dict[str, str] = {}
    for row in rows:
        text = row.cells["team"].strip("-") and row.cells["team"]
        name = names.setdefault(" ".join(fold(text).rstrip(".").split()), text)
        if teams.setdefault(row.student, name) != name:
            raise CourseError(f"{row.where}: {row.student} is in two teams. Keep one row.")
    before, record.teams = record.teams, {}
    for name in filter(None, names.values()):
        members = sorted(student for student in teams if teams[student] == name)
        same = (team for team in before.values() if team.members == members)
        record.teams[name] = next(same, Team(members))
    return reading


def form_team(record: AssignmentRecord, name: str, members: list[str]) -> Team:
    """Make ``members`` the team ``name``, and take them out of any other."""
    holder = record.teams[name].holder if name in record.teams else ""
    for other, team in list(record.teams.items()):
        team.members = [member for member in team.members if member not in members]
        if not team.members:
            del record.teams[other]
    record.teams[name] = Team(sorted(members), holder)
    return record.teams[name]


def adopt_groups(
    download: Download, worksheet: dict[str, Participant], record: AssignmentRecord
) -> None:
    """Make a team of each of Moodle's groups that has handed in, unless it has been told apart."""
    senders = {attempt.sender for attempt in download.attempts if download.lms == "moodle"}
    groups = defaultdict(list)
    for row in worksheet.values():
        for group in row.groups if row.student else ():
            groups[group].append(row.student)
    for group, members in groups.items():
        taken = {s for name, team in record.teams.items() if name != group for s in team.members}
        named = any(_is_group(sender, group, worksheet) for sender in senders)
        if named and taken.isdisjoint(members):
            form_team(record, group, members)


def team_senders(
    download: Download,
    matcher: Matcher,
    worksheet: dict[str, Participant],
    record: AssignmentRecord,
) -> dict[Sender, Team]:
    """The senders that are a team, and not one of its members."""
    senders = {attempt.sender for attempt in download.attempts}
    namesakes = Counter(sender.name for sender in senders)
    told = {sender: team for team in record.teams.values() for sender in team.senders}
    found = {sender: told[sender.id] for sender in senders if sender.id in told}
    for sender in senders - found.keys() if record.teams else ():
        if download.lms == "moodle":
            names = [
                name
                for name in record.teams
                if any(_is_group(sender, form.format(name), worksheet) for form in _FORMS)
            ]
            names *= namesakes[sender.name] == 1
        elif matcher.match(download.lms, sender).students:
            continue
        else:
            labels = [sender.name, sender.name.partition(" - ")[0], *sender.usernames]
            labels += [matcher.without_filler(sender.id)] * (download.lms == "plain")
            said = set(map(squash, labels)) - {""}
            names = [n for n in record.teams if said & {squash(form.format(n)) for form in _FORMS}]
        if len(names) == 1:
            found[sender] = record.teams[names[0]]
    return found


def choose_holder(team: Team, has_work: Callable[[str], bool], sender: str = "") -> str:
    """Settle under whom the team's work is. It stays where it is, so that manual marks do."""
    ranked = [member for member in (team.holder, sender, *team.members) if member in team.members]
    team.holder = next(filter(has_work, ranked), ranked[0])
    return team.holder


def _is_group(sender: Sender, group: str, worksheet: dict[str, Participant]) -> bool:
    """A folder has the group's name, or in an older Moodle that and a member's."""
    row = worksheet.get(sender.id)
    if row and row.is_called(sender.name):
        return group in row.groups and any(
            squash(sender.name[:cut]) == squash(group)
            for cut, letter in enumerate(sender.name)
            if letter == "-"
        )
    return squash(sender.name) == squash(group)
