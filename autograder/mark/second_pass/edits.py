"""Every edit that the search tries, in the order in which a person would name them."""

import itertools
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator

from autograder.mark.second_pass import slips_of_form as form
from autograder.mark.second_pass import slips_of_quantity as quantity
from autograder.mark.second_pass.spots import Edit, Spots

_RARER_FACTORS = ("2 * _pi", "3", "3600", "60", "100", "10", "1000000")
_MOST_PLACES = 4
"""With more places than this, a slip is tried in all of them but not in each pair."""


def edits_of(spots: Spots) -> Iterator[Edit]:
    """The likeliest come first. Of edits with the same effect, the first is the one reported."""
    for singles in (
        quantity.typed_numbers(spots),
        form.functions(spots),
        quantity.temperature_scales(spots),
        form.operators(spots),
        form.counting(spots, ranges=True),
        form.brackets(spots),
        quantity.radii(spots),
        form.exponents(spots),
        quantity.stray_terms(spots),
        quantity.coefficients(spots),
        quantity.missing_coefficients(spots, ("2",)),
        form.missing_signs(spots),
        form.other_operators(spots),
        quantity.wrong_names(spots, alike=True),
        quantity.exchanged_names(spots),
        form.missing_powers(spots, (2, 0.5)),
        quantity.missing_coefficients(spots, ("4", "_pi", "1000")),
        quantity.stray_factors(spots),
        form.series_and_parallel(spots),
        quantity.missing_factors(spots, unused=True),
        form.missing_powers(spots, (-1,)),
        quantity.halved_or_doubled(spots),
        form.counting(spots, ranges=False),
        quantity.misread_numbers(spots),
        form.arguments(spots),
        quantity.missing_terms(spots, unused=True),
        quantity.missing_twins(spots),
        quantity.missing_factors(spots, unused=False),
        quantity.missing_coefficients(spots, _RARER_FACTORS, anywhere=False),
        form.missing_powers(spots, (3, 4)),
        quantity.missing_terms(spots, unused=False),
        quantity.wrong_names(spots, alike=False),
    ):
        yield from _with_repeats(singles)
    twos = list(quantity.missing_coefficients(spots, ("2",), anywhere=False))
    for same_way in (twos[::2], twos[1::2]):
        yield from _in_pairs(same_way)


def _with_repeats(singles: Iterable[Edit]) -> Iterator[Edit]:
    """The edits, and then each that can be made in several places, in all or in two of them."""
    groups: dict[Hashable, list[Edit]] = defaultdict(list)
    for edit in singles:
        yield edit
        if edit.group is not None:
            groups[edit.group].append(edit)
    for group in groups.values():
        if len(group) > 1:
            yield from _together(group)
        if 2 < len(group) <= _MOST_PLACES:
            yield from _in_pairs(group)


def _in_pairs(edits: list[Edit]) -> Iterator[Edit]:
    for pair in itertools.combinations(edits, 2):
        yield from _together(pair)


def _together(edits: Iterable[Edit]) -> Iterator[Edit]:
    """One edit made of several. Of two that overlap, the first is kept."""
    first, *rest = edits
    changes = list(first.changes)
    for edit in rest:
        code, (start, end, _) = edit.changes[0]
        if not any(c is code and start < e and s < end for c, (s, e, _) in changes):
            changes += edit.changes
    if len(changes) > len(first.changes):
        yield first._replace(changes=tuple(changes), cause=f"{first.cause} (here and again)")
