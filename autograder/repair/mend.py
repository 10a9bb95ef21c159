"""Putting a submission's cells into a state in which they can be run and marked."""

from nbformat import from_dict
from nbgrader.utils import compute_checksum

from autograder.data.cells import Mended, Part, Slot, Template
from autograder.repair.align import align
from autograder.repair.numbers import drawn_for, stated_ranges
from autograder.repair.reading import Cell
from autograder.repair.recognise import similarity


def mend(template: Template, cells: list[Cell]) -> Mended:
    """The notebook to run for ``cells``. Every change is in its notes."""
    mended = Mended(template, [], [])
    slots = [None if i is None else template.slots[i] for i in align(template.slots, cells)]
    lost = [
        slot.grade_id
        for cell, slot in zip(cells, slots, strict=True)
        if slot and slot.grade_id and slot.grade_id != cell.grade_id
    ]
    if lost:
        names = ", ".join(lost[:3]) + (f" and {len(lost) - 3} more" if len(lost) > 3 else "")
        mended.note(f"Cell metadata was lost. Recognised by id, content or position: {names}.")
    originals = _originals(template, cells, slots)
    plain = {(slot.cell_type, slot.released): slot for slot in template.slots if not slot.grade_id}
    for position, (cell, slot) in enumerate(zip(cells, slots, strict=True)):
        if slot and slot.is_fixed and originals[slot.grade_id] != position:
            is_copy = similarity(slot, cell) == 1
            fate = "left out" if is_copy else "kept as an ordinary cell"
            mended.note(f"A second cell has this id. It was {fate}.", slot)
            if is_copy:
                continue
            slot = None
        if slot and slot.grade_id:
            mended.parts.append(_known_part(mended, slot, cell))
            continue
        same = plain.get((cell.cell_type, cell.source))
        pictures = (same or cell).attachments
        part = Part(cell.cell_type, cell.source, slot, same is not None, cell.skipped, pictures)
        mended.parts.append(part)
    _gather_answers(mended)
    _move_early_tests(mended)
    _restore_missing(mended)
    return mended


def _originals(template: Template, cells: list[Cell], slots: list[Slot | None]) -> dict[str, int]:
    """Of the cells that claim to be the same locked cell, the position of the one that counts."""
    originals = {}
    previous = -1
    for slot in template.slots:
        positions = [position for position, found in enumerate(slots) if found is slot]
        if positions and slot.grade_id:
            ranks = [(p > previous, similarity(slot, cells[p]), -p) for p in positions]
            previous = positions[0] if slot.solution else -max(ranks)[2]
            originals[slot.grade_id] = previous
    return originals


def _known_part(mended: Mended, slot: Slot, cell: Cell) -> Part:
    if cell.cell_type != slot.cell_type:
        mended.note(f"The cell was {cell.cell_type}, and is {slot.cell_type} again.", slot)
    skipped = slot.skipped and not slot.is_test
    if cell.skipped and not skipped and slot.cell_type == "code":
        mended.note("The cell was tagged skip-execution. It was run all the same.", slot)
    revalued = cell.grade_id and slot.points is not None and cell.points != slot.points
    if revalued and not _is_earlier_release(slot, cell):
        mended.note(f"The cell's points were changed. It is worth {slot.points:g}.", slot)
    if not slot.is_fixed:
        return Part(slot.cell_type, cell.source, slot, False, skipped, cell.attachments)
    differs = cell.source.strip() not in (slot.released.strip(), slot.source.strip())
    if differs and not _is_earlier_release(slot, cell):
        mended.note("The locked cell differs from the source. The source's version counts.", slot)
    elif differs and any(of(cell.source) != of(slot.source) for of in (stated_ranges, drawn_for)):
        mended.note(
            "The student had an earlier handout with other numbers, and was marked on today's. "
            "Check any answer that was worked by hand.",
            slot,
        )
    return Part(slot.cell_type, slot.source, slot, True, skipped, slot.attachments)


def _is_earlier_release(slot: Slot, cell: Cell) -> bool:
    """Whether it is the instructor who has changed the cell: it still fits its own checksum."""
    flags = {"grade_id": slot.grade_id, "locked": slot.locked, "points": cell.points}
    flags["grade"] = slot.points is not None and not slot.task
    found = {"source": cell.source, "cell_type": cell.cell_type, "metadata": {"nbgrader": flags}}
    try:
        return compute_checksum(from_dict(found)) == cell.checksum
    except (TypeError, ValueError):  # points that are no number
        return False


def _gather_answers(mended: Mended) -> None:
    parts = mended.parts
    for slot in mended.template.slots:
        if not slot.solution or len(pieces := mended.of(slot)) < 2:
            continue
        mended.note(f"{len(pieces)} cells have this id. All count, in order, as the answer.", slot)
        untouched = pieces[0].source == slot.source
        last = pieces[0]
        for piece in pieces[1:]:
            between = parts[parts.index(last) + 1 : parts.index(piece)]
            known = [part.slot for part in between if part.slot and part.slot.grade_id]
            if slot.cell_type == "markdown":
                last.source += f"\n\n{piece.source}"
                last.attachments = {**last.attachments, **piece.attachments}
                parts.remove(piece)
                continue
            # A copy made to start on a later question stays where that question is.
            if known and not untouched and any(other.solution for other in known):
                piece.slot = None
                mended.note("A copy of the cell among later answers was run where it stands.", slot)
                continue
            if any(other.is_test for other in known):
                parts.remove(piece)
                parts.insert(parts.index(last) + 1, piece)
            last = piece


def _move_early_tests(mended: Mended) -> None:
    """Put a test back after the answer that it follows in the assignment."""
    parts = mended.parts
    anchor = None
    for slot in mended.template.slots:
        if slot.solution and slot.cell_type == "code":
            anchor = next(reversed(mended.of(slot)), None)
        elif slot.is_test and anchor:
            for test in mended.of(slot):
                if parts.index(test) < parts.index(anchor):
                    parts.remove(test)
                    parts.insert(parts.index(anchor) + 1, test)
                    mended.note("The test stood before its answer, and was moved after it.", slot)
                    anchor = test


def _restore_missing(mended: Mended) -> None:
    parts, slots = mended.parts, mended.template.slots
    order = {id(slot): index for index, slot in enumerate(slots)}
    after = 0
    for index, slot in enumerate(slots):
        if found := mended.of(slot):
            after = parts.index(found[-1]) + 1
        elif slot.grade_id:
            # Given code goes as early as it can. A test goes as late, after any cells added.
            while slot.is_test and after < len(parts):
                if order.get(id(parts[after].slot), -1) > index:
                    break
                after += 1
            # The stub of a deleted answer could overwrite what the student defined elsewhere.
            skipped = slot.solution or slot.skipped
            part = Part(slot.cell_type, slot.source, slot, True, skipped, slot.attachments)
            parts.insert(after, part)
            after += 1
            fate = "counts as left empty" if slot.solution else "was restored from the source"
            mended.note(f"The cell was missing, and {fate}.", slot)
