"""Telling from its content which notebook a file is."""

from rapidfuzz import fuzz

from autograder.data.cells import Slot, Template
from autograder.data.names import defined_names
from autograder.repair.reading import Cell

SURE = 0.9
_ENOUGH = 0.34
_ENOUGH_AMONG_STRANGERS = 0.6
_COMPARED = 3000  # characters


def similarity(slot: Slot, cell: Cell, at_least: float = 0) -> float:
    """How alike the two texts are, from 0 to 1; and 0 if less than ``at_least``."""
    given, found = slot.released.strip()[:_COMPARED], cell.source.strip()[:_COMPARED]
    return 1.0 if given == found else fuzz.ratio(given, found, score_cutoff=100 * at_least) / 100


def answered_share(slot: Slot, cell: Cell) -> float:
    """The share that ``cell`` defines of the names that the slot's solution defines."""
    return len(slot.defines & defined_names(cell.source)) / len(slot.defines) if slot.defines else 0


def likeness(template: Template, cells: list[Cell]) -> float:
    """The share of the template's cells of which there is a sign in ``cells``."""
    by_id = {cell.grade_id: cell for cell in cells if cell.grade_id}
    texts = {cell.source for cell in cells}
    signs = []
    for slot in template.slots:
        claimed = by_id.get(slot.grade_id)
        if claimed and claimed.checksum and claimed.checksum == slot.released_checksum:
            sign = 1.0
        elif slot.solution:
            sign = max((answered_share(slot, cell) for cell in cells), default=0)
            if not (sign or slot.defines):
                continue
        elif slot.released in texts:
            sign = 1.0
        else:
            sign = max((similarity(slot, cell, 0.9) for cell in cells), default=0) * SURE
        signs.append(max(sign, 0.3) if claimed else sign)
    return sum(signs) / len(signs) if signs else 0


def is_plausible(template: Template, cells: list[Cell], share: float, named_so: bool) -> bool:
    """Whether a file with likeness ``share`` may be this notebook, if nothing fits it better."""
    ids = {cell.grade_id for cell in cells} - {""}
    known = ids & {slot.grade_id for slot in template.slots}
    if len(ids - known) > len(known):
        return share >= _ENOUGH_AMONG_STRANGERS
    if share >= _ENOUGH:
        return True
    # A new notebook with nothing but the answers, under the right name.
    wanted = frozenset().union(*(slot.defines for slot in template.slots))
    defined = frozenset().union(*(defined_names(cell.source) for cell in cells))
    return named_so and (2 * len(wanted & defined) >= len(wanted) > 0 or bool(known and not wanted))
