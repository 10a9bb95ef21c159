"""Finding which cell of a submission stands for which cell of the assignment."""

from autograder.data.cells import Slot
from autograder.repair.reading import Cell
from autograder.repair.recognise import answered_share, similarity

_CLAIMED, _SAME_ID, _ALIKE = 20.0, 6.0, 0.75


def align(slots: list[Slot], cells: list[Cell]) -> list[int | None]:
    """For each cell, the index of its slot. Several cells may have the same."""
    by_grade_id = {slot.grade_id: index for index, slot in enumerate(slots) if slot.grade_id}
    places = [by_grade_id.get(cell.grade_id) for cell in cells]
    if set(by_grade_id.values()) <= set(places):
        return places
    claims = list(places)
    claimed = set(claims)

    def fit(index: int, position: int) -> float:
        if claims[position] is not None or index in claimed:
            return _CLAIMED if claims[position] == index else 0
        return _fit(slots[index], cells[position])

    for index, position in _best_order(
        [[fit(index, position) for position in range(len(cells))] for index in range(len(slots))]
    ):
        places[position] = index
    # A cell that was moved as well as stripped is out of order, but its text still gives it away.
    for index, slot in enumerate(slots):
        if slot.grade_id and index not in places:
            for position, cell in enumerate(cells):
                if places[position] is None and _fit(slot, cell) >= (1 if slot.solution else 4):
                    places[position] = index
                    break
    return places


def _fit(slot: Slot, cell: Cell) -> float:
    same_type = slot.cell_type == cell.cell_type
    same_id = bool(slot.cell_id) and slot.cell_id == cell.cell_id
    if slot.solution:
        defines = answered_share(slot, cell)
        if not (same_type or same_id or defines):
            return 0
        # Any cell of the right type will do, if it is all that lies between the neighbours.
        by_position = 0.1 * same_type + 0.05 * bool(cell.source.strip())
        return by_position + _SAME_ID * same_id + 2 * defines + 0.3 * similarity(slot, cell)
    alike = similarity(slot, cell, 0.5 if same_id else _ALIKE)
    if not alike or not (same_type or same_id or alike == 1):
        return 0
    return 4 * alike**4 + _SAME_ID * same_id


def _best_order(fits: list[list[float]]) -> list[tuple[int, int]]:
    """The pairs of row and column, both rising, whose fits add up to most."""
    columns = len(fits[0])
    best = [[0.0] * (columns + 1) for _ in range(len(fits) + 1)]
    for row in reversed(range(len(fits))):
        for column in reversed(range(columns)):
            paired = fits[row][column] + best[row + 1][column + 1]
            best[row][column] = max(paired, best[row + 1][column], best[row][column + 1])
    pairs = []
    row = column = 0
    while row < len(fits) and column < columns:
        fit = fits[row][column]
        if fit and best[row][column] == fit + best[row + 1][column + 1]:
            pairs.append((row, column))
            row, column = row + 1, column + 1
        elif best[row][column] == best[row + 1][column]:
            row += 1
        else:
            column += 1
    return pairs
