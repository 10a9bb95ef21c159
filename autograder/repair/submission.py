"""Choosing, among the files that a student handed in, the one for each notebook."""

from collections.abc import Callable
from dataclasses import dataclass, field

from autograder.data.cells import Mended, Template
from autograder.data.result import Note
from autograder.repair.mend import mend
from autograder.repair.reading import Cell, UnreadableError, read_notebook
from autograder.repair.recognise import SURE, is_plausible, likeness

_MOST_CANDIDATES = 50
_USUAL_KERNELS = ("", "python3", "python")  # the last is JupyterLite's


@dataclass
class Submission:
    """What could be made of a student's files."""

    notebooks: list[Mended] = field(default_factory=list)
    chosen: dict[str, str] = field(default_factory=dict)
    """The file that each notebook came from."""
    missing: list[str] = field(default_factory=list)
    """Notebooks that were plainly not handed in, though others were."""
    notes: list[Note] = field(default_factory=list)


@dataclass
class _Candidate:
    file: str
    cells: list[Cell]
    kernel: str
    repairs: list[str]


def sort_out(
    files: dict[str, bytes], templates: list[Template], rivals: Callable[[], list[Template]]
) -> Submission:
    """Mend each notebook found in ``files``. ``rivals`` are other assignments' notebooks."""
    found: dict[str, list[_Candidate]] = {template.name: [] for template in templates}
    rejected: dict[str, str] = {}
    others: dict[str, str] = {}
    for file in sorted(files, key=lambda name: (not name.endswith(".ipynb"), name)):
        is_meant = file.lower().endswith(".ipynb")
        try:
            if len(rejected) + sum(map(len, found.values())) >= _MOST_CANDIDATES:
                break
            if not is_meant and b'"cell_type"' not in files[file][:100_000]:
                is_pdf = files[file].startswith(b"%PDF")
                raise UnreadableError("is a PDF, not a notebook" if is_pdf else "is not a notebook")
            candidate = _Candidate(file, *read_notebook(files[file]))
            found[_identify(candidate, templates, rivals).name].append(candidate)
        except UnreadableError as error:
            (rejected if is_meant else others)[file] = f"{file} {error}."
    submission = Submission()
    for template in templates:
        if found[template.name]:
            _choose(submission, template, found[template.name])
    others.pop("timestamp.txt", None)
    for template in templates:
        if template.name in submission.chosen:
            continue
        own = rejected.get(f"{template.name}.ipynb")
        stray = [why for file, why in rejected.items() if file[:-6] not in found]
        causes = [own] if own else stray or ([] if submission.chosen else list(others.values()))
        if submission.chosen and not causes:
            submission.missing.append(template.name)
            message = f"{template.name}.ipynb was not handed in, and scores 0."
        else:
            message = " ".join(causes[:5] or ["No notebook was handed in."]) + " Not marked."
        submission.notes.append(Note("unreadable", message, template.name))
    return submission


def _identify(
    candidate: _Candidate, templates: list[Template], rivals: Callable[[], list[Template]]
) -> Template:
    def rank(template: Template) -> tuple[float, bool]:
        return likeness(template, candidate.cells), candidate.file == f"{template.name}.ipynb"

    ranked = [(rank(template), template) for template in templates]
    # Notebooks of one assignment can be much alike. Then the file's name decides.
    (share, named_so), best = max(ranked, key=lambda pair: pair[0][0] + 0.1 * pair[0][1])
    if share < SURE:
        ranked = [(rank(rival), rival) for rival in rivals()]
        if ranked:
            (other, _), rival = max(ranked, key=lambda pair: pair[0])
            if other > max(share + 0.1, 0.5):
                raise UnreadableError(f"is the wrong assignment: it belongs to {rival.assignment}")
    if not is_plausible(best, candidate.cells, share, named_so):
        raise UnreadableError("is the wrong assignment: its cells are not this one's")
    return best


def _choose(submission: Submission, template: Template, candidates: list[_Candidate]) -> None:
    def rank(pair: tuple[_Candidate, Mended]) -> tuple[bool, bool, int]:
        answered = sum(slot.solution and not pair[1].is_blank(slot) for slot in template.slots)
        return answered > 0, pair[0].file == f"{template.name}.ipynb", answered

    candidate, mended = max(((c, mend(template, c.cells)) for c in candidates), key=rank)
    if len(candidates) > 1:
        files = ", ".join(other.file for other in candidates)
        mended.note(f"Several files are this notebook ({files}). {candidate.file} was marked.")
    elif candidate.file != f"{template.name}.ipynb":
        mended.note(f"{candidate.file} was recognised as {template.name}.ipynb by its content.")
    for repair in candidate.repairs:
        mended.note(repair)
    if candidate.kernel not in (*_USUAL_KERNELS, template.kernelspec.get("name")):
        mended.note(f"The file names the kernel {candidate.kernel[:80]}. The course's was used.")
    submission.notebooks.append(mended)
    submission.chosen[template.name] = candidate.file
    submission.notes += mended.notes
