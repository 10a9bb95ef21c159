"""Running the source's own solution in the sandbox, to find tests that nobody could pass there."""

import json
from functools import cached_property

from autograder.data.cells import Mended, Part, Template
from autograder.data.job import Job, Program, Reply, Step
from autograder.data.names import is_unsolved
from autograder.data.result import Note, Result
from autograder.grading.assignment import Assignment
from autograder.grading.refusals import missing_package, refusal
from autograder.repair.folder import read_folder
from autograder.run.pool import Pool

Cell = tuple[str, str]
_WITHHELD = "Not marked, because the sandbox stops your own solution too."


class SolutionCheck:
    """Started before the class, in a process of its own that no student's code ever runs in."""

    def __init__(self, assignment: Assignment, pool: Pool) -> None:
        self._assignment = assignment
        # With a key, the solution is as secret as the key, which stays off a cluster.
        is_secret = assignment.key is not None and assignment.options.scheduler is not None
        self._notebooks = [] if is_secret else [_solved(t) for t in assignment.templates]
        programs = [
            Program(list(map(self._step, mended.parts)), assignment.checkers[template.name], 0)
            for mended, template in zip(self._notebooks, assignment.templates, strict=False)
        ]
        source = assignment.course.source(assignment.name)
        files, _ = read_folder(source, assignment.ignore, trusted=True)
        self._outcome = pool.submit(
            Job(
                programs,
                {} if is_secret else files,
                assignment.limits,
                sorted(assignment.preload),
                assignment.hidden,
                assignment.options.sandbox,
                assignment.links,
            )
        )

    def warnings(self) -> list[str]:
        """For each cause, the tests that the solution fails."""
        by_cause: dict[tuple[str, str, bool], list[str]] = {}
        for (notebook, test), (cause, is_refusal) in self._failures.items():
            by_cause.setdefault((notebook, cause, is_refusal), []).append(test)
        return [
            f"Your own solution in {notebook}.ipynb fails {', '.join(tests)}. {cause}"
            + (" Whoever fails there is left unmarked until you grade again." * is_refusal)
            for (notebook, cause, is_refusal), tests in by_cause.items()
        ]

    def blocked(self) -> list[Cell]:
        """The tests that the sandbox keeps the solution from passing."""
        return [test for test, (_, is_refusal) in self._failures.items() if is_refusal]

    def _step(self, part: Part) -> Step:
        if part.slot is not None and part.slot.is_test:
            return self._assignment.test_step(part.slot)
        return Step("given" if part.trusted else "student", part.source)

    @cached_property
    def _failures(self) -> dict[Cell, tuple[str, bool]]:
        """By test, why the solution fails it, and whether the sandbox is to blame."""
        failures = {}
        for mended, replies in zip(self._notebooks, self._outcome.result().replies, strict=True):
            refused, is_fatal, unsolved = "", False, False
            for number, (part, reply) in enumerate(zip(mended.parts, replies, strict=True), 1):
                assert part.slot is not None
                cell, error = part.slot.grade_id, _error(reply)
                words = refusal(reply, self._assignment.working_folder)
                # The course's kernel may be another Python, which has more packages.
                if words := words or ("" if unsolved else missing_package(reply)):
                    subject = f"The cell {cell}" if cell else f"Code cell {number}"
                    if not refused or (error and not is_fatal):
                        refused, is_fatal = f"{subject} {words}.", bool(error)
                unsolved = unsolved or (part.slot.solution and is_unsolved(part.source))
                if part.slot.is_test and error and (refused or not unsolved):
                    # Where the source has no solution, the test would fail in any case.
                    is_blamed = is_fatal or bool(refused and not unsolved)
                    cause = refused or f"It ends with: {error[:300]}"
                    failures[mended.template.name, cell] = cause, is_blamed
        return failures


def withhold(result: Result, check: SolutionCheck | None) -> None:
    """Give no mark, in place of 0, for a blocked test. With no ``check``, as was done before."""
    earlier = [(note.notebook, note.cell) for note in result.notes if note.message == _WITHHELD]
    result.notes = [note for note in result.notes if note.message != _WITHHELD]
    for notebook, test in check.blocked() if check else earlier:
        if not result.scores.get(notebook, {}).get(test, True):
            result.scores[notebook][test] = None
            result.notes.append(Note("sandbox", _WITHHELD, notebook, test))


def _solved(template: Template) -> Mended:
    parts = [
        Part("code", slot.solved, slot)
        if slot.solution
        else Part("code", slot.source or slot.released, slot, trusted=True)
        for slot in template.slots
        if slot.cell_type == "code" and (slot.is_test or not slot.skipped)
    ]
    return Mended(template, parts, [])


def _error(reply: Reply) -> str:
    if reply.stop:
        return f"the cell {reply.error}"
    if reply.sample and "value" not in (sample := json.loads(reply.sample)):
        return f"the answer {sample.get('problem')}"
    return reply.error or ("a score of 0" if reply.value == 0 else "")
